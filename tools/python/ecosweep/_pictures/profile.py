"""Pictures along one parameter axis: basin shares, and the range of each attractor."""

from collections.abc import Iterator, Sequence

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from . import style
from .axes import Array, Quantity, dimensions, is_start, state_names
from .categories import Category, Classes, end_classes, per_attractor, plain, regime_classes
from .cells import add_legend, frame_grid, hatching, paint_classes

FEWEST_JOINED = 25  # With fewer points, a line would claim too much of what lies between them.
LARGEST_JOINED_STEP = 0.2  # Of the range drawn: a larger step is a jump to another branch.


def branches(ends: Classes, values: Array) -> Iterator[tuple[int, Array, Array]]:
    """For the first, second, ... attractor of each class: the class, its values along the axis (NaN where it
    is missing), and how many of its class there are."""
    for number in ends.present():
        member = ends.index == number
        rank, count = np.cumsum(member, axis=1), member.sum(axis=1)
        for wanted in range(1, count.max() + 1):
            slots = np.argmax(rank == wanted, axis=1)
            yield number, np.where(count >= wanted, values[np.arange(len(slots)), slots], np.nan), count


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


def draw_branch(axes: Axes, x: Array, y: Array, count: Array, span: float, colour: str) -> None:
    """A line that breaks where the attractor may be another one. Points left alone are dots."""
    joined = (
        (np.diff(count) == 0) & (np.abs(np.diff(y)) <= LARGEST_JOINED_STEP * span) & (len(x) >= FEWEST_JOINED)
    )
    breaks = np.flatnonzero(~joined) + 1
    axes.plot(np.insert(x, breaks, np.nan), np.insert(y, breaks, np.nan), color=colour)
    alone = ~np.append(joined, False) & ~np.insert(joined, 0, False)
    axes.plot(x[alone], y[alone], "o", color=colour, markersize=3.5 if len(x) < FEWEST_JOINED else 1.6)


def finite_span(*arrays: Array) -> float:
    finite = np.concatenate([each[np.isfinite(each)] for each in arrays])
    return float(np.ptp(finite)) if len(finite) else 0.0


def draw_values(axes: Axes, x: Quantity, ends: Classes, values: Array) -> list[Category]:
    """Draw one figure of every attractor in `ends`, and return the categories that have it."""
    shown = []
    span = finite_span(values[ends.index >= 0])
    for number, branch, count in branches(ends, values):
        if np.isfinite(branch).any():
            draw_branch(axes, x.values, branch, count, span, ends.categories[number].colour)
            shown.append(ends.categories[number])
    return list(dict.fromkeys(shown))


def draw_ranges(axes: Axes, x: Quantity, ends: Classes, lows: Array, means: Array, highs: Array) -> bool:
    """Draw one state's means and extremes, and say whether they differ anywhere."""
    span = finite_span(lows[ends.index >= 0], highs[ends.index >= 0])
    edges = x.unscaled(x.edges())
    swings = False
    for (number, low, count), (_, mean, _), (_, high, _) in zip(
        branches(ends, lows), branches(ends, means), branches(ends, highs), strict=True
    ):
        colour = ends.categories[number].colour
        wide = np.isfinite(high - low) & (high > low)
        swings |= bool(wide.any())
        if len(x.values) < FEWEST_JOINED:
            widths = np.diff(edges)[wide] / 2
            axes.bar(x.values[wide], (high - low)[wide], widths, low[wide], color=colour, alpha=0.3)
        elif wide.any():
            axes.fill_between(x.values, low, high, where=wide, color=colour, alpha=0.3, linewidth=0.6)
        draw_branch(axes, x.values, mean, count, span, colour)
    return swings


def draw_profile(figure: Figure, result: xr.Dataset, x: Quantity, states: list[str]) -> None:
    along = [x.name]
    ends = end_classes(result, along)
    stable = per_attractor(result, "attractor_stable", along) != 0
    # Colours come from one set of classes, so that they agree between the panels.
    stable_ends = Classes(np.where(stable, ends.index, -1), ends.categories)
    has_shares = any(map(is_start, dimensions(result)))
    heights = [0.22] + [0.8] * has_shares + [1.0] * len(states)
    figure.set_size_inches(style.WIDTH, max(1.2 + 1.3 * sum(heights), 3.6))
    panels = list(figure.subplots(len(heights), sharex=True, gridspec_kw={"height_ratios": heights}))

    shown = paint_classes(panels[0], regime_classes(result, along), x, None)
    panels[0].set_ylabel("regime", rotation=0, ha="right", va="center")
    if has_shares:
        shares = per_attractor(result, "attractor_fraction", along)
        layers = [(ends.categories[number], share) for number, share, _ in branches(ends, shares)]
        if np.any(result["undecided_fraction"].values > 0):
            layers.append((plain("undecided"), result["undecided_fraction"].values))
        stack_shares(panels[1], x, layers)
        panels[1].set_ylabel("share of starts")
        shown += [category for category, _ in layers]

    figures = [per_attractor(result, f"attractor_{name}", along) for name in ("min", "mean", "max")]
    swings = False
    for axes, state in zip(panels[-len(states) :], states, strict=True):
        column = state_names(result).index(state)
        swings |= draw_ranges(axes, x, stable_ends, *(values[..., column] for values in figures))
        axes.set_ylabel(style.literal(state))
    x.dress(panels[-1], "x")
    for axes in panels[:-1]:
        axes.set_xlabel("")
    figure.align_ylabels(panels[1:])
    shown += [stable_ends.categories[number] for number in stable_ends.present()]
    band = (Patch(color=style.INK, alpha=0.2, linewidth=0), Line2D([], [], color=style.INK))
    add_legend(figure, list(dict.fromkeys(shown)), [(band, "mean and range")] if swings else [])


def draw_regime_shares(figure: Figure, result: xr.Dataset, x: Quantity) -> None:
    """Along an axis, the share of the sampled parameter sets in each regime."""
    classes = regime_classes(result, [x.name, "point"])
    layers = [
        (classes.categories[number], np.mean(classes.index == number, axis=1)) for number in classes.present()
    ]
    axes = figure.subplots()
    stack_shares(axes, x, layers)
    axes.set_ylabel("share of parameter sets")
    add_legend(figure, [category for category, _ in layers])
