"""The pendulum's basin fractions by pybasin, with its JAX solver on the CPU."""

import importlib
import logging
import time
from typing import Any

import numpy as np


def resting_share(starts: int) -> tuple[float, float]:
    """The share of starts that come to rest, and the seconds that it took."""
    jnp = importlib.import_module("jax.numpy")
    pybasin = importlib.import_module("pybasin")
    solvers = importlib.import_module("pybasin.solvers")
    samplers = importlib.import_module("pybasin.sampler")

    logging.disable(logging.INFO)

    def rates(_self: Any, _t: Any, y: Any, _parameters: Any) -> Any:
        return jnp.array([y[1], 0.5 - 0.1 * y[1] - jnp.sin(y[0])])

    def describe(_self: Any) -> str:
        return "pendulum"

    pendulum = type("Pendulum", (solvers.JaxODESystem,), {"ode": rates, "get_str": describe})
    began = time.perf_counter()
    estimator = pybasin.BasinStabilityEstimator(
        ode_system=pendulum({"torque": 0.5}),
        sampler=samplers.UniformRandomSampler([-2.6179939, -10], [3.6651914, 10], device="cpu"),
        n=starts,
        # Its default solver, but with no cache of results.
        solver=solvers.JaxSolver(
            t_span=(0, 1000), t_steps=1000, t_eval=(850, 1000), device="cpu", cache_dir=None
        ),
    )
    estimator.run()
    seconds = time.perf_counter() - began
    return float(np.mean(np.abs(np.asarray(estimator.solution.y[-1, :, 1])) < 0.1)), seconds
