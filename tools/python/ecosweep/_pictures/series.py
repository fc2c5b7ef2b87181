"""Trajectories against time."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from . import sides, style
from .sheet import Sheet
from .sides import Entry

MOST_PANELS = 8  # More states share one panel.
LONGEST_LEGEND = 24
DASHES = ["-", "--", ":"]


def draw_state(axes: Axes, request: Entry, side: Entry, place: int) -> Line2D:
    """One line for each start, fainter where there are many. Returns an entry for the legend."""
    rounds, colour = divmod(place, len(style.LINE_COLOURS))
    look = Line2D([], [], color=style.LINE_COLOURS[colour], linestyle=DASHES[rounds % len(DASHES)])
    crowd = len(request["times"])
    for times, positions in zip(request["times"], side["traces"], strict=True):
        line = sides.wrapped([sides.numbers(times), sides.numbers(positions)], [False, side["angle"]])
        (drawn,) = axes.plot(*line, color=look.get_color(), linestyle=look.get_linestyle())
        drawn.set(linewidth=1.3 if crowd < 4 else 0.8, alpha=max(0.25, min(1, 3 / math.sqrt(crowd))))
    return look


def frame(axes: Axes, shown: list[Entry]) -> None:
    limits = np.array([side["limits"] for side in shown])
    lowest, highest = limits[:, 0].min(), limits[:, 1].max()
    axes.set_ylim(lowest - 0.02 * (highest - lowest), highest)
    axes.margins(x=0)


def draw(sheet: Sheet, request: Entry) -> None:
    shown = request["sides"]
    same_scale = len({side["logarithmic"] for side in shown}) == 1
    shared = len(shown) > MOST_PANELS and same_scale
    panels, lowest_panels = sides.stacked_panels(sheet, 1 if shared else len(shown))
    if shared:
        looks = [draw_state(panels[0], request, side, place) for place, side in enumerate(shown)]
        sides.dress(panels[0], "y", {**shown[0], "name": "state", "angle": False})
        frame(panels[0], shown)
        if len(shown) <= LONGEST_LEGEND:
            names = [side["name"] for side in shown]
            sheet.legend(
                list(zip(looks, names, strict=True)), ncols=math.ceil(2 * len(shown) / LONGEST_LEGEND)
            )
    else:
        for place, (axes, side) in enumerate(zip(panels, shown, strict=True)):
            draw_state(axes, request, side, place % len(style.LINE_COLOURS))
            sides.dress(axes, "y", side)
            frame(axes, [side])
    for axes in lowest_panels:
        axes.set_xlabel("t")
    sheet.figure.align_ylabels(panels)
    sides.add_title(sheet, request)
