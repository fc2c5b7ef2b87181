"""Chemostats and closed plankton."""

from ..model import Model
from .dice import Dice, boxes, linear
from .seasons import season


def chemostat(dice: Dice) -> Model:
    """Competitors for a nutrient that may inhibit them, and perhaps a grazer."""
    names = ["X", "Y", "W"][: dice.randint(1, 3)]
    nutrient = dice.clamp("S")
    helpers = {
        f"g{name}": f"{dice.between(0.8, 2)}*{nutrient}/({dice.between(0.1, 1)} + S"
        + dice.choice([")", f" + {dice.between(0.3, 1.5)}*S**2)"])
        for name in names
    }
    rates = {"S": "D*(S0 - S) - " + " - ".join(f"g{name}*{name}" for name in names)}
    rates |= {name: f"(g{name} - D)*{name}" for name in names}
    if dice.chance(0.5):
        helpers["grazed"] = f"{dice.between(0.6, 1.5)}*X*Z/({dice.between(0.2, 1)} + X)"
        rates |= {"X": rates["X"] + " - grazed", "Z": "grazed - D*Z"}
    starts = boxes(list(rates), 2) | {"S": dice.start(0.0, "S0", (0.01, 4.0))}
    return Model(rates, dice.near(0.5, S0=3), ("D", 0.08, 0.7), starts, helpers)


def forced_chemostat(dice: Dice) -> Model:
    """After Kot, Sayler and Schultz (1992)."""
    period = dice.choice([2.4, 4, 6, 7.5])
    return Model(
        {"S": f"{season(dice, period)} - S - uptake", "X": "uptake - X - grazed", "Z": "grazed - Z"},
        dice.near(0.1, A=5, a=0.0696, B=2, b=0.0783),
        ("eps", 0, 0.7),
        boxes("SXZ"),
        {"uptake": "A*S*X/(a + S)", "grazed": "B*X*Z/(b + X)"},
        forcing_period=period,
    )


def essential_resources(dice: Dice) -> Model:
    """Three species on three resources under Liebig's law, after Huisman and Weissing (1999)."""
    needs = [1, 0.75, 0.25]
    contents = dice.choice([[0.1, 0.2, 0.15], [0.1, 0.15, 0.2], [0.2, 0.1, 0.15]])
    rates, helpers, three = {}, {}, range(3)
    for i in three:
        limits = [f"R{j}/({needs[(i - j) % 3] * dice.between(0.9, 1.1):.3g} + R{j})" for j in three]
        helpers[f"g{i}"] = f"min({limits[0]}, min({limits[1]}, {limits[2]}))"
        rates[f"N{i}"] = f"N{i}*(g{i} - D)"
    for j in three:
        used = linear([contents[(i - j) % 3] for i in three], [f"g{i}*N{i}" for i in three])
        rates[f"R{j}"] = f"D*(S - R{j}) - ({used})"
    starts = boxes(list(rates)[:3], 20) | dict.fromkeys(list(rates)[3:], "S")
    return Model(rates, dice.near(0.2, D=0.25), ("S", 0.2, 12), starts, helpers)


def cell_quota(dice: Dice) -> Model:
    """Droop's model."""
    growth = dice.choice(["mu*(1 - q/Q)", "mu*max(0, 1 - q/Q)"])
    return Model(
        {"S": "D*(S0 - S) - uptake*X", "Q": "uptake - growth*Q", "X": "(growth - D)*X"},
        dice.near(0.4, S0=2, mu=1, q=0.2, v=0.8, h=0.5),
        ("D", 0.1, 1.2),
        {"S": dice.start(0.0, (0.01, 2.0)), "Q": (0.35, 1), "X": (0.01, 2)},
        {"uptake": "v*S/(h + S)", "growth": growth},
    )


def closed_plankton(dice: Dice) -> Model:
    """Nutrient, phytoplankton and zooplankton with a fixed total."""
    grazing = dice.choice(["g*P/(k + P)", "g*(1 - exp(-P/k))", "g*max(P - 0.05, 0)/(k + P)"])
    return Model(
        {
            "N": "-uptake + (1 - e)*grazed + d*P + m*Z",
            "P": "uptake - grazed - d*P",
            "Z": "e*grazed - m*Z",
        },
        dice.near(0.3, v=1.2, h=0.5, g=1, k=1, e=0.6, d=0.1, m=0.2),
        ("T", 0.2, 5),
        {"P": (0.005, 0.09), "Z": (0.005, 0.09), "N": "T - P - Z"},
        {"uptake": f"v*{dice.clamp('N')}*P/(h + N)", "grazed": f"{grazing}*Z"},
    )
