"""Pictures of one parameter point: which starts lead to which attractor."""

from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.legend_handler import HandlerTuple
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from .._axes import Array, Quantity, dimensions, flattened, state_names, sweep_of, too_many, varying
from . import style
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
from .cells import paint_classes, swatches
from .orbit import orbit_of, saddles_of
from .scatter import Panel, scatter_classes
from .sheet import Sheet

FARTHEST_SHOWN = 1.0  # The axes grow by at most this many times their range, to take in an attractor.
HALO = [withStroke(linewidth=3.4, foreground="white")]
SHAPES = "osD^vP<>*phH"  # One for each equilibrium, and likewise for orbits.
DASHES = ("-", (0, (4, 1.5)), (0, (1, 1)), (0, (4, 1, 1, 1)))
POINT: dict[str, Any] = {"linestyle": "none", "markersize": 7, "color": "black", "path_effects": HALO}
SADDLE = POINT | {"marker": "X", "markerfacecolor": "white", "path_effects": []}


class Pair(tuple[Any, ...]):
    """Two handles of a legend that stand side by side."""


def look_of(attractor: xr.Dataset, earlier: int, traced: bool) -> dict[str, Any]:
    """`earlier` counts the attractors before it that are points, if it is one, or else the others."""
    if is_point(attractor):
        face = "black" if attractor["attractor_stable"] else "white"
        return POINT | {"marker": SHAPES[earlier], "markerfacecolor": face}
    if not traced:  # Only the box that holds it.
        return {"color": "black", "linewidth": 0.6, "linestyle": DASHES[2], "path_effects": HALO}
    if np.isnan(attractor["attractor_period"]):
        return {"color": "black", "linewidth": 0.3}
    return {
        "color": "black",
        "linewidth": 1.3,
        "linestyle": DASHES[earlier % len(DASHES)],
        "path_effects": HALO,
    }


def attractor_classes(result: xr.Dataset) -> Classes:
    """A class for each attractor, if a legend can hold them, labelled with its place or period."""
    ends = end_classes(result, [], detail=2)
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
            replace(describe_end(end.outcome, bool(attractor["attractor_stable"])), label=label, kind="")
        )
    index = np.full_like(ends.index, -1)
    index[slots] = np.arange(len(slots))
    return Classes(index, told_apart(categories))


def is_point(attractor: xr.Dataset) -> bool:
    return bool(np.all(attractor["attractor_min"].values == attractor["attractor_max"].values))


def outline_of(attractor: xr.Dataset, orbit: Array | None, columns: list[int]) -> Array:
    """An attractor's points in the plane of two states."""
    (left, bottom), (right, top) = (attractor[f"attractor_{end}"].values[columns] for end in ("min", "max"))
    if is_point(attractor):
        return np.array([[left, bottom]])
    if orbit is not None:
        return orbit[:, columns]
    return np.array([[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]])


def widened(side: Quantity, limits: tuple[float, float], values: Array) -> Array | None:
    """Limits that take in the values too, or None if those lie far away."""
    if not np.isfinite(values).all() or (side.logarithmic and values.min() <= 0):
        return None
    (low, high), (least, most) = side.scaled(limits), side.scaled([values.min(), values.max()])
    if max(low - least, most - high) > FARTHEST_SHOWN * (high - low):
        return None
    return side.unscaled(np.array([min(low, least), max(high, most)]))


def mark(panel: Panel, points: Array, look: dict[str, Any]) -> bool:
    """Draw the points unless they lie far away, and say whether they were drawn."""
    x_limits, y_limits = widened(panel.x, panel.axes.get_xlim(), points[:, 0]), panel.axes.get_ylim()
    if panel.y:
        y_limits = widened(panel.y, y_limits, points[:, 1])
    else:
        points[:, 1] = np.mean(y_limits)
    if x_limits is None or y_limits is None:
        return False
    panel.axes.plot(*points.T, clip_on=False, zorder=5, **look)
    panel.axes.set(xlim=x_limits, ylim=y_limits)
    return True


def columns_of(panel: Panel, result: xr.Dataset) -> list[int]:
    return [state_names(result).index(side.typed) for side in (panel.x, panel.y or panel.x)]


def mark_attractors(panels: list[Panel], result: xr.Dataset) -> dict[int, Line2D]:
    """Draw the attractors over the starts, and return the mark of each slot that has one."""
    marks, counts = {}, [0, 0]
    for slot in np.flatnonzero(result["attractor_outcome"].values)[:MOST_ENTRIES]:
        attractor = result.isel(attractor=slot)
        point = is_point(attractor)
        if not point and not panels[0].y:
            continue
        orbit = None if point else orbit_of(attractor)
        look = look_of(attractor, counts[point], orbit is not None)
        counts[point] += 1
        for panel in panels:
            if mark(panel, outline_of(attractor, orbit, columns_of(panel, result)), look):
                marks[int(slot)] = Line2D([], [], **look)
    return marks


def mark_saddles(panel: Panel, result: xr.Dataset) -> list[tuple[Any, str]]:
    """Only in the model's whole plane: in a projection they need not lie on a border."""
    known = np.flatnonzero(np.isfinite(result["attractor_state"].values).all(axis=-1))
    if not panel.y or result.sizes["state"] != 2 or not len(known) or not sweep_of(result):
        return []
    ends = result["attractor_state"].values[known]
    drawn = [
        mark(panel, saddle[None, columns_of(panel, result)], SADDLE)
        for saddle in saddles_of(result.isel(attractor=known[0]))
        if not np.isclose(ends, saddle, rtol=1e-6, atol=0).all(axis=1).any()
    ]
    return [(Line2D([], [], **SADDLE), "saddle")] * any(drawn)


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


def draw_basins(sheet: Sheet, result: xr.Dataset) -> None:
    along, starts = dimensions(result), varying(result)
    if "sample" not in along and len(along) > 2:
        raise too_many(result, along, 2)
    ends = attractor_classes(result)
    classes = trajectory_classes(result, along, ends)
    if not along:
        category = classes.categories[int(classes.index)]
        draw_single_end(sheet.panel(), result, category)
        sheet.legend(swatches([category]))
        return
    if "sample" in along:
        panels, entries = scatter_classes(sheet, classes, starts, lambda name: flattened(result, name, along))
    else:
        panels = [Panel(sheet.panel(), starts[0], starts[1] if len(starts) > 1 else None)]
        if not panels[0].y:
            sheet.resize(height=2.4)
        entries = swatches(paint_classes(panels[0].axes, classes, panels[0].x, panels[0].y))
    marks = mark_attractors(panels, result) if panels[0].y or "sample" not in along else {}
    # Each entry shows the colour of a basin, and beside it the mark of its attractor.
    by_class = {
        int(ends.index[slot]): line
        for slot, line in marks.items()
        if np.sum(ends.index == ends.index[slot]) == 1
    }
    blank = Line2D([], [], linestyle="none")
    paired = [
        (Pair((handle, by_class.get(number, blank))), label)
        for number, (handle, label) in zip(classes.present(), entries, strict=True)
    ]
    saddles = [(Pair((blank, handle)), label) for handle, label in mark_saddles(panels[0], result)]
    sheet.legend(paired + saddles, handler_map={Pair: HandlerTuple(None)}, handlelength=4.4)
