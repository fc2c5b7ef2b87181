"""Drives the program as a user would, in a folder of the test's own."""

import os
import subprocess
from pathlib import Path

import h5py
import pytest

ROOT = Path(__file__).resolve().parents[2]
EXECUTABLE = Path(os.environ.get("ECOSWEEP_EXECUTABLE", ROOT / "build/ecosweep")).absolute()
PATIENCE = 120  # Seconds. It only keeps a hang from stalling the suite.

SWEEPS = {
    # Prey alone, coexistence and a cycle.
    "predation": """
        title = "Prey μ and predators"
        [model]
        equations = '''
        x' = x*(1 - x/K) - x*y/(1 + x)
        y' = x*y/(1 + x) - m*y
        '''
        [parameters]
        K = { from = 0.5, to = 6, points = 24, scale = "log" }
        m = { from = 0.3, to = 0.7, points = 20 }
        [initial]
        x = { from = 0.1, to = "K" }
        y = { from = 0.1, to = 1 }
        [run]
        samples = 8
    """,
    # One point, whose starts above A persist and whose others die out.
    "allee": """
        [model]
        equations = "x' = x*(x - A)*(1 - x)"
        [parameters]
        A = 0.25
        [initial]
        x = { from = 0, to = 1 }
        [run]
        samples = 4096
    """,
    # One point, whose starts differ in a conserved total. Two branches of equilibria run along it.
    "contagion": """
        [model]
        equations = '''
        cases = 0.5*S*I*(1 + 10*I) + 0.002*S
        S' = I - cases
        I' = cases - I
        '''
        [initial]
        S = { from = 0.1, to = 1.2, points = 40 }
        I = { from = 0, to = 1.2, points = 30 }
    """,
}


class Program:
    path = EXECUTABLE

    def __init__(self):
        self.children = []

    def __call__(self, *words, status=0, before=(), **options):
        command = [str(word) for word in (*before, self.path, *words)]
        done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, **options)
        assert done.returncode == status, done.stderr
        return done

    def start(self, *words):
        environment = {**os.environ, "ECOSWEEP_PROGRESS": "1"}
        child = subprocess.Popen(
            [self.path, *words], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, env=environment
        )
        self.children.append(child)
        return child

    def start_working(self, *words):
        """Start a run, and return once it has finished a tile."""
        child = self.start(*words)
        assert any(line.startswith("progress") and line.split()[1] != "0" for line in child.stderr)
        return child

    @staticmethod
    def values(path):
        """Every attribute and every stored number, in a form that compares bit for bit."""
        with h5py.File(path) as file:
            stored = {
                name: (data.shape, data[()].tobytes()) for name, data in file.items() if name != "state"
            }
            return {**file.attrs, **stored}


@pytest.fixture
def program(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("NO_COLOR", "FORCE_COLOR", "ECOSWEEP_PROGRESS"):
        monkeypatch.delenv(name, raising=False)
    for name, text in SWEEPS.items():
        Path(f"{name}.toml").write_text(text)
    driven = Program()
    yield driven
    for child in driven.children:
        child.kill()
        child.communicate()
