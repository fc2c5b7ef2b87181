"""Runs sweeps and opens their results."""

import atexit
import contextlib
import importlib.util
import os
import re
import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

import xarray as xr

from ._errors import InputError, warn
from ._progress import Progress, ProgressBar
from ._sweep import Sweep, call_with_sweep, path_argument

Result = xr.Dataset | str | os.PathLike[str]

FORMAT_VERSION = 1
LARGEST_LOADED = 2**28  # Bytes. A larger result with no `output` stays on disk until Python exits.


def check_result(result: xr.Dataset, name: str = "the dataset") -> None:
    if not ({"regime", "outcome", "basin"} <= set(result.variables) or "final_state" in result):
        raise InputError(f"{name} is not a result of ecosweep; `ecosweep run` makes one")
    if int(result.attrs.get("format_version", FORMAT_VERSION)) > FORMAT_VERSION:
        raise InputError(f"{name} is in a later format than this ecosweep reads; upgrade ecosweep")


def read(path: Path, options: dict[str, Any]) -> xr.Dataset:
    if importlib.util.find_spec("h5netcdf"):
        options = {"engine": "h5netcdf", **options}
    try:
        return xr.open_dataset(path, **options)
    except OSError as error:
        if "lock" not in str(error).lower() or options.get("engine") != "h5netcdf":
            raise
    # HDF5 locks a file that it opens by name, and some file systems have no locks. None is needed: a result
    # is put in place whole, by renaming.
    stream = path.open("rb")
    result = xr.open_dataset(stream, **options)
    close = result._close

    def close_both() -> None:
        if close:
            close()
        stream.close()

    result.set_close(close_both)
    result.encoding["source"] = str(path)
    return result


def open(path: str | os.PathLike[str], **options: Any) -> xr.Dataset:
    """Open a result file. Values are read only when they are used, so it may be larger than memory.

    `options` go to `xarray.open_dataset`: for example `chunks={}`, to work through dask.

    >>> maps = ecosweep.open("herd.h5")
    >>> maps.attractor_period.sel(m=2, e=1.5, method="nearest")
    """
    path = Path(os.path.expanduser(path))
    path.open("rb").close()  # A file that is missing or barred gets Python's usual error.
    try:
        result = read(path.absolute(), options)
    except (OSError, ValueError) as error:
        reason = str(error).splitlines()[0]
        raise InputError(f"{path} cannot be read as a result of ecosweep: {reason}") from error
    try:
        check_result(result, str(path))
    except InputError:
        result.close()
        raise
    return result


def as_dataset(result: Result, verdicts_for: str = "") -> xr.Dataset:
    """A checked Dataset. `verdicts_for` names a function that has no meaning without attractors."""
    if not isinstance(result, xr.Dataset | str | os.PathLike):
        raise TypeError(f"a result is a Dataset or the path of a result file, not {type(result).__name__}")
    dataset = result if isinstance(result, xr.Dataset) else open(result)
    check_result(dataset)
    if verdicts_for and "attractor" not in dataset.dims:
        raise InputError(
            f"{verdicts_for} needs the dimension `attractor`. A run with `until` has none; "
            "otherwise select from it afterwards."
        )
    return dataset


def run(
    sweep: Sweep,
    *,
    set: Mapping[str, Any] | None = None,
    output: str | os.PathLike[str] | None = None,
    force: bool = False,
    threads: int | None = None,
    engine: Literal["simd", "odeint"] | None = None,
    progress: Progress = None,
) -> xr.Dataset:
    """Run a sweep: the path of a sweep file, a dict shaped like one, or the name of a catalogue model.

    `set` overrides parameters by name, and anything else as "section.key". `output` keeps the result in that
    file, and lets an interrupted run resume; a finished one is replaced only with `force`. By default a
    progress bar shows in a terminal or a notebook; a function given as `progress` is called with the numbers
    of trajectories done and in all. Bad input raises `InputError`, and a failure `RuntimeError`.

    >>> maps = ecosweep.run("allee", set={"K_a": {"from": 1, "to": 9, "points": 50}})
    """
    flags = ["--force"] if force else []
    flags += [
        f"--{name}={value}" for name, value in (("threads", threads), ("engine", engine)) if value is not None
    ]

    def run_to(path: str | os.PathLike[str]) -> xr.Dataset:
        with contextlib.closing(ProgressBar(progress)) as bar:
            summary = call_with_sweep("run", sweep, set, [*flags, "-o", path_argument(path)], bar.read)
        for caution in re.findall(r"^Caution: (.*(?:\n  .*)*)", summary, flags=re.MULTILINE):
            warn(" ".join(caution.split()))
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
            result.encoding.pop("source", None)
        return result
    finally:
        if on_disk:
            atexit.register(shutil.rmtree, folder, ignore_errors=True)
        else:
            shutil.rmtree(folder, ignore_errors=True)
