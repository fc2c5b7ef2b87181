"""Evolutionary games."""

from dataclasses import replace

from ..model import Model, Start
from .dice import Dice, linear


def replicator(dice: Dice) -> Model:
    """Random payoffs, rock-paper-scissors, or the chaotic game of Arneodo, Coullet and Tresser (1980)."""
    kind = dice.choice(["random", "random", "cyclic", "chaotic"])
    names = list("xyzw"[: {"cyclic": 3, "chaotic": 4}.get(kind) or dice.randint(3, 4)])
    if kind == "cyclic":
        wins = [dice.between(0.7, 1.3) for _ in names]
        payoffs = [f"{wins[i]}*{names[i - 1]} - s*{names[i - 2]}" for i in range(3)]
        swept = ("s", 0.4, 2.0)
    elif kind == "chaotic":
        payoffs = [
            "-0.5*x - 0.5*y - 0.1*z + 1.1*w",
            "0.5*x + 0.1*y - 0.1*z - 0.5*w",
            "-s*x - 0.1*y - 0.1*z + (s + 0.2)*w",
            "0",
        ]
        swept = ("s", 1.3, 1.6)
    else:
        payoffs = [linear([dice.between(-1, 1) for _ in names], names) + f" + s*{name}" for name in names]
        swept = ("s", -1.5, 1.0)
    helpers = {f"f{name}": payoff for name, payoff in zip(names, payoffs, strict=True)}
    helpers["average"] = " + ".join(f"{name}*f{name}" for name in names)
    rates = {name: f"{name}*(f{name} - average)" for name in names}
    values = {}
    if kind != "chaotic" and dice.chance(0.35):
        rates = {name: f"{rate} + u*(1 - {len(names)}*{name})" for name, rate in rates.items()}
        values = dice.near(1.5, u=0.002)
    starts: dict[str, Start] = dict.fromkeys(names[:-1], (0.02, round(0.98 / (len(names) - 1), 2)))
    starts[names[-1]] = "1 - " + " - ".join(names[:-1])
    return Model(rates, values, swept, starts, helpers, simplex=tuple(names))


def two_shares(dice: Dice) -> Model:
    """Two populations with two strategies each, or a game and its environment (Weitz and others 2016)."""
    starts: dict[str, Start] = dict.fromkeys("xy", (0.02, 0.98))
    if dice.chance(0.5):
        sign = dice.choice(["", "-"])
        rates = {"x": "x*(1 - x)*(y - s)", "y": f"{sign}k*y*(1 - y)*(x - c)"}
        model = Model(rates, dice.near(0.5, k=1, c=0.45), ("s", -0.2, 1.2), starts, shares=("x", "y"))
        return replace(model, conservative=bool(sign), continuum=bool(sign))
    rates = {
        "x": "x*(1 - x)*((1 - y)*(s*x + b*(1 - x)) - y*(c*x + d*(1 - x)))",
        "y": "k*y*(1 - y)*(theta*x - (1 - x))",
    }
    return Model(
        rates, dice.near(0.5, b=1, c=1.5, d=1, k=0.5, theta=2), ("s", -1, 4), starts, shares=("x", "y")
    )
