"""The smallest single pulse that tips a system from an attractor to another."""

from collections.abc import Mapping, Sequence
from typing import Literal, get_args

import numpy as np
import xarray as xr

from .._axes import Array, at_parameters, not_among, parameter_dimensions, per_attractor, state_names
from .._errors import InputError, python_words
from .._results import Result, as_dataset
from .probe import Probe

Direction = Literal["any", "down", "up"]

REMNANT = 1e-6  # A pulse leaves this share of a population. Removing all of it would always count as tipping.
LADDER = np.array([0.03, 0.1, 0.25, 0.5, 0.75, 1, 2, 4, 10])  # The sizes that are tried first.
DIRECTIONS_IN_PLANE = 16
DRAWN_DIRECTIONS = 24  # With three states or more, beside the axes.
TURNS = 0.4 * 0.6 ** np.arange(8)  # In each round the best direction is turned by about this angle.
SECTIONS = 3  # Sizes tried at once when closing in on the border.
CLOSING_ROUNDS = 7  # Each narrows it fourfold.
PHASES = 8
TRIAL_PULSE = 0.01  # It moves an end by more than FAMILY_MOVE only along a family, as when a total changes.
FAMILY_MOVE = 2e-3
# Means this close, as a share of the peak, are those of one attractor.
SAME_PLACE, SAME_IRREGULAR = 0.01, 0.2


class Search:
    """Each row is one state on one stable attractor, from which pulses are tried."""

    def __init__(self, result: xr.Dataset, probe: Probe, slots: Array, bases: Array) -> None:
        along, count = parameter_dimensions(result), result.sizes["attractor"]
        self.probe, self.bases = probe, bases
        self.points, self.slots = np.divmod(slots, count)
        self.stored = {
            name: (values := per_attractor(result, f"attractor_{name}", along)).reshape(
                -1, *values.shape[len(along) :]
            )
            for name in ("outcome", "survives", "mean", "min", "max", "period")
        }
        self.floors = np.where([name in probe.populations for name in probe.states], REMNANT * bases, -np.inf)
        self.in_family = np.zeros(len(bases), dtype=bool)
        self.units = np.ones_like(bases)  # What a pulse of 1 adds to each state; 0 if it is not pushed.
        self.sizes = np.full(len(bases), np.inf)
        self.pulses = np.full(bases.shape, np.nan)
        self.targets, self.outcomes = np.full(len(bases), -1), np.zeros(len(bases), dtype=np.int8)

    def reached(self, rows: Array, starts: Array) -> tuple[xr.Dataset, Array, Array]:
        """The ends, the stored attractor that each is (or -1), and how far it is from the nearest alike."""
        ends, stored = self.probe.ends(self.points[rows], starts), self.stored
        points = self.points[rows]
        alike = (stored["outcome"][points] == ends["attractor_outcome"].values[:, None]) & np.all(
            stored["survives"][points] == ends["attractor_survives"].values[:, None], axis=-1
        )
        peaks = np.fmax(np.abs(stored["min"]), np.abs(stored["max"]))[points]
        with np.errstate(divide="ignore", invalid="ignore"):
            gaps = np.abs(stored["mean"][points] - ends["attractor_mean"].values[:, None]) / peaks
        gaps = np.where(alike, np.nan_to_num(gaps, posinf=1e300).max(axis=-1), np.inf)
        slots = gaps.argmin(axis=1)
        gap = gaps[np.arange(len(rows)), slots]
        irregular = np.any(stored["max"] > stored["min"], axis=-1) & np.isnan(stored["period"])
        limit = np.where(irregular[points, slots], SAME_IRREGULAR, SAME_PLACE)
        same = (gap < limit) | (
            np.isfinite(gap) & (self.in_family[rows] | (ends["attractor_continuum"] != 0))
        )
        return ends, np.where(same, slots, -1), gap

    def holds(self) -> Array:
        """Which rows stay on their attractor if left alone. Also finds those that lie in a family."""
        rows = np.arange(len(self.bases))
        _, slots, gaps = self.reached(
            np.tile(rows, 2), np.vstack([self.bases, self.bases * (1 + TRIAL_PULSE)])
        )
        self.in_family = (gaps[len(rows) :] > FAMILY_MOVE) & (gaps[len(rows) :] < SAME_IRREGULAR)
        return slots[: len(rows)] == self.slots

    def attempt(self, rows: Array, pulses: Array) -> Array:
        """Try `pulses`, by (row, trial, state), keep the smallest that tips, and say which do."""
        bases, units = self.bases[rows, None], self.units[rows, None]
        starts = np.maximum(bases + pulses * units, self.floors[rows, None])
        pulses = np.divide(starts - bases, units, out=np.zeros_like(starts), where=units != 0)
        sizes = np.linalg.norm(pulses, axis=-1)
        worth = (sizes > 0) & (sizes < self.sizes[rows, None])
        tips = sizes >= self.sizes[rows, None]
        if not worth.any():
            return tips
        owners = rows[np.nonzero(worth)[0]]
        ends, slots, _ = self.reached(owners, starts[worth])
        tips[worth] = tipped = (ends["attractor_stable"].values != 0) & (slots != self.slots[owners])
        trials = np.flatnonzero(tipped)
        trials = trials[np.argsort(sizes[worth][trials], kind="stable")]
        improved, first = np.unique(owners[trials], return_index=True)
        best = trials[first]
        self.sizes[improved], self.pulses[improved] = sizes[worth][best], pulses[worth][best]
        self.targets[improved], self.outcomes[improved] = slots[best], ends["attractor_outcome"].values[best]
        return tips

    def close_in(self, rows: Array, rounds: int) -> None:
        """Shrink each best pulse towards the border of the basin."""
        safe = np.zeros(len(rows))
        shares = np.arange(1, SECTIONS + 1) / (SECTIONS + 1)
        for _ in range(rounds):
            sizes = safe[:, None] + (self.sizes[rows] - safe)[:, None] * shares
            heading = self.pulses[rows] / self.sizes[rows, None]
            tips = self.attempt(rows, sizes[..., None] * heading[:, None])
            safe = np.where(np.cumsum(tips, axis=1) == 0, sizes, safe[:, None]).max(axis=1)


