"""Audits one model: every verdict is right, wrong, missing or not judged."""

import hashlib
import json
import os
import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from . import judge
from .comparison import describe, fault_of, surely_one
from .integration import Integrator, c_source
from .judge import THOROUGH, USUAL, Effort, End
from .model import Model
from .product import Point, RefusalError, Verdict, ask

RIGHT, WRONG, NO_VERDICT, NOT_JUDGED = STANDINGS = ("right", "wrong", "without a verdict", "not judged")
NUDGE = 1e-5  # Ten times ecosweep's tolerance. A start whose end changes with this much has no right answer.
NUDGES = 24  # Enough to meet a basin that takes a tenth of the starts after a chaotic transient.
NUDGES_IN_CHAOS = 6  # Each costs as much as thirty others.
# As shares of the largest population. The second is for an invader that neither grows nor falls when rare.
INVADERS = (1e-9, 1e-3)


class Judgements:
    """The ends of a model's trajectories, each computed once and kept in a file."""

    def __init__(self, model: Model, folder: Path) -> None:
        self.model, self._folder = model, folder
        identity = repr((judge.VERSION, c_source(model, list(model.at(0))), model.parameters, model.counters))
        self._path = folder / f"{hashlib.sha256(identity.encode()).hexdigest()[:20]}.json"
        self._known = json.loads(self._path.read_text()) if self._path.exists() else {}
        self._saved = len(self._known)

    @cached_property
    def _integrator(self) -> Integrator:
        return Integrator(self.model, self._folder)

    def end(self, value: float, start: Sequence[float], effort: Effort = USUAL) -> End:
        key = repr((value, list(start), effort.tolerance, effort.steps))
        if key not in self._known:
            self._known[key] = asdict(judge.judge(self._integrator, self.model.at(value), start, effort))
        return End(**self._known[key])

    def save(self) -> None:
        if len(self._known) > self._saved:
            partial = self._path.with_suffix(f".{os.getpid()}")
            partial.write_text(json.dumps(self._known))
            partial.replace(self._path)


@dataclass
class Case:
    """One trajectory, and how its verdict stands."""

    value: float
    verdict: Verdict
    end: End
    standing: str
    remark: str = ""


@dataclass
class Report:
    model: Model
    cases: list[Case] = field(default_factory=list)
    bistable: int = 0  # Trajectories at points that have several stable ends, as judged.
    refusal: str = ""
    seconds: float = 0.0  # That the program took.


def nudged(start: Sequence[float], number: int) -> list[float]:
    """Zeros stay, and so does the sum, which may be conserved."""
    x = np.array(start)
    moved = x * (1 + NUDGE * np.random.default_rng(number).uniform(-1, 1, len(x)))
    return (moved * (x.sum() / moved.sum() if np.count_nonzero(x) > 1 else 1)).tolist()


def weigh(judgements: Judgements, value: float, verdict: Verdict) -> Case:
    """A verdict is wrong only if the starts around disagree with it too, and chaos only if it lasts."""
    model, end = judgements.model, judgements.end(value, verdict.start)
    if verdict.slot < 0:
        return Case(value, verdict, end, NO_VERDICT, f"{verdict.outcome} for {end.kind}")
    if end.kind == "unknown":
        return Case(value, verdict, end, NOT_JUDGED, end.reason)
    if not (fault := fault_of(verdict, end, model)):
        return Case(value, verdict, end, RIGHT)
    if end.kind == "quasiperiodic" and verdict.outcome in ("limit_cycle", "chaos"):
        return Case(value, verdict, end, NOT_JUDGED, "a torus, a very long period or very weak chaos")
    if verdict.continuum and not model.continuum:
        return Case(value, verdict, end, WRONG, fault)

    def agrees(other: End) -> bool:
        return other.kind != "unknown" and not fault_of(verdict, other, model)

    count = NUDGES_IN_CHAOS if "chaos" in (end.kind, verdict.outcome) else NUDGES
    neighbours = (nudged(verdict.start, number) for number in range(count))
    witness = next((start for start in neighbours if agrees(judgements.end(value, start))), None)
    if witness and (verdict.outcome != "chaos" or agrees(judgements.end(value, witness, THOROUGH))):
        return Case(value, verdict, end, NOT_JUDGED, "the end changes with the fifth digit of the start")
    if end.kind in ("chaos", "heteroclinic"):
        end = judgements.end(value, verdict.start, THOROUGH)
        if end.kind in ("unknown", "quasiperiodic"):
            return Case(value, verdict, end, NOT_JUDGED, "neither closed nor clearly chaotic")
        fault = fault_of(verdict, end, model)
    return Case(value, verdict, end, WRONG if fault else RIGHT, fault)


