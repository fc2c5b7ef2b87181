"""Pictures of a number: a figure of the attractors, or the final state of a plain ensemble."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.colors import LogNorm, Normalize, TwoSlopeNorm
from matplotlib.lines import Line2D

from .._axes import (
    SAMPLE_DIMENSIONS,
    Array,
    dimensions,
    flattened,
    parameter_dimensions,
    per_attractor,
    quantity,
    state_names,
    sweep_of,
    varying,
)
from .._errors import InputError
from .._reading import resilience
from .._reading.shocks import shocks_of
from . import rulers, style
from .categories import end_classes
from .cells import MOST_VECTOR_SHAPES, frame_grid, paint_image
from .panels import Maps, panel_axis
from .profile import Branches
from .scatter import dot_size, make_panels, thinned
from .sheet import Sheet

LABELS = {
    "period": "period",
    "amplitude": "amplitude of {} (max − min)",
    "exponent": "leading Lyapunov exponent",
    "frequency": "angular frequency of return",
    "min": "minimum of {}",
    "mean": "mean of {}",
    "max": "maximum of {}",
    "return_time": "return time",
    "reactivity": "reactivity",
    "amplification": "maximum amplification",
    "basin_stability": "basin stability",
    "basin_entropy": "basin entropy",
    "critical_shock": "critical shock (relative)",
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


def heat_maps(maps: Maps, values: Array, label: str) -> None:
    colours, extend = colour_scale(values)
    for axes, part in maps.panels:
        image = paint_image(axes, frame_grid(axes, maps.x, maps.y), values[part].astype(float), **colours)
    maps.label_outer()
    panels = [axes for axes, _ in maps.panels]
    panels[0].figure.colorbar(image, ax=panels, label=style.literal(label), extend=extend)


def scatter_values(sheet: Sheet, result: xr.Dataset, along: list[str], values: Array, label: str) -> None:
    quantities = [each for each in varying(result) if set(result[each.name].dims) <= set(along)]
    panels = make_panels(sheet, quantities)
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
        sheet.figure.colorbar(
            dots, ax=[panel.axes for panel in panels], label=style.literal(label), extend=extend
        )
    else:
        panels[0].axes.set_ylabel(style.literal(label))


def figure_values(result: xr.Dataset, along: list[str], show: str, state: str) -> Array:
    """By (along, attractor)."""
    one_state = result.sel(state=state)
    match show:
        case "amplitude":
            return per_attractor(one_state, "attractor_max", along) - per_attractor(
                one_state, "attractor_min", along
            )
        case "return_time":
            return resilience.return_times(result)
        case "reactivity" | "amplification":
            return resilience.transients(result)[show]
        case "basin_stability":
            return resilience.basins(result)[show]
        case "basin_entropy":
            return np.repeat(resilience.basins(result)[show][..., None], result.sizes["attractor"], axis=-1)
        case "critical_shock":
            return shocks_of(result, state_names(result), True, "any")[show].values
    return per_attractor(one_state, f"attractor_{show}", along)


def draw_attractor_figure(
    sheet: Sheet, result: xr.Dataset, show: str, state: str, panels: str | None
) -> None:
    along = parameter_dimensions(result)
    if not along:
        raise InputError(f"--show {show} needs a parameter that varies. Leave it out to draw the basin map.")
    split = panel_axis(result, along, panels)
    values = figure_values(result, along, show, state)
    label = LABELS[show].format(state)
    known = (per_attractor(result, "attractor_stable", along) != 0) & np.isfinite(values)
    if not known.any():
        raise InputError(f"--show {show}: no stable attractor here has one. Leave it out to see the regimes.")

    if len(along) == 1 and along != ["point"]:
        axes, x = sheet.panel(), quantity(result, along[0])
        rulers.dress(x, axes, "x")
        axes.set_ylabel(style.literal(label))
        if show == "basin_entropy":
            axes.plot(x.values, values[:, 0], color=style.INK)
            return
        shown = Branches(result, x, end_classes(result, along, unstable=False)).draw_values(axes, values)
        if show == "return_time" and values[known].max() > LOG_RATIO * values[known].min() > 0:
            axes.set_yscale("log")
        sheet.legend([(Line2D([], [], color=each.colour), each.label) for each in shown])
        return

    # Beside an equilibrium, an amplitude map should still show the cycle.
    weights = per_attractor(result, "attractor_fraction", along) + (show == "amplitude") * (values > 0)
    label += " of the commonest attractor" * (show == "basin_stability")
    commonest = np.argmax(np.where(known, weights, -np.inf), axis=-1)[..., None]
    values = np.take_along_axis(np.where(known, values, np.nan), commonest, axis=-1)[..., 0]
    if "point" in along:
        scatter_values(sheet, result, along, values, label)
    else:
        heat_maps(Maps(sheet, result, along, split), values, label)


def draw_final_states(sheet: Sheet, result: xr.Dataset, states: list[str], panels: str | None) -> None:
    """A plain ensemble. Sampled starts are summed up by their median, unless nothing else varies."""
    along = dimensions(result)
    until = sweep_of(result).get("run", {}).get("until")
    when = f"at t = {until:g}" if isinstance(until, int | float) else "at the end"
    summed = "sample" in along and len(along) > 1
    along = along[:-1] if summed else along
    prefix = "median of " if summed else ""
    split = panel_axis(result, along, panels)
    ends = result["final_state"].sel(state=states).transpose("state", *along, ...).values
    ends = ends if summed else ends[..., None]
    middle = np.nanmedian(ends, axis=-1) if summed else ends[..., 0]

    if set(along) & set(SAMPLE_DIMENSIONS):
        scatter_values(sheet, result, along, middle[0], f"{prefix}{states[0]} {when}")
    elif split or (len(along) == 2 and len(states) == 1):
        heat_maps(Maps(sheet, result, along, split), middle[0], f"{prefix}{states[0]} {when}")
    elif len(along) == 2:
        sheet.resize(height=0.3 + 2.6 * -(-len(states) // 2))
        x, y = (quantity(result, name) for name in along)
        for axes, state, values in zip(sheet.wrapped_grid(len(states), 2), states, middle, strict=True):
            colours, extend = colour_scale(values)
            image = paint_image(axes, frame_grid(axes, x, y), values, **colours)
            sheet.figure.colorbar(
                image, ax=axes, label=style.literal(f"{prefix}{state} {when}"), extend=extend
            )
    elif along:
        x = quantity(result, along[0])
        sheet.resize(height=max(1 + 1.4 * len(states), 3.2))
        column = sheet.grid(len(states), 1, sharex=True)[:, 0]
        for axes, state, line, spread in zip(column, states, middle, ends, strict=True):
            axes.plot(x.values, line)
            if summed:
                low, high = np.fmin.reduce(spread, axis=-1), np.fmax.reduce(spread, axis=-1)
                axes.fill_between(x.values, low, high, alpha=0.3, linewidth=0)
            axes.set_ylabel(style.literal(f"{state} {when}"))
        if summed:
            column[0].set_title("median and range over the starts", loc="right")
        rulers.dress(x, column[-1], "x")
    else:
        axes = sheet.panel()
        axes.bar(range(len(states)), middle, tick_label=[style.literal(state) for state in states])
        axes.set(xlabel="state", ylabel=f"value {when}")
