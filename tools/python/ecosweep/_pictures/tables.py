"""Draws the tables that `trace` and `bifurcations` return, as the commands draw their own."""

from typing import Any

import numpy as np
import pandas as pd

from .._analysis import diagram_of
from .._axes import not_among
from .._errors import InputError
from . import diagram, portrait, series
from .sheet import Sheet

MOST_SIDES = 12


def sides_for(names: list[str], state: str | None) -> list[dict[str, Any]]:
    if state and state not in names:
        raise InputError(f"--state {state}: " + not_among("state", state, names))
    return [{"name": name, "logarithmic": False, "angle": False} for name in ([state] if state else names)]


def draw_paths(sheet: Sheet, table: pd.DataFrame, show: str | None, state: str | None) -> None:
    paths = [path for _, path in table.groupby("start")]
    shown = sides_for([str(name) for name in table.columns if name not in ("start", "t")], state)
    if not paths or not shown:
        raise InputError("the table holds no trajectory")
    for side in shown:
        values = table[side["name"]].to_numpy(dtype=float)
        low, high = (
            np.min(values, where=np.isfinite(values), initial=0),
            np.max(values, where=np.isfinite(values), initial=0),
        )
        side |= {
            "limits": [low, high + (0.05 * (high - low) or 1)],
            "traces": [path[side["name"]] for path in paths],
        }
    request = {"times": [path["t"] for path in paths], "sides": shown, "equilibria": []}
    if not show:
        series.draw(sheet, request)
    elif show == "phase" and len(shown) > 1:
        portrait.draw(sheet, request | {"sides": shown[:3]})
    else:
        raise InputError(f'--show {show}: trajectories can be shown only as "phase", with two states or more')


def draw_branches(sheet: Sheet, table: pd.DataFrame, state: str | None) -> None:
    request = diagram_of(table)
    if not request["branches"]:
        raise InputError("there is no branch of equilibria to draw")
    (axis,) = request["branches"][0]["parameter"]
    values = np.concatenate([branch["parameter"][axis] for branch in request["branches"]])
    request["axis"] = {"name": axis, "logarithmic": False, "limits": [values.min(), values.max()]}
    request["sides"] = sides_for(list(request["branches"][0]["state"]), state)[:MOST_SIDES]
    diagram.draw(sheet, request | {"oscillations": []})


def draw_table(sheet: Sheet, table: pd.DataFrame, show: str | None, state: str | None) -> None:
    if "diagram" in table.attrs and show:
        raise InputError(f"--show {show}: a bifurcation diagram shows only its branches")
    if "diagram" in table.attrs:
        draw_branches(sheet, table, state)
    elif {"start", "t"} <= set(table.columns):
        draw_paths(sheet, table, show, state)
    else:
        raise InputError("plot draws only the tables that `trace` and `bifurcations` return")