def is_stable(judgements: Judgements, case: Case, cases: Sequence[Case]) -> bool | None:
    """True if a start with every population ends there. Otherwise the missing ones are put in, rare."""
    model, end = judgements.model, case.end
    if any(all(other.verdict.start) and surely_one(other.end, end, model) for other in cases):
        return True if end.kind != "unbounded" else None
    if not end.state or model.continuum:
        return None
    if all(end.survives):
        return True
    scale = max(end.state) or 1
    for share in INVADERS:
        start = [x if lives else share * scale for x, lives in zip(end.state, end.survives, strict=True)]
        invaded = judgements.end(case.value, start)
        if invaded.kind == "unknown" or (invaded.kind, invaded.survives) == ("chaos", end.survives):
            return None
        if not any(0 < x < 10 * share * scale for x in invaded.high):
            return surely_one(invaded, end, model)
    return None


def weigh_point(judgements: Judgements, point: Point) -> tuple[list[Case], int]:
    """The cases, and the number of stable ends. Each right verdict must also agree with the others."""
    model = judgements.model
    cases = [weigh(judgements, point.value, verdict) for verdict in point.verdicts]
    groups: list[list[Case]] = []
    for case in (each for each in cases if each.standing == RIGHT):
        for group in groups:
            if surely_one(group[0].end, case.end, model) or group[0].verdict.slot == case.verdict.slot:
                group.append(case)
                break
        else:
            groups.append([case])
    stable_ends = []
    for group in groups:
        stable = is_stable(judgements, group[0], cases)
        slot = Counter(case.verdict.slot for case in group).most_common(1)[0][0]
        for case in group:
            if case.verdict.slot != slot:
                case.standing, case.remark = WRONG, f"{case.verdict.outcome} counted twice"
            elif stable is not None and case.verdict.stable != stable:
                called = "stable" if case.verdict.stable else "unstable"
                case.standing, case.remark = WRONG, f"{case.verdict.outcome} wrongly called {called}"
        if group[0].verdict.stable if stable is None else stable:
            stable_ends.append(group[0].verdict.outcome)
    regimes = ["unstable", *stable_ends[:1], "bistability", "multistability"]
    if all(case.standing == RIGHT for case in cases) and point.regime != regimes[min(len(stable_ends), 3)]:
        for case in cases:
            case.standing, case.remark = WRONG, f"the regime {point.regime} does not follow from the ends"
    return cases, len(stable_ends)


def audit(model: Model, program: Path, cache: Path) -> Report:
    report, judgements = Report(model), Judgements(model, cache)
    began = time.monotonic()
    try:
        points = ask(program, model, model.axis, model.starts)
        report.seconds = time.monotonic() - began
    except RefusalError as error:
        report.refusal = str(error)
        return report
    for point in points:
        cases, stable_ends = weigh_point(judgements, point)
        report.cases += cases
        report.bistable += len(cases) * (stable_ends > 1)
    judgements.save()
    return report


def small_sweep(model: Model, case: Case, program: Path, cache: Path) -> str:
    """The least of one start, one point and the whole axis that shows the fault again."""
    judgements = Judgements(model, cache)
    alone = dict(zip(model.states, case.verdict.start, strict=True))
    text = model.sweep_file(model.axis, model.starts)
    for starts in (alone, model.starts):
        try:
            (point,) = ask(program, model, [case.value], starts)
        except RefusalError:
            continue
        if any(each.remark == case.remark for each in weigh_point(judgements, point)[0]):
            text = model.sweep_file([case.value], starts)
            break
    judgements.save()
    place = ", ".join(f"{name} = {x:.9g}" for name, x in alone.items())
    return (
        f"# {case.remark}, at {model.swept[0]} = {case.value} from {place}\n"
        f"# ecosweep: {describe(case.verdict, model)}\n"
        f"# scipy:    {describe(case.end, model)}\n{text}"
    )
