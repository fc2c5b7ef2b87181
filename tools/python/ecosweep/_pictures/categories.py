"""Sorts attractors and regimes into the entries of a legend."""

import itertools
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.colors import to_hex, to_rgb

from .._axes import Array, outcome_names, per_attractor, state_names
from . import style
from .levels import levels_of

MOST_ENTRIES = 12  # More than this cannot be told apart, so the legend falls back on coarser classes.
MOST_NAMES = 4  # States listed in one entry.
# Towards white (positive) or black, for the members of one outcome.
SHADES = (-0.35, 0.55, -0.55, 0.3, 0.78, -0.2)
CLEAR_GAP = 15  # In lightness, from 0 to 100.
SHADES_USED = 5
UNSTABLE_SHADE = 0.55
HATCHES = ("////", "....", "\\" * 4, "xxx", "----", "||||", "ooo", "+++")
UNKNOWN_COLOUR = "#999999"  # For the codes of a later release.
CHOICES = ("bistability", "multistability")


@dataclass(frozen=True)
class Category:
    """One entry of a legend: a colour, and perhaps a pattern over it."""

    outcome: str
    label: str
    colour: str
    hatch: str = ""
    hatch_colour: str = style.INK
    kind: str = ""  # Shared by the low and high branches of one end, which may join round a cusp.


@dataclass(frozen=True)
class Classes:
    """An array of indices into `categories`; -1 is a gap."""

    index: Array
    categories: list[Category]

    def present(self) -> list[int]:
        counts = np.bincount(self.index.ravel() + 1, minlength=1)[1:]
        return [int(number) for number in np.flatnonzero(counts)]


def plain(outcome: str) -> Category:
    label = {"unstable": "no stable end", "none": "not computed"}.get(outcome, outcome.replace("_", " "))
    return Category(outcome, label, style.OUTCOME_COLOURS.get(outcome, UNKNOWN_COLOUR))


def shade(colour: str, amount: float) -> str:
    goal = 1.0 if amount > 0 else 0.0
    return to_hex([channel + abs(amount) * (goal - channel) for channel in to_rgb(colour)])


def told_apart(categories: Sequence[Category]) -> list[Category]:
    """Each kind of choice gets its own pattern. Ends of one colour get shades, and past those, patterns."""
    seen: dict[str, list[str]] = {}
    greys = [style.lightness(each) for each in (*(c.colour for c in categories), plain(CHOICES[0]).colour)]
    distinct = []
    for category in categories:
        earlier = seen.setdefault(category.colour, [])
        turn, place = divmod(len(earlier), SHADES_USED)
        colour, hatch = category.colour, category.hatch
        if category.outcome in CHOICES:
            hatch = HATCHES[len(earlier) % len(HATCHES)]
        elif turn:
            colour, hatch = earlier[place], HATCHES[turn % len(HATCHES)]
        elif place:
            # The first shade that is clear of all other entries in grey, or else the clearest.
            shades = [each for amount in SHADES if (each := shade(colour, amount)) not in earlier]
            gaps = [min(CLEAR_GAP, *(abs(style.lightness(each) - grey) for grey in greys)) for each in shades]
            colour = shades[gaps.index(max(gaps))]
            greys.append(style.lightness(colour))
        earlier.append(colour)
        distinct.append(replace(category, colour=colour, hatch=hatch))
    return distinct


def distinct_rows(columns: Iterable[Array]) -> tuple[Array, Array]:
    """Number the distinct rows of small whole numbers, in sorted order; also give where each one occurs.

    `numpy.unique(axis=0)` does the same, but takes a minute on a large map.
    """
    numbers = np.zeros((), dtype=np.int64)
    for column in columns:
        if numbers.max() > np.iinfo(np.int32).max:
            numbers = pd.factorize(numbers, sort=True)[0]
        numbers = numbers * (int(column.max()) + 2) + column.ravel() + 1
    numbers, values = pd.factorize(numbers, sort=True)
    examples = np.empty(len(values), dtype=np.int64)
    examples[numbers] = np.arange(len(numbers))
    return numbers, examples


def who_survives(states: list[str], survives: Array, by_name: bool) -> str:
    alive = [name for name, flag in zip(states, survives, strict=True) if flag]
    lost = [name for name in states if name not in alive]
    if not alive or not lost:
        return ""
    if by_name and len(lost) <= MOST_NAMES:
        return f"without {', '.join(lost)}"
    if by_name and len(alive) <= MOST_NAMES:
        return f"only {', '.join(alive)} left"
    return f"{len(alive)} of {len(states)} survive"


