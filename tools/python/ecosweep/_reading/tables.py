"""A result as a table with one row for each point, attractor or trajectory."""

from typing import Any, Literal, get_args

import numpy as np
import pandas as pd
import xarray as xr

from .._axes import Array, dimensions, input_names, parameter_dimensions
from .._errors import InputError
from .._results import Result, as_dataset

Rows = Literal["points", "attractors", "trajectories"]

YES_OR_NO = ("attractor_stable", "attractor_continuum", "attractor_survives")


def decoded(values: Array, variable: xr.DataArray) -> Any:
    """Names in place of codes, and `a+b` in place of a mask."""
    if variable.name in YES_OR_NO:
        return values != 0
    if "flag_meanings" not in variable.attrs:
        return values
    meanings = variable.attrs["flag_meanings"].split()
    if "flag_values" in variable.attrs:
        return pd.Categorical.from_codes(
            pd.Index(variable.attrs["flag_values"]).get_indexer(values), meanings
        )
    codes, masks = pd.factorize(values, sort=True)
    bits = list(zip(variable.attrs["flag_masks"], meanings, strict=True))
    return pd.Categorical.from_codes(
        codes, ["+".join(name for bit, name in bits if mask & bit) for mask in masks]
    )


def table(result: Result, of: Rows = "points") -> pd.DataFrame:
    """One row for each parameter point, attractor or trajectory, with names in place of codes.

    The columns are what varies, then the variables of that level, with any that were merged in, as from
    `match` or `resilience`. One along `state` has a column for each: `attractor_mean_x`.

    >>> ecosweep.table(ecosweep.run("allee", set={"K_a": [1, 2, 4]}), of="attractors")
    """
    if of not in get_args(Rows):
        raise InputError(f'of={of!r}: choose from "points", "attractors" and "trajectories"')
    result = as_dataset(result, "a table of attractors" if of == "attractors" else "")
    if of == "points" and "regime" not in result:
        raise InputError('a run with `until` has nothing for each point; ask for of="trajectories"')
    points = parameter_dimensions(result)
    along = {"points": points, "attractors": [*points, "attractor"], "trajectories": dimensions(result)}[of]

    def spread(variable: xr.DataArray) -> Array:
        missing = {name: result.sizes[name] for name in along if name not in variable.dims}
        return variable.reset_coords(drop=True).expand_dims(missing).transpose(*along).values.ravel()

    kept = spread(result["attractor_outcome"]) != 0 if of == "attractors" else np.s_[:]
    inputs = [*along, *input_names(result)]
    per_trajectory = ("outcome", "basin", "basin_rule", "verdict_time", "final_state")
    columns = {}
    for name in dict.fromkeys([*inputs, *map(str, result.data_vars)]):
        variable = result[name]
        if not set(variable.dims) <= {*along, "state"}:
            continue
        # With one start, what belongs to a trajectory has the dimensions of a point.
        level = "points" if set(variable.dims) <= {*points, "state"} else of
        level = "trajectories" if name in per_trajectory else level
        if name not in inputs and level != of and name != "regime":
            continue
        if "state" in variable.dims:
            for state in variable["state"].values:
                columns[f"{name}_{state}"] = decoded(spread(variable.sel(state=state))[kept], variable)
        else:
            columns[name] = decoded(spread(variable)[kept], variable)
    return pd.DataFrame(columns)
