"""Models under periodic forcing."""

from ..model import Model, Start
from .dice import Dice, boxes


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
