"""What a result varies along, and slices of it."""

import contextlib
import copy
import difflib
import functools
import math
import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from ._errors import InputError, warn

Array = NDArray[Any]

RESULT_NAMES = {"regime", "outcome", "basin", "state", "attractor", "undecided_fraction", "verdict_time"}
RESULT_PREFIXES = ("attractor_", "basin_", "regime_", "final_", "sweep_")
SAMPLE_DIMENSIONS = ("point", "sample")
FAR_OFF = 0.1  # Of an axis: a value this far beyond its end is more likely a slip than a rounded end.


@dataclass(frozen=True)
class Quantity:
    """A parameter or a start that varies: an axis, or a sampled value."""

    name: str  # In the file.
    typed: str  # The parameter or state, as the sweep spells it.
    values: Array
    logarithmic: bool
    caption: str = ""  # From the attributes `long_name` and `units`.

    @property
    def is_start(self) -> bool:
        return is_start(self.name)

    @property
    def label(self) -> str:
        return ("initial " if self.is_start else "") + (self.caption or self.typed)

    def scaled(self, values: Any) -> Array:
        """Where values lie along the drawn axis."""
        return np.log10(values) if self.logarithmic else np.asarray(values, dtype=float)

    def unscaled(self, positions: Array) -> Array:
        return 10**positions if self.logarithmic else positions

    def edges(self) -> Array:
        """The scaled borders of the cells round an axis's values."""
        centres = self.scaled(self.values)
        middles = (centres[1:] + centres[:-1]) / 2
        edges = np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])
        return edges if edges[-1] > edges[0] else centres[0] + np.linspace(-0.5, 0.5, len(edges))


def is_start(name: str) -> bool:
    return name == "sample" or name.startswith("initial_")


def sweep_of(result: xr.Dataset) -> dict[str, Any]:
    """The sweep that made the result; empty if the attribute was lost on the way."""
    return {name: copy.copy(value) for name, value in parsed(result.attrs.get("sweep", "")).items()}


