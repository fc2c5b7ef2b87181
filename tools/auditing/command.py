"""Draws seeded random models, runs ecosweep on them, and judges each verdict by long scipy integrations.

Prints the shares of trajectories that are right, wrong, without a verdict and not judged, and writes a small
sweep file for each fault. Judgements are kept, so another build is audited for the cost of running it.
The exit status is 1 if a verdict is wrong or a model is refused.
"""

import argparse
import os
import re
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from .audit import NO_VERDICT, NOT_JUDGED, STANDINGS, WRONG, Report, audit, small_sweep
from .families import draw

BUILD = Path(__file__).resolve().parents[2] / "build"


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "tools/audit", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("--seed", type=int, nargs="+", default=[1], help="one or more (default 1)")
    add("--models", type=int, default=200, help="for each seed (default 200)")
    add("--skip", type=int, default=0, help="leave out this many of the first models")
    add("--only", default="", metavar="PATTERN", help="only models with this in their SEED-NUMBER-FAMILY")
    add("--points", type=int, default=8, help="parameter values for each model (default 8)")
    add("--starts", type=int, default=8, help="starts at each (default 8)")
    add("--program", type=Path, default=os.environ.get("ECOSWEEP_EXECUTABLE", BUILD / "ecosweep"))
    add("--cache", type=Path, default=BUILD / "audit/cache", help="the folder of judgements")
    add("--output", type=Path, default=BUILD / "audit/faults", help="the folder for sweep files")
    add("--jobs", type=int, default=os.cpu_count())
    options = parser.parse_args(arguments)
    if min(options.points, options.starts, options.jobs) < 1:
        parser.error("--points, --starts and --jobs are at least 1")
    if not os.access(options.program, os.X_OK):
        parser.error(f"{options.program} is not a program: build it, or name one with --program")
    return options


def write_faults(report: Report, options: argparse.Namespace) -> None:
    """A line and a sweep file for each kind of fault in the model."""
    model = report.model
    for earlier in options.output.glob(f"{model.name}.*toml"):
        earlier.unlink()
    if report.refusal:
        path = options.output / f"{model.name}.toml"
        path.write_text(model.sweep_file(model.axis, model.starts))
        print(f"refused: {path}: {report.refusal}", flush=True)
    faults = [case for case in report.cases if case.standing in (WRONG, NO_VERDICT)]
    for remark, count in Counter(case.remark for case in faults).items():
        case = next(each for each in faults if each.remark == remark)
        path = options.output / f"{model.name}.{remark.replace(' ', '-')}.toml"
        path.write_text(small_sweep(model, case, options.program, options.cache))
        print(f"{case.standing}: {count} of {len(report.cases)}: {path}", flush=True)


def summary(reports: Sequence[Report]) -> str:
    cases = [case for report in reports for case in report.cases]

    def row(name: str, count: int) -> str:
        return f"  {count:7} {count / max(len(cases), 1):8.2%}  {name}"

    lines = [f"{len(reports)} models, {len(cases)} trajectories"]
    for standing in STANDINGS:
        remarks = Counter(case.remark for case in cases if case.standing == standing)
        lines.append(row(standing, remarks.total()))
        if standing in (WRONG, NO_VERDICT, NOT_JUDGED):
            lines += [row(f"    {remark}", count) for remark, count in remarks.most_common()]
    lines.append("The ends, as judged")
    lines += [row(kind, count) for kind, count in Counter(case.end.kind for case in cases).most_common()]
    lines.append(row("at points with several stable ends", sum(report.bistable for report in reports)))
    slowest = sorted(reports, key=lambda report: -report.seconds)[:3]
    lines.append(
        f"ecosweep took {sum(report.seconds for report in reports):.1f} s, most for "
        + ", ".join(f"{report.model.name} ({report.seconds:.1f} s)" for report in slowest)
    )
    if refused := sum(bool(report.refusal) for report in reports):
        lines.append(f"{refused} models were refused")
    return "\n".join(lines)


def main(arguments: Sequence[str]) -> int:
    options = parse(arguments)
    options.program = options.program.absolute()
    for folder in (options.cache, options.output):
        folder.mkdir(parents=True, exist_ok=True)
    numbers = range(options.skip, options.models)
    models = [
        draw(seed, number, options.points, options.starts) for seed in options.seed for number in numbers
    ]
    models = [model for model in models if re.search(options.only, model.name)]
    reports = []
    with ProcessPoolExecutor(options.jobs) as pool:
        work = partial(audit, program=options.program, cache=options.cache)
        for report in (pool.map if options.jobs > 1 else map)(work, models):
            write_faults(report, options)
            reports.append(report)
    print(summary(reports))
    return any(report.refusal or any(case.standing == WRONG for case in report.cases) for report in reports)
