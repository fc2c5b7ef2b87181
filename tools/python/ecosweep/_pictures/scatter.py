"""Pictures of sampled values: a dot for each sample."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from .._axes import Array, Quantity
from . import rulers, style
from .categories import Category, Classes
from .cells import MOST_VECTOR_SHAPES
from .sheet import Sheet

MOST_PAIRED = 5  # With more quantities than this, a panel for each pair is too small to read.
MOST_DOTS = 50_000  # More only cover each other.
MARKERS = "Ds^vP"  # A dot is too small for a pattern, and gets a shape in its place.


@dataclass(frozen=True)
class Panel:
    axes: Axes
    x: Quantity
    y: Quantity | None


def thinned(count: int) -> Array:
    """Which samples to draw. A stride would pick one corner of a low-discrepancy sequence."""
    return np.random.default_rng(0).permutation(count)[:MOST_DOTS]


def pair_panels(sheet: Sheet, quantities: Sequence[Quantity]) -> list[Panel]:
    """A triangle of panels, one for each pair."""
    side = len(quantities) - 1
    grid = sheet.grid(side, side, sharex="col", sharey="row")
    if side > 1:
        sheet.resize(style.WIDTH + 0.4 * side, 2.4 + 0.9 * side)
    panels = []
    for (row, column), axes in np.ndenumerate(grid):
        if column > row:
            axes.set_axis_off()
            continue
        panels.append(Panel(axes, quantities[column], quantities[row + 1]))
        rulers.dress(quantities[column], axes, "x")
        rulers.dress(quantities[row + 1], axes, "y")
        axes.margins(0.02)
        axes.label_outer()
    return panels


def single_panels(sheet: Sheet, quantities: Sequence[Quantity]) -> list[Panel]:
    """A panel for each quantity by itself."""
    columns = min(len(quantities), 4)
    rows = -(-len(quantities) // columns)
    sheet.resize(style.WIDTH + 0.4 * columns, max(style.HEIGHT - 1, 1.4 * rows))
    grid = sheet.wrapped_grid(len(quantities), columns, sharey=True)
    panels = [Panel(axes, each, None) for axes, each in zip(grid, quantities, strict=True)]
    for panel in panels:
        rulers.dress(panel.x, panel.axes, "x")
    return panels


def make_panels(sheet: Sheet, quantities: Sequence[Quantity]) -> list[Panel]:
    return (pair_panels if 1 < len(quantities) <= MOST_PAIRED else single_panels)(sheet, quantities)


def dot_size(count: int, quantities: int) -> float:
    """A diameter in points at which the dots about half cover a panel."""
    return float(np.clip(170 / np.sqrt(count) / max(quantities - 1, 1) ** 0.7, 1.2, 7))


def marker_looks(categories: Sequence[Category]) -> list[dict[str, Any]]:
    patterned = [category for category in categories if category.hatch]
    return [
        {
            "linestyle": "none",
            "marker": MARKERS[patterned.index(category) % len(MARKERS)] if category.hatch else "o",
            "markerfacecolor": category.colour,
            "markeredgecolor": category.hatch_colour if category.hatch else "none",
        }
        for category in categories
    ]


def scatter_classes(
    sheet: Sheet, classes: Classes, quantities: Sequence[Quantity], values_of: Callable[[str], Array]
) -> tuple[list[Panel], list[tuple[Line2D, str]]]:
    """Draw the dots. Returns the panels, and the entries for a legend."""
    panels = make_panels(sheet, quantities)
    chosen = thinned(classes.index.size)
    index = classes.index.ravel()[chosen]
    values = {each.name: values_of(each.name)[chosen] for each in quantities}
    present = classes.present()
    looks = marker_looks([classes.categories[number] for number in present])
    size = dot_size(len(index), min(len(quantities), MOST_PAIRED))
    # Alone, a quantity gets a row for each class, with the dots spread so that their density shows.
    rows = np.searchsorted(present, index) + np.random.default_rng(0).uniform(-0.35, 0.35, len(index))
    commonest_first = sorted(zip(present, looks, strict=True), key=lambda pair: -np.sum(index == pair[0]))
    for panel in panels:
        heights = values[panel.y.name] if panel.y else rows
        for number, look in commonest_first:
            x, y = values[panel.x.name][index == number], heights[index == number]
            rasterized = len(index) > MOST_VECTOR_SHAPES
            scale = 0.8 if look["marker"] != "o" else 1
            panel.axes.plot(
                x,
                y,
                markersize=scale * size,
                markeredgewidth=max(size - 2, 0) / 7,
                rasterized=rasterized,
                **look,
            )
        if not panel.y:
            panel.axes.set(yticks=[], ylim=(len(present) - 0.5, -0.5))
    entries = [
        (Line2D([], [], markersize=7, markeredgewidth=0.7, **look), classes.categories[number].label)
        for number, look in zip(present, looks, strict=True)
    ]
    return panels, entries
