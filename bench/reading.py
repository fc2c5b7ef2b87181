"""Times `match` and `resilience` on square maps of a bistable predator and prey.

PYTHONPATH=tools/python python3 bench/reading.py 256 512
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import ecosweep

EQUATIONS = """
x' = x*(1 - x/K) - y*x^2/(1 + x^2)
y' = 0.2*(birds + 0.02*x - y)
"""


def measure(name: str, path: Path) -> tuple[float, float]:
    """Seconds, and the peak memory in MB of this process or the program, whichever is more."""
    function = getattr(ecosweep, name)
    began = time.perf_counter()
    function(path)
    seconds = time.perf_counter() - began
    peaks = (resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return seconds, max(peaks) / 1024


def main() -> None:
    for side in map(int, sys.argv[1:] or ["512"]):
        sweep = {
            "model": {"equations": EQUATIONS},
            "parameters": {
                "K": {"from": 3, "to": 15, "points": side},
                "birds": {"from": 1, "to": 3, "points": side},
            },
            "initial": {"x": [0.1, 15], "y": "birds"},
        }
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "map.h5")
            ecosweep.run(sweep, output=path).close()
            for name in ("match", "resilience"):
                with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                    seconds, memory = pool.submit(measure, name, path).result()
                print(f"{name:10} {side} × {side}: {seconds:5.1f} s, {memory:4.0f} MB", flush=True)


if __name__ == "__main__":
    main()