def headings(vectors: Array, pushed: Array, direction: Direction) -> Array:
    """Unit vectors, by (row, trial, state), that move only the states pushed and only the way allowed."""
    low, high = {"any": (None, np.inf), "down": (None, 0), "up": (0, None)}[direction]
    vectors = np.clip(vectors, low, high) * pushed[:, None]
    lengths = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return np.divide(vectors, lengths, out=np.zeros_like(vectors), where=lengths > 1e-9)


def first_directions(pushed: Array, direction: Direction) -> Array:
    count = int(pushed.sum())
    if count == 2:
        angles = np.arange(DIRECTIONS_IN_PLANE) * 2 * np.pi / DIRECTIONS_IN_PLANE
        few = np.column_stack([np.cos(angles), np.sin(angles)])
    else:
        drawn = np.random.default_rng(0).normal(size=(DRAWN_DIRECTIONS * (count > 2), count))
        few = np.vstack([np.eye(count), np.ones(count), drawn])
        few = np.vstack([few, -few])
    vectors = np.zeros((len(few), len(pushed)))
    vectors[:, pushed] = few
    return np.unique(headings(vectors[None], pushed[None], direction)[0].round(12), axis=0)


def find_pulses(search: Search, rows: Array, reach: Array, pushed: Array, direction: Direction) -> None:
    movable = search.units != 0
    first = first_directions(pushed, direction)
    for size in LADDER:
        open_rows = rows[search.sizes[rows] > size * reach[rows]]
        pulses = (
            headings(first[None], movable[open_rows], direction) * (size * reach[open_rows])[:, None, None]
        )
        search.attempt(open_rows, pulses)
    rows = rows[np.isfinite(search.sizes[rows])]
    if pushed.sum() > 1:
        search.close_in(rows, 3)
        turns = np.random.default_rng(1).normal(size=(len(TURNS), int(pushed.sum()) + 1, len(pushed)))
        for angle, turn in zip(TURNS, turns, strict=True):
            best = (search.pulses[rows] / search.sizes[rows, None])[:, None]
            across = turn * movable[rows, None]
            across = headings(
                across - best * np.sum(across * best, axis=-1, keepdims=True), movable[rows], "any"
            )
            across = across[:, :1] if pushed.sum() == 2 else across
            turned = headings(best + angle * np.hstack([across, -across]), movable[rows], direction)
            # Near the best direction, the size is quadratic in the angle.
            sizes = [search.sizes[rows, None, None] * (1 - angle**2 * gain) for gain in (2, 0.5, 0.05)]
            search.attempt(rows, np.hstack([turned * size for size in sizes]))
    search.close_in(rows, CLOSING_ROUNDS)