@functools.lru_cache(maxsize=1)  # It may hold a long table.
def parsed(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        return {}


def spaced_by_ratio(values: Array) -> bool:
    """Whether a list such as 1, 2, 5, 10 lies much more evenly on a log axis."""
    values = np.unique(values)
    if len(values) < 3 or values[0] <= 0 or values[-1] < 10 * values[0]:
        return False
    steps, ratios = np.diff(values), np.diff(np.log(values))
    return bool(2 * ratios.max() / ratios.min() < steps.max() / steps.min())


def quantity(result: xr.Dataset, name: str) -> Quantity:
    values = result[name].values
    typed = name.removeprefix("initial_" if is_start(name) else "parameter_")
    entry = sweep_of(result).get("initial" if is_start(name) else "parameters", {}).get(typed)
    if isinstance(entry, dict):
        logarithmic = entry.get("scale") == "log"
    else:
        logarithmic = name in result.dims and spaced_by_ratio(values)
    attributes = result[name].attrs
    caption = attributes.get("long_name", typed) + (
        f" ({attributes['units']})" if "units" in attributes else ""
    )
    return Quantity(name, typed, values, logarithmic and bool(np.all(values > 0)), caption)


def input_names(result: xr.Dataset) -> list[str]:
    """The axes and sampled values, in the order of the file."""
    names = [str(name) for name in (*dimensions(result), *result.variables) if name in result.variables]
    sweep = sweep_of(result)
    declared = {*sweep.get("parameters", {}), *(f"initial_{name}" for name in sweep.get("initial", {}))}
    header = sweep.get("run", {}).get("parameter_table", "").strip().partition("\n")[0]
    declared.update(re.findall(r"\w+", header))
    return [
        name
        for name in dict.fromkeys(names)
        if name not in RESULT_NAMES.union(SAMPLE_DIMENSIONS)
        and not name.startswith(RESULT_PREFIXES)
        # A user may have added variables of their own.
        and (name in result.coords or name.removeprefix("parameter_") in declared or not sweep)
    ]


def dimensions(result: xr.Dataset) -> list[str]:
    """Those of the parameters, then those of the starts."""
    per_trajectory = result["outcome" if "outcome" in result else "final_state"]
    return sorted((str(name) for name in per_trajectory.dims if name != "state"), key=is_start)


def parameter_dimensions(result: xr.Dataset) -> list[str]:
    return [name for name in dimensions(result) if not is_start(name)]


def per_attractor(result: xr.Dataset, name: str, along: Sequence[str]) -> Array:
    return result[name].transpose(*along, "attractor", ...).values


def outcome_names(result: xr.Dataset) -> dict[int, str]:
    attributes = result["outcome"].attrs
    return dict(zip(map(int, attributes["flag_values"]), attributes["flag_meanings"].split(), strict=True))


def varying(result: xr.Dataset) -> list[Quantity]:
    return [quantity(result, name) for name in input_names(result) if result[name].ndim > 0]


def flattened(result: xr.Dataset, name: str, along: list[str]) -> Array:
    """A variable's value for each cell of these dimensions."""
    missing = {each: result.sizes[each] for each in along if each not in result[name].dims}
    return result[name].reset_coords(drop=True).expand_dims(missing).transpose(*along).values.ravel()


def state_names(result: xr.Dataset) -> list[str]:
    return [str(name) for name in result["state"].values]


def fixed_values(result: xr.Dataset) -> str:
    """Where the result has been sliced: `m = 0.5, initial x = 1`."""
    fixed = [quantity(result, name) for name in input_names(result) if result[name].ndim == 0]
    return ", ".join(f"{each.label} = {each.values:.6g}" for each in fixed)


def not_among(what: str, name: str, names: list[str]) -> str:
    close = difflib.get_close_matches(name, names, 1)
    hint = f" Did you mean {close[0]}?" if close else ""
    return f"the result has no {what} named {name}. It has {', '.join(names) or 'none'}.{hint}"


def resolve(result: xr.Dataset, name: str, flag: str = "--at") -> str:
    """The file's name for what a user may call `m`, `x` or `initial_x`."""
    names = [each for each in input_names(result) if result[each].ndim > 0]
    names += [each for each in SAMPLE_DIMENSIONS if each in result.dims]
    for candidate in (name, f"parameter_{name}", f"initial_{name}"):
        if candidate in names:
            return candidate
    raise InputError(f"{flag} {name}: " + not_among("axis", name, names))


def distance(along: Quantity, target: float) -> Array:
    """From each value to the target, as a share of the range."""
    positions = along.scaled(along.values)
    inside = np.clip(target, along.values.min(), along.values.max())
    return np.abs(positions - along.scaled(inside)) / (np.ptp(positions) or 1)


def warn_if_far_off(along: Quantity, target: float) -> None:
    least, most = along.values.min(), along.values.max()
    if least <= target <= most:
        return
    ends = along.scaled([least, most])
    beyond = np.abs(along.scaled(target) - ends).min() if target > 0 or not along.logarithmic else np.inf
    if beyond > FAR_OFF * (np.ptp(ends) or abs(ends[0])):
        warn(f"{along.label} = {target:g} is far outside the result, which runs from {least:g} to {most:g}")


def finite_number(name: str, value: Any) -> float:
    with contextlib.suppress(TypeError, ValueError):
        if math.isfinite(value):
            return float(value)
    raise InputError(f"--at {name}={value}: the value must be a finite number")


def nearest(result: xr.Dataset, at: Mapping[str, float]) -> xr.Dataset:
    """The slice nearest to `at`."""
    targets = {resolve(result, name): finite_number(name, value) for name, value in at.items()}
    for name, value in targets.items():
        if name in SAMPLE_DIMENSIONS:
            if value != int(value) or not 0 <= value < result.sizes[name]:
                raise InputError(
                    f"--at {name}={value:g}: give a whole number from 0 to {result.sizes[name] - 1}"
                )
            result = result.isel({name: int(value)})
            continue
        warn_if_far_off(quantity(result, name), value)
        if name in result.dims:
            result = result.isel({name: int(distance(quantity(result, name), value).argmin())})

    for dimension in SAMPLE_DIMENSIONS:
        names = [name for name in targets if name in result.variables and dimension in result[name].dims]
        for name in names:
            if result[name].size > result.sizes[dimension]:
                others = ", ".join(str(each) for each in result[name].dims if each != dimension)
                raise InputError(f"--at {name}: its samples depend on {others}; fix that with --at too")
        if names:
            squares = np.sum([distance(quantity(result, name), targets[name]) ** 2 for name in names], axis=0)
            result = result.isel({dimension: int(squares.argmin())})
    return result


def at_parameters(result: xr.Dataset, at: Mapping[str, float]) -> xr.Dataset:
    """The same, for figures that belong to a parameter point with all of its starts."""
    for name in at:
        if is_start(resolve(result, name)):
            raise InputError(f"--at {name}: these figures belong to all starts together; fix only parameters")
    return nearest(result, at)


def sliced(result: xr.Dataset, at: Mapping[str, float]) -> xr.Dataset:
    """The nearest slice, with its axes in increasing order and those of one value dropped."""
    result = nearest(result, at)
    result = result.squeeze([name for name in dimensions(result) if result.sizes[name] == 1])
    grid = [name for name in dimensions(result) if name not in SAMPLE_DIMENSIONS]
    unsorted = [name for name in grid if np.any(np.diff(result[name].values) < 0)]
    return result.sortby([*unsorted]) if unsorted else result


def too_many(result: xr.Dataset, free: list[str], most: int) -> InputError:
    """The error for a picture that has room for only `most` of these dimensions."""
    flags = " ".join(
        f"--at {name}={0 if name in SAMPLE_DIMENSIONS else result[name].values[result.sizes[name] // 2]:.6g}"
        for name in free[most:]
    )
    return InputError(
        f"{', '.join(free)} all vary, but the picture has room for {most}. Fix the rest: {flags}"
    )
