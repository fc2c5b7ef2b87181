"""The bifurcation diagram: branches of equilibria, their bifurcations, and the extremes of oscillations."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import sides, style
from .sides import Array, Entry

BRANCH_LOOKS: dict[str, Any] = {
    "stable": {"color": style.INK, "linewidth": 1.7, "zorder": 3},
    "unstable": {"color": "#777777", "linewidth": 1, "linestyle": (0, (4, 2.5)), "zorder": 2},
    "neutral": {"color": style.INK, "linewidth": 1.4, "linestyle": ":", "zorder": 3},
}
# The letter beside the point, its marker and its colour.
POINT_LOOKS = {
    "fold": ("F", "s", "#d55e00"),
    "transcritical": ("T", "D", "#e69f00"),
    "pitchfork": ("P", "^", "#009e73"),
    "hopf": ("H", "o", "#882255"),
}
MOST_LETTERED = 24  # With more points, only those of stable equilibria are drawn.
LETTER_OFFSET = 7  # Points.
LEAST_DECADES = 2  # A log side has room for these before a branch is cut off.
RUNAWAY = 3  # A branch that goes this many times beyond everything else is cut off.


def positions(values: Any, side: Entry) -> Array:
    values = sides.numbers(values)
    return np.log10(np.where(values > 0, values, np.nan)) if side["logarithmic"] else values


def shown_points(request: Entry) -> list[Entry]:
    points = request["bifurcations"]
    return [each for each in points if each["changes_stability"] or len(points) <= MOST_LETTERED]


def draw_point(axes: Axes, point: Entry, where: Array) -> tuple[str, Any]:
    letter, marker, colour = POINT_LOOKS[point["type"]]
    name = f"{point['criticality']} Hopf" if point["type"] == "hopf" else point["type"]
    face = "white" if point.get("criticality") == "subcritical" else colour
    (handle,) = axes.plot(*where, marker, color=colour, markerfacecolor=face, markersize=5.5, zorder=5)
    return f"{letter}: {name}", handle


def letter_points(axes: Axes, points: list[Entry], places: list[Array]) -> None:
    """Put each letter at the corner of its point that is inside the frame and farthest from the rest."""
    in_points = 72 / axes.figure.dpi
    taken = [axes.transData.transform(place) * in_points for place in places]
    box = np.array(axes.bbox) * in_points
    for point, place, spot in zip(points, places, list(taken), strict=True):
        if not np.isfinite(spot).all():
            continue
        corners = spot + LETTER_OFFSET * np.array([[1, 1], [-1, 1], [1, -1], [-1, -1]])
        gaps = np.nanmin(np.linalg.norm(corners[:, None] - np.array(taken), axis=-1), axis=1)
        inside = np.all((corners > box[0] + 3) & (corners < box[1] - 3), axis=1)
        taken.append(corners[np.argmax(np.round(gaps, 3) * (0.1 + inside))])
        letter, _, colour = POINT_LOOKS[point["type"]]
        look: Any = {"color": colour, "weight": "bold", "ha": "center", "va": "center_baseline", "zorder": 6}
        axes.annotate(letter, tuple(place), tuple(taken[-1] - spot), textcoords="offset points", **look)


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
    places = [np.array([each["parameter"][axis], positions(each["state"][name], side)]) for each in points]
    legend.update(draw_point(axes, point, place) for point, place in zip(points, places, strict=True))
    landmarks += [place[1] for place in places]
    sides.dress(axes, "y", side)
    frame(axes, usual_heights(request, side), sides.numbers(landmarks), side["logarithmic"])
    if len(points) <= MOST_LETTERED:
        letter_points(axes, points, places)


def draw(request: Entry) -> Figure:
    axis = request["axis"]
    figure, panels, lowest_panels = sides.stacked_panels(request["title"], len(request["sides"]))
    if axis["logarithmic"]:
        panels[0].set_xscale("log" if axis["limits"][0] > 0 else "symlog")
    panels[0].set_xlim(*axis["limits"])
    legend: dict[str, Any] = {}
    for axes, side in zip(panels, request["sides"], strict=True):
        draw_state(axes, request, side, legend)
    for axes in lowest_panels:
        axes.set_xlabel(style.literal(axis["name"]))
    if legend:
        # The layout makes no room for a figure's legend, so the panels give up a strip at the foot.
        columns = 3
        share = (0.1 + 0.19 * np.ceil(len(legend) / columns)) / figure.get_figheight()
        figure.legend(list(legend.values()), list(legend), loc="lower center", ncols=columns)
        figure.set_layout_engine("constrained", rect=(0, share, 1, 1 - share))
    figure.align_ylabels()
    return figure