def with_phases(result: xr.Dataset, probe: Probe, slots: Array, states: Array) -> tuple[Array, Array]:
    """Add further states along each oscillation. Under forcing, a pulse can come only at phase 0."""
    along = parameter_dimensions(result)
    low, high, periods, exponents = (
        per_attractor(result, f"attractor_{name}", along).reshape(result["attractor_outcome"].size, -1)[slots]
        for name in ("min", "max", "period", "exponent")
    )
    moving = np.any(high > low, axis=1) & (
        per_attractor(result, "attractor_continuum", along).flat[slots] == 0
    )
    if probe.is_forced or not moving.any():
        return slots, states
    with np.errstate(divide="ignore"):
        spans = np.where(np.isfinite(periods), periods, PHASES / np.abs(exponents))[moving]
    span = float(np.median(spans[np.isfinite(spans)])) if np.isfinite(spans).any() else PHASES
    points, phases = slots[moving] // result.sizes["attractor"], [states[moving]]
    for _ in range(PHASES - 1):
        phases.append(probe.run(points, phases[-1], {"until": span / PHASES})["final_state"].values)
    return np.concatenate([slots, *[slots[moving]] * (PHASES - 1)]), np.vstack([states, *phases[1:]])


def shocks_of(result: xr.Dataset, states: Sequence[str], relative: bool, direction: Direction) -> xr.Dataset:
    probe, along, names = Probe(result), parameter_dimensions(result), state_names(result)
    if probe.uses_time and not probe.is_forced:
        raise InputError("a critical shock needs rates that are constant or periodic in time; these switch")
    stored = per_attractor(result, "attractor_state", along)
    shape, stored = stored.shape[:-1], stored.reshape(-1, len(names))
    usable = (per_attractor(result, "attractor_stable", along).ravel() != 0) & np.isfinite(stored).all(axis=1)
    figures = {
        "critical_shock": np.full(len(stored), np.nan),
        "shock_direction": np.full(stored.shape, np.nan),
        "shock_origin": np.full(stored.shape, np.nan),
        "shock_target": np.full(len(stored), -1, dtype=np.int32),
        "shock_outcome": np.zeros(len(stored), dtype=np.int8),
    }
    if usable.any():
        slots, bases = with_phases(result, probe, np.flatnonzero(usable), stored[usable])
        search, pushed = Search(result, probe, slots, bases), np.isin(names, states)
        search.units = (np.abs(bases) if relative else search.units) * pushed
        extents = np.fmax(np.abs(search.stored["min"]), np.abs(search.stored["max"]))[search.points][
            ..., pushed
        ]
        reach = np.linalg.norm(np.nan_to_num(extents, posinf=0), axis=-1).max(axis=1)
        rows = np.flatnonzero(search.holds())
        find_pulses(search, rows, np.where(relative | (reach == 0), 1, reach), pushed, direction)
        rows = rows[np.argsort(search.sizes[rows], kind="stable")]
        filled, first = np.unique(slots[rows], return_index=True)
        best = rows[first]
        origins = np.where(np.isfinite(search.sizes[:, None]), bases, np.nan)
        found = search.sizes, search.pulses / search.sizes[:, None], origins, search.targets, search.outcomes
        for values, each in zip(figures.values(), found, strict=True):
            values[filled] = each[best]
    kind = "relative" if relative else "absolute"
    attributes = [
        {"long_name": f"critical shock ({kind})"},
        {"long_name": "its direction, as a unit vector"},
        {"long_name": "the state on the attractor at which it is given"},
        {"long_name": "the slot of the attractor to which it leads, or -1 if that is not in the result"},
        {**result["outcome"].attrs, "long_name": "the outcome to which it leads"},
    ]
    variables = {
        name: (
            [*along, "attractor", "state"][: len(along) + each.ndim],
            each.reshape(*shape, *each.shape[1:]),
            notes,
        )
        for (name, each), notes in zip(figures.items(), attributes, strict=True)
    }
    return xr.Dataset(variables, result["attractor_state"].coords)


def critical_shock(
    result: Result,
    at: Mapping[str, float] | None = None,
    states: Sequence[str] | None = None,
    relative: bool = True,
    direction: Direction = "any",
) -> xr.Dataset:
    """The smallest single pulse found that tips each stable attractor to another: an upper bound.

    Only `states` are pushed, and only "down" or "up" if `direction` says so. With `relative`, each state's
    change is a share of its value. `critical_shock` is the Euclidean size, or infinity if no pulse was found;
    `shock_direction` is a unit vector, `shock_origin` the state that is pushed, and `shock_target` and
    `shock_outcome` say where it leads. An attractor costs a few hundred trajectories, so fix axes with `at`.

    >>> ecosweep.critical_shock(ecosweep.run("allee", set={"K_a": [1, 2, 4]})).critical_shock
    """
    whole = as_dataset(result, "critical_shock")
    names = state_names(whole)
    chosen = names if states is None else [states] if isinstance(states, str) else list(states)
    for name in chosen:
        if name not in names:
            raise InputError("states: " + not_among("state", name, names))
    if not chosen:
        raise InputError("states is empty; name those to push, or leave it out")
    if direction not in get_args(Direction):
        raise InputError(f'direction={direction!r}: choose from "any", "down" and "up"')
    with python_words():
        return shocks_of(at_parameters(whole, at or {}), chosen, relative, direction)
