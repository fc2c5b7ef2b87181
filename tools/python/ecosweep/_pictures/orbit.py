"""What a basin map needs and a result lacks: orbits and saddles. The stored sweep gives them."""

import warnings
from typing import Any

import numpy as np
import xarray as xr

from .._analysis import equilibria, trace
from .._axes import Array, input_names, is_start, quantity, state_names, sweep_of

LARGEST_MISMATCH = 0.15  # Between the traced extremes and the stored ones, as a share of the range.


def sweep_at(attractor: xr.Dataset) -> dict[str, Any]:
    """The sweep at the attractor's parameter point, from a start on it."""
    sweep = sweep_of(attractor)
    fixed = [quantity(attractor, name) for name in input_names(attractor) if not is_start(name)]
    sweep["parameters"] = sweep.get("parameters", {}) | {each.typed: float(each.values) for each in fixed}
    starts = dict(zip(state_names(attractor), attractor["attractor_state"].values, strict=True))
    # A parameter that nothing mentions would be refused.
    first, unused = next(iter(starts)), "".join(f" + 0*{name}" for name in sweep["parameters"])
    return sweep | {"initial": starts | {first: f"{float(starts[first])!r}{unused}"}, "run": {}}


def saddles_of(attractor: xr.Dataset) -> Array:
    """The states of the saddles, by row; none if the program is not at hand or the model is forced."""
    try:
        with warnings.catch_warnings(action="ignore"):
            table = equilibria(sweep_at(attractor))
    except (OSError, ValueError, RuntimeError):
        return np.zeros((0, attractor.sizes["state"]))
    return table[table["type"].str.startswith("saddle")].iloc[:, : attractor.sizes["state"]].to_numpy(float)


def orbit_of(attractor: xr.Dataset) -> Array | None:
    """The states along the attractor; None if the program is not at hand, or the trace goes elsewhere."""
    start, low, high = (attractor[f"attractor_{name}"].values for name in ("state", "min", "max"))
    if (
        not sweep_of(attractor)
        or not np.isfinite([start, low, high]).all()
        or attractor["attractor_continuum"]
    ):
        return None
    sweep = sweep_at(attractor)
    period = float(attractor["attractor_period"])
    sweep["run"] = {"until": period} if np.isfinite(period) else {}
    try:
        with warnings.catch_warnings(action="ignore"):
            orbit = trace(sweep).to_numpy()[:, 2:]
    except (OSError, ValueError, RuntimeError):
        return None
    mismatch = np.maximum(np.abs(orbit.min(axis=0) - low), np.abs(orbit.max(axis=0) - high))
    moving = high > low
    return orbit if np.all(mismatch[moving] <= LARGEST_MISMATCH * (high - low)[moving]) else None
