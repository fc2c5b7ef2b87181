"""Pictures of a number: a figure of the attractors, or the final state of a plain ensemble."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize, TwoSlopeNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .._errors import InputError
from . import style
from .axes import (
    SAMPLE_DIMENSIONS,
    Array,
    Quantity,
    dimensions,
    flattened,
    is_start,
    quantity,
    sweep_of,
    too_many,
    varying,
)
from .categories import end_classes, per_attractor
from .cells import MOST_VECTOR_SHAPES, add_legend, frame_grid, paint_image
from .profile import draw_values
from .scatter import dot_size, make_panels, thinned

LABELS = {
    "period": "period",
    "amplitude": "amplitude of {} (max − min)",
    "exponent": "leading Lyapunov exponent",
    "frequency": "angular frequency of return",
    "min": "minimum of {}",
    "mean": "mean of {}",
    "max": "maximum of {}",
}
NO_VALUE_COLOUR = "#e6e6e6"
LOG_RATIO = 100  # Positive values that span more than this get a log scale.
OUTLIERS = 0.1  # Percent at each end that pass the colour scale, if they would more than double it.


def colour_scale(values: Array) -> tuple[dict[str, Any], str]:
    """The colours for these values, and which ends of the colour bar they pass."""
    finite = values[np.isfinite(values)]
    low, high = np.percentile(finite, [OUTLIERS, 100 - OUTLIERS], method="nearest") if len(finite) else (0, 1)
    if len(finite) and np.ptp(finite) <= 2 * (high - low):
        low, high = finite.min(), finite.max()
    name, norm = "viridis", Normalize(low, high)
    if low < 0 < high and min(-low, high) > max(-low, high) / LOG_RATIO:
        name, norm = "RdBu_r", TwoSlopeNorm(0, low, high)
    elif low > 0 and high > LOG_RATIO * low and finite.min() > 0:
        norm = LogNorm(low, high)
    passed = int(np.any(finite < low)) + 2 * int(np.any(finite > high))
    colours = colormaps[name].with_extremes(bad=NO_VALUE_COLOUR)
    return {"cmap": colours, "norm": norm}, ("neither", "min", "max", "both")[passed]


def heat_map(axes: Axes, x: Quantity, y: Quantity, values: Array, label: str) -> None:
    colours, extend = colour_scale(values)
    image = paint_image(axes, frame_grid(axes, x, y), values.astype(float), **colours)
    axes.figure.colorbar(image, ax=axes, label=style.literal(label), extend=extend)


def scatter_values(figure: Figure, result: xr.Dataset, along: list[str], values: Array, label: str) -> None:
    quantities = [each for each in varying(result) if set(result[each.name].dims) <= set(along)]
    panels = make_panels(figure, quantities)
    chosen = thinned(values.size)
    values = values.ravel()[chosen]
    places = {each.name: flattened(result, each.name, along)[chosen] for each in quantities}
    look = {
        "s": dot_size(len(values), len(quantities)) ** 2,
        "linewidths": 0,
        "rasterized": len(values) > MOST_VECTOR_SHAPES,
    }
    colours, extend = colour_scale(values)
    for panel in panels:
        if panel.y:
            dots = panel.axes.scatter(
                places[panel.x.name], places[panel.y.name], c=values, plotnonfinite=True, **colours, **look
            )
        else:
            panel.axes.scatter(places[panel.x.name], values, **look)
    if panels[0].y:
        figure.colorbar(dots, ax=[panel.axes for panel in panels], label=style.literal(label), extend=extend)
    else:
        figure.supylabel(style.literal(label), fontsize=10)


def draw_attractor_figure(figure: Figure, result: xr.Dataset, show: str, state: str) -> None:
    along = [name for name in dimensions(result) if not is_start(name)]
    if not along:
        raise InputError(f"--show {show} needs a parameter that varies. Leave it out to draw the basin map.")
    if len(along) > 2:
        raise too_many(result, along, 2)
    one_state = result.sel(state=state)
    if show == "amplitude":
        values = per_attractor(one_state, "attractor_max", along) - per_attractor(
            one_state, "attractor_min", along
        )
    else:
        values = per_attractor(one_state, f"attractor_{show}", along)
    label = LABELS[show].format(state)
    known = (per_attractor(result, "attractor_stable", along) != 0) & np.isfinite(values)
    if not known.any():
        raise InputError(f"--show {show}: no stable attractor here has one. Leave it out to see the regimes.")

    if len(along) == 1 and along != ["point"]:
        axes, x = figure.subplots(), quantity(result, along[0])
        ends = end_classes(result, along, unstable=False)
        shown = draw_values(axes, x, ends, values)
        x.dress(axes, "x")
        axes.set_ylabel(style.literal(label))
        add_legend(figure, [], [(Line2D([], [], color=each.colour), each.label) for each in shown])
        return

    # Beside a resting state, an amplitude map should still show the cycle.
    weights = per_attractor(result, "attractor_fraction", along) + (show == "amplitude") * (values > 0)
    commonest = np.argmax(np.where(known, weights, -1), axis=-1)[..., None]
    values = np.take_along_axis(np.where(known, values, np.nan), commonest, axis=-1)[..., 0]
    if "point" in along:
        scatter_values(figure, result, along, values, label)
    else:
        heat_map(figure.subplots(), quantity(result, along[0]), quantity(result, along[1]), values, label)


def draw_final_states(figure: Figure, result: xr.Dataset, states: list[str]) -> None:
    """A plain ensemble. Sampled starts are summed up by their median, unless nothing else varies."""
    along = dimensions(result)
    until = sweep_of(result).get("run", {}).get("until")
    when = f"at t = {until:g}" if isinstance(until, int | float) else "at the end"
    summed = "sample" in along and len(along) > 1
    along = along[:-1] if summed else along
    prefix = "median of " if summed else ""
    if len(along) > 2:
        raise too_many(result, along, 2)
    ends = result["final_state"].sel(state=states).transpose("state", *along, ...).values
    ends = ends if summed else ends[..., None]
    middle = np.nanmedian(ends, axis=-1) if summed else ends[..., 0]

    if set(along) & set(SAMPLE_DIMENSIONS):
        scatter_values(figure, result, along, middle[0], f"{prefix}{states[0]} {when}")
    elif len(along) == 2:
        columns = min(len(states), 2)
        rows = -(-len(states) // columns)
        figure.set_figheight(style.HEIGHT if columns == 1 else 0.3 + 2.6 * rows)
        for place, state in enumerate(states):
            x, y = (quantity(result, name) for name in along)
            heat_map(
                figure.add_subplot(rows, columns, place + 1), x, y, middle[place], f"{prefix}{state} {when}"
            )
    elif along:
        x = quantity(result, along[0])
        figure.set_figheight(max(1 + 1.4 * len(states), 3.2))
        panels = figure.subplots(len(states), sharex=True, squeeze=False)[:, 0]
        for axes, state, line, spread in zip(panels, states, middle, ends, strict=True):
            axes.plot(x.values, line)
            if summed:
                low, high = np.fmin.reduce(spread, axis=-1), np.fmax.reduce(spread, axis=-1)
                axes.fill_between(x.values, low, high, alpha=0.3, linewidth=0)
            axes.set_ylabel(style.literal(f"{state} {when}"))
        if summed:
            panels[0].set_title("median and range over the starts", loc="right")
        x.dress(panels[-1], "x")
    else:
        axes = figure.subplots()
        axes.bar(range(len(states)), middle, tick_label=[style.literal(state) for state in states])
        axes.set(xlabel="state", ylabel=f"value {when}")
