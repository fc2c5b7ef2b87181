"""A map over two axes, or one such map for each value of a third."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from .._axes import SAMPLE_DIMENSIONS, Quantity, quantity, too_many
from .._errors import InputError, warn
from . import style
from .sheet import Sheet

MOST_PANELS = 12
PANEL_HEIGHT = 1.9  # Inches.


def panel_axis(result: xr.Dataset, along: Sequence[str], chosen: str | None) -> str | None:
    """The axis that gets a panel for each value: the one chosen, or the shortest of three."""
    sampled = any(name in SAMPLE_DIMENSIONS for name in along)
    if len(along) > (2 if sampled else 3):
        first = [chosen] if chosen and chosen in along else []
        raise too_many(result, list(dict.fromkeys([*first, *along])), 2 if sampled else 3)
    if chosen and (chosen not in along or len(along) < 3):
        drawn = ", ".join(along) or "nothing"
        raise InputError(f"--panels {chosen} needs two more axes for each panel; here {drawn} would be drawn")
    return chosen or (min(reversed(along), key=lambda name: result.sizes[name]) if len(along) == 3 else None)


class Maps:
    """The panels, each with the index that picks its map from an array over `along`."""

    def __init__(self, sheet: Sheet, result: xr.Dataset, along: Sequence[str], split: str | None) -> None:
        sides = [quantity(result, name) for name in along if name != split]
        self.x, self.y = sides[0], sides[1] if len(sides) > 1 else None
        self._columns = 1
        if not split:
            self.panels: list[tuple[Axes, Any]] = [(sheet.panel(), ...)]
            return
        third = quantity(result, split)
        places = shown_places(third)
        self._columns = 2 if len(places) in (2, 4) else 3 if len(places) < 10 else 4
        sheet.resize(
            style.WIDTH + 0.9 * (self._columns - 1),
            0.9 + PANEL_HEIGHT * math.ceil(len(places) / self._columns),
        )
        self.panels = []
        for axes, place in zip(sheet.wrapped_grid(len(places), self._columns), places, strict=True):
            axes.set_title(style.literal(f"{third.label} = {third.values[place]:.4g}"))
            self.panels.append((axes, (np.s_[:],) * along.index(split) + (place,)))

    def label_outer(self) -> None:
        for place, (axes, _) in enumerate(self.panels):
            if place % self._columns:
                axes.set_ylabel("")
                axes.tick_params(labelleft=False)
            if place + self._columns < len(self.panels):
                axes.set_xlabel("")
                axes.tick_params(labelbottom=False)


def shown_places(third: Quantity) -> list[int]:
    count = len(third.values)
    if count > MOST_PANELS:
        warn(f"the panels show {MOST_PANELS} of the {count} values of {third.label}, from end to end")
    return np.linspace(0, count - 1, min(count, MOST_PANELS)).round().astype(int).tolist()
