"""Phase portraits: a line for one state, a plane for two, and a projection for more."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from . import sides, style
from .sheet import Sheet
from .sides import Array, Entry

Legend = dict[str, Any]

PATH_COLOUR = style.LINE_COLOURS[0]
PALE_COLOUR, DARK_COLOUR = "#8dbbdd", "#0b2a52"
LATE_SHARE = 0.25
# Lengths of line, in sides of the frame, beyond which a panel fills up: all that is pale, and one dark line.
PALE_LENGTH, LEAST_PALE_LENGTH, DARK_LENGTH = 60, 2, 80
# A dark line is drawn if it crosses some cells of a grid, and a good share of them are still empty.
CELLS_ACROSS, LEAST_CELLS, NEW_SHARE = 24, 4, 0.5
NULLCLINE_COLOURS = style.LINE_COLOURS[1:3]
FIELD_COLOUR = "#b0b0b0"
ARROWS_ACROSS = 20
STANDSTILL = 1e-3  # Of the top speed. The grid begins just off the axis, where even a square root is smaller.
FRAME_ROOM = 0.025  # Of a side, so that what lies on an axis is seen whole.


def limits_of(request: Entry) -> Array:
    return sides.numbers([side["limits"] for side in request["sides"]])


def in_frame(points: Array, limits: Array) -> Any:
    room = 1e-9 * np.ptp(limits, axis=1)
    return np.all((points >= limits[:, 0] - room) & (points <= limits[:, 1] + room), axis=-1)


def mark_equilibria(axes: Axes, request: Entry, legend: Legend) -> None:
    for equilibrium in request["equilibria"]:
        position = sides.numbers(equilibrium["position"])
        if not in_frame(position, limits_of(request)):
            continue
        kind = equilibrium["type"]
        if equilibrium["stable"]:
            label, fill = "stable equilibrium", "full"
        elif kind.startswith("saddle"):
            label, fill = "saddle", "left"
        else:
            label, fill = "centre" if kind == "centre" else "unstable equilibrium", "full"
        (legend[label],) = axes.plot(
            *(position[:, None] if len(position) > 1 else (position, [0])),
            linestyle="none",
            marker="D" if label == "centre" else "o",
            markersize=6.5,
            fillstyle=fill,
            color=style.INK,
            markerfacecolor=style.INK if label in ("stable equilibrium", "saddle") else "white",
            markerfacecoloralt="white",
            zorder=5,
        )


def add_arrowhead(axes: Axes, path: Array, limits: Array) -> None:
    """Show the direction a little way along a path."""
    lengths = np.nancumsum(np.hypot(*(np.diff(path, axis=0) / np.ptp(limits, axis=1)).T))
    if len(lengths) == 0 or lengths[-1] < 0.03:
        return
    place = int(np.searchsorted(lengths, min(0.1, lengths[-1] / 2)))
    tail, head = path[place], path[place + 1]
    if in_frame(path[place : place + 2], limits).all():
        look = {"arrowstyle": "-|>", "color": PALE_COLOUR, "linewidth": 0, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", tuple(head), tuple(tail), arrowprops=look)


def lengths_along(path: Array, limits: Array) -> Array:
    """From the first point to each, in sides of the frame."""
    steps = np.linalg.norm(np.diff(path, axis=0) / np.ptp(limits, axis=1), axis=1)
    return np.concatenate([[0], np.nancumsum(steps)])


def cells_of(path: Array, limits: Array) -> set[tuple[int, ...]]:
    places = (path[np.isfinite(path).all(axis=1)] - limits[:, 0]) / np.ptp(limits, axis=1)
    return set(map(tuple, np.floor(np.clip(places, -1, 2) * CELLS_ACROSS).astype(int).tolist()))


def draw_paths(axes: Axes, request: Entry, legend: Legend) -> None:
    """Trajectories are pale. What still moves at their end is dark, and drawn once for each attractor."""
    shown, limits, count = request["sides"], limits_of(request), len(request["times"])
    angles, covered = [side["angle"] for side in shown], set[tuple[int, ...]]()
    for times, *columns in zip(request["times"], *(side["traces"] for side in shown), strict=True):
        times, *line = sides.wrapped([sides.numbers(each) for each in (times, *columns)], [False, *angles])
        path = np.column_stack(line)
        if len(shown) == 3:  # Axes in three dimensions do not clip.
            path[~in_frame(path, limits)] = np.nan
        else:
            add_arrowhead(axes, path, limits)
        lengths = lengths_along(path, limits)
        early = path[lengths <= max(PALE_LENGTH / count, LEAST_PALE_LENGTH)]
        (legend["trajectory"],) = axes.plot(*early.T, color=PALE_COLOUR, linewidth=0.6 if count > 4 else 0.9)
        (legend["start"],) = axes.plot(*path[:1].T, ".", color=PALE_COLOUR, markersize=5)

        first = np.argmax((times >= (1 - LATE_SHARE) * times[-1]) & (lengths >= lengths[-1] - DARK_LENGTH))
        late, cells = path[first:], cells_of(path[first:], limits)
        if len(cells) > LEAST_CELLS and len(cells - covered) > NEW_SHARE * len(cells):
            covered |= cells
            tangled = len(cells) > 12 * CELLS_ACROSS
            (legend["last quarter of the time"],) = axes.plot(
                *late.T, color=DARK_COLOUR, linewidth=0.5 if tangled else 1.6, zorder=4
            )


def draw_field(axes: Axes, request: Entry, legend: Legend) -> None:
    across, up = sides.numbers(request["field"]["positions"])
    speeds = sides.numbers(request["field"]["speeds"]).reshape(2, len(up), len(across))
    for speed, side, colour in zip(speeds, request["sides"], NULLCLINE_COLOURS, strict=True):
        if (speed < 0).any() and (speed > 0).any():
            axes.contour(across, up, speed, [0], colors=colour, linewidths=1.5, zorder=3)
            legend[f"{side['name']}\N{PRIME} = 0"] = Line2D([], [], color=colour)
    # A population's own axis is a nullcline too, if it cannot leave zero.
    for place, edge in enumerate((speeds[0, :, 0], speeds[1, 0])):
        side, colour = request["sides"][place], NULLCLINE_COLOURS[place]
        if side["limits"][0] == 0 and np.all(np.abs(edge) < STANDSTILL * np.nanmax(np.abs(speeds[place]))):
            line = (axes.axhline if place else axes.axvline)(0, color=colour, linewidth=1.5, zorder=3)
            legend[f"{side['name']}\N{PRIME} = 0"] = line
    stride = len(across) // ARROWS_ACROSS
    picked = slice(stride // 2, None, stride)
    spans = np.ptp(limits_of(request), axis=1)[:, None, None]
    arrows = speeds[:, picked, picked]
    with np.errstate(all="ignore"):  # All have one length on the page; an equilibrium has none.
        arrows = arrows / np.hypot(*(arrows / spans)) * 0.6 / ARROWS_ACROSS
    look: Any = {"angles": "xy", "scale_units": "xy", "scale": 1, "pivot": "middle", "width": 0.003}
    axes.quiver(across[picked], up[picked], *arrows, color=FIELD_COLOUR, **look)


def draw_phase_line(axes: Axes, request: Entry) -> None:
    """The rate against the state, with the flow along the axis."""
    side = request["sides"][0]
    positions = sides.numbers(request["field"]["positions"][0])
    rates = sides.numbers(request["field"]["speeds"][0])
    axes.axhline(0, color=style.INK, linewidth=0.7)
    axes.plot(positions, rates * (np.log(10) if side["logarithmic"] else 1), color=PATH_COLOUR)
    picked = slice(len(positions) // ARROWS_ACROSS // 2, None, len(positions) // ARROWS_ACROSS)
    for marker, moves in ((">", rates[picked] > 0), ("<", rates[picked] < 0)):
        axes.plot(positions[picked][moves], np.zeros(moves.sum()), marker, color="#777777", markersize=4)
    name = style.literal(side["name"])
    axes.set_ylabel(f"{name}\N{PRIME} / {name}" if side["logarithmic"] else f"{name}\N{PRIME}")
    # The rate often plunges past the last equilibrium, which would flatten the part that matters.
    resting = sides.numbers([each["position"][0] for each in request["equilibria"]])
    resting = resting[np.isfinite(resting)]
    if len(resting) > 1:
        between = np.abs(rates[(positions >= resting.min()) & (positions <= resting.max())])
        reach = 3 * np.nanmax(between, initial=0) * (np.log(10) if side["logarithmic"] else 1)
        if reach > 0:
            axes.set_ylim(*np.clip(axes.get_ylim(), -reach, reach))


def draw(sheet: Sheet, request: Entry) -> None:
    shown = request["sides"]
    sheet.resize(height=style.HEIGHT if len(shown) == 1 else 5)
    axes = sheet.panel(subplot_kw={"projection": "3d" if len(shown) == 3 else "rectilinear"})
    for letter, side, (lowest, highest) in zip("xyz", shown, limits_of(request), strict=False):
        sides.dress(axes, letter, side)
        axes.set(**{f"{letter}lim": (lowest - FRAME_ROOM * (highest - lowest), highest)})
    legend: Legend = {}
    if len(shown) == 1:
        draw_phase_line(axes, request)
    else:
        draw_paths(axes, request, legend)
    if len(shown) == 2 and "field" in request:
        draw_field(axes, request, legend)
    mark_equilibria(axes, request, legend)
    sheet.legend([(handle, label) for label, handle in legend.items()])
    sides.add_title(sheet, request)
