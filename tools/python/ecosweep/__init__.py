"""Map where an ecological model ends in extinction, coexistence, bistability or a cycle.

maps = ecosweep.run("herd.toml", set={"alpha": 0.6})  # an xarray.Dataset
ecosweep.plot(maps)                                   # a matplotlib Figure
"""

import importlib
from typing import TYPE_CHECKING, Any

__all__ = [
    "InputError",
    "bifurcations",
    "branches",
    "check",
    "critical_shock",
    "equilibria",
    "explain",
    "match",
    "models",
    "open",
    "plot",
    "resilience",
    "run",
    "table",
    "trace",
    "verify",
]

if TYPE_CHECKING:
    from ._analysis import bifurcations, branches, equilibria, explain, trace
    from ._errors import InputError
    from ._pictures.result import plot
    from ._reading.matching import match
    from ._reading.resilience import resilience
    from ._reading.shocks import critical_shock
    from ._reading.tables import table
    from ._reports import check, models, verify
    from ._results import open, run

# Each is imported on first use: the `ecosweep` command starts here too, and xarray takes a second to load.
_MODULES = {
    "InputError": "_errors",
    "bifurcations": "_analysis",
    "branches": "_analysis",
    "check": "_reports",
    "critical_shock": "_reading.shocks",
    "equilibria": "_analysis",
    "explain": "_analysis",
    "match": "_reading.matching",
    "models": "_reports",
    "open": "_results",
    "plot": "_pictures.result",
    "resilience": "_reading.resilience",
    "run": "_results",
    "table": "_reading.tables",
    "trace": "_analysis",
    "verify": "_reports",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return importlib.import_module("._program", __name__).call(["--version"]).split()[-1]
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_MODULES[name]}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