def describe_end(
    outcome: str, stable: bool, survivors: str = "", level: str = "", alone: bool = False
) -> Category:
    """A population that is `alone` in its model has nothing to coexist with."""
    category = plain(outcome)
    if alone and outcome == "coexistence":
        category = replace(category, label="persistence")
    notes = [survivors] if survivors and outcome != "extinction" else []
    category = replace(category, kind=f"{outcome} {stable} {notes}")
    notes += [level] if level else []
    if not stable:
        notes.append("unstable")
        category = replace(
            category, colour=shade(category.colour, UNSTABLE_SHADE), hatch="xxx", hatch_colour="white"
        )
    return replace(category, label=f"{category.label} ({', '.join(notes)})") if notes else category


def end_classes(result: xr.Dataset, along: Sequence[str], detail: int = 3, unstable: bool = True) -> Classes:
    """Each attractor slot's class: by outcome (detail 0), the number of survivors (1), their names (2), or
    its branch too (3).

    Unstable ends are classes of their own, or gaps.
    """
    codes = per_attractor(result, "attractor_outcome", along)
    stable = per_attractor(result, "attractor_stable", along) != 0
    used = (codes != 0) & (stable | unstable)
    index = np.full(codes.shape, -1, dtype=np.int32)
    if not used.any():
        return Classes(index, [])
    codes, stable = codes[used], stable[used]
    survives = per_attractor(result, "attractor_survives", along)[used] != 0
    lost = [~column for column in survives.T]
    keys = [codes, ~stable, *[np.sum(lost, axis=0), *lost][: (0, 1, None, None)[detail]]]
    index[used], examples = distinct_rows(keys)
    levels, level_names = np.zeros(len(codes), dtype=np.int32), [""]
    if detail == 3 and len(examples) <= MOST_ENTRIES:
        by_slot, level_names = levels_of(result, along, index)
        levels = by_slot[used]
        index[used], examples = distinct_rows([index[used], levels])
    if len(examples) > MOST_ENTRIES and detail > 0:
        return end_classes(result, along, detail - 1, unstable)

    names, states = outcome_names(result), state_names(result)
    categories = [
        describe_end(
            names[codes[row]],
            stable[row],
            who_survives(states, survives[row], detail > 1) if detail else "",
            level_names[levels[row]],
            len(states) == 1,
        )
        for row in examples
    ]
    return Classes(index, told_apart(categories))


def describe_regime(regime: str, ends: list[Category]) -> Category:
    if regime not in CHOICES or not ends:
        return ends[0] if len(ends) == 1 and ends[0].outcome == regime else plain(regime)
    counts = Counter(ends)
    lines = [f"  {count} × {end.label}" if count > 1 else f"  {end.label}" for end, count in counts.items()]
    label = "\n".join([f"{regime}:", *lines])
    return replace(plain(regime), label=label, hatch_colour=shade(ends[-1].colour, -0.25))


def regime_classes(result: xr.Dataset, along: Sequence[str], known: Classes | None = None) -> Classes:
    """Each parameter point's class: its regime, and its stable ends in as much detail as a legend holds.

    `known` are classes of the ends that the picture shows elsewhere, whose colours are kept if they fit.
    """
    regimes = result["regime"].transpose(*along).values
    names = outcome_names(result)
    choices = (end_classes(result, along, detail, unstable=False) for detail in (3, 2, 1, 0))
    for ends in itertools.chain([known] if known else [], choices):
        slots = np.sort(ends.index.reshape(regimes.size, -1), axis=1)
        numbers, examples = distinct_rows([regimes, *slots.T])
        described = [
            describe_regime(
                names[regimes.flat[row]], [ends.categories[end] for end in slots[row] if end >= 0]
            )
            for row in examples
        ]
        # The lines of a choice take room too.
        if sum(1 + category.label.count("\n") / 3 for category in set(described)) <= MOST_ENTRIES:
            break
    else:
        described = [plain(category.outcome) for category in described]
    categories = list(dict.fromkeys(described))
    merged = np.array([categories.index(category) for category in described], dtype=np.int32)
    return Classes(merged[numbers].reshape(regimes.shape), told_apart(categories))


def trajectory_classes(result: xr.Dataset, along: Sequence[str], ends: Classes) -> Classes:
    """Each trajectory's class: that of its slot in `ends`, or else its lack of a verdict."""
    basins = result["basin"].transpose(*along).values
    codes = result["outcome"].transpose(*along).values
    slots = ends.index.reshape(-1, ends.index.shape[-1])
    index = np.take_along_axis(slots, basins.reshape(len(slots), -1), axis=1).reshape(basins.shape)
    categories = list(ends.categories)
    for code in np.unique(codes[basins < 0]):
        index[(basins < 0) & (codes == code)] = len(categories)
        categories.append(plain(outcome_names(result)[code]))
    return Classes(index, categories)
