"""Seeded random models. Their ranges lie round published ones, so that every kind of end is common."""

import math
import random
from collections.abc import Callable, Sequence
from dataclasses import replace

from .model import Model, Start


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


# Food webs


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


# Epidemics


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


# Seasons


def season(dice: Dice, period: float) -> str:
    if dice.chance(0.25):
        return f"(1 + eps*if(mod(t, {period}) < {period * 0.625}, 0.75, -1))"
    return f"(1 + eps*{dice.choice(['sin', 'cos'])}(2*pi*t/{period}))"


def seasonal_epidemic(dice: Dice) -> Model:
    """Measles, in years."""
    rates = {"S": "mu*(1 - S) - cases", "I": "cases - (gamma + mu)*I"}
    values = dice.near(0.15, mu=0.02, gamma=40, beta=650)
    starts: dict[str, Start] = {"S": (0.04, 0.09), "I": (1e-5, 1e-3)}
    if dice.chance(0.4):
        rates |= {"E": "cases - (sigma + mu)*E", "I": "sigma*E - (gamma + mu)*I"}
        values = dice.near(0.1, mu=0.02, gamma=73, sigma=45, beta=1250)
        starts["E"] = dice.start(0.0, "I")
    if dice.chance(0.4):
        rates["R"], starts["R"] = "gamma*I - mu*R", "1 - " + " - ".join(starts)
        rates["S"] = f"mu*({' + '.join(rates)}) - mu*S - cases"
    helpers = {"cases": f"beta*{season(dice, 1)}*S*{dice.clamp('I')}"}
    return Model(rates, values, ("eps", 0, 0.3), starts, helpers, forcing_period=1)


def seasonal_predation(dice: Dice) -> Model:
    """After Rinaldi, Muratori and Kuznetsov (1993)."""
    period = dice.choice([4, 6, 8, 10])
    wave = season(dice, period)
    growth = dice.choice([f"N*({wave} - N)", f"N*(1 - N/{wave})", f"{wave}*N*(1 - N)"])
    return Model(
        {"N": f"{growth} - eaten", "P": "eaten - m*P"},
        dice.near(0.15, a=2, h=0.3, m=1),
        ("eps", 0, 0.9),
        boxes("NP"),
        {"eaten": f"a*{dice.clamp('N')}*P/(h + N)"},
        forcing_period=period,
    )


def seasonal_harvest(dice: Dice) -> Model:
    rate = f"x*(x - A)*(1 - x) - E*{season(dice, 8)}*x"
    values = dice.near(0.4, A=0.2, eps=0.6)
    return Model({"x": rate}, values, ("E", 0, 0.2), boxes("x"), forcing_period=8)


# Chemostats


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


# Games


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


Family = Callable[[Dice], Model]

# Models are drawn in this order, round and round. A family that stands twice has ends that are scarce.
FAMILIES: list[Family] = [
    *(predator_prey, compartments, chemostat, replicator, food_chain, seasonal_epidemic, nonlinear_epidemic),
    *(competition, closed_plankton, two_shares, seasonal_predation, random_web, lethal_disease, grazing),
    *(two_prey, forced_chemostat, stages, two_strains, predator_prey, food_chain, compartments, replicator),
    *(ratio_dependence, essential_resources, seasonal_harvest, nonlinear_epidemic, cell_quota, food_chain),
    *(vector_borne, seasonal_predation, lotka_volterra, two_prey, competition),
]


def draw(seed: int, number: int, points: int, starts: int) -> Model:
    """The same seed and number always give the same model. Some get an axis of starts that holds a 0."""
    dice, family = Dice(f"{seed}/{number}"), FAMILIES[number % len(FAMILIES)]
    model = family(dice)
    model.name, model.samples = f"{seed}-{number}-{family.__name__}", starts
    _, low, high = model.swept
    model.axis = [float(f"{low + (high - low) * (k + dice.random()) / points:.5g}") for k in range(points)]
    if low == 0:
        model.axis[0] = 0.0
    ranges = {name: start for name, start in model.starts.items() if isinstance(start, tuple)}
    formulas = " ".join([*model.helpers.values(), *model.rates.values()])
    ranges = {name: start for name, start in ranges.items() if f"/{name}" not in formulas}  # No divisor is 0.
    if len(ranges) > 1 and starts % 2 == 0 and dice.chance(0.2):
        name = dice.choice(list(ranges))
        model.starts[name], model.samples = [0.0, dice.between(*ranges[name])], starts // 2
    return model
