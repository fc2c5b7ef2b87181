"""Follows each attractor across the parameter axes."""

import itertools
from collections.abc import Sequence

import numpy as np
import xarray as xr

from .._axes import Array, parameter_dimensions, per_attractor
from .._errors import InputError
from .._results import Result, as_dataset

# States are compared by ratio down to this share of their largest value on the map, and by difference below.
LINEAR_BELOW = 0.02
SMALL_STEP = 0.08  # On that scale. It needs no support: the means of chaos scatter by as much.
# A step may be this many times the one before or after it. At a fold, where a branch moves like a square
# root, the ratio is at most 1 + √2.
STEP_RATIO = 4
LONE_STEP = 1.0  # The largest step that is believed where no step before or after it can be compared.


def places(result: xr.Dataset, along: Sequence[str]) -> Array:
    """Where each attractor lies, by (P, attractor, state). Infinity is one place."""
    means = np.nan_to_num(per_attractor(result, "attractor_mean", along), posinf=0, neginf=0)
    sizes = np.abs(means).reshape(-1, means.shape[-1]).max(axis=0)
    return np.arcsinh(means / (LINEAR_BELOW * np.where(sizes > 0, sizes, 1))).astype(np.float32)


def kinds(result: xr.Dataset, along: Sequence[str]) -> Array:
    """A number for each combination of stability and survivors; -1 in empty slots."""
    used = per_attractor(result, "attractor_outcome", along) != 0
    bounded = np.isfinite(per_attractor(result, "attractor_mean", along)).all(axis=-1)
    numbers = 2 * bounded + (per_attractor(result, "attractor_stable", along) != 0)
    for survives in np.moveaxis(per_attractor(result, "attractor_survives", along), -1, 0):
        if numbers.max() > np.iinfo(np.int32).max:
            numbers = np.unique(numbers, return_inverse=True)[1].reshape(used.shape)
        numbers = 2 * numbers + (survives != 0)
    return np.where(used, numbers, -1)


def links_along_first(nodes: Array, kind: Array, place: Array) -> tuple[Array, Array, Array]:
    """The pairs of attractors that continue into each other along the first axis, and their distances."""
    slots = range(kind.shape[-1])
    ahead, behind = (np.full(kind[1:].shape, -1, dtype=np.int32) for _ in range(2))
    gap_ahead, gap_behind = (np.full(ahead.shape, np.inf, dtype=np.float32) for _ in range(2))
    for here, there in itertools.product(slots, slots):
        alike = (kind[:-1, ..., here] == kind[1:, ..., there]) & (kind[1:, ..., there] >= 0)
        if alike.any():
            gap = np.linalg.norm(place[1:, ..., there, :] - place[:-1, ..., here, :], axis=-1)
            for partner, least, own, other in (
                (ahead, gap_ahead, here, there),
                (behind, gap_behind, there, here),
            ):
                nearer = alike & (gap < least[..., own])
                partner[..., own][nearer], least[..., own][nearer] = other, gap[nearer]

    paired = (ahead >= 0) & (np.take_along_axis(behind, ahead, axis=-1) == np.arange(len(slots)))
    steps = np.take_along_axis(place[1:], ahead[..., None], axis=-2) - place[:-1]
    steps[~paired] = np.nan
    # A jump to another attractor is told from a steep stretch by the steps on either side of it.
    after, before = np.full_like(steps, np.nan), np.full_like(steps, np.nan)
    after[:-1] = np.take_along_axis(steps[1:], ahead[:-1, ..., None], axis=-2)
    arrived = (behind >= 0) & (np.take_along_axis(ahead, behind, axis=-1) == np.arange(len(slots)))
    before[1:] = np.take_along_axis(steps[:-1], behind[:-1, ..., None], axis=-2)
    before[1:][~arrived[:-1]] = np.nan
    support = np.fmax(np.sum(steps * after, axis=-1), np.sum(steps * before, axis=-1))
    smooth = np.where(np.isnan(support), gap_ahead < LONE_STEP, gap_ahead**2 <= STEP_RATIO * support)
    linked = paired & (smooth | (gap_ahead < SMALL_STEP))
    return nodes[:-1][linked], np.take_along_axis(nodes[1:], ahead, axis=-1)[linked], gap_ahead[linked]


def joined(firsts: Array, seconds: Array, points: Array, crowded: Array) -> Array:
    """The root of each attractor's branch, after joining the pairs in order.

    A pair is passed over if it would give two attractors of one point the same branch. Only those that are
    `crowded` have a rival there.
    """
    parents = list(range(len(points)))
    held = {
        node: {point}
        for node, point in zip(np.flatnonzero(crowded).tolist(), points[crowded].tolist(), strict=True)
    }
    refused = set()
    for first, second in zip(firsts.tolist(), seconds.tolist(), strict=True):
        while (above := parents[first]) != first:
            parents[first] = first = parents[above]
        while (above := parents[second]) != second:
            parents[second] = second = parents[above]
        if first == second:
            continue
        if first > second:
            first, second = second, first
        if second in held:
            if first not in held:
                held[first] = held.pop(second)
            elif (first, second) in refused or not held[first].isdisjoint(held[second]):
                refused.add((first, second))
                continue
            else:
                smaller, held[first] = sorted((held[first], held.pop(second)), key=len)
                held[first] |= smaller
        parents[second] = first
    roots = np.array(parents, dtype=np.int64)
    while np.any(roots[roots] != roots):
        roots = roots[roots]
    return roots


def branch_numbers(result: xr.Dataset, along: Sequence[str]) -> Array:
    """By (along, attractor). Nothing is joined along `point`, whose order means nothing."""
    kind, place = kinds(result, along), places(result, along)
    used = kind >= 0
    nodes = np.cumsum(used).reshape(used.shape) - 1
    links = [(np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.float32))]
    for axis, name in enumerate(along):
        if name != "point" and result.sizes[name] > 1:
            order = np.argsort(result[name].values, kind="stable")
            links.append(
                links_along_first(*(np.moveaxis(each, axis, 0)[order] for each in (nodes, kind, place)))
            )
    firsts, seconds, gaps = (np.concatenate(column) for column in zip(*links, strict=True))
    # Shortest first, so that a branch that meets itself round a cusp is cut where it is steepest.
    order = np.argsort(gaps, kind="stable")
    crowded = np.sum([kind == kind[..., [slot]] for slot in range(kind.shape[-1])], axis=0) > 1
    roots = joined(firsts[order], seconds[order], np.flatnonzero(used) // used.shape[-1], crowded[used])
    numbers = np.full(used.shape, -1, dtype=np.int32)
    numbers[used] = (np.cumsum(roots == np.arange(len(roots))) - 1)[roots]
    return numbers


def match(result: Result) -> xr.Dataset:
    """The result with `attractor_branch`: one number for one attractor as it continues across the map.

    Attractors of neighbouring grid points are one if they have the same survivors and their means continue
    without a jump, as through a supercritical Hopf point. Two at one point always differ. Empty slots get -1.

    >>> maps = ecosweep.match(ecosweep.run("budworm", set={"y": {"from": 1, "to": 16, "points": 50}}))
    >>> maps.attractor_fraction.where(maps.attractor_branch == 0).sum("attractor")
    """
    result = as_dataset(result, "match")
    along = parameter_dimensions(result)
    if along == ["point"]:
        raise InputError("match follows attractors along parameter axes, and sampled parameters lie on none")
    attributes = {"long_name": "the same number for the same attractor across the map; -1 in empty slots"}
    return result.assign(attractor_branch=([*along, "attractor"], branch_numbers(result, along), attributes))
