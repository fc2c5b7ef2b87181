"""Map where an ecological model ends in extinction, coexistence, bistability or a cycle.

maps = ecosweep.run("herd.toml", set={"alpha": 0.6})  # an xarray.Dataset
ecosweep.plot(maps)                                   # a matplotlib Figure
"""

import importlib
from typing import TYPE_CHECKING, Any

__all__ = ["bifurcations", "equilibria", "open", "plot", "run", "trace"]

if TYPE_CHECKING:
    from ._analysis import bifurcations, equilibria, trace
    from ._pictures.result import plot
    from ._results import open, run

# Each is imported on first use: the `ecosweep` command starts here too, and xarray takes a second to load.
_MODULES = {
    "bifurcations": "_analysis",
    "equilibria": "_analysis",
    "open": "_results",
    "plot": "_pictures.result",
    "run": "_results",
    "trace": "_analysis",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return importlib.import_module("._program", __name__).call(["--version"]).split()[-1]
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_MODULES[name]}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
