"""Picks the picture that suits a result."""

import sys
import textwrap
from collections.abc import Mapping
from os import PathLike
from typing import Any

import matplotlib.pyplot as plt
import xarray as xr
from matplotlib.figure import Figure

from .._errors import InputError
from .._results import check_result
from .._results import open as open_result
from . import style
from .axes import (
    dimensions,
    fixed_values,
    flattened,
    is_start,
    not_among,
    quantity,
    sliced,
    state_names,
    too_many,
    varying,
)
from .basins import draw_basins
from .categories import Classes, end_classes, regime_classes, trajectory_classes
from .cells import add_legend, paint_classes
from .figures import LABELS, draw_attractor_figure, draw_final_states
from .profile import draw_profile, draw_regime_shares
from .scatter import scatter_classes

MOST_STATE_PANELS = 6


def draw_classes(figure: Figure, result: xr.Dataset, along: list[str], classes: Classes) -> None:
    """As a map over a grid, or as dots over samples."""
    quantities = [each for each in varying(result) if set(result[each.name].dims) <= set(along)]
    if "point" in along or "sample" in along:
        _, entries = scatter_classes(figure, classes, quantities, lambda name: flattened(result, name, along))
        add_legend(figure, [], entries)
        return
    if len(along) == 1:
        figure.set_figheight(2.4)
    y = quantities[1] if len(along) > 1 else None
    add_legend(figure, paint_classes(figure.subplots(), classes, quantities[0], y))


def draw_outcomes(figure: Figure, result: xr.Dataset, states: list[str], start_chosen: bool) -> None:
    along = dimensions(result)
    parameters = [name for name in along if not is_start(name)]
    if not parameters:
        draw_basins(figure, result)
    elif start_chosen:
        if len(along) > 2:
            raise too_many(result, along, 2)
        draw_classes(
            figure, result, along, trajectory_classes(result, along, end_classes(result, parameters))
        )
    elif len(parameters) > 2:
        raise too_many(result, parameters, 2)
    elif "point" not in parameters and len(parameters) == 1:
        draw_profile(figure, result, quantity(result, parameters[0]), states)
    elif "point" in parameters and len(parameters) == 2:
        draw_regime_shares(figure, result, quantity(result, parameters[0]))
    else:
        draw_classes(figure, result, parameters, regime_classes(result, parameters))


def plot(
    result: xr.Dataset | str | PathLike[str],
    *,
    at: Mapping[str, float] | None = None,
    show: str | None = None,
    state: str | None = None,
) -> Figure:
    """Draw a result, or the file at a path, in the way that suits what varies in it.

    `at` fixes axes at their nearest grid points, which the title then gives. `show` draws a figure of the
    attractors in place of the regime: "period", "amplitude", "exponent", "frequency", "min", "mean" or "max".
    `state` picks the state whose figures are drawn. A request with no meaning raises `ValueError`.
    """
    if not isinstance(result, xr.Dataset):
        with open_result(result) as opened:
            return plot(opened, at=at, show=show, state=state)
    check_result(result)
    states = state_names(result)
    if state and state not in states:
        raise InputError(f"--state {state}: " + not_among("state", state, states))
    if show and show not in LABELS:
        raise InputError(f"--show {show}: choose from {', '.join(LABELS)}")
    if show and "regime" not in result:
        raise InputError(f"--show {show}: a run with `until` classifies nothing. Use --state NAME alone.")
    states = [state] if state else states[:MOST_STATE_PANELS]

    part = sliced(result, at or {})
    start_chosen = any(
        is_start(name) and name not in part.dims and result.sizes[name] > 1 for name in dimensions(result)
    )
    with style.paper():
        figure = style.new_figure()
        try:
            if show:
                draw_attractor_figure(figure, part, show, states[0])
            elif "regime" in part:
                draw_outcomes(figure, part, states, start_chosen)
            else:
                draw_final_states(figure, part, states)
        except BaseException:
            plt.close(figure)
            raise
        lines = [str(result.attrs.get("title", "")), fixed_values(part)]
        if title := "\n".join(textwrap.fill(line, style.TITLE_LETTERS) for line in lines if line):
            figure.suptitle(style.literal(title))
    return figure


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


def draw(request: Mapping[str, Any]) -> Figure:
    at = parse_at(request["at"])
    with open_result(request["result"]) as result:
        if at and (place := fixed_values(sliced(result, at))):
            print(f"Nearest grid point: {place}", file=sys.stderr)
        return plot(result, at=at, show=request["show"], state=request["state"])
