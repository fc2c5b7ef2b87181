"""Runs the `ecosweep` program as a child process, so that its HDF5 and LLVM never meet Python's."""

import os
import re
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from ._errors import InputError, in_python_words, warn

BAD_INPUT = 2
SECONDS_TO_STOP = 10  # After Ctrl-C the program has this long to save its progress.


def find_program() -> Path:
    if chosen := os.environ.get("ECOSWEEP_EXECUTABLE"):
        if found := shutil.which(chosen):
            return Path(found).absolute()
        raise FileNotFoundError(f"ECOSWEEP_EXECUTABLE is {chosen}, which is not a program")
    package = Path(__file__).resolve().parent
    homes = [
        package / "bin",  # pip
        package / "../../../../bin",  # PREFIX/lib/python3/dist-packages/ecosweep
        package / "../../../build",  # The repository's tools/python/ecosweep.
    ]
    for folder in [*map(str, homes), *os.get_exec_path()]:
        # A script of that name on PATH is pip's, which would come back here.
        if (found := shutil.which("ecosweep", path=folder)) and not is_script(found):
            return Path(found).resolve()
    raise FileNotFoundError(
        "found no ecosweep program. Build it with tools/quickstart, or set ECOSWEEP_EXECUTABLE to it."
    )


def is_script(path: str) -> bool:
    with open(path, "rb") as file:
        return file.read(2) == b"#!"


def stop(child: "subprocess.Popen[str]") -> None:
    child.terminate()
    try:
        child.wait(SECONDS_TO_STOP)
    except subprocess.TimeoutExpired:
        pass
    finally:
        child.kill()


def call(
    arguments: Sequence[str],
    on_line: Callable[[str], bool] = lambda line: False,
    renames: Mapping[str, str] | None = None,
) -> str:
    """Run a command and return its standard output.

    `on_line` sees each line of standard error, and says whether it has dealt with it. The other lines become
    the exception's message, or warnings, after `renames` has been applied.
    """
    with (
        tempfile.TemporaryFile() as output,
        subprocess.Popen(
            [find_program(), *arguments],
            env={**os.environ, "ECOSWEEP_PROGRESS": "1"},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        ) as child,
    ):
        assert child.stderr
        try:
            messages = [line for line in child.stderr if not on_line(line)]
            status = child.wait()
        except BaseException:
            stop(child)
            raise
        output.seek(0)
        text = output.read().decode(errors="replace")

    message = "".join(messages).strip()
    for old, new in (renames or {}).items():
        message = message.replace(old, new)
    message = in_python_words(message)
    if status == 0:
        for note in re.split(r"^(?:warning|note): ", message, flags=re.MULTILINE):
            if note:
                warn(note.strip())
        return text
    if status in (128 + signal.SIGINT, -signal.SIGINT):
        raise KeyboardInterrupt(message)
    message = message.removeprefix("error: ")
    if status == BAD_INPUT:
        raise InputError(message)
    raise RuntimeError(message or f"ecosweep ended with status {status}")
