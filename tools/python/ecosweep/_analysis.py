"""Equilibria, bifurcations, trajectories and the evidence for verdicts, as tables."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ._errors import InputError
from ._sweep import Sweep, at_flags, call_with_sweep

HOPF_FIELDS = ("frequency", "lyapunov_coefficient", "criticality")


def as_row(entry: Mapping[str, Any]) -> dict[str, Any]:
    """Give the parameter and each state a column. One named like a field becomes `state_type`, say."""
    fields = {key: value for key, value in entry.items() if key not in ("parameter", "state")}
    named = {
        f"{group}_{name}" if name in fields else name: np.nan if value is None else value
        for group in ("parameter", "state")
        for name, value in entry.get(group, {}).items()
    }
    return named | fields


def as_table(entries: list[dict[str, Any]], columns_if_empty: list[str]) -> pd.DataFrame:
    return pd.DataFrame(map(as_row, entries)) if entries else pd.DataFrame(columns=columns_if_empty)


def equilibria(
    sweep: Sweep, *, set: Mapping[str, Any] | None = None, at: Mapping[str, float] | None = None
) -> pd.DataFrame:
    """Every equilibrium at one parameter point, one a row.

    The columns are the states, then the keys of `ecosweep equilibria --json`. `eigenvalues`, `characteristic`
    and `hurwitz` hold arrays.

    >>> ecosweep.equilibria("allee", set={"K_a": 3})[["x", "stable"]]
    """
    entries = json.loads(call_with_sweep("equilibria", sweep, set, ["--json", *at_flags(at)]))["equilibria"]
    for entry in entries:
        entry["eigenvalues"] = np.array(entry["eigenvalues"], dtype=float).reshape(-1, 2) @ [1, 1j]
        for name in ("characteristic", "hurwitz"):
            entry[name] = np.array(entry[name], dtype=float)
    return as_table(entries, ["stable", "type", "eigenvalues", "characteristic", "hurwitz"])


def bifurcations(
    sweep: Sweep, *, set: Mapping[str, Any] | None = None, at: Mapping[str, float] | None = None
) -> pd.DataFrame:
    """The bifurcations along the sweep's one parameter axis, one a row.

    The columns are the parameter, the states, then the keys of `ecosweep bifurcations --json`. Those that
    only a Hopf point has are NaN in other rows. `branches` and `plot` take the table.

    >>> points = ecosweep.bifurcations("allee", set={"K_a": [1, 15]})
    """
    diagram = json.loads(call_with_sweep("bifurcations", sweep, set, ["--json", *at_flags(at)]))
    entries = [
        entry | {name: np.nan for name in HOPF_FIELDS if entry.get(name) is None}
        for entry in diagram["bifurcations"]
    ]
    table = as_table(entries, ["type", *HOPF_FIELDS])
    table.attrs["diagram"] = json.dumps(diagram)  # As text, which pandas copies and compares cheaply.
    return table


def diagram_of(table: pd.DataFrame) -> dict[str, Any]:
    if "diagram" not in table.attrs:
        raise InputError("this table holds no branches; pass it as `ecosweep.bifurcations` returned it")
    return json.loads(table.attrs["diagram"])


def branches(points: pd.DataFrame) -> pd.DataFrame:
    """The branches of equilibria behind a table from `bifurcations`, one point of a branch a row.

    The columns are the parameter, the states, `branch`, which numbers each stretch of one stability, and
    `stability`: "stable", "unstable" or "neutral".

    >>> lines = ecosweep.branches(ecosweep.bifurcations("allee", set={"K_a": [1, 15]}))
    >>> lines[lines.stability == "stable"].groupby("branch").x.max()
    """
    tables = [
        pd.DataFrame(as_row({"branch": number, **branch}))
        for number, branch in enumerate(diagram_of(points)["branches"])
    ]
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=["branch", "stability"])


def trace(
    sweep: Sweep, *, set: Mapping[str, Any] | None = None, at: Mapping[str, float] | None = None
) -> pd.DataFrame:
    """The trajectories from the sweep's starts at one parameter point: `start`, `t`, then the states.

    They run until they have settled, or to the time that `set={"run.until": 100}` gives.

    >>> paths = ecosweep.trace("allee", set={"initial.x": [1, 3]})
    >>> ecosweep.plot(paths)
    """
    header, *rows = call_with_sweep("trace", sweep, set, at_flags(at)).splitlines()
    states = ["state_start" if name == "start" else name for name in header.split(",")[2:]]
    values = np.loadtxt(rows, delimiter=",", ndmin=2).reshape(-1, 2 + len(states))
    return pd.DataFrame(values, columns=["start", "t", *states]).astype({"start": int})


def explain(
    sweep: Sweep, *, set: Mapping[str, Any] | None = None, at: Mapping[str, float] | None = None
) -> pd.DataFrame:
    """How each start at one parameter point got its verdict, one a row.

    The columns are the states at first, then the keys of `starts` in `ecosweep explain --json`: the stopping
    `rule`, its `numbers`, and the rules that were `tried` before.

    >>> maps = ecosweep.run("allee", set={"K_a": [1, 2, 4]})
    >>> ecosweep.explain(maps, at={"K_a": 2})[["x", "outcome", "rule", "steps"]]
    """
    return as_table(
        json.loads(call_with_sweep("explain", sweep, set, ["--json", *at_flags(at)]))["starts"], []
    )
