"""The name, scale and ticks of a side that shows a parameter or a start."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import AutoLocator, LogLocator, NullFormatter

from .._axes import Quantity
from . import style

FEW_DECADES = 2.5  # A shorter log axis has too few powers of ten to be read by.


def dress(shown: Quantity, axes: Axes, side: str) -> None:
    """Name and scale the "x" or "y" side of the axes."""
    axes.set(**{f"{side}scale": "log" if shown.logarithmic else "linear"})
    if shown.logarithmic and np.ptp(shown.scaled(shown.values)) < FEW_DECADES:
        ruler = getattr(axes, f"{side}axis")
        wide = shown.values.max() > 5 * shown.values.min()
        ruler.set_major_locator(LogLocator(subs=(1, 2, 5)) if wide else AutoLocator())
        ruler.set_major_formatter("{x:g}")
        ruler.set_minor_formatter(NullFormatter())
    axes.set(**{f"{side}label": style.literal(shown.label)})
