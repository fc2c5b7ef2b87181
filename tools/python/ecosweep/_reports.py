"""The commands that answer in prose, and the catalogue."""

import os
import tomllib
from collections.abc import Mapping
from typing import Any, overload

import pandas as pd
import xarray as xr

from ._errors import InputError
from ._program import call
from ._results import Result
from ._sweep import Sweep, call_with_sweep, path_argument


class Report(str):
    """Text that a notebook or the interpreter shows as it is, without quotes."""

    def __repr__(self) -> str:
        return self.rstrip()


def check(sweep: Sweep, *, set: Mapping[str, Any] | None = None) -> Report:
    """How a sweep was understood, and what it will cost. A mistake in it raises `InputError`.

    >>> print(ecosweep.check("allee", set={"K_a": [1, 2, 3]}))
    """
    return Report(call_with_sweep("check", sweep, set, []))


def verify(result: Result, *, sample: int | None = None, seed: int | None = None) -> Report:
    """Recompute `sample` trajectories of a result file with the other engine, and say how many agree.

    A Dataset stands for the whole file from which it was opened.

    >>> print(ecosweep.verify(ecosweep.run("allee", output="allee.h5")))
    """
    path = result.encoding.get("source") if isinstance(result, xr.Dataset) else result
    if not isinstance(path, str | os.PathLike):
        raise InputError("verify needs a result file; give `run` an `output`")
    flags = [f"--{name}={value}" for name, value in (("sample", sample), ("seed", seed)) if value is not None]
    return Report(call(["verify", path_argument(path), *flags], lambda line: line.startswith("progress ")))


@overload
def models() -> pd.DataFrame: ...
@overload
def models(name: str) -> dict[str, Any]: ...
def models(name: str | None = None) -> pd.DataFrame | dict[str, Any]:
    """The catalogue, as a table of `name` and `title`. With a name, that model as a sweep to edit.

    >>> sweep = ecosweep.models("allee")
    >>> sweep["parameters"]["K"] = [5, 10, 20]
    """
    if name is not None:
        return tomllib.loads(call(["models", "--", name]))
    listing = call(["models"]).partition("\n\n")[0]
    return pd.DataFrame([line.split(maxsplit=1) for line in listing.splitlines()], columns=["name", "title"])
