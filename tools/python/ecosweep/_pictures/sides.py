"""The sides of the pictures of trajectories and branches: one state each."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, Locator, LogLocator, MaxNLocator
from numpy.typing import NDArray

from .._axes import parsed
from . import style
from .sheet import Sheet

Array = NDArray[np.float64]
Entry = Mapping[str, Any]

LONGEST_COLUMN = 4
MOST_FIXED = 24  # More parameters would crowd out the picture.
PANEL_HEIGHT = 1.5  # Inches.


def numbers(values: Any) -> Array:
    """JSON's null stands for a number that is not finite, and becomes a gap in a line."""
    return np.array(values, dtype=float)


def power_of_ten(exponent: float, _place: int) -> str:
    return f"$10^{{{exponent + 0:.15g}}}$" if abs(exponent) > 3 else f"{10**exponent:.6g}"


class ExponentLocator(Locator):
    """Ticks at round values on a side that holds their exponents."""

    def __call__(self) -> Sequence[float]:
        assert self.axis
        lowest, highest = self.axis.get_view_interval()
        if highest - lowest > 2 or max(-lowest, highest) > 3:
            ticks = MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]).tick_values(lowest, highest)
            return [float(tick) for tick in ticks]
        ruler = LogLocator(subs=(1, 2, 5)) if highest - lowest > 0.8 else MaxNLocator(4, steps=[1, 2, 5, 10])
        return [math.log10(value) for value in ruler.tick_values(10**lowest, 10**highest) if value > 0]


def dress(axes: Axes, letter: str, side: Entry) -> None:
    """Name and scale one side. A log side holds exponents, which go deeper than any float."""
    ruler = getattr(axes, f"{letter}axis")
    ruler.set_label_text(style.literal(side["name"]))
    if side["logarithmic"]:
        ruler.set_major_locator(ExponentLocator())
        ruler.set_major_formatter(FuncFormatter(power_of_ten))
    if side["angle"]:
        ruler.set_ticks([-math.pi, 0, math.pi], ["\N{MINUS SIGN}π", "0", "π"])


def wrapped(columns: Sequence[Array], angles: Sequence[bool]) -> list[Array]:
    """The coordinates of a line, with angles in [-π, π) and a gap wherever one comes round."""
    turned = [(c + math.pi) % math.tau - math.pi if a else c for c, a in zip(columns, angles, strict=True)]
    jumps = [np.abs(np.diff(c)) > math.pi for c, a in zip(turned, angles, strict=True) if a]
    places = np.flatnonzero(np.any(jumps, axis=0)) + 1 if jumps else np.array([], dtype=int)
    return [np.insert(column, places, np.nan) for column in turned]


def stacked_panels(sheet: Sheet, count: int) -> tuple[list[Axes], list[Axes]]:
    """Panels that share their horizontal side, and those among them that end a column."""
    columns = math.ceil(count / LONGEST_COLUMN)
    sheet.resize(height=max(style.HEIGHT, PANEL_HEIGHT * math.ceil(count / columns) + 0.8))
    panels = sheet.wrapped_grid(count, columns, sharex=True)
    return panels, panels[-columns:]


def add_title(sheet: Sheet, request: Entry) -> None:
    """The sweep's title, and under it the parameters that have one value."""
    parameters = parsed(request.get("sweep", "")).get("parameters", {})
    fixed = [
        f"{name}\u00a0=\u00a0{value:.6g}"
        for name, value in parameters.items()
        if isinstance(value, int | float)
    ]
    sheet.title(request.get("title", ""), note=", ".join(fixed) if len(fixed) <= MOST_FIXED else "")
