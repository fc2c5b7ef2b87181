"""Integrates an ensemble's starts with heyoka's batch mode, on one core."""

import importlib
import math
import time
import tomllib
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def system_of(sweep: dict[str, Any], heyoka: Any) -> list[tuple[Any, Any]]:
    """The benchmarks' equations define each helper before its use, and are then Python too."""
    states = {name: heyoka.expression(name) for name in sweep["initial"]}
    names = {name: getattr(heyoka, name) for name in ("sqrt", "exp", "cos")}
    names |= {**states, "t": heyoka.time, "pi": math.pi}
    system = []
    for line in filter(None, sweep["model"]["equations"].splitlines()):
        left, right = (side.strip() for side in line.split("="))
        names[left] = eval(right, names)
        if left.endswith("'"):
            system.append((states[left[:-1]], names[left]))
    return system


def integrate(path: Path, starts: Array, tolerance: float, batch: int) -> tuple[Array, float]:
    """The final states, and the seconds for one trajectory. Only the calls that integrate are timed."""
    heyoka = importlib.import_module("heyoka")
    sweep = tomllib.loads(path.read_text())
    integrator = heyoka.taylor_adaptive_batch(
        system_of(sweep, heyoka), starts[:batch].T.copy(), tol=tolerance, fast_math=True, compact_mode=False
    )
    until = float(sweep["run"]["until"])
    ends = np.empty_like(starts)
    seconds = 0.0
    for first in range(0, len(starts), batch):
        integrator.set_time(0.0)
        integrator.state[:] = starts[first : first + batch].T
        began = time.perf_counter()
        integrator.propagate_until(until)
        seconds += time.perf_counter() - began
        ends[first : first + batch] = integrator.state.T
    return ends, seconds / len(starts)


def curve(path: Path, starts: Array, reference: Array) -> tuple[int, list[tuple[float, float]]]:
    """The best batch size, and its median error and seconds for one trajectory at each tolerance."""
    # A large system takes minutes to compile in the widest batches.
    batches = (4, 8, 16, 32) if starts.shape[1] < 10 else (8, 16)
    best = min(batches, key=lambda batch: min(integrate(path, starts, 1e-9, batch)[1] for _ in range(3)))
    points = []
    for tolerance in (1e-5, 1e-7, 1e-9, 1e-11, 1e-13):
        runs = [integrate(path, starts, tolerance, best) for _ in range(3)]
        error = np.median(np.max(np.abs(runs[0][0] / reference - 1), axis=1))
        points.append((float(error), float(np.median([seconds for _, seconds in runs]))))
    return best, points
