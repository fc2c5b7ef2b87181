"""Compartment epidemics."""

from dataclasses import replace

from ..model import Model, Start
from .dice import Dice


def compartments(dice: Dice) -> Model:
    """SIR and SEIR, with or without births, waning, a living total, and a count of cases."""
    size = dice.choice([1.0, 1000.0, 1e6])
    names = dice.choice(["SIR", "SEIR"])
    births, waning = dice.choice([(True, False), (True, True), (False, True), (False, False)])
    total = f"({' + '.join(names)})"
    helpers = {"cases": dice.choice(["beta*S*I/N", dice.ratio(f"beta*S*{dice.clamp('I')}", total)])}
    rates = {"S": "-cases", "E": "cases - sigma*E", "I": "sigma*E - gamma*I", "R": "gamma*I"}
    values = {"N": size} | dice.near(0.5, gamma=0.5, sigma=0.7)
    if "E" not in names:
        del rates["E"], values["sigma"]
        rates["I"] = "cases - gamma*I"
    closed = not births or dice.chance(0.5)
    if births:
        rates = {name: f"{rate} - mu*{name}" for name, rate in rates.items()}
        rates["S"] += f" + mu*{total if closed else 'N'}"
        values |= dice.near(1, mu=0.02)
    if waning:
        rates["S"], rates["R"] = rates["S"] + " + w*R", rates["R"] + " - w*R"
        values |= dice.near(1, w=0.05)
    starts: dict[str, Start] = {**dict.fromkeys(names[1:], 0.0), "I": (size / 1e4, size / 5), "S": "N - I"}
    continuum = not births and not waning
    if closed and dice.chance(0.25):
        starts["S"], continuum = (size / 2, size), True
        helpers["cases"] = "beta*S*I/N"
    model = Model(rates, values, ("beta", 0.1, 2.5), starts, helpers, continuum=continuum)
    if dice.chance(0.15):
        return replace(
            model, rates=rates | {"C": "cases"}, starts=starts | {"C": 0.0}, counters=("C",), continuum=True
        )
    return model


def nonlinear_epidemic(dice: Dice) -> Model:
    """A closed SIRS population with cooperative infection or limited treatment: bistable, or cycling."""
    infectious = dice.clamp("I")
    cases, cured, swept = dice.choice(
        [
            (f"beta*S*{infectious}**2", "gamma*I", ("beta", 10, 90)),
            (f"beta*S*I*(1 + {dice.between(10, 60)}*I)", "gamma*I", ("beta", 0.4, 1.6)),
            ("beta*S*I", f"gamma*I + 2*{infectious}/(1 + {dice.between(30, 120)}*I)", ("beta", 1.5, 3.6)),
            ("beta*S*I", f"gamma*I + min(2*I, {dice.between(0.01, 0.03)})", ("beta", 1.5, 3.6)),
        ]
    )
    return Model(
        {"S": "w*R - cases", "I": "cases - cured", "R": "cured - w*R"},
        dice.near(0.2, gamma=1) | dice.near(0.8, w=0.15),
        swept,
        {"I": (0.001, 0.15), "R": (0.0, 0.7), "S": "1 - I - R"},
        {"cases": cases, "cured": cured},
    )


def two_strains(dice: Dice) -> Model:
    takeover = dice.choice(["0", "s*I*J"])
    return Model(
        {
            "S": "mu*(1 - S) - beta*S*I - b2*S*J",
            "I": "beta*S*I - (g1 + mu)*I - takeover",
            "J": "b2*S*J - (g2 + mu)*J + takeover",
        },
        dice.near(0.4, mu=0.05, b2=1.2, g1=0.4, g2=0.6) | (dice.near(0.7, s=3) if takeover != "0" else {}),
        ("beta", 0.2, 3),
        {"S": (0.2, 0.8), "I": (0.001, 0.1), "J": (0.001, 0.1)},
        {"takeover": takeover},
    )


def lethal_disease(dice: Dice) -> Model:
    """Frequency-dependent transmission, which can take the host with it."""
    return Model(
        {"S": "b*(S + f*I)*(1 - S - I) - d*S - cases", "I": "cases - (d + alpha)*I"},
        dice.near(0.3, b=1, f=0.3, d=0.3, alpha=0.4),
        ("beta", 0.3, 2),
        {"S": (0.05, 0.6), "I": (0.001, 0.3)},
        {"cases": dice.ratio("beta*S*I", "(S + I)")},
    )


def vector_borne(dice: Dice) -> Model:
    rates = {"x": "a*m*y*(1 - x) - r*x", "y": "a*x*(1 - y) - mu*y"}
    starts: dict[str, Start] = {"x": (0.001, 0.9), "y": dice.start(0.0, (0.001, 0.9))}
    return Model(rates, dice.near(0.5, a=0.3, r=0.1, mu=0.5), ("m", 0.05, 3), starts)
