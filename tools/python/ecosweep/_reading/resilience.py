"""How quickly, and from how many starts, a system returns to each of its attractors."""

import math
from collections.abc import Mapping

import numpy as np
import xarray as xr

from .._axes import (
    Array,
    at_parameters,
    dimensions,
    is_start,
    outcome_names,
    parameter_dimensions,
    per_attractor,
)
from .._errors import python_words, warn
from .._results import Result, as_dataset
from . import linear
from .probe import Probe

EQUILIBRIA = ("extinction", "partial_extinction", "coexistence", "equilibrium")
CONFIDENCE = 0.95
NORMAL_QUANTILE = 1.959964  # For that confidence, on two sides.

DESCRIPTIONS = {
    "return_time": "return time",
    "reactivity": "reactivity",
    "amplification": "maximum amplification",
    "basin_stability": "basin stability",
    "basin_stability_low": "lower end of the 95% interval of basin stability",
    "basin_stability_high": "upper end of the 95% interval of basin stability",
    "basin_entropy": "basin entropy",
    "unseen_share": "largest basin that the starts may have missed, at 95%",
}


def at_equilibrium(result: xr.Dataset) -> Array:
    codes = [code for code, name in outcome_names(result).items() if name in EQUILIBRIA]
    return np.isin(per_attractor(result, "attractor_outcome", parameter_dimensions(result)), codes)


def return_times(result: xr.Dataset) -> Array:
    along = parameter_dimensions(result)
    exponents = per_attractor(result, "attractor_exponent", along).astype(float)
    returns = (per_attractor(result, "attractor_stable", along) != 0) & (exponents <= 0)
    with np.errstate(divide="ignore"):
        return np.where(returns, 1 / np.abs(exponents), np.nan)


def transients(result: xr.Dataset) -> dict[str, Array]:
    along, times = parameter_dimensions(result), return_times(result)
    figures = {name: np.full(times.shape, np.nan) for name in ("reactivity", "amplification")}
    chosen = at_equilibrium(result) & np.isfinite(times) & (times > 0)
    if not chosen.any():
        return figures
    probe = Probe(result)
    if probe.uses_time:
        warn("reactivity and amplification are NaN, because the rates depend on t")
        return figures
    points = np.flatnonzero(chosen) // chosen.shape[-1]
    states = per_attractor(result, "attractor_state", along)[chosen]
    jacobians = linear.jacobians(probe, points, states, -1 / times[chosen])
    known = np.isfinite(jacobians).all(axis=(1, 2))
    chosen[chosen] = known
    figures["reactivity"][chosen] = linear.reactivity(jacobians[known])
    figures["amplification"][chosen] = linear.amplification(jacobians[known], times[chosen])
    return figures


def basins(result: xr.Dataset) -> dict[str, Array]:
    """The interval is Wilson's. Its upper end allows that every start without a verdict belongs here."""
    along = parameter_dimensions(result)
    fractions = per_attractor(result, "attractor_fraction", along).astype(float)
    shares = np.where(per_attractor(result, "attractor_outcome", along) != 0, fractions, np.nan)
    missing = result["undecided_fraction"].transpose(*along).values.astype(float)
    count = math.prod(result.sizes[name] for name in dimensions(result) if is_start(name))
    spread = NORMAL_QUANTILE**2 / count

    def wilson(share: Array, side: int) -> Array:
        reach = np.sqrt(spread * share * (1 - share) + spread**2 / 4)
        return np.clip((share + spread / 2 + side * reach) / (1 + spread), 0, 1)

    with np.errstate(divide="ignore", invalid="ignore"):
        decided = shares / np.nansum(shares, axis=-1, keepdims=True)
        entropy = np.where(missing < 1, np.nansum(-decided * np.log(decided), axis=-1) + 0.0, np.nan)
        unseen = 1 - (1 - CONFIDENCE) ** (1 / np.round(count * (1 - missing)))
    return {
        "basin_stability": shares,
        "basin_stability_low": wilson(shares, -1),
        "basin_stability_high": wilson(np.minimum(shares + missing[..., None], 1), 1),
        "basin_entropy": entropy,
        "unseen_share": unseen,
    }


def resilience(result: Result, at: Mapping[str, float] | None = None) -> xr.Dataset:
    """Measures of resilience, for the whole result or for the slice nearest to `at`.

    For each attractor: `return_time`, the time in which a small perturbation shrinks by a factor e; at an
    equilibrium, `reactivity` and `amplification` (Neubert and Caswell 1997), in the units of the states; and
    `basin_stability`, the share of starts, with its 95% interval `basin_stability_low` and `_high`.
    For each point: `basin_entropy`, and `unseen_share`, the largest basin that the starts may have missed.

    >>> maps = ecosweep.run("allee", set={"K_a": [1, 2, 4]})
    >>> ecosweep.resilience(maps, at={"K_a": 2}).return_time
    """
    whole = as_dataset(result, "resilience")
    with python_words():
        part = at_parameters(whole, at or {})
    along = [*parameter_dimensions(part), "attractor"]
    figures = {"return_time": return_times(part), **transients(part), **basins(part)}
    variables = {
        name: (along[: np.ndim(values)], values, {"long_name": DESCRIPTIONS[name]})
        for name, values in figures.items()
    }
    return xr.Dataset(variables, part["attractor_outcome"].coords)
