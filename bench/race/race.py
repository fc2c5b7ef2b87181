"""Races ecosweep against an Odeint loop on the maps of bench/maps, each on one thread.

    race.py EXECUTABLE OUTPUT_FOLDER [--tune] [MAP]...

With --tune it first seeks the cheapest loop, and prints that entry for bench/maps/loops.toml.
"""

import itertools
import os
import statistics
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import Any

from baseline import Baseline, Loop

MAPS = Path(__file__).resolve().parents[1] / "maps"
ROUNDS = 3


def tune(baseline: Baseline, rules: dict[str, Any]) -> Loop:
    """The cheapest loop that agrees on the share asked for. Horizons grow from an eighth of the entry's."""
    cheapest, best = 0.03, None
    steppers = rules.get("steppers", ["dopri5"])
    for stepper, relative, absolute in itertools.product(steppers, (1e-4, 1e-3, 1e-5, 1e-6), (1e-9, 1e-300)):
        for step in range(24):
            loop = Loop(stepper, float(f"{rules['horizon'] / 8 * 1.25**step:.3g}"), relative, absolute)
            seconds, share = baseline.run(loop)
            if seconds >= cheapest:
                break
            if share >= rules["share"]:
                cheapest, best = seconds, loop
                break
    if best is None:
        sys.exit(f"No loop agrees on {rules['share']:.0%} of the sample.")
    print("\n".join(f"{key} = {value!r}" for key, value in best._asdict().items()), flush=True)
    return best


def processor_seconds(command: list[str]) -> float:
    before = os.times()
    subprocess.run(command, check=True)
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system


def race(executable: str, output: Path, name: str, rules: dict[str, Any], tuning: bool) -> float:
    """Prints the map's row, and returns its ratio: the median of some rounds, in which the two take turns."""
    map_file, result = MAPS / f"{name}.toml", output / f"{name}.h5"
    command = [executable, "run", str(map_file), "-o", str(result), "--force", "--quiet", "--threads", "1"]
    processor_seconds(command)
    baseline = Baseline(map_file, result, rules)
    loop = tune(baseline, rules) if tuning else Loop(*(rules[key] for key in Loop._fields))
    rounds = []
    for _ in range(ROUNDS):
        ours = processor_seconds(command) / baseline.trajectories
        theirs, share = baseline.run(loop)
        rounds.append((theirs / ours, ours, theirs))
    ratio, ours, theirs = statistics.median_low(rounds)
    figures = f"{ours * 1e6:.3g} | {theirs * 1e6:.3g} | {ratio:.1f}× | {share:.1%}"
    print(f"| {name} | {figures} | {baseline.without_verdict:.3%} |", flush=True)
    return ratio


def main() -> None:
    words = [word for word in sys.argv[1:] if word != "--tune"]
    loops = tomllib.loads((MAPS / "loops.toml").read_text())
    if len(words) < 2 or not set(words[2:]) <= set(loops):
        sys.exit(f"{__doc__}\nThe maps are {', '.join(loops)}.")
    print("| map | ecosweep, µs | the loop, µs | ratio | agree | no verdict |\n|---|---|---|---|---|---|")
    ratios = [
        race(words[0], Path(words[1]), name, loops[name], "--tune" in sys.argv) for name in words[2:] or loops
    ]
    print(f"\nGeometric mean {statistics.geometric_mean(ratios):.1f}×, least {min(ratios):.1f}×.")


if __name__ == "__main__":
    main()
