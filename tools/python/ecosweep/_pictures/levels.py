"""Names alternative attractors of one kind by the state that differs most: low, middle or high."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from .._axes import Array, per_attractor, state_names
from .._reading.matching import branch_numbers

LEVELS = ("low", "middle", "high")
LEAST_SPREAD = 0.01  # Means that differ by a smaller share do not tell attractors apart.
MOST_MATCHED = 1_500_000  # Attractors. More would take over ten seconds, and are named only where they meet.


def levels_of(result: xr.Dataset, along: Sequence[str], classes: Array) -> tuple[Array, list[str]]:
    """For each slot, an index into the names. It is 0, a blank, on a branch that meets no other of its class.

    `classes` is by (along, attractor), and -1 in the slots to leave out.
    """
    levels, names = np.zeros(classes.shape, dtype=np.int32), [""]
    branches = None
    for number in range(classes.max() + 1):
        member = classes == number
        met = member.sum(axis=-1) > 1
        if not met.any():
            continue
        if branches is None and np.count_nonzero(classes >= 0) <= MOST_MATCHED:
            branches = branch_numbers(result, along)
        elif branches is None:
            branches = np.arange(classes.size).reshape(classes.shape)
        rivals = member[met]
        means = np.where(rivals[..., None], per_attractor(result, "attractor_mean", along)[met], np.nan)
        low, high = np.fmin.reduce(means, axis=1), np.fmax.reduce(means, axis=1)
        spreads = np.nan_to_num((high - low) / (np.abs(high) + np.abs(low) + np.finfo(float).tiny)).mean(
            axis=0
        )
        if spreads.max() < LEAST_SPREAD:
            continue
        state = int(spreads.argmax())
        ranks = means[..., state].argsort(axis=1).argsort(axis=1) / (rivals.sum(axis=1, keepdims=True) - 1)
        counts, sums = (
            np.bincount(branches[met][rivals], weights, minlength=branches.max() + 1)
            for weights in (None, ranks[rivals])
        )
        typical = sums / np.maximum(counts, 1)
        by_branch = np.where(counts > 0, len(names) + (typical > 0.25) + (typical >= 0.75), 0)
        levels[member] = by_branch[branches[member]]
        names += [f"{level} {state_names(result)[state]}" for level in LEVELS]
    return levels, names
