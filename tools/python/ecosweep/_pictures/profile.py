"""Pictures along one parameter axis: basin shares, and the range of each attractor."""

from collections.abc import Iterator, Sequence

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from .._axes import Array, Quantity, dimensions, is_start, per_attractor, state_names
from .._reading.matching import branch_numbers
from . import rulers, style
from .categories import Category, Classes, end_classes, plain, regime_classes
from .cells import frame_grid, hatching, paint_classes, swatches
from .sheet import Sheet

FEWEST_JOINED = 25  # With fewer points, a line would claim too much of what lies between them.


def layers_of(ends: Classes, shares: Array) -> Iterator[tuple[Category, Array]]:
    """The shares of the first, second, ... attractor of each class along the axis."""
    for number in ends.present():
        member = ends.index == number
        rank = np.cumsum(member, axis=1)
        for wanted in range(1, rank.max() + 1):
            yield ends.categories[number], np.where(member & (rank == wanted), shares, 0).sum(axis=1)


class Branches:
    """The attractors in `ends`, in order along each branch."""

    def __init__(self, result: xr.Dataset, x: Quantity, ends: Classes) -> None:
        self.x, self.categories = x, ends.categories
        self.few = len(x.values) < FEWEST_JOINED
        cells, slots = np.nonzero(ends.index >= 0)
        numbers = branch_numbers(result, [x.name])[cells, slots]
        order = np.lexsort((cells, numbers))
        self.cells, self.slots = cells[order], slots[order]
        self.classes = ends.index[self.cells, self.slots]
        self.continues = np.diff(numbers[order], append=-1) == 0

    def pieces(self, *figures: Array) -> Iterator[tuple[Category, list[Array]]]:
        """For each class: the axis and the figures, which are by (cell, slot), with NaN between branches.

        Each attractor reaches to the edges of its cell, where it meets the next on its branch halfway.
        """
        edges = self.x.unscaled(self.x.edges())
        columns = [[edges[self.cells], self.x.values[self.cells], edges[self.cells + 1]]]
        for values in (figure[self.cells, self.slots] for figure in figures):
            between = np.where(self.continues, (values + np.roll(values, -1)) / 2, np.nan)
            left, right = (np.where(np.isnan(edge), values, edge) for edge in (np.roll(between, 1), between))
            columns.append([left, values, right])
        ends = ~self.continues | (self.classes != np.roll(self.classes, -1))
        drawn = np.column_stack([np.tile([not self.few, True, not self.few], (len(ends), 1)), ends])
        tables = [np.column_stack([*column, np.full(len(ends), np.nan)]) for column in columns]
        for number in np.unique(self.classes):
            yield (
                self.categories[number],
                [table[drawn & (self.classes == number)[:, None]] for table in tables],
            )

    def draw_values(self, axes: Axes, values: Array) -> list[Category]:
        """Draw one figure of every attractor, and return the categories that have it."""
        shown = []
        for category, (x, y) in self.pieces(values):
            if np.isfinite(y).any():
                look = {"linestyle": "none", "marker": "o", "markersize": 3.5} if self.few else {}
                axes.plot(x, y, color=category.colour, solid_capstyle="round", **look)
                shown.append(category)
        return shown

    def draw_ranges(self, axes: Axes, lows: Array, highs: Array) -> bool:
        """Shade between the extremes, and say whether they differ anywhere."""
        swings = False
        for category, (x, low, high) in self.pieces(lows, highs):
            wide = np.isfinite(high - low) & (high > low)
            if not wide.any():
                continue
            swings = True
            if self.few:
                axes.vlines(x[wide], low[wide], high[wide], color=category.colour, alpha=0.3, linewidth=7)
            else:
                axes.fill_between(x, low, high, color=category.colour, alpha=0.3, linewidth=0)
        return swings


def stack_shares(axes: Axes, x: Quantity, layers: Sequence[tuple[Category, Array]]) -> None:
    edges = x.unscaled(frame_grid(axes, x, None)[0])
    bottom = np.zeros(len(edges))
    for place, (category, share) in enumerate(layers):
        share = np.nan_to_num(np.append(share, share[-1]))
        for look in [
            {"facecolor": category.colour, "linewidth": 0, "antialiased": False},
            hatching(category),
        ]:
            axes.fill_between(edges, bottom, bottom + share, step="post", **look)
        if place and layers[place - 1][0] == category:  # Two basins of one colour need a line between them.
            axes.step(edges, np.where(share > 0, bottom, np.nan), where="post", color="white", linewidth=0.9)
        bottom = bottom + share
    axes.set_yticks([0, 0.5, 1])


def draw_profile(sheet: Sheet, result: xr.Dataset, x: Quantity, states: list[str]) -> None:
    along = [x.name]
    ends = end_classes(result, along)
    stable = per_attractor(result, "attractor_stable", along) != 0
    # Colours come from one set of classes, so that they agree between the panels.
    stable_ends = Classes(np.where(stable, ends.index, -1), ends.categories)
    has_shares = any(map(is_start, dimensions(result)))
    heights = [0.22] + [0.8] * has_shares + [1.0] * len(states)
    sheet.resize(style.WIDTH, max(1.2 + 1.3 * sum(heights), 3.6))
    panels = list(sheet.grid(len(heights), 1, heights, sharex=True)[:, 0])

    shown = paint_classes(panels[0], regime_classes(result, along, stable_ends), x, None)
    panels[0].set_ylabel("regime", rotation=0, ha="right", va="center")
    if has_shares:
        shares = per_attractor(result, "attractor_fraction", along)
        layers = list(layers_of(ends, shares))
        if np.any(result["undecided_fraction"].values > 0):
            layers.append((plain("undecided"), result["undecided_fraction"].values))
        stack_shares(panels[1], x, layers)
        panels[1].set_ylabel("share of starts")
        shown += [category for category, _ in layers]

    figures = [per_attractor(result, f"attractor_{name}", along) for name in ("min", "mean", "max")]
    branches, swings = Branches(result, x, stable_ends), False
    for axes, state in zip(panels[-len(states) :], states, strict=True):
        low, mean, high = (values[..., state_names(result).index(state)] for values in figures)
        swings |= branches.draw_ranges(axes, low, high)
        branches.draw_values(axes, mean)
        axes.set_ylabel(style.literal(state))
    rulers.dress(x, panels[-1], "x")
    for axes in panels[:-1]:
        axes.set_xlabel("")
    sheet.figure.align_ylabels(panels[1:])
    shown += [stable_ends.categories[number] for number in stable_ends.present()]
    band = (Patch(color=style.INK, alpha=0.2, linewidth=0), Line2D([], [], color=style.INK))
    sheet.legend(swatches(shown) + [(band, "mean and range")] * swings)


def draw_regime_shares(sheet: Sheet, result: xr.Dataset, x: Quantity) -> None:
    """Along an axis, the share of the sampled parameter sets in each regime."""
    classes = regime_classes(result, [x.name, "point"])
    layers = [
        (classes.categories[number], np.mean(classes.index == number, axis=1)) for number in classes.present()
    ]
    axes = sheet.panel()
    stack_shares(axes, x, layers)
    axes.set_ylabel("share of parameter sets")
    sheet.legend(swatches([category for category, _ in layers]))
