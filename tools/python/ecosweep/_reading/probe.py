"""Runs a result's own model again, from chosen states at chosen parameter points."""

import re
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from .._axes import (
    Array,
    flattened,
    input_names,
    is_start,
    parameter_dimensions,
    quantity,
    state_names,
    sweep_of,
)
from .._errors import InputError
from .._results import run

MOST_TABLE_VALUES = 1_200_000  # At 25 letters each, they fit in the program's largest table.
KEPT_SETTINGS = ("tolerance", "max_steps", "max_time", "extinction_threshold")


def words_in(value: object) -> set[str]:
    return set(re.findall(r"\w+", re.sub(r"#.*", "", value if isinstance(value, str) else str(value))))


def table_text(columns: Mapping[str, Array]) -> str:
    cells = []
    for column in columns.values():
        values, places = np.unique(column, return_inverse=True)  # Most columns hold few values.
        cells.append(np.array(list(map(repr, values.tolist())), dtype=object)[places])
    return "\n".join([",".join(columns), *map(",".join, zip(*cells, strict=True)), ""])


class Probe:
    """Parameter points are numbered as in the flattened result."""

    def __init__(self, result: xr.Dataset) -> None:
        self.states = state_names(result)
        self._sweep = sweep_of(result)
        if "model" not in self._sweep:
            raise InputError("the result has lost its `sweep` attribute, which holds the model")
        if set(self._sweep["initial"]) != set(self.states):
            raise InputError("the result has lost some of its states; select from them afterwards")
        along = parameter_dimensions(result)
        self._parameters = {
            quantity(result, name).typed: flattened(result, name, along)
            for name in input_names(result)
            if not is_start(name)
        }
        self._prefix = "probe_"
        while self._prefix in result.attrs["sweep"]:
            self._prefix += "_"

    @property
    def populations(self) -> list[str]:
        model = self._sweep["model"]
        return [
            name for name in self.states if name not in (*model.get("real", ()), *model.get("angles", ()))
        ]

    @property
    def is_forced(self) -> bool:
        return "forcing_period" in self._sweep["model"]

    @property
    def uses_time(self) -> bool:
        """A function's own argument may be called `t` too, and is then mistaken for the time."""
        return "t" in words_in(self._sweep["model"]["equations"])

    def name(self, word: str) -> str:
        """One that the model does not use."""
        return self._prefix + word

    def run(
        self,
        points: Array,
        starts: Array,
        settings: Mapping[str, Any],
        offsets: Sequence[str] = (),
        axes: Mapping[str, Sequence[float]] | None = None,
        columns: Mapping[str, Array] | None = None,
    ) -> xr.Dataset:
        """One `point` for each row of `starts`, plus `offsets`: formulas in `axes` and `columns`."""
        own = {self.name(str(place)): column for place, column in enumerate(starts.T)}
        table = (
            {name: values[points] for name, values in self._parameters.items()} | own | dict(columns or {})
        )
        fixed = {name: value for name, value in self._sweep["parameters"].items() if name not in table}
        formulas = [f"{name} + {offset}" for name, offset in zip(own, offsets or "0" * len(own), strict=True)]
        # A parameter that only the old starts or settings mentioned would be refused as a slip.
        mentioned = words_in([self._sweep["initial"], self._sweep["run"].get("extinction_threshold")])
        formulas[0] += "".join(f" + 0*{name}" for name in (*fixed, *self._parameters) if name in mentioned)
        rows = MOST_TABLE_VALUES // len(table)
        parts = []
        for first in range(0, len(points), rows):
            text = table_text({name: column[first : first + rows] for name, column in table.items()})
            sweep = {
                "model": self._sweep["model"],
                "parameters": fixed | dict(axes or {}),
                "initial": dict(zip(self.states, formulas, strict=True)),
                "run": {**settings, "parameter_table": text},
            }
            with warnings.catch_warnings(action="ignore"):
                parts.append(run(sweep, progress=False))
        kept = [part.isel(attractor=0) if "attractor" in part.dims else part for part in parts]
        return xr.concat(kept, "point", data_vars="minimal", coords="minimal", compat="override")

    def ends(self, points: Array, starts: Array) -> xr.Dataset:
        """The attractor that each start reaches, under the result's own settings."""
        settings = {name: value for name, value in self._sweep["run"].items() if name in KEPT_SETTINGS}
        return self.run(points, starts, settings)
