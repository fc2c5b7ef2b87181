"""Says whether a verdict and a judgement tell of the same end."""

import numpy as np

from .judge import End
from .model import Model
from .product import Verdict

# How far means may differ: for an equilibrium as a share of its size, and otherwise of its peak.
# Chaos is averaged over a few hundred turns only.
SLACK = {"equilibrium": 2e-3, "cycle": 0.02, "quasiperiodic": 0.05, "chaos": 0.2}
PERIOD_SLACK = 0.01
# Two judged ends are surely one if they agree this well.
SAME = {"equilibrium": 1e-5, "cycle": 1e-4, "quasiperiodic": 5e-3, "chaos": 0.02}


def outcome_of(end: End, model: Model) -> str:
    if end.kind == "equilibrium":
        return (
            "coexistence"
            if all(end.survives)
            else "partial_extinction"
            if any(end.survives)
            else "extinction"
        )
    if end.kind == "cycle":
        return "neutral_cycle" if model.conservative else "limit_cycle"
    return end.kind


def fault_of(verdict: Verdict, end: End, model: Model) -> str:
    """What is wrong with the verdict, or nothing."""
    outcome = outcome_of(end, model)
    if verdict.outcome != outcome:
        return f"{verdict.outcome} for {outcome}"
    if end.kind not in SLACK:
        return ""
    if verdict.survives != end.survives:
        return f"{outcome} with other survivors"
    mean, slack = np.array(end.mean), SLACK[end.kind] * np.array(end.high)
    if verdict.continuum:
        if not model.continuum:
            return f"{outcome} called a continuum"
        slack = SLACK["cycle"] * max(end.high)
        inside = np.all((mean >= np.array(verdict.low) - slack) & (mean <= np.array(verdict.high) + slack))
        return "" if inside else f"{outcome} outside its continuum"
    if end.kind == "cycle" and not abs(verdict.period - end.period) <= PERIOD_SLACK * end.period:
        return f"{outcome} of another period"
    return "" if np.all(np.abs(verdict.mean - mean) <= slack) else f"{outcome} in another place"


def surely_one(first: End, second: End, model: Model) -> bool:
    if (first.kind, first.survives) != (second.kind, second.survives) or first.kind == "unknown":
        return False
    if first.kind not in SAME or model.continuum:
        return first.kind != "heteroclinic"
    slack = SAME[first.kind] * np.array(first.high)
    return bool(
        np.all(np.abs(np.subtract(first.mean, second.mean)) <= slack)
        and np.all(np.abs(np.subtract(first.high, second.high)) <= 10 * slack)
        and abs(first.period - second.period) <= SAME["cycle"] * first.period
    )


def describe(said: End | Verdict, model: Model) -> str:
    words = [outcome_of(said, model) if isinstance(said, End) else said.outcome]
    if said.period > 0:
        words.append(f"period {said.period:.6g}")
    if said.mean and np.isfinite(said.mean).all():
        words.append(
            "mean " + ", ".join(f"{x} = {m:.6g}" for x, m in zip(model.states, said.mean, strict=True))
        )
    return "; ".join(words)
