"""What the families draw their numbers, guards and starts with."""

import math
import random
from collections.abc import Sequence

from ..model import Start


class Dice(random.Random):
    def between(self, low: float, high: float) -> float:
        """With three digits, as people type them."""
        return float(f"{self.uniform(low, high):.3g}")

    def near(self, spread: float, **values: float) -> dict[str, float]:
        return {
            name: float(f"{x * math.exp(self.uniform(-spread, spread)):.4g}") for name, x in values.items()
        }

    def chance(self, probability: float) -> bool:
        return self.random() < probability

    def start(self, *choices: Start) -> Start:
        return self.choice(choices)

    def ratio(self, top: str, bottom: str) -> str:
        """A quotient that may be 0/0, under one of the guards that people write."""
        return self.choice(
            [
                f"{top}/{bottom}",
                f"if({bottom} > 0, {top}/{bottom}, 0)",
                f"{top}/max({bottom}, 1e-12)",
                f"{top}/({bottom} + 1e-12)",
            ]
        )

    def clamp(self, state: str) -> str:
        return self.choice([state, state, state, f"max({state}, 0)", f"if({state} > 0, {state}, 0)"])


def linear(weights: Sequence[float], names: Sequence[str]) -> str:
    terms = [f"{weight!r}*{name}" for weight, name in zip(weights, names, strict=True) if weight]
    return " + ".join(terms).replace("+ -", "- ") or "0"


def boxes(names: Sequence[str], high: float = 1.0) -> dict[str, Start]:
    return dict.fromkeys(names, (high / 100, high))
