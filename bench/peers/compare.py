"""For tools/compare: compare.py BUILD OUTPUT [race] [odeint] [heyoka] [map] [pybasin]."""

import importlib.util
import json
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import h5py
import heyoka_peer
import matplotlib.pyplot as plt
import numpy as np
import pybasin_peer

BUILD, OUTPUT = Path(sys.argv[1]), Path(sys.argv[2])
# Its cost for each start grows with their number, so a subsample is the kinder measure.
PYBASIN_STARTS = 10_000
# Short turns in a random order share out the disturbances of a busy host.
SHUFFLED = (
    "--benchmark_min_time=0.05",
    "--benchmark_repetitions=9",
    "--benchmark_enable_random_interleaving=true",
)

Curves = dict[str, list[tuple[float, float]]]


def benchmarks(pattern: str, *flags: str) -> dict[str, dict[str, Any]]:
    """Each benchmark by name. Of repeated ones, the median."""
    command = [str(BUILD / "benchmarks"), f"--benchmark_filter={pattern}", "--benchmark_format=json", *flags]
    rows = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)["benchmarks"]
    return {row["run_name"]: row for row in rows if row.get("aggregate_name", "median") == "median"}


def run(name: str, *flags: str) -> float:
    """The seconds of a whole run, from the start of the process."""
    began = time.perf_counter()
    command = [str(BUILD / "ecosweep"), "run", str(OUTPUT / f"{name}.toml"), "-o", str(OUTPUT / f"{name}.h5")]
    subprocess.run([*command, "--force", "--quiet", *flags], check=True)
    return time.perf_counter() - began


def row(work: str, against: str, ratio: float, detail: str) -> None:
    print(f"| {work} | {against} | {ratio:.3g}x | {detail} |", flush=True)


def compare_odeint(model: str) -> None:
    rows = benchmarks(f"equal_error/{model}/", *SHUFFLED)
    speeds = {name.split("/")[-1]: values for name, values in rows.items()}
    # A stepper that accepts a step to NaN finishes quickly, with no answer.
    sound = [name for name, values in speeds.items() if name.startswith("odeint") and values["error"] < 1]
    stepper = max(sound, key=lambda name: speeds[name]["trajectories"])
    theirs = speeds[stepper]
    for name, ours in speeds.items():
        if name.startswith("lanes"):
            detail = (
                f"{1e6 / ours['trajectories']:.2f} µs; errors {ours['error']:.1e} and {theirs['error']:.1e}"
            )
            row(f"{model}, {name[6:]}", stepper, ours["trajectories"] / theirs["trajectories"], detail)


def work_precision(model: str) -> Curves:
    curves: Curves = {}
    for name, values in benchmarks(f"work_precision/{model}/", "--benchmark_min_time=0.05").items():
        curves.setdefault(name.split("/")[2], []).append((values["error"], 1 / values["trajectories"]))
    return curves


def compare_heyoka(model: str, curves: Curves) -> None:
    run(model, "--engine", "odeint", "--set", "run.samples=1024", "--set", "run.tolerance=1e-14")
    with h5py.File(OUTPUT / f"{model}.h5") as result:
        starts = np.stack([result[f"initial_{name}"][:] for name in result["state"].asstr()], axis=1)
        batch, curves["heyoka"] = heyoka_peer.curve(
            OUTPUT / f"{model}.toml", starts, result["final_state"][:]
        )
    rows = benchmarks(f"work_precision/{model}/lanes/1e-09", *SHUFFLED)
    ours = next(iter(rows.values()))
    errors, seconds = np.log(sorted(curves["heyoka"])).T
    theirs = np.exp(np.interp(np.log(ours["error"]), errors, seconds))
    row(
        model,
        f"heyoka, batches of {batch}",
        theirs * ours["trajectories"],
        f"both at error {ours['error']:.1e}",
    )


def draw(diagrams: dict[str, Curves]) -> None:
    figure, panels = plt.subplots(1, len(diagrams), figsize=(3.2 * len(diagrams), 3.6), layout="constrained")
    for panel, (model, curves) in zip(np.ravel(panels), diagrams.items(), strict=True):
        for name, points in curves.items():
            errors, seconds = np.transpose(points)
            panel.loglog(errors, 1e6 * seconds, "o-", markersize=3, label=name.replace("lanes", "ecosweep"))
        panel.set(title=model, xlabel="median relative error", ylabel="µs for one trajectory")
    figure.legend(*np.ravel(panels)[0].get_legend_handles_labels(), loc="outside lower center", ncols=6)
    figure.savefig(OUTPUT / "work-precision.png", dpi=80)


def compare_map() -> None:
    theirs = next(iter(benchmarks("regime_map/odeint").values()))
    one, two, ours = (np.median([run("regime_map", *flags) for _ in range(3)]) for flags in THREADS)
    with h5py.File(OUTPUT / "regime_map.h5") as result:
        capacity, prey = result["K"][:][:, None], result["m"][:] / (1.25 - result["m"][:])
        right = np.mean(
            result["regime"][:] == np.select([capacity < prey, capacity < 1 + 2 * prey], [2, 3], 5)
        )
        ratio = result["outcome"].size / theirs["trajectories"] / ours
    against = f"Odeint to t = {theirs['horizon']:.0f}, {theirs['right']:.2%} of cells right"
    row("regime map, whole", against, float(ratio), f"{ours:.2f} s; {right:.3%} of cells right")
    row("regime map, two threads", "one thread", float(one / two), f"{two:.2f} s and {one:.2f} s")


def compare_pybasin() -> None:
    ours = float(np.median([run("pendulum") for _ in range(3)]))
    with h5py.File(OUTPUT / "pendulum.h5") as result:
        resting, starts = result["attractor_fraction"][0], result["outcome"].size
    pybasin_peer.resting_share(PYBASIN_STARTS)  # Leaves out what it imports and compiles once.
    share, seconds = pybasin_peer.resting_share(PYBASIN_STARTS)
    detail = f"{ours:.2f} s; {resting:.3f} and {share:.3f} at rest"
    row(
        "pendulum, whole",
        f"pybasin on {PYBASIN_STARTS} starts",
        seconds * starts / PYBASIN_STARTS / ours,
        detail,
    )


THREADS = (("--threads", "1"), ("--threads", "2"), ())


def main() -> None:
    parts = sys.argv[3:] or ["race", "odeint", "heyoka", "map", "pybasin"]
    subprocess.run([BUILD / "benchmarks", "--sweeps", OUTPUT], check=True)
    models = [path.stem for path in sorted(OUTPUT.glob("*.toml")) if "until" in path.read_text()]
    if "race" in parts:
        race = Path(__file__).parents[1] / "race" / "race.py"
        subprocess.run([sys.executable, race, BUILD / "ecosweep", OUTPUT], check=True)
    print("\n| work | against | ratio | detail |\n|---|---|---|---|")
    if "odeint" in parts:
        for model in models:
            compare_odeint(model)
    if "heyoka" in parts:
        diagrams = {model: work_precision(model) for model in models}
        if importlib.util.find_spec("heyoka"):
            for model, curves in diagrams.items():
                compare_heyoka(model, curves)
        draw(diagrams)
    if "map" in parts:
        compare_map()
    if "pybasin" in parts and importlib.util.find_spec("pybasin"):
        compare_pybasin()


if __name__ == "__main__":
    main()
