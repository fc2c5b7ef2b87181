"""Integrates a model with scipy's DOP853, in the logarithms of its states and with its rates compiled."""

import ast
import ctypes
import hashlib
import os
import subprocess
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import ode

from .model import Model

Array = NDArray[Any]

CAPACITY = 400_000  # Steps in one call.
OPENING = 1e-3  # The time for which states that start at 0 are integrated as they are, to see which are fed.
STEPS_PER_SEASON = 8  # At least, so that no step passes over a season.
STIFFNESS_SUSPECTED = -4  # DOP853's return code. It can go on, in short steps.
OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Gt: ">", ast.Lt: "<"}
FUNCTIONS = {"max": "fmax", "min": "fmin", "mod": "fmod"}


class IntegrationError(Exception):
    """The integrator could not go on."""


def c_expression(node: ast.expr) -> str:
    match node:
        case ast.Constant(value=int() | float() as value):
            return repr(float(value))
        case ast.Name(id=name):
            return f"v_{name}"
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return f"(-{c_expression(operand)})"
        case ast.BinOp(left=left, op=ast.Pow(), right=right):
            return f"pow({c_expression(left)}, {c_expression(right)})"
        case ast.BinOp(left=left, op=op, right=right) | ast.Compare(left=left, ops=[op], comparators=[right]):
            return f"({c_expression(left)} {OPERATORS[type(op)]} {c_expression(right)})"
        case ast.Call(func=ast.Name(id="choose"), args=[test, yes, no]):
            return f"({c_expression(test)} ? {c_expression(yes)} : {c_expression(no)})"
        case ast.Call(func=ast.Name(id=name), args=arguments):
            return f"{FUNCTIONS.get(name, name)}({', '.join(map(c_expression, arguments))})"
    raise ValueError(f"no C for {ast.unparse(node)}")


def c_source(model: Model, parameters: Sequence[str]) -> str:
    """The complement of a share is a further state, so that it can be as rare as the share can."""

    def translated(formula: str) -> str:
        for share in model.shares:
            formula = formula.replace(f"(1 - {share})", f"rest_{share}")
        return c_expression(ast.parse(formula.replace("if(", "choose("), mode="eval").body)

    rates = model.rates | {f"rest_{share}": f"-({model.rates[share]})" for share in model.shares}
    states = list(rates)
    body = ["const double v_pi = M_PI;"]
    for group in filter(None, [model.simplex, *((share, f"rest_{share}") for share in model.shares)]):
        members = [f"x[{states.index(name)}]" for name in group]
        body += [f"{{ const double sum = {' + '.join(members)};", *(f"{x} /= sum;" for x in members), "}"]
    body += [f"const double v_{name} = x[{place}];" for place, name in enumerate(states)]
    body += [f"const double v_{name} = p[{place}];" for place, name in enumerate(parameters)]
    body += [f"const double v_{name} = {translated(formula)};" for name, formula in model.helpers.items()]
    body += [f"f[{place}] = {translated(formula)};" for place, formula in enumerate(rates.values())]
    return "\n".join(
        [
            "#include <math.h>",
            f"enum {{ STATES = {len(states)}, PARAMETERS = {len(parameters)}, CAPACITY = {CAPACITY} }};",
            "static void formulas(double v_t, double* x, const double* p, double* f) {",
            *body,
            "}",
            Path(__file__).with_name("rates.c").read_text(),
        ]
    )


def compiled(source: str, folder: Path) -> ctypes.CDLL:
    library = folder.absolute() / f"{hashlib.sha256(source.encode()).hexdigest()[:20]}.so"
    if not library.exists():
        partial = library.with_suffix(f".{os.getpid()}")
        flags = ["-O2", "-fno-math-errno", "-shared", "-fPIC", "-x", "c", "-", "-lm", "-o", str(partial)]
        subprocess.run([os.environ.get("CC", "cc"), *flags], input=source, text=True, check=True)
        partial.replace(library)
    return ctypes.CDLL(str(library))


def as_callback(function: Any) -> Any:
    """A capsule, which scipy calls at the speed of C; or a Python function where this scipy takes none."""
    new_capsule = ctypes.pythonapi.PyCapsule_New
    new_capsule.restype, new_capsule.argtypes = ctypes.py_object, [ctypes.c_void_p] * 3
    if hasattr(ode(None).set_integrator("dop853")._integrator.runner, "_cpointer"):
        return new_capsule(ctypes.cast(function, ctypes.c_void_p), None, None)

    def call(time: float, state: Array) -> Array:
        slopes = np.empty_like(state)
        function(None, ctypes.byref(ctypes.c_double(time)), state.ctypes, slopes.ctypes)
        return slopes

    return call


