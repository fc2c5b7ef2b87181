"""The shape of an attractor. A result holds one point of it, and the sweep from which to trace the rest."""

import warnings

import numpy as np
import xarray as xr

from .._analysis import trace
from .axes import Array, input_names, is_start, quantity, state_names, sweep_of

LARGEST_MISMATCH = 0.15  # Between the traced extremes and the stored ones, as a share of the range.


def orbit_of(attractor: xr.Dataset) -> Array | None:
    """The states along the attractor; None if the program is not at hand, or the trace goes elsewhere."""
    start, low, high = (attractor[f"attractor_{name}"].values for name in ("state", "min", "max"))
    sweep = sweep_of(attractor)
    if not sweep or not np.isfinite([start, low, high]).all() or attractor["attractor_continuum"]:
        return None
    fixed = [quantity(attractor, name) for name in input_names(attractor) if not is_start(name)]
    sweep["parameters"] = sweep.get("parameters", {}) | {each.typed: float(each.values) for each in fixed}
    sweep["initial"] = dict(zip(state_names(attractor), start, strict=True))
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
