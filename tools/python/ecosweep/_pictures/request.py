"""Answers the program's request for a picture."""

import importlib
import json
import os
import sys
import warnings
from pathlib import Path

from matplotlib.figure import Figure

from .._errors import InputError
from . import style

# Without a date, the same picture is the same file.
UNDATED: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def save(figure: Figure, output: Path) -> None:
    """Write by rename, so that a failure leaves an earlier picture whole."""
    file_format = output.suffix[1:].lower()
    partial = output.with_name(f".ecosweep-{os.getpid()}.partial")
    try:
        figure.savefig(partial, format=file_format, metadata=UNDATED.get(file_format))
        partial.replace(output)
    finally:
        partial.unlink(missing_ok=True)


def serve(kind: str, output: str) -> int:
    """Draw the request on standard input, and return the exit status."""
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    request = json.loads(sys.stdin.buffer.read().decode(errors="surrogateescape"))
    try:
        with style.paper():
            save(importlib.import_module(f"{__package__}.{kind}").draw(request), Path(output))
    except InputError as error:
        print(error, end="")
        return 2
    except OSError as error:
        print(f"cannot write {output}: {error.strerror or error}", end="")
        return 1
    return 0
