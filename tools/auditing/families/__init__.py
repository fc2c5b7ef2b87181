"""Seeded random models. Their ranges lie round published ones, so that every kind of end is common."""

from collections.abc import Callable

from ..model import Model
from .chemostats import cell_quota, chemostat, closed_plankton, essential_resources, forced_chemostat
from .dice import Dice
from .epidemics import compartments, lethal_disease, nonlinear_epidemic, two_strains, vector_borne
from .food_webs import (
    competition,
    food_chain,
    grazing,
    lotka_volterra,
    predator_prey,
    random_web,
    ratio_dependence,
    stages,
    two_prey,
)
from .games import replicator, two_shares
from .seasons import seasonal_epidemic, seasonal_harvest, seasonal_predation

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
