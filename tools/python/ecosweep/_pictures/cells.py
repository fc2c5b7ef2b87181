"""Paints a grid of cells, and the legend of its classes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, blended_transform_factory

from . import style
from .axes import Array, Quantity
from .categories import Category, Classes

UNEVEN_PIXELS = 2000  # An uneven axis is painted on this many even cells: more than a printed page shows.
HATCH_CELLS = 600  # Patterns fill outlines, which are slow to draw, so they follow a coarser grid.
MOST_VECTOR_SHAPES = 5000  # More would swell an SVG or PDF, and are stored as pixels.
LEAST_PANEL_WIDTH = 4.6  # Inches.
TITLE_HEIGHT = 0.7


def hatching(category: Category) -> dict[str, Any]:
    return {"facecolor": "none", "edgecolor": category.hatch_colour, "hatch": category.hatch, "linewidth": 0}


def swatch(category: Category) -> tuple[Patch, ...]:
    frame = Patch(facecolor="none", edgecolor=style.INK, linewidth=0.4)
    return (Patch(facecolor=category.colour), Patch(**hatching(category)), frame)


def add_legend(figure: Figure, categories: Sequence[Category], extra: Sequence[tuple[Any, str]] = ()) -> None:
    """Put a legend to the right of all panels. The figure grows if the legend would crowd them."""
    entries = [*((swatch(category), category.label) for category in categories), *extra]
    legend = figure.legend(
        [handle for handle, _ in entries],
        [style.literal(label) for _, label in entries],
        loc="upper right",
        bbox_to_anchor=(0.995, 1),
        bbox_transform=blended_transform_factory(figure.transFigure, figure.axes[0].transAxes),
        borderaxespad=0,
        handleheight=1.5,
        handlelength=2.4,
        fontsize=8,
    )
    width, height = legend.get_window_extent().size / figure.dpi
    figure.set_figwidth(max(figure.get_figwidth(), width + LEAST_PANEL_WIDTH))
    figure.set_figheight(max(figure.get_figheight(), height + TITLE_HEIGHT))
    figure.get_layout_engine().set(rect=(0, 0, 0.995 - width / figure.get_figwidth(), 1))


def evened(values: Array, edges: Sequence[Array], most: int | None = None) -> Array:
    """Resample so that the cells are of one size, and no more than `most` along each side."""
    for side, borders in enumerate(edges):
        widths = np.diff(borders)
        count = len(widths) if np.allclose(widths, widths[0], rtol=1e-3, atol=0) else UNEVEN_PIXELS
        count = min(count, most or count)
        centres = borders[0] + (np.arange(count) + 0.5) / count * (borders[-1] - borders[0])
        values = values.take(np.searchsorted(borders, centres) - 1, axis=side)
    return values


def frame_grid(axes: Axes, x: Quantity, y: Quantity | None) -> list[Array]:
    """Fit the axes round the cells, and return their scaled edges. With no `y` they make a strip."""
    edges = [x.edges(), y.edges() if y else np.array([0.0, 1.0])]
    x.dress(axes, "x")
    axes.set_xlim(*x.unscaled(edges[0][[0, -1]]))
    if y:
        y.dress(axes, "y")
        axes.set_ylim(*y.unscaled(edges[1][[0, -1]]))
    else:
        axes.set(ylim=(0, 1), yticks=[])
    return edges


def paint_image(axes: Axes, edges: list[Array], values: Array, **options: Any) -> AxesImage:
    """Paint values[x, y] as one image. Placed in scaled coordinates, it stays quick on log axes."""
    extent = (*edges[0][[0, -1]], *edges[1][[0, -1]])
    image = AxesImage(axes, origin="lower", interpolation="nearest", extent=extent, **options)
    image.set_data(evened(values, edges).swapaxes(0, 1))
    image.set_transform(axes.transLimits + axes.transAxes)
    image.set_clip_path(axes.patch)
    image.set_in_layout(False)
    axes.add_image(image)
    return image


def runs(mask: Array) -> tuple[Array, Array, Array]:
    """The column, the first row and the row past the last, of each run of true cells."""
    columns, rows = np.nonzero(np.diff(mask, axis=1, prepend=False, append=False))
    return columns[::2], rows[::2], rows[1::2]


def paint_pattern(axes: Axes, edges: list[Array], mask: Array, category: Category) -> None:
    """Hatch the true cells, and draw a line round them."""
    origin = np.array([side[0] for side in edges])
    cell = np.array([side[-1] - side[0] for side in edges]) / mask.shape
    transform = Affine2D().scale(*cell).translate(*origin) + axes.transLimits + axes.transAxes
    left, bottom, top = runs(mask)
    corners = np.array([[left, bottom], [left + 1, bottom], [left + 1, top], [left, top]]).transpose(2, 0, 1)
    x, low, high = runs(np.diff(mask, axis=0))
    y, first, last = runs(np.diff(mask, axis=1).T)
    borders = np.concatenate([[[x + 1, low], [x + 1, high]], [[first, y + 1], [last, y + 1]]], axis=2)
    border_points = borders.transpose(2, 0, 1).reshape(-1, 2)
    border = Path(border_points, np.resize([Path.MOVETO, Path.LINETO], len(border_points)))
    for patch in (
        PathPatch(Path.make_compound_path_from_polys(corners), **hatching(category)),
        PathPatch(border, fill=False, edgecolor=category.hatch_colour, linewidth=0.4, capstyle="projecting"),
    ):
        patch.set(transform=transform, snap=False, in_layout=False, rasterized=len(left) > MOST_VECTOR_SHAPES)
        axes.add_artist(patch)


def paint_classes(axes: Axes, classes: Classes, x: Quantity, y: Quantity | None) -> list[Category]:
    """Paint the cells, and return the categories that appear."""
    edges = frame_grid(axes, x, y)
    index = classes.index.reshape(len(x.values), -1)
    palette = to_rgba_array([*(category.colour for category in classes.categories), "white"])
    paint_image(axes, edges, np.round(palette * 255).astype(np.uint8)[index])

    coarse = evened(index, edges, HATCH_CELLS)
    for number, category in enumerate(classes.categories):
        if category.hatch and np.any(mask := coarse == number):
            paint_pattern(axes, edges, mask, category)
    return [classes.categories[number] for number in classes.present()]
