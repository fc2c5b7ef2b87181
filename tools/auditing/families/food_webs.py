"""Food webs and competitors."""

from ..model import Model
from .dice import Dice, boxes, linear


def predator_prey(dice: Dice) -> Model:
    prey = dice.clamp("N")
    response = dice.choice(
        [
            f"a*{prey}/(1 + {prey})",
            f"a*{prey}**2/(1 + {prey}**2)",
            f"a*{prey}/(1 + {prey} + {dice.between(0.05, 0.3)}*N**2)",
            f"a*{prey}/(1 + {prey} + {dice.between(0.02, 0.3)}*P)",
            f"a*(1 - exp(-{prey}))",
        ]
    )
    allee = dice.choice(["", "", f"*(N - {dice.between(0.1, 0.5)})/(N + 1)"])
    mates = dice.choice(["", "", f"*P/({dice.between(0.02, 0.3)} + P)"])
    crowding = dice.choice(["", "", f" - {dice.between(0.005, 0.05)}*P**2"])
    return Model(
        {"N": f"r*N*(1 - N/K){allee} - eaten", "P": f"e*eaten{mates} - m*P{crowding}"},
        dice.near(0.4, r=1, a=1.2, e=0.7, m=0.3),
        ("K", 0.5, dice.choice([5, 8, 25])),
        boxes("NP", 3),
        {"eaten": f"{response}*P"},
    )


def ratio_dependence(dice: Dice) -> Model:
    return Model(
        {"N": "N*(1 - N) - eaten", "P": "e*eaten - m*P"},
        dice.near(0.3, e=0.6, m=0.45),
        ("a", 0.5, 2.2),
        boxes("NP"),
        {"eaten": dice.ratio("a*N*P", "(N + P)")},
    )


def grazing(dice: Dice) -> Model:
    """One or two patches of May's (1977) overgrazed vegetation."""
    growth = "{0}*(1 - {0}/K) - c*{0}**2/(1 + {0}**2)"
    if dice.chance(0.5):
        return Model({"V": growth.format("V")}, dice.near(0.3, K=11), ("c", 1.4, 3), boxes("V", 8))
    rates = {x: f"{growth.format(x)} + d*({y} - {x})" for x, y in ("VW", "WV")}
    return Model(rates, dice.near(0.3, K=11, d=0.02), ("c", 1.4, 3), boxes("VW", 6))


def food_chain(dice: Dice) -> Model:
    """After Hastings and Powell (1991), and McCann and Yodzis (1994)."""
    x, y = dice.clamp("x"), dice.clamp("y")
    if dice.chance(0.5):
        return Model(
            {"x": "x*(1 - x) - grazed", "y": "grazed - hunted - d1*y", "z": "hunted - d2*z"},
            dice.near(0.08, a1=5, a2=0.1, b2=2, d1=0.4, d2=0.01),
            ("b1", 2.3, 3.8),
            {"x": (0.1, 1), "y": (0.05, 0.5), "z": (5, 11)},
            {"grazed": f"a1*{x}*y/(1 + b1*{x})", "hunted": f"a2*{y}*z/(1 + b2*{y})"},
        )
    return Model(
        {"x": "x*(1 - x/K) - grazed", "y": "grazed - hunted - d1*y", "z": "hunted - d2*z"},
        dice.near(0.02, a1=0.8036, a2=0.23, h1=0.1613, h2=0.5, d1=0.4, d2=0.08),
        ("K", 0.92, 1.02),
        {"x": (0.3, 0.9), "y": (0.15, 0.5), "z": (0.4, 1.1)},
        {"grazed": f"a1*{x}*y/(h1 + {x})", "hunted": f"a2*{y}*z/(h2 + {y})"},
    )


