"""Runs sweeps and opens their results."""

import atexit
import contextlib
import importlib.util
import os
import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import xarray as xr

from ._errors import InputError
from ._progress import ProgressBar
from ._sweep import Sweep, call_with_sweep, path_argument

FORMAT_VERSION = 1
LARGEST_LOADED = 2**28  # Bytes. A larger result with no `output` stays on disk until Python exits.


def check_result(result: xr.Dataset, name: str = "the dataset") -> None:
    if not ({"regime", "outcome", "basin"} <= set(result.variables) or "final_state" in result):
        raise InputError(f"{name} is not a result of ecosweep; `ecosweep run` makes one")
    if int(result.attrs.get("format_version", FORMAT_VERSION)) > FORMAT_VERSION:
        raise InputError(f"{name} is in a later format than this ecosweep reads; upgrade ecosweep")


def open(path: str | os.PathLike[str], **options: Any) -> xr.Dataset:
    """Open a result file. Values are read only when they are used, so it may be larger than memory.

    `options` go to `xarray.open_dataset`: for example `chunks={}`, to work through dask.
    """
    path = Path(path).expanduser()
    path.open("rb").close()  # A file that is missing or barred gets Python's usual error.
    if importlib.util.find_spec("h5netcdf"):
        options = {"engine": "h5netcdf", **options}
    try:
        result = xr.open_dataset(path, **options)
    except (OSError, ValueError) as error:
        reason = str(error).splitlines()[0]
        raise InputError(f"{path} cannot be read as a result of ecosweep: {reason}") from error
    try:
        check_result(result, str(path))
    except InputError:
        result.close()
        raise
    return result


def run(
    sweep: Sweep,
    *,
    set: Mapping[str, Any] | None = None,
    output: str | os.PathLike[str] | None = None,
    force: bool = False,
    threads: int | None = None,
    engine: str | None = None,
    progress: bool | None = None,
) -> xr.Dataset:
    """Run a sweep: the path of a sweep file, or a dict shaped like one.

    `set` overrides parameters by name, and anything else as "section.key". `output` keeps the result in that
    file, and lets an interrupted run resume; a finished one is replaced only with `force`. By default a
    progress bar shows in a terminal or a notebook. Bad input raises `ValueError`, a failure `RuntimeError`.
    """
    flags = ["--quiet", "--force"] if force else ["--quiet"]
    flags += [
        f"--{name}={value}" for name, value in (("threads", threads), ("engine", engine)) if value is not None
    ]

    def run_to(path: str | os.PathLike[str]) -> xr.Dataset:
        with contextlib.closing(ProgressBar(progress)) as bar:
            call_with_sweep("run", sweep, set, [*flags, "-o", path_argument(path)], bar.read)
        return open(path)

    if output is not None:
        return run_to(output)
    folder = tempfile.mkdtemp(prefix="ecosweep-")
    on_disk = False
    try:
        result = run_to(Path(folder, "result.h5"))
        on_disk = result.nbytes > LARGEST_LOADED
        if not on_disk:
            result.load().close()
        return result
    finally:
        if on_disk:
            atexit.register(shutil.rmtree, folder, ignore_errors=True)
        else:
            shutil.rmtree(folder, ignore_errors=True)
