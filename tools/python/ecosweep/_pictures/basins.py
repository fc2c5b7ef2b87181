"""Pictures of one parameter point: which starts lead to which attractor."""

from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from . import style
from .axes import Array, Quantity, dimensions, flattened, state_names, too_many, varying
from .categories import (
    MOST_ENTRIES,
    MOST_NAMES,
    Category,
    Classes,
    describe_end,
    end_classes,
    told_apart,
    trajectory_classes,
)
from .cells import add_legend, paint_classes
from .orbit import orbit_of
from .scatter import Panel, scatter_classes

FARTHEST_SHOWN = 1.0  # The axes grow by at most this many times their range, to take in an attractor.
HALO = [withStroke(linewidth=2.6, foreground=style.INK)]
MARKS: dict[str, dict[str, Any]] = {
    "stable equilibrium": {"marker": "*", "color": "black", "markeredgecolor": "white", "markersize": 16},
    "unstable equilibrium": {"marker": "*", "color": "white", "markeredgecolor": "black", "markersize": 13},
    "attractor": {"linestyle": "-", "color": "white", "linewidth": 1.2, "path_effects": HALO},
    "range of an attractor": {"linestyle": "--", "color": "white", "linewidth": 1.0, "path_effects": HALO},
}


def look(mark: str) -> dict[str, Any]:
    return {"linestyle": "none", **MARKS[mark]}


def attractor_classes(result: xr.Dataset) -> Classes:
    """A class for each attractor, if a legend can hold them, labelled with its place or period."""
    ends = end_classes(result, [])
    slots = np.flatnonzero(ends.index >= 0)
    if len(slots) > MOST_ENTRIES:
        return ends
    categories = []
    for slot in slots:
        attractor = result.isel(attractor=slot)
        end = ends.categories[ends.index[slot]]
        label, means = end.label, attractor["attractor_mean"].values
        if (
            np.isfinite(period := float(attractor["attractor_period"]))
            and not attractor["attractor_continuum"]
        ):
            label += f"\nperiod {period:.4g}"
        elif is_point(attractor) and means.any() and len(means) <= MOST_NAMES:
            label += "\n" + ", ".join(
                f"{name} = {mean:.3g}" for name, mean in zip(state_names(result), means, strict=True)
            )
        categories.append(
            replace(describe_end(end.outcome, bool(attractor["attractor_stable"])), label=label)
        )
    index = np.full_like(ends.index, -1)
    index[slots] = np.arange(len(slots))
    return Classes(index, told_apart(categories))


def is_point(attractor: xr.Dataset) -> bool:
    return bool(np.all(attractor["attractor_min"].values == attractor["attractor_max"].values))


def outline_of(attractor: xr.Dataset, orbit: Array | None, columns: list[int]) -> tuple[str, Array]:
    """The kind of mark for an attractor, and its points in the plane of two states."""
    (left, bottom), (right, top) = (attractor[f"attractor_{end}"].values[columns] for end in ("min", "max"))
    if is_point(attractor):
        return f"{'stable' if attractor['attractor_stable'] else 'unstable'} equilibrium", np.array(
            [[left, bottom]]
        )
    if orbit is not None:
        return "attractor", orbit[:, columns]
    return "range of an attractor", np.array(
        [[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]]
    )


def widened(side: Quantity, limits: tuple[float, float], values: Array) -> Array | None:
    """Limits that take in the values too, or None if those lie far away."""
    if not np.isfinite(values).all() or (side.logarithmic and values.min() <= 0):
        return None
    (low, high), (least, most) = side.scaled(limits), side.scaled([values.min(), values.max()])
    if max(low - least, most - high) > FARTHEST_SHOWN * (high - low):
        return None
    return side.unscaled(np.array([min(low, least), max(high, most)]))


def mark_attractors(panels: list[Panel], result: xr.Dataset) -> list[tuple[Line2D, str]]:
    """Draw the attractors over the starts, and return the legend's entries for the marks used."""
    states, used = state_names(result), set()
    for slot in np.flatnonzero(result["attractor_outcome"].values)[:MOST_ENTRIES]:
        attractor = result.isel(attractor=slot)
        orbit = None if is_point(attractor) or not panels[0].y else orbit_of(attractor)
        for panel in panels:
            if not panel.y and not is_point(attractor):
                continue
            sides = [panel.x, panel.y or panel.x]
            mark, points = outline_of(attractor, orbit, [states.index(side.typed) for side in sides])
            x_limits = widened(panel.x, panel.axes.get_xlim(), points[:, 0])
            y_limits = panel.axes.get_ylim()
            if panel.y:
                y_limits = widened(panel.y, y_limits, points[:, 1])
            else:
                points[:, 1] = np.mean(y_limits)
            if x_limits is not None and y_limits is not None:
                thin = (
                    {"linewidth": 0.4, "path_effects": []}
                    if len(points) > 5 and not np.isfinite(attractor["attractor_period"])
                    else {}
                )
                panel.axes.plot(*points.T, clip_on=False, zorder=5, **(look(mark) | thin))
                panel.axes.set(xlim=x_limits, ylim=y_limits)
                used.add(mark)
    return [(Line2D([], [], **look(mark)), mark) for mark in MARKS if mark in used]


def draw_single_end(axes: Axes, result: xr.Dataset, category: Category) -> None:
    """With one start there is no basin to draw: show each state's mean and range on its attractor."""
    attractor = result.isel(attractor=int(result["basin"]))
    low, mean, high = (attractor[f"attractor_{name}"].values for name in ("min", "mean", "max"))
    places = np.arange(len(mean))
    known = np.isfinite(high - low)
    axes.vlines(places[known], low[known], high[known], color=category.colour, alpha=0.4, linewidth=8)
    axes.plot(places, mean, "o", color=category.colour)
    axes.set_xticks(places, [style.literal(name) for name in state_names(result)])
    axes.set(xlim=(-0.5, len(mean) - 0.5), xlabel="state", ylabel="mean and range at the end")


def draw_basins(figure: Figure, result: xr.Dataset) -> None:
    along, starts = dimensions(result), varying(result)
    if "sample" not in along and len(along) > 2:
        raise too_many(result, along, 2)
    classes = trajectory_classes(result, along, attractor_classes(result))
    if "sample" in along:
        panels, entries = scatter_classes(
            figure, classes, starts, lambda name: flattened(result, name, along)
        )
        add_legend(figure, [], entries + (mark_attractors(panels, result) if panels[0].y else []))
    elif along:
        panel = Panel(figure.subplots(), starts[0], starts[1] if len(starts) > 1 else None)
        if not panel.y:
            figure.set_figheight(2.4)
        shown = paint_classes(panel.axes, classes, panel.x, panel.y)
        add_legend(figure, shown, mark_attractors([panel], result))
    else:
        category = classes.categories[int(classes.index)]
        draw_single_end(figure.subplots(), result, category)
        add_legend(figure, [category])