def random_web(dice: Dice) -> Model:
    """Two plants, and two or three consumers that each eat some of what comes before them."""
    names = list("ABCDE"[: dice.choice([4, 5])])
    rates = {
        "A": f"A*(1 - (A + {dice.between(0.3, 1.4)}*B)/K)",
        "B": f"{dice.between(0.6, 1.4)}*B*(1 - (B + {dice.between(0.3, 1.4)}*A)/K)",
    }
    helpers = {}
    for place, eater in enumerate(names[2:], 2):
        foods = dice.sample(names[:place], 2)
        attacks = [dice.between(0.3, 2) for _ in foods]
        helpers[f"food{eater}"] = linear(attacks, foods)
        helpers[f"search{eater}"] = f"{eater}/(1 + {dice.between(0.4, 1.2)}*food{eater})"
        for food, attack in zip(foods, attacks, strict=True):
            rates[food] += f" - {attack}*{food}*search{eater}"
        rates[eater] = f"e*food{eater}*search{eater} - {dice.between(0.08, 0.3)}*{eater}"
    return Model(rates, dice.near(0.2, e=0.6), ("K", 0.5, 4), boxes(names), helpers)


def competition(dice: Dice) -> Model:
    """Random, or near the chaotic community of Vano and others (2006)."""
    if dice.chance(0.5):
        growth, swept = [1, 0.72, 1.53, 1.27], ("s", 0.94, 1.05)
        table = [[0, 1.09, 1.52, 0], [0, 0, 0.44, 1.36], [2.33, 0, 0, 0.47], [1.21, 0.51, 0.35, 0]]
        table = [[round(each * dice.uniform(0.995, 1.005), 4) for each in row] for row in table]
    else:
        growth, swept = [dice.between(0.5, 1.5) for _ in range(dice.randint(2, 5))], ("s", 0.5, 1.6)
        table = [[dice.between(0.3, 1.7) * (i != j) for j in range(len(growth))] for i in range(len(growth))]
    names = [f"x{place + 1}" for place in range(len(growth))]
    rates = {
        x: f"{r}*{x}*(1 - {x} - s*({linear(row, names)}))"
        for x, r, row in zip(names, growth, table, strict=True)
    }
    return Model(rates, {}, swept, boxes(names))


def two_prey(dice: Dice) -> Model:
    """After Gilpin (1979)."""
    return Model(
        {"x": "x*(1 - x - y - a*z)", "y": "y*(1 - b*x - y - z)", "z": "z*(e*a*x + e*y - m)"},
        dice.near(0.04, b=1.5, e=0.5, m=1),
        ("a", 7.5, 12),
        {"x": (0.05, 1), "y": (0.05, 1), "z": (0.005, 0.1)},
    )


def stages(dice: Dice) -> Model:
    """Juveniles and adults, with a predator of the adults, and perhaps immigration from 0 up."""
    mates = dice.choice(["", f"*A/({dice.between(0.1, 0.6)} + A)"])
    rates = {
        "J": f"b*A*exp(-A/K){mates} - (g + d)*J",
        "A": "g*J - d*A - eaten",
        "P": "e*eaten - m*P",
    }
    values = dice.near(0.3, b=2, g=0.6, d=0.25, e=0.6, m=0.3, a=1.2)
    helpers = {"eaten": f"a*{dice.clamp('A')}*P/(1 + A)"}
    starts = boxes("JAP", 2) | ({"J": 0.0} if dice.chance(0.5) else {})
    if dice.chance(0.5):
        return Model(rates, values, ("K", 0.3, 6), starts, helpers)
    rates["P"] += " + inflow"
    return Model(rates, values | dice.near(0.8, K=2), ("inflow", 0, 0.05), starts, helpers)


def lotka_volterra(dice: Dice) -> Model:
    rates = {"N": "r*N - a*N*P", "P": "e*a*N*P - m*P"}
    values = dice.near(0.5, r=1, a=1, e=0.5)
    return Model(rates, values, ("m", 0.1, 1), boxes("NP", 3), conservative=True, continuum=True)
