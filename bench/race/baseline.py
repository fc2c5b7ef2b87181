"""The Odeint loop for one map: compiles it, runs it on a sample of a result's trajectories, and scores it."""

import ast
import subprocess
import tomllib
from pathlib import Path
from typing import Any, NamedTuple

import h5py
import numpy as np
from numpy.typing import NDArray

HERE = Path(__file__).resolve().parent
Array = NDArray[Any]
EQUILIBRIA, OSCILLATIONS, CHAOS = (1, 2, 3, 4), (5, 6, 7, 9), 8  # Codes of outcomes.


class Loop(NamedTuple):
    stepper: str
    horizon: float
    relative: float
    absolute: float


class ToCpp(ast.NodeTransformer):
    """Leaves a formula that reads alike in Python and C++."""

    def visit_Constant(self, node: ast.Constant) -> ast.AST:
        return ast.Constant(float(str(node.value)))

    def visit_Name(self, node: ast.Name) -> ast.AST:
        return ast.Name(f"of_{node.id}")

    def visit_Call(self, node: ast.Call) -> ast.AST:
        return ast.Call(node.func, [self.visit(argument) for argument in node.args], [])

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        left, right = self.visit(node.left), self.visit(node.right)
        if isinstance(node.op, ast.Pow):  # The compiler makes a product of a square.
            return ast.Call(ast.Name("pow"), [left, right], [])
        return ast.BinOp(left, node.op, right)


def model_header(sweep: dict[str, Any], states: list[str], swept: list[str]) -> str:
    values = {"pi": "M_PI", "t": "time"} | sweep.get("parameters", {})
    values |= {name: f"swept[{k}]" for k, name in enumerate(swept)}
    values |= {name: f"x[{k}]" for k, name in enumerate(states)}
    lines = [f"const double of_{name} = {value};" for name, value in values.items()]
    for equation in sweep["model"]["equations"].strip().splitlines():
        left, right = (side.strip() for side in equation.split("="))
        place = f"rate[{states.index(left[:-1])}]" if left[-1] == "'" else f"const double of_{left}"
        lines.append(f"{place} = {ast.unparse(ToCpp().visit(ast.parse(right.replace('^', '**'))))};")
    return (
        f"constexpr int kStates = {len(states)}, kSwept = {len(swept)};\n"
        "inline void rates(const double* swept, const double* __restrict x, double* __restrict rate,\n"
        "                  double time) {\n" + "\n".join(lines) + "\n}\n"
    )


class Baseline:
    def __init__(self, map_file: Path, result_file: Path, rules: dict[str, Any]) -> None:
        sweep = tomllib.loads(map_file.read_text())
        self.has_twin, self.compares_peaks = rules.get("exponent", False), rules.get("peaks", False)
        with h5py.File(result_file) as result:
            outcomes = result["outcome"][()]
            self.trajectories, self.without_verdict = outcomes.size, float(np.mean(outcomes >= 13))
            chosen = np.random.default_rng(0).choice(outcomes.size, rules["sample"], replace=False)
            cell = np.unravel_index(chosen, outcomes.shape)
            places = {
                Path(axis[0].name).name: k for axis, k in zip(result["outcome"].dims, cell, strict=True)
            }

            def column(name: str) -> Array:
                axes = [name] if name in places else [Path(axis[0].name).name for axis in result[name].dims]
                return np.asarray(result[name][()][tuple(places[axis] for axis in axes)])

            states = list(result["state"].asstr())
            swept = [name for name in sweep.get("parameters", {}) if name in result]
            self.jobs = np.stack([column(name) for name in swept + [f"initial_{x}" for x in states]], axis=1)
            end = (*cell[: result["regime"].ndim], result["basin"][()][cell])
            self.outcomes = outcomes[cell]
            self.survivors = result["attractor_survives"][()][end] == 1
            self.peaks = result["attractor_max"][()][end]

        folder = result_file.with_suffix("")
        folder.mkdir(exist_ok=True)
        self.program, header = folder / "loop", folder / "model.hpp"
        text = model_header(sweep, states, swept)
        is_built = (
            self.program.exists() and self.program.stat().st_mtime > (HERE / "loop.cpp").stat().st_mtime
        )
        if not is_built or header.read_text() != text:
            header.write_text(text)
            flags = ["-std=c++17", "-O3", "-march=native", "-fno-math-errno", "-DNDEBUG", "-w"]
            includes = [f"-I{folder}", f"-I{HERE.parents[1] / 'src'}"]
            subprocess.run(["g++", *flags, *includes, HERE / "loop.cpp", "-o", self.program], check=True)

    def run(self, loop: Loop) -> tuple[float, float]:
        """The seconds for a trajectory, and the share of labels that agree with the result's."""
        command = [str(word) for word in (self.program, *loop, int(self.has_twin))]
        output = subprocess.run(command, input=self.jobs.tobytes(), stdout=subprocess.PIPE, check=True).stdout
        numbers = np.frombuffer(output)
        with np.errstate(all="ignore"):
            return numbers[-1] / len(self.jobs), self.agreement(numbers[:-1].reshape(len(self.jobs), -1))

    def agreement(self, ends: Array) -> float:
        """At the thresholds for survival, oscillation and chaos that are best in hindsight."""
        count = self.survivors.shape[1]
        low, high, growth = ends[:, :count], ends[:, count:-1], ends[:, -1]
        swing = np.where(self.survivors, 1 - low / high, 0).max(axis=1)
        swings = swing > np.geomspace(1e-4, 0.8, 14)[:, None, None]
        diverges = growth > (np.geomspace(0.5, 30, 10) if self.has_twin else np.array([np.inf]))[:, None]
        kind_agrees = np.where(
            swings,
            np.where(diverges, self.outcomes == CHAOS, np.isin(self.outcomes, OSCILLATIONS)),
            np.isin(self.outcomes, EQUILIBRIA),
        ).reshape(-1, len(ends))
        if self.compares_peaks:
            kind_agrees &= (np.abs(high / self.peaks - 1) < 0.1).all(axis=1, where=self.survivors)
        size = self.jobs[:, -count:].max(axis=0)
        alive = high > np.geomspace(1e-40, 0.1, 79)[:, None, None] * size
        survivors_agree = (alive == self.survivors).all(axis=2)
        return float((survivors_agree.astype(float) @ kind_agrees.T).max() / len(ends))
