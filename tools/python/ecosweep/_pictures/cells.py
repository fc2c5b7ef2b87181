"""Paints a grid of cells, and the legend of its classes."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.image import AxesImage
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from .._axes import Array, Quantity
from . import rulers, style
from .categories import Category, Classes

UNEVEN_PIXELS = 2000  # An uneven axis is painted on this many even cells: more than a printed page shows.
HATCH_CELLS = 600  # Patterns fill outlines, which are slow to draw, so they follow a coarser grid.
MOST_VECTOR_SHAPES = 5000  # More would swell an SVG or PDF, and are stored as pixels.
FADE_WIDTH = 0.14  # Of the panel.
FADE_CELLS = 300
LONGEST_BORDERS = 40  # In sides of the panel. Borders as tangled as that would hide what they part.


def hatching(category: Category) -> dict[str, Any]:
    return {"facecolor": "none", "edgecolor": category.hatch_colour, "hatch": category.hatch, "linewidth": 0}


def swatch(category: Category) -> tuple[Patch, ...]:
    frame = Patch(facecolor="none", edgecolor=style.INK, linewidth=0.4)
    return (Patch(facecolor=category.colour), Patch(**hatching(category)), frame)


def swatches(categories: Sequence[Category]) -> list[tuple[Any, str]]:
    """The entries for a legend, each once."""
    return [(swatch(category), category.label) for category in dict.fromkeys(categories)]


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
    rulers.dress(x, axes, "x")
    axes.set_xlim(*x.unscaled(edges[0][[0, -1]]))
    if y:
        rulers.dress(y, axes, "y")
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


def add_shape(axes: Axes, edges: list[Array], shape: tuple[int, ...], path: Path, **look: Any) -> None:
    """Add a path whose coordinates count cells."""
    origin = np.array([side[0] for side in edges])
    cell = np.array([side[-1] - side[0] for side in edges]) / shape
    transform = Affine2D().scale(*cell).translate(*origin) + axes.transLimits + axes.transAxes
    rasterized = len(path) > 4 * MOST_VECTOR_SHAPES
    axes.add_artist(
        PathPatch(path, transform=transform, snap=False, in_layout=False, rasterized=rasterized, **look)
    )


def paint_pattern(axes: Axes, edges: list[Array], mask: Array, category: Category) -> None:
    left, bottom, top = runs(mask)
    corners = np.array([[left, bottom], [left + 1, bottom], [left + 1, top], [left, top]]).transpose(2, 0, 1)
    add_shape(axes, edges, mask.shape, Path.make_compound_path_from_polys(corners), **hatching(category))


def paint_borders(axes: Axes, edges: list[Array], index: Array) -> None:
    across, up = np.diff(index, axis=0) != 0, np.diff(index, axis=1) != 0
    if not 0 < across.sum() / index.shape[1] + up.sum() / index.shape[0] < LONGEST_BORDERS:
        return
    (x, low, high), (y, first, last) = runs(across), runs(up.T)
    borders = np.concatenate([[[x + 1, low], [x + 1, high]], [[first, y + 1], [last, y + 1]]], axis=2)
    points = borders.transpose(2, 0, 1).reshape(-1, 2)
    path = Path(points, np.resize([Path.MOVETO, Path.LINETO], len(points)))
    add_shape(
        axes, edges, index.shape, path, fill=False, edgecolor=style.INK, linewidth=0.5, capstyle="projecting"
    )


def beside(mask: Array) -> Array:
    """The true cells and their four neighbours."""
    padded = np.pad(mask, 1)
    return mask | padded[2:, 1:-1] | padded[:-2, 1:-1] | padded[1:-1, 2:] | padded[1:-1, :-2]


def fade(pixels: Array, index: Array, own: int, other: int, colours: Array) -> None:
    """Blend a class into another where they touch."""
    strides = [-(-side // FADE_CELLS) for side in index.shape]
    coarse = index[:: strides[0], :: strides[1]]
    mask, reached, steps = coarse == own, coarse == other, max(round(FADE_WIDTH * min(coarse.shape)), 1)
    weights = np.zeros(coarse.shape, dtype=np.float32)
    for _ in range(steps):
        reached = beside(reached) & mask
        weights += reached / (2 * steps + 1)
    weights = weights.repeat(strides[0], axis=0).repeat(strides[1], axis=1)[
        : index.shape[0], : index.shape[1]
    ]
    faded = (weights > 0) & (index == own)
    pixels[faded] = colours[own] + weights[faded, None] * (colours[other] - colours[own])


def paint_classes(axes: Axes, classes: Classes, x: Quantity, y: Quantity | None) -> list[Category]:
    """Paint the cells, and return the categories that appear."""
    edges = frame_grid(axes, x, y)
    index = classes.index.reshape(len(x.values), -1)
    palette = to_rgba_array([*(category.colour for category in classes.categories), "white"])
    kinds = [category.kind or category for category in classes.categories]
    colours = np.round(palette * 255)
    pixels = colours.astype(np.uint8)[index]
    # Beyond a cusp the low branch becomes the high one, and a sharp edge would be a border that is not there.
    for own, other in itertools.permutations(classes.present() if y else [], 2):
        if kinds[own] == kinds[other]:
            fade(pixels, index, own, other, colours)
    paint_image(axes, edges, pixels)

    coarse = evened(index, edges, HATCH_CELLS)
    for number, category in enumerate(classes.categories):
        if category.hatch and np.any(mask := coarse == number):
            paint_pattern(axes, edges, mask, category)
    paint_borders(axes, edges, np.array([*map(kinds.index, kinds), -1])[coarse])
    return [classes.categories[number] for number in classes.present()]
