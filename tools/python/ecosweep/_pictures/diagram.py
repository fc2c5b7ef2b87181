"""The bifurcation diagram: branches of equilibria, their bifurcations, and the extremes of oscillations."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from . import sides, style
from .sheet import Sheet
from .sides import Array, Entry

BRANCH_LOOKS: dict[str, Any] = {
    "stable": {"color": style.INK, "linewidth": 1.7, "zorder": 3},
    "unstable": {"color": "#777777", "linewidth": 1, "linestyle": (0, (4, 2.5)), "zorder": 2},
    "neutral": {"color": style.INK, "linewidth": 1.4, "linestyle": ":", "zorder": 3},
}
# The letter beside the point, its marker and its colour.
POINT_LOOKS = {
    "fold": ("F", "s", "#d55e00"),
    "transcritical": ("T", "D", "#b07800"),
    "pitchfork": ("P", "^", "#009e73"),
    "hopf": ("H", "o", "#882255"),
}
MOST_LETTERED = 24  # With more points, only those of stable equilibria are drawn.
LETTER_OFFSET = 10  # Points.
INK_POINTS = 2000  # Along a line, for letters to keep away from.
SET_BACK = "#999999"
LEAST_DECADES = 2  # A log side has room for these before a branch is cut off.
RUNAWAY = 3  # A branch that goes this many times beyond everything else is cut off.


def positions(values: Any, side: Entry) -> Array:
    values = sides.numbers(values)
    return np.log10(np.where(values > 0, values, np.nan)) if side["logarithmic"] else values


def shown_points(request: Entry) -> list[Entry]:
    points = request["bifurcations"]
    return [each for each in points if each["changes_stability"] or len(points) <= MOST_LETTERED]


def draw_point(axes: Axes, point: Entry, where: Array) -> tuple[str, Any]:
    """A point on a branch that is unstable on both sides changes nothing in sight, and is set back."""
    letter, marker, colour = POINT_LOOKS[point["type"]]
    if not point["changes_stability"]:
        (handle,) = axes.plot(*where, marker, color=SET_BACK, markersize=3.5, zorder=2.5)
        return f"{point['type'].replace('hopf', 'Hopf')} on an unstable branch", handle
    name = f"{point['criticality']} Hopf" if point["type"] == "hopf" else point["type"]
    face = "white" if point.get("criticality") == "subcritical" else colour
    (handle,) = axes.plot(*where, marker, color=colour, markerfacecolor=face, markersize=5.5, zorder=5)
    return f"{letter}: {name}", handle


def ink_of(axes: Axes) -> Array:
    """Places on the page, in pixels, all along everything that is drawn."""
    places = [np.zeros((0, 2))]
    for line in axes.lines:
        pixels = axes.transData.transform(line.get_xydata())
        places.append(pixels)
        if line.get_linestyle() != "None" and len(pixels) > 1:
            shares = np.linspace(0, 1, max(2, INK_POINTS // len(pixels)))[:, None, None]
            places.append((pixels[:-1] + shares * np.diff(pixels, axis=0)).reshape(-1, 2))
    ink = np.concatenate(places)
    return ink[np.isfinite(ink).all(axis=1)]


def letter_points(axes: Axes, points: list[Entry], name: str, side: Entry) -> None:
    """Put each letter on the side of its point that is inside the frame and farthest from all ink."""
    in_points = 72 / axes.figure.dpi
    ink, box = ink_of(axes) * in_points, np.array(axes.bbox) * in_points
    angles = np.pi / 4 + np.arange(16) * np.pi / 8
    for point in (each for each in points if each["changes_stability"]):
        place = place_of(point, name, side)
        spot = axes.transData.transform(place) * in_points
        if not np.isfinite(spot).all():
            continue
        around = spot + LETTER_OFFSET * np.column_stack([np.cos(angles), np.sin(angles)])
        gaps = np.linalg.norm(around[:, None] - ink, axis=-1).min(axis=1)
        inside = np.all((around > box[0] + 4) & (around < box[1] - 4), axis=1)
        best = around[np.argmax(np.round(gaps, 1) * (0.1 + inside))]
        ink = np.vstack([ink, best + np.array([[-3, 0], [3, 0], [0, 3], [0, -3]])])
        letter, _, colour = POINT_LOOKS[point["type"]]
        look: Any = {"color": colour, "weight": "bold", "ha": "center", "va": "center_baseline", "zorder": 6}
        axes.annotate(letter, tuple(place), tuple(best - spot), textcoords="offset points", **look)


def place_of(point: Entry, name: str, side: Entry) -> Array:
    return np.array([point["parameter"][name], positions(point["state"][side["name"]], side)])


def usual_heights(request: Entry, side: Entry) -> Array:
    """Where the branches lie over most of the axis, leaving out the places where one runs off."""
    axis = request["axis"]
    spacing = np.geomspace if axis["logarithmic"] else np.linspace
    marks = spacing(axis["limits"][0], axis["limits"][1], 26)[1:-1]
    heights = []
    for branch in request["branches"]:
        along = sides.numbers(branch["parameter"][axis["name"]])
        passed = np.flatnonzero(np.diff(np.searchsorted(marks, along)))
        heights.append(positions(branch["state"][side["name"]], side)[passed])
    return np.concatenate([*heights, []])


def frame(axes: Axes, usual: Array, landmarks: Array, logarithmic: bool) -> None:
    """Cut off the ends of branches that go to infinity, or on a log scale to zero."""
    usual, landmarks = usual[np.isfinite(usual)], landmarks[np.isfinite(landmarks)]
    core = np.concatenate([np.quantile(usual, [0.04, 0.96]) if len(usual) else [], landmarks])
    if len(core) == 0:
        return
    reach = max(np.ptp(core), LEAST_DECADES) if logarithmic else np.ptp(core) or abs(core[0]) or 1
    lowest, highest = axes.dataLim.intervaly
    if lowest < core.min() - RUNAWAY * reach or (logarithmic and lowest < core.min() - reach / 2):
        lowest = core.min() - reach / 2
    if highest > core.max() + RUNAWAY * reach:
        highest = core.max() + reach / 2
    room = highest - lowest or reach
    axes.set_ylim(lowest - 0.05 * room, highest + 0.08 * room)


def draw_state(axes: Axes, request: Entry, side: Entry, legend: dict[str, Any]) -> None:
    name, axis = side["name"], request["axis"]["name"]
    for stability, look in BRANCH_LOOKS.items():
        for branch in request["branches"]:
            if branch["stability"] == stability:
                columns = [sides.numbers(branch["parameter"][axis]), positions(branch["state"][name], side)]
                line = sides.wrapped(columns, [False, side["angle"]])
                (legend[f"{stability} equilibrium"],) = axes.plot(*line, **look)
    landmarks = []
    for outcome in dict.fromkeys(each["outcome"] for each in request["oscillations"]):
        found = [each for each in request["oscillations"] if each["outcome"] == outcome]
        extremes = positions([each[end][name] for end in ("min", "max") for each in found], side)
        landmarks += list(extremes)
        (legend[f"{outcome.replace('_', ' ')}: min and max"],) = axes.plot(
            [each["parameter"] for each in found] * 2,
            extremes,
            "o",
            color=style.OUTCOME_COLOURS[outcome],
            markersize=2.2,
            zorder=4,
        )
    points = shown_points(request)
    places = [place_of(each, axis, side) for each in points]
    legend.update(draw_point(axes, point, place) for point, place in zip(points, places, strict=True))
    landmarks += [place[1] for place in places]
    sides.dress(axes, "y", side)
    frame(axes, usual_heights(request, side), sides.numbers(landmarks), side["logarithmic"])


def draw(sheet: Sheet, request: Entry) -> None:
    axis = request["axis"]
    panels, lowest_panels = sides.stacked_panels(sheet, len(request["sides"]))
    if axis["logarithmic"]:
        panels[0].set_xscale("log" if axis["limits"][0] > 0 else "symlog")
    panels[0].set_xlim(*axis["limits"])
    legend: dict[str, Any] = {}
    for axes, side in zip(panels, request["sides"], strict=True):
        draw_state(axes, request, side, legend)
    for axes in lowest_panels:
        axes.set_xlabel(style.literal(axis["name"]))
    sheet.legend([(handle, label) for label, handle in legend.items()])
    sheet.figure.align_ylabels(panels)
    sides.add_title(sheet, request)
    if len(points := shown_points(request)) <= MOST_LETTERED:
        if layout := sheet.figure.get_layout_engine():  # The letters need the panels at their last size.
            layout.execute(sheet.figure)
        for axes, side in zip(panels, request["sides"], strict=True):
            letter_points(axes, points, axis["name"], side)
