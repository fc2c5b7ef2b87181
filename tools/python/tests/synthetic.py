"""Made-up results in the documented layout, to test pictures on any arrangement of ends."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

NAMES = (
    "none extinction partial_extinction coexistence equilibrium limit_cycle neutral_cycle quasiperiodic "
    "chaos heteroclinic unbounded bistability multistability undecided failed unstable"
)
CODES = {name: code for code, name in enumerate(NAMES.split())}


@dataclass
class End:
    outcome: str
    mean: tuple
    swing: float = 0.0
    period: float = np.nan
    stable: bool = True


def make_result(parameters, starts, ends_at, basin_of=None, states=("x", "y"), title="", sweep=""):
    """`parameters` and `starts` map names to values, or to ("point" or "sample", values).

    `ends_at(**parameters)` lists a point's attractors; `basin_of(count, **starts)` gives each start's slot.
    """
    result = xr.Dataset(coords={**parameters, **starts, "state": list(states)})
    points, starts = (
        dict(zip(each, xr.broadcast(*(result[name] for name in each)), strict=True))
        for each in (parameters, starts)
    )
    point_grid, start_grid = (next(iter(each.values()), xr.DataArray(0)) for each in (points, starts))
    cells = list(np.ndindex(point_grid.shape))
    ends = [ends_at(**{name: values.values[cell] for name, values in points.items()}) for cell in cells]
    slots = max(map(len, ends)) + 1

    def add(name, fill, dimensions=(), shape=()):
        result[name] = (*point_grid.dims, *dimensions), np.full((*point_grid.shape, *shape), fill)
        return result[name].values

    regime, undecided = add("regime", np.int8(0)), add("undecided_fraction", 0.0)
    outcome, basin = (
        add(name, np.int8(0), start_grid.dims, start_grid.shape) for name in ("outcome", "basin")
    )
    table = {
        name: add(f"attractor_{name}", np.int8(0), ["attractor"], [slots])
        for name in ("outcome", "stable", "continuum")
    }
    table |= {
        name: add(f"attractor_{name}", np.nan, ["attractor"], [slots])
        for name in ("fraction", "period", "exponent", "frequency")
    }
    for name, fill in dict(survives=np.int8(0), min=np.nan, mean=np.nan, max=np.nan, state=np.nan).items():
        table[name] = add(f"attractor_{name}", fill, ["attractor", "state"], [slots, len(states)])

    for cell, found in zip(cells, ends, strict=True):
        values = {name: each.values for name, each in starts.items()}
        cyclic = np.arange(start_grid.size).reshape(start_grid.shape) % len(found) if found else -1
        basin[cell] = basin_of(len(found), **values) if basin_of else cyclic
        outcome[cell] = np.array([*(CODES[end.outcome] for end in found), CODES["undecided"]])[basin[cell]]
        undecided[cell] = np.mean(basin[cell] < 0)
        stable = [end.outcome for end in found if end.stable] or ["unstable" if found else "undecided"]
        regime[cell] = CODES[[stable[0], "bistability", "multistability"][min(len(stable), 3) - 1]]
        for slot, end in enumerate(found):
            mean = np.array(end.mean, dtype=float)
            row = dict(
                outcome=CODES[end.outcome],
                stable=end.stable,
                period=end.period,
                exponent=-mean.sum(),
                survives=mean != 0,
            )
            row |= dict(min=mean * (1 - end.swing), mean=mean, max=mean * (1 + end.swing), state=mean)
            for name, value in (row | {"fraction": np.mean(basin[cell] == slot)}).items():
                table[name][(*cell, slot)] = value
    result["outcome"].attrs = {"flag_values": np.arange(len(CODES), dtype=np.int8), "flag_meanings": NAMES}
    return result.assign_attrs(format_version=1, complete=1, title=title, sweep=sweep)


def rivals(a, b, **_):
    """Two competitors: either wins, they coexist, or the start decides."""
    first, second = End("partial_extinction", (1, 0)), End("partial_extinction", (0, 1))
    if a < 1 and b < 1:
        return [End("coexistence", ((1 - a) / (1 - a * b), (1 - b) / (1 - a * b)))]
    return [first] * int(b >= 1) + [second] * int(a >= 1)


def herd(m, e=1.0, **_):
    """A Hopf point, and extinction as a second attractor."""
    ratio, gone = m / e, End("extinction", (0, 0))
    if ratio >= 1:
        return [gone, End("partial_extinction", (1, 0))]
    if ratio < 0.4:
        return [gone]
    swing = 2 * np.sqrt(max(0.6 - ratio, 0))
    mean = (ratio, ratio * (1 - ratio**2))
    return [gone, End("limit_cycle", mean, swing, 6 + 9 * swing) if swing else End("coexistence", mean)]


def cusp(a, b):
    """The stable roots of x' = a + b x - x³."""
    roots = np.roots([-1, 0, b, a])
    roots = np.sort(roots[np.abs(roots.imag) < 1e-9].real)
    return [End("coexistence", (x + 3, 1)) for x in roots if b < 3 * x**2]