@dataclass(frozen=True)
class Stretch:
    """The steps of part of a trajectory: times, the logarithms of the states, and their rates."""

    t: Array
    u: Array
    slopes: Array

    def __getitem__(self, steps: slice) -> "Stretch":
        return Stretch(self.t[steps], self.u[steps], self.slopes[steps])

    def at(self, times: Array) -> Array:
        """The logarithms between steps, by cubic Hermite interpolation."""
        before = np.clip(np.searchsorted(self.t, times) - 1, 0, len(self.t) - 2)
        width = (self.t[before + 1] - self.t[before])[:, None]
        s = (times - self.t[before])[:, None] / width
        rise = self.u[before + 1] - self.u[before]
        first, second = width * self.slopes[before] - rise, rise - width * self.slopes[before + 1]
        return self.u[before] + s * rise + s * (1 - s) * ((1 - s) * first + s * second)

    def means(self) -> Array:
        """Of the states themselves, by the trapezoidal rule with its end correction."""
        x, width = np.exp(self.u), np.diff(self.t)[:, None]
        areas = width * (x[1:] + x[:-1]) / 2 - width**2 * np.diff(x * self.slopes, axis=0) / 12
        return areas.sum(axis=0) / (self.t[-1] - self.t[0])


class Integrator:
    def __init__(self, model: Model, folder: Path) -> None:
        self.model = model
        self.steps = 0
        self._names = list(model.at(0))
        library = compiled(c_source(model, self._names), folder)
        self._size = size = len(model.rates) + len(model.shares)

        def shared(name: str, kind: Any, count: int = 1) -> Array:
            return np.ctypeslib.as_array((kind * count).in_dll(library, name))

        self.absent = shared("absent", ctypes.c_int, size)
        self._parameters = shared("parameters", ctypes.c_double, len(self._names))
        self._in_logarithms = shared("in_logarithms", ctypes.c_int)
        self._absent_was_fed = shared("absent_was_fed", ctypes.c_int)
        self._recorded = shared("recorded", ctypes.c_int)
        self._record = shared("record", ctypes.c_double, CAPACITY * (1 + 2 * size)).reshape(CAPACITY, -1)
        self._solver = ode(as_callback(library.rates))

    def begin(
        self, parameters: Mapping[str, float], start: Sequence[float], tolerance: float
    ) -> tuple[float, Array]:
        """Set up for one trajectory, and return its first time and logarithms."""
        self._parameters[:] = [parameters[name] for name in self._names]
        x = np.array([*start, *(1 - start[self.model.states.index(name)] for name in self.model.shares)])
        time = 0.0
        if not x.all():
            self._in_logarithms[0] = 0
            self._solver.set_integrator("dop853", rtol=tolerance, atol=1e-30, first_step=OPENING / 16)
            with warnings.catch_warnings(action="ignore"):
                time, x = OPENING, self._solver.set_initial_value(x, 0).integrate(OPENING)
            if not (self._solver.successful() and np.all(x >= 0)):
                raise IntegrationError("no solution from the start")
        self._in_logarithms[0], self._absent_was_fed[0], self.absent[:], self.steps = 1, 0, x == 0, 0
        longest = (self.model.forcing_period or 0) / STEPS_PER_SEASON
        self._solver.set_integrator(
            "dop853", rtol=tolerance / 100, atol=tolerance, nsteps=CAPACITY, max_step=longest
        )
        return time, np.log(np.where(x == 0, 1, x))

    def follow(self, time: float, u: Array, until: float) -> Stretch:
        self._recorded[0] = 0
        with warnings.catch_warnings(action="ignore"):
            while True:
                u = self._solver.set_initial_value(u, time).integrate(until)
                time = self._solver.t
                if self._solver.get_return_code() != STIFFNESS_SUSPECTED or self._recorded[0] == CAPACITY:
                    break
        if not self._solver.successful() or self._recorded[0] == CAPACITY or not np.isfinite(u).all():
            raise IntegrationError("the integrator gave up")
        if self._absent_was_fed[0]:
            raise IntegrationError("a state at 0 is fed later, or its rate is not a number")
        self.steps += int(self._recorded[0])
        rows = self._record[: self._recorded[0]].copy()
        return Stretch(rows[:, 0], rows[:, 1 : 1 + self._size], rows[:, 1 + self._size :])
