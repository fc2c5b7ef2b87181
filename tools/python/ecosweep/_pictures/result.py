"""Picks the picture that suits a result."""

import os
import sys
import warnings
from collections.abc import Mapping
from typing import Any, Literal

import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._axes import (
    dimensions,
    fixed_values,
    flattened,
    is_start,
    not_among,
    parameter_dimensions,
    quantity,
    resolve,
    sliced,
    state_names,
    varying,
)
from .._errors import InputError, python_words
from .._results import Result, as_dataset
from .._results import open as open_result
from . import style
from .basins import draw_basins
from .categories import Classes, end_classes, regime_classes, trajectory_classes
from .cells import paint_classes, swatches
from .figures import LABELS, draw_attractor_figure, draw_final_states
from .panels import Maps, panel_axis
from .profile import draw_profile, draw_regime_shares
from .scatter import scatter_classes
from .sheet import Sheet
from .tables import draw_table

Shown = Literal[
    "period",
    "amplitude",
    "exponent",
    "frequency",
    "min",
    "mean",
    "max",
    "return_time",
    "reactivity",
    "amplification",
    "basin_stability",
    "basin_entropy",
    "critical_shock",
    "phase",
]

MOST_STATE_PANELS = 6


def draw_classes(
    sheet: Sheet, result: xr.Dataset, along: list[str], classes: Classes, split: str | None
) -> None:
    """As maps over a grid, or as dots over samples."""
    if "point" in along or "sample" in along:
        quantities = [each for each in varying(result) if set(result[each.name].dims) <= set(along)]
        sheet.legend(
            scatter_classes(sheet, classes, quantities, lambda name: flattened(result, name, along))[1]
        )
        return
    if len(along) == 1:
        sheet.resize(height=2.4)
    maps, shown = Maps(sheet, result, along, split), set()
    for axes, part in maps.panels:
        shown.update(paint_classes(axes, Classes(classes.index[part], classes.categories), maps.x, maps.y))
    maps.label_outer()
    sheet.legend(swatches([category for category in classes.categories if category in shown]))


def draw_outcomes(
    sheet: Sheet, result: xr.Dataset, states: list[str], start_chosen: bool, panels: str | None
) -> None:
    along, parameters = dimensions(result), parameter_dimensions(result)
    # Panels need a map each, and with fewer than three parameters only the starts can give one.
    if (start_chosen and parameters) or (
        panels and (is_start(panels) or len(parameters) < 3) and "sample" not in along
    ):
        split = panel_axis(result, along, panels)
        ends = end_classes(result, parameters)
        draw_classes(sheet, result, along, trajectory_classes(result, along, ends), split)
        return
    split = panel_axis(result, parameters, panels)
    if not parameters:
        draw_basins(sheet, result)
    elif "point" not in parameters and len(parameters) == 1:
        draw_profile(sheet, result, quantity(result, parameters[0]), states)
    elif "point" in parameters and len(parameters) == 2:
        draw_regime_shares(sheet, result, quantity(result, parameters[0]))
    else:
        draw_classes(sheet, result, parameters, regime_classes(result, parameters), split)


def draw_result(
    sheet: Sheet,
    result: xr.Dataset,
    at: Mapping[str, float],
    show: str | None,
    state: str | None,
    panels: str | None,
) -> None:
    states = state_names(result)
    if state and state not in states:
        raise InputError(f"--state {state}: " + not_among("state", state, states))
    if show and show not in LABELS:
        raise InputError(f"--show {show}: choose from {', '.join(LABELS)}")
    if show and "regime" not in result:
        raise InputError(f"--show {show}: a run with `until` classifies nothing. Use --state NAME alone.")
    states = [state] if state else states[:MOST_STATE_PANELS]

    part = sliced(result, at)
    panels = resolve(part, panels, "--panels") if panels else None
    start_chosen = any(
        is_start(name) and name not in part.dims and result.sizes[name] > 1 for name in dimensions(result)
    )
    if show:
        draw_attractor_figure(sheet, part, show, states[0], panels)
    elif "regime" in part:
        draw_outcomes(sheet, part, states, start_chosen, panels)
    else:
        draw_final_states(sheet, part, states, panels)
    sheet.title(str(result.attrs.get("title", "")), fixed_values(part))


def plot(
    result: Result | pd.DataFrame,
    *,
    at: Mapping[str, float] | None = None,
    show: Shown | None = None,
    state: str | None = None,
    panels: str | None = None,
    ax: Axes | None = None,
    size: tuple[float, float] | None = None,
) -> Figure:
    """Draw a result, the file at a path, or a table from `trace` or `bifurcations`, as suits what varies.

    `at` fixes axes at their nearest grid points, which the title then gives. `show` draws a figure of the
    attractors in place of the regime, or with "phase" a trace as a phase portrait. `state` picks the state
    that is drawn, and `panels` an axis that gets a panel for each value. The picture goes into `ax`, or
    takes its place if it has several panels. Without `ax` it gets a new figure, of `size` in inches.

    >>> maps = ecosweep.run("allee", set={"K_a": {"from": 1, "to": 9, "points": 50}})
    >>> ecosweep.plot(maps, show="return_time").savefig("return.pdf")
    """
    if isinstance(result, str | os.PathLike):
        with open_result(result) as opened:
            return plot(opened, at=at, show=show, state=state, panels=panels, ax=ax, size=size)
    if ax is not None and not isinstance(ax, Axes):
        raise TypeError(f"ax is one Axes of matplotlib, not {type(ax).__name__}")
    sheet = Sheet(ax, size)
    try:
        with python_words(), style.paper():
            if not isinstance(result, pd.DataFrame):
                draw_result(sheet, as_dataset(result), at or {}, show, state, panels)
            elif at or panels:
                raise InputError("`at` and `panels` are for results, and this is a table")
            else:
                draw_table(sheet, result, show, state)
    except BaseException:
        sheet.discard()
        raise
    return sheet.figure


def parse_at(entries: list[str]) -> dict[str, float]:
    at = {}
    for entry in entries:
        name, _, value = (part.strip() for part in entry.partition("="))
        if name in at:
            raise InputError(f"--at {name} is given twice; keep one")
        try:
            at[name] = float(value)
        except ValueError:
            raise InputError(f"--at {entry}: write NAME=VALUE with a number, as in --at m=0.5") from None
    return at


def draw(sheet: Sheet, request: Mapping[str, Any]) -> None:
    at, path = parse_at(request["at"]), request["result"]
    with open_result(f"./{path}" if path.startswith("~") else path) as result:  # The shell has had its turn.
        with warnings.catch_warnings(action="ignore"):
            if at and (place := fixed_values(sliced(result, at))):
                print(f"Nearest grid point: {place}", file=sys.stderr)
        draw_result(sheet, result, at, request["show"], request["state"], request.get("panels"))
