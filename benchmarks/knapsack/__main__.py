"""Solve knapsacks with Tupik and its peers, check every answer, and report time and memory by class.

Every run has a process of its own and the same caps. Times are for solving alone, warm, packing included.
"""

import argparse
import csv
import re
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from benchmarks.isolation import Run, isolated
from benchmarks.knapsack import solvers, summary
from benchmarks.knapsack.cases import SUITES, Case, from_folder
from benchmarks.knapsack.summary import Record


def main() -> None:
    options = _options()
    options.out.mkdir(parents=True, exist_ok=True)
    memory_cap = int(options.memory * 1e9)
    solvers.warm_tupik()
    records = []
    with TemporaryDirectory() as scratch, open(options.out / "runs.csv", "w", newline="") as file:
        entrants = _entrants(options, Path(scratch))
        log = csv.writer(file)
        log.writerow(Record._fields)
        for case in _cases(options):
            runs = {}
            for name, solver in entrants.items():
                runs[name] = isolated(partial(solver, case), options.cap, memory_cap)
            checked = list(_checked(case, runs))
            records += checked
            log.writerows(checked)
            file.flush()
    print(*summary.table(records), sep="\n")
    summary.profile(records, options.out / "profile.png")
    if any(record.outcome == "wrong" and record.solver.startswith("tupik") for record in records):
        sys.exit("Tupik gave a wrong answer")


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.knapsack", description=__doc__)
    results = Path("benchmarks/results")
    add = parser.add_argument
    add("work", nargs="*", default=list(SUITES), help=f"folders of files, or the suites {', '.join(SUITES)}")
    add("--optima", type=Path, help="a CSV file of known optima, with the columns file, instance and optimum")
    add("--only", default="", metavar="PATTERN", help="keep the cases whose names match")
    add("--seed", type=int, default=1)
    add("--threads", type=int, nargs="+", default=[1, 2])
    add("--peers", nargs="+", default=[], choices=solvers.PEERS)
    add("--external", action="append", default=[], metavar="NAME=COMMAND", help=solvers.with_command.__doc__)
    add("--cap", type=float, default=60, help="seconds for each run")
    add("--memory", type=float, default=4, help="gigabytes for each run")
    add("--out", type=Path, default=results, help="the folder for runs.csv and profile.png")
    return parser.parse_args()


def _entrants(options: argparse.Namespace, scratch: Path) -> dict[str, solvers.Solver]:
    """The solvers that the options ask for, by the names that head their columns."""
    entrants: dict[str, solvers.Solver] = {}
    for count in options.threads:
        noun = "threads" if count > 1 else "thread"
        entrants[f"tupik, {count} {noun}"] = partial(solvers.with_tupik, threads=count)
    for name in options.peers:
        entrants[name] = solvers.PEERS[name]
    for external in options.external:
        name, _, command = external.partition("=")
        entrants[name] = partial(solvers.with_command, command=command, folder=scratch)
    return entrants


def _cases(options: argparse.Namespace) -> Iterator[Case]:
    for work in options.work:
        cases = SUITES[work](options.seed) if work in SUITES else from_folder(Path(work), options.optima)
        yield from (case for case in cases if re.search(options.only, case.name))


def _checked(case: Case, runs: dict[str, Run | str]) -> Iterator[Record]:
    """An answer is right if it fits, and is worth the published optimum and no less than any other."""
    worth = {}
    for name, run in runs.items():
        if isinstance(run, Run) and _is_packing(case, run.answer):
            worth[name] = int(case.values[run.answer].sum())
    optimum = max(worth.values(), default=0) if case.optimum is None else case.optimum
    for name, run in runs.items():
        record = partial(Record, group=case.group, name=case.name, solver=name)
        if isinstance(run, str):
            yield record(outcome=run)
        elif worth.get(name) == optimum:
            yield record(outcome="ok", seconds=run.seconds, peak_bytes=run.peak_bytes)
        else:
            yield record(outcome="wrong")


def _is_packing(case: Case, positions: Any) -> bool:
    are_distinct = len(np.unique(positions)) == len(positions)
    return are_distinct and case.weights[positions].sum() <= case.capacity


if __name__ == "__main__":
    main()
