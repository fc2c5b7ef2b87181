"""Where a picture is drawn: a figure of its own, or axes that the caller lends."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import blended_transform_factory
from numpy.typing import NDArray

from . import style

LEAST_PANEL_WIDTH = 4.6  # Inches.
TITLE_HEIGHT = 0.7
LETTERS_PER_INCH = 11.5  # Of a title.
LEGEND_LOOK: Any = {"borderaxespad": 0, "handleheight": 1.5, "handlelength": 2.4, "fontsize": 8}


class Picture(Figure):
    """A figure that is saved in the style in which it was drawn, and that a notebook shows once."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with style.paper():
            super().savefig(*arguments, **options)

    def _repr_html_(self) -> Any:
        # IPython calls this to show a cell's value. It also shows every open figure when the cell ends.
        if "inline" in matplotlib.get_backend():
            plt.close(self)
        return super()._repr_html_()


class Sheet:
    """Make it before `style.paper()`: a first figure sets up the backend, and leaving that would undo it."""

    def __init__(self, lent: Axes | None = None, size: tuple[float, float] | None = None) -> None:
        self._lent, self._size = lent, size
        self._panels: list[Axes] = []
        self.figure: Figure = (
            lent.figure.figure
            if lent
            else plt.figure(
                figsize=size or (style.WIDTH, style.HEIGHT), layout="constrained", FigureClass=Picture
            )
        )

    def discard(self) -> None:
        if not self._lent:
            plt.close(self.figure)

    def resize(self, width: float | None = None, height: float | None = None) -> None:
        """Unless the size is the caller's to choose."""
        if not self._lent and not self._size:
            self.figure.set_size_inches(
                width or self.figure.get_figwidth(), height or self.figure.get_figheight()
            )

    def grid(
        self, rows: int, columns: int, heights: Sequence[float] | None = None, **options: Any
    ) -> NDArray[Any]:
        """Panels by row and column. Lent axes are used if one will do, and otherwise give up their place."""
        lent, projection = self._lent, options.get("subplot_kw", {}).get("projection", "rectilinear")
        if lent and rows * columns == 1 and lent.name == projection:
            panels = np.array([[lent]])
        elif lent:
            place = (
                lent.get_subplotspec()
                or lent.figure.add_gridspec(
                    **dict(zip(("left", "bottom", "right", "top"), lent.get_position().extents, strict=True))
                )[0]
            )
            panels = place.subgridspec(rows, columns, height_ratios=heights).subplots(
                squeeze=False, **options
            )
            lent.remove()
        else:
            panels = self.figure.subplots(rows, columns, squeeze=False, height_ratios=heights, **options)
        self._panels = list(panels[0])
        return panels

    def panel(self, **options: Any) -> Axes:
        return self.grid(1, 1, **options)[0, 0]

    def wrapped_grid(self, count: int, columns: int, **options: Any) -> list[Axes]:
        """Panels in rows. Each that ends a column shows its ticks."""
        panels = list(self.grid(math.ceil(count / columns), columns, **options).flat)
        for axes in panels[count:]:
            axes.set_axis_off()
        for axes in panels[max(count - columns, 0) : count]:
            axes.tick_params(labelbottom=True)
        return panels[:count]

    def legend(self, entries: Sequence[tuple[Any, str]], **options: Any) -> None:
        """To the right of all panels. The figure grows if the legend would crowd them."""
        if not entries:
            return
        arguments = [handle for handle, _ in entries], [style.literal(label) for _, label in entries]
        options = LEGEND_LOOK | options
        if self._lent:
            self._panels[-1].legend(*arguments, loc="upper left", bbox_to_anchor=(1.03, 1), **options)
            return
        figure = self.figure
        corner = blended_transform_factory(figure.transFigure, self._panels[0].transAxes)
        legend = figure.legend(
            *arguments, loc="upper right", bbox_to_anchor=(0.995, 1), bbox_transform=corner, **options
        )
        width, height = legend.get_window_extent().size / figure.dpi
        self.resize(
            max(figure.get_figwidth(), width + LEAST_PANEL_WIDTH),
            max(figure.get_figheight(), height + TITLE_HEIGHT),
        )
        figure.get_layout_engine().set(rect=(0, 0, max(0.995 - width / figure.get_figwidth(), 0.3), 1))

    def title(self, *lines: str, note: str = "") -> None:
        """The note goes in small type over the first panel."""
        letters = int(LETTERS_PER_INCH * self.figure.get_figwidth())
        text = style.literal("\n".join(textwrap.fill(line, letters) for line in lines if line))
        if text and not self._lent:
            self.figure.suptitle(text)
        elif text and not self._panels[0].get_title():
            self._panels[0].set_title(text)
        if note:
            self._panels[0].set_title(
                style.literal(textwrap.fill(note, letters // len(self._panels))), loc="left", size=8
            )
