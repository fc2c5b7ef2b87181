"""Asks ecosweep, and reads its verdicts with h5py."""

import subprocess
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np

from .model import Model, Start

PATIENCE = 60  # Seconds for one model.


class RefusalError(Exception):
    """The program gave no result."""


@dataclass(frozen=True)
class Verdict:
    """What the result says of one trajectory. The figures are those of its attractor, if it has one."""

    start: list[float]
    outcome: str
    slot: int
    stable: bool
    continuum: bool
    survives: list[bool]
    mean: list[float]
    low: list[float]
    high: list[float]
    period: float


@dataclass(frozen=True)
class Point:
    value: float
    regime: str
    verdicts: list[Verdict]


def starts_of(file: h5py.File, model: Model, starts: Mapping[str, Start], value: float) -> list[list[float]]:
    """In the order of the file: by the axis of starts, if there is one, and then by sample."""
    sampled = {name: file[f"initial_{name}"][()] for name, each in starts.items() if isinstance(each, tuple)}
    axis = next((each for each in starts.values() if isinstance(each, list)), [0.0])
    rows = []
    for entry in axis:
        for sample in range(model.samples if sampled else 1):
            known = model.at(value) | {name: float(values[sample]) for name, values in sampled.items()}
            known |= {name: entry for name, each in starts.items() if isinstance(each, list)}
            known |= {name: float(each) for name, each in starts.items() if isinstance(each, int | float)}
            for name, each in starts.items():
                if isinstance(each, str):
                    known[name] = float(eval(each, {}, known))
            rows.append([known[name] for name in model.states])
    return rows


def read(path: Path, model: Model, axis: list[float], starts: Mapping[str, Start]) -> list[Point]:
    with h5py.File(path) as file:
        meanings = file["outcome"].attrs["flag_meanings"]
        meanings = meanings.decode() if isinstance(meanings, bytes) else meanings
        names = dict(zip(file["outcome"].attrs["flag_values"], meanings.split(), strict=True))
        kept = [name for name in file if name.startswith(("attractor_", "regime", "outcome", "basin"))]
        data = {name: file[name][()] if len(axis) > 1 else np.array([file[name][()]]) for name in kept}
        points = []
        for place, value in enumerate(axis):
            here = {name.removeprefix("attractor_"): data[name][place] for name in data if "_" in name}
            rows = starts_of(file, model, starts, value)
            verdicts = [
                Verdict(
                    start,
                    names[code],
                    int(slot),
                    bool(here["stable"][slot]),
                    bool(here["continuum"][slot]),
                    (here["survives"][slot] != 0).tolist(),
                    here["mean"][slot].tolist(),
                    here["min"][slot].tolist(),
                    here["max"][slot].tolist(),
                    float(here["period"][slot]),
                )
                for start, code, slot in zip(
                    rows, data["outcome"][place].ravel(), data["basin"][place].ravel(), strict=True
                )
            ]
            points.append(Point(value, names[data["regime"][place]], verdicts))
    return points


def ask(program: Path, model: Model, axis: list[float], starts: Mapping[str, Start]) -> list[Point]:
    with tempfile.TemporaryDirectory(prefix="audit-") as folder:
        sweep, result = Path(folder, "sweep.toml"), Path(folder, "sweep.h5")
        sweep.write_text(model.sweep_file(axis, starts))
        command = [str(program), "run", str(sweep), "-o", str(result), "--threads", "1", "--quiet"]
        try:
            done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
        except subprocess.TimeoutExpired:
            raise RefusalError(f"no result in {PATIENCE} s") from None
        if done.returncode:
            raise RefusalError(f"exit status {done.returncode}: {done.stderr.strip()}")
        return read(result, model, axis, starts)
