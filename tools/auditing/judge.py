"""Finds where a trajectory ends by integrating until it is there: no roots, no eigenvalues, no shortcuts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from .integration import CAPACITY, Array, IntegrationError, Integrator, Stretch

VERSION = 2  # Raise it with any change that could alter a judgement: cached ones are then dropped.

# Distances are between logarithms, and so relative.
FIRST_SPAN = 128.0  # Of time. Each later stretch is as long as all before it.
LOST = -40.0  # A population below this affects no other, and is lost if it falls steadily.
COMMON = -12.0  # One that climbs above this has come back.
STILL = 1e-7  # The range within which an equilibrium stays for a whole stretch.
LEAST_CYCLE = 1e-3  # A smaller oscillation may be a spiral into an equilibrium.
NEAR = 2e-3  # A return this near, as a share of the oscillation, is tested for closing.
CLOSED = 2e-7  # A cycle closes to this share.
MOST_RETURNS = 256
ESCAPED = 85.0
HETEROCLINIC_DEPTH = 3000.0
SEPARATION = 1e-6  # Of the neighbour that measures divergence.
RENEWALS = (32, 96, 256)  # How often the neighbour is pulled back, until chaos is plain.
RENEWAL_STEPS = 150  # A few turns.
CHAOTIC_GROWTH = 10.0  # E-foldings in each half of that. Shear on a torus gives about 4 in all.
REGULAR_GROWTH = 2.0


@dataclass(frozen=True)
class Effort:
    tolerance: float
    steps: int  # After these, an oscillation that has not closed is tested for chaos.


USUAL = Effort(1e-9, 60_000)
THOROUGH = Effort(1e-10, 600_000)


@dataclass
class End:
    kind: str  # equilibrium, cycle, quasiperiodic, chaos, heteroclinic, unbounded or unknown.
    survives: list[bool] = field(default_factory=list)
    mean: list[float] = field(default_factory=list)
    low: list[float] = field(default_factory=list)
    high: list[float] = field(default_factory=list)
    state: list[float] = field(default_factory=list)  # Under forcing, at phase 0.
    period: float = 0.0
    reason: str = ""  # Why it is unknown.


class Troughs:
    """The depths from which each population has come back."""

    def __init__(self, size: int) -> None:
        self._lowest = np.zeros(size)
        self._depths: list[list[float]] = [[] for _ in range(size)]

    def add(self, stretch: Stretch) -> None:
        for state in np.flatnonzero(np.minimum(stretch.u.min(axis=0), self._lowest) < LOST):
            u = np.append(self._lowest[state], stretch.u[:, state])
            returns = np.flatnonzero((u[:-1] <= COMMON) & (u[1:] > COMMON)) + 1
            *finished, self._lowest[state] = np.minimum.reduceat(u, np.append(0, returns))
            self._depths[state] += [-low for low in finished if low < LOST]

    def deepen_without_end(self) -> bool:
        """The troughs of a cycle, however deep, would deepen by shrinking amounts."""
        return any(
            third > HETEROCLINIC_DEPTH and third - second > second - first > 1
            for first, second, third in (depths[-3:] for depths in self._depths if len(depths) > 2)
        )


class Trial:
    """One trajectory."""

    def __init__(self, integrator: Integrator, parameters: Mapping[str, float]) -> None:
        self.integrator, self.model = integrator, integrator.model
        self.season = self.model.forcing_period if parameters.get("eps") else None
        self.present = integrator.absent == 0
        self.counts = np.zeros_like(self.present)
        self.counts[[self.model.states.index(name) for name in self.model.counters]] = True

    def end(self, kind: str, stretch: Stretch, living: Array, period: float = 0.0) -> End:
        living = living | (self.counts & self.present)
        if np.any((stretch.u[-1] - stretch.u[0])[self.counts] > STILL):
            return End("unbounded")
        size = len(self.model.states)
        fine = stretch.at(np.linspace(stretch.t[0], stretch.t[-1], 2000)) if period else stretch.u
        fine = np.concatenate([fine, stretch.u])
        figures = stretch.means(), np.exp(fine.min(axis=0)), np.exp(fine.max(axis=0)), np.exp(stretch.u[-1])
        mean, low, high, state = (np.where(living, figure, 0)[:size].tolist() for figure in figures)
        return End(kind, living[:size].tolist(), mean, low, high, state, period)

    def living(self, stretch: Stretch) -> Array:
        return self.present & ~self.counts & (stretch.u.max(axis=0) > LOST)

    def rare_ones_fall(self, stretch: Stretch, living: Array) -> bool:
        rare = self.present & ~self.counts & ~living
        thirds = stretch.at(np.linspace(stretch.t[0], stretch.t[-1], 4))[:, rare]
        falls = -np.diff(thirds, axis=0)
        return bool(np.all(falls > 0) and np.all(falls[-1] > falls[0] / 2))

    def near_return(self, stretch: Stretch, living: Array) -> float | None:
        """How long ago the trajectory last passed close to where it is now."""
        now, here = stretch.t[-1], stretch.u[-1]
        if self.season:
            times = now - self.season * np.arange(1, MOST_RETURNS)
            times = times[times >= stretch.t[0]]
        else:
            heading = np.where(living, stretch.slopes[-1], 0)
            ahead = (stretch.u[:-1] - here) @ heading
            steps = np.flatnonzero((ahead[:-1] < 0) & (ahead[1:] >= 0))[::-1][:MOST_RETURNS]
            early, late = stretch.t[steps], stretch.t[steps + 1]
            pace = (ahead[steps + 1] - ahead[steps]) / (late - early)
            times = early
            for _ in range(6):
                times = np.clip(times - (stretch.at(times) - here) @ heading / pace, early, late)
        gaps = np.abs(stretch.at(times) - here)[:, living].max(axis=1, initial=0)
        near = np.flatnonzero(gaps < NEAR * np.ptp(stretch.u[:, living], axis=0).max())
        return float(now - times[near[0]]) if len(near) else None

    def closed_loop(self, stretch: Stretch, living: Array, period: float) -> Stretch | None:
        now, here = stretch.t[-1], stretch.u[-1]
        for _ in range(1 if self.season else 3):
            loop = self.integrator.follow(now, here, now + period)
            gap, heading = (loop.u[-1] - here)[living], loop.slopes[-1, living]
            if np.abs(gap).max() < CLOSED * np.ptp(loop.u[:, living], axis=0).max():
                return loop
            period -= np.clip(gap @ heading / (heading @ heading or 1), -period / 10, period / 10)
        return None

    def settled(self, stretch: Stretch) -> End | None:
        living = self.living(stretch)
        if not self.rare_ones_fall(stretch, living):
            return None
        swing = np.ptp(stretch.u[:, living], axis=0).max(initial=0)
        if swing < STILL:
            return self.end("equilibrium", stretch, living)
        period = self.near_return(stretch, living)
        loop = self.closed_loop(stretch, living, period) if period else None
        if loop and np.ptp(loop.u[:, living], axis=0).max() > LEAST_CYCLE:
            rare = self.present & ~self.counts & ~living
            if np.all(loop.u[-1, rare] < loop.u[0, rare]):
                return self.end("cycle", loop, living, float(loop.t[-1] - loop.t[0]))
        return None

    def divergence(self, stretch: Stretch, living: Array) -> Array:
        """The e-foldings by which a neighbour departs, in the first and second half of a further stretch."""
        span = RENEWAL_STEPS * (stretch.t[-1] - stretch.t[0]) / len(stretch.t)
        time, u = stretch.t[-1], stretch.u[-1]
        offset = np.where(living, np.cos(np.arange(len(u))), 0)
        growth = []
        while True:
            offset *= SEPARATION / np.linalg.norm(offset)
            other = self.integrator.follow(time, u + offset, time + span).u[-1]
            time, u = time + span, self.integrator.follow(time, u, time + span).u[-1]
            offset = np.where(living, other - u, 0) + 1e-14 * living
            growth.append(np.log(np.linalg.norm(offset) / SEPARATION))
            if len(growth) in RENEWALS:
                halves = np.reshape(growth, (2, -1)).sum(axis=1)
                if halves.min() > CHAOTIC_GROWTH or len(growth) == RENEWALS[-1]:
                    return halves

    def irregular(self, stretch: Stretch) -> End:
        living = self.living(stretch)
        if not living.any() or not self.rare_ones_fall(stretch, living):
            return End("unknown", reason="a rare population has no steady trend")
        middle = len(stretch.t) // 2
        early, late = (np.exp(half.u[:, living]) for half in (stretch[:middle], stretch[middle:]))
        if np.ptp(np.log(late + 1e-300), axis=0).max() < LEAST_CYCLE:
            return End("unknown", reason="still creeping")
        drift = np.max(
            np.abs(late.max(axis=0) - early.max(axis=0)) / np.ptp(np.vstack([early, late]), axis=0)
        )
        if np.any(late.max(axis=0) < early.max(axis=0) / 10):
            return End("unknown", reason="a population is still dwindling")
        growth = self.divergence(stretch, living)
        if growth.min() > CHAOTIC_GROWTH:
            return self.end("chaos", stretch, living)
        period = self.near_return(stretch, living)
        turns = np.count_nonzero(np.diff(np.sign(stretch.slopes[:, living.argmax()]))) / 2
        nearly_closed = period and period * turns < 9 * (stretch.t[-1] - stretch.t[0])
        if abs(growth[1]) < REGULAR_GROWTH and drift < NEAR and turns > MOST_RETURNS and not nearly_closed:
            return self.end("quasiperiodic", stretch, living)
        return End("unknown", reason="neither closed nor clearly chaotic")

    def run(self, time: float, u: Array, effort: Effort) -> End:
        troughs = Troughs(len(u))
        span = FIRST_SPAN if not self.season else 16 * self.season
        until = span
        while True:
            stretch = self.integrator.follow(time, u, until)
            time, u = until, stretch.u[-1]
            troughs.add(stretch)
            if u.max() > ESCAPED:
                return End("unbounded")
            if troughs.deepen_without_end():
                return End("heteroclinic")
            if end := self.settled(stretch[len(stretch.t) // 3 :]):
                return end
            if self.integrator.steps > effort.steps:
                return self.irregular(stretch)
            if len(stretch.t) < min(CAPACITY / 8, effort.steps / 4):
                span *= 2
            until += span


def judge(
    integrator: Integrator, parameters: Mapping[str, float], start: Sequence[float], effort: Effort = USUAL
) -> End:
    try:
        with np.errstate(all="ignore"):
            time, u = integrator.begin(parameters, start, effort.tolerance)
            return Trial(integrator, parameters).run(time, u, effort)
    except IntegrationError as error:
        return End("unknown", reason=str(error))
