"""One thread against two on rules, containers and schedules: `python -m benchmarks.threads FOLDER`

The folder has `rules`, `containers` and `schedules`, as their own benchmarks read them. Only searches that
one thread ends within the two limits count. The results must be equal, to the last unit of work.
"""

import argparse
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from time import perf_counter
from typing import Any

import tupik
from benchmarks import schedules
from benchmarks.containers import cases as containers
from benchmarks.rules import cases as rules
from tupik.runtime.kernels import Kernel

Call = Callable[..., Any]
"""Solves one instance, and takes the limits as keywords."""


def _calls(folder: Path) -> Iterator[tuple[str, str, Call]]:
    """The job, the name and the call of every instance."""
    for ruled in rules.cases(folder / "rules", ""):
        given = ruled.instance
        call = partial(tupik.knapsack, given.values, given.weights, given.capacity, rules=given.rules)
        yield "rules", ruled.name, call
    for case in containers.cases(folder / "containers", ""):
        yield "containers", case.name, _container_call(case)
    for path in sorted((folder / "schedules").glob("*/*.sm")):
        yield "schedules", path.name, partial(tupik.schedule, *schedules.read(path))


def _container_call(case: containers.Case) -> Call:
    if case.values:
        return partial(tupik.multiple_knapsack, case.values, case.sizes, case.capacities)
    if case.parts:
        objective = "spread" if case.minimises_spread else "largest"
        return partial(tupik.partition, case.sizes, parts=case.parts, objective=objective)
    return partial(tupik.pack, case.sizes, case.capacities[0])


def _timed(call: Call, **limits: Any) -> tuple[Any, float]:
    start = perf_counter()
    result = call(**limits)
    return result, perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.threads", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--least", type=float, default=1, help="seconds on one thread")
    parser.add_argument("--cap", type=float, default=30, help="seconds on one thread")
    parser.add_argument("--only", default="", metavar="PATTERN")
    options = parser.parse_args()
    Kernel.mode = "always"  # run `tupik compile` first

    gains = defaultdict(list)
    for job, name, call in _calls(options.folder):
        if not re.search(options.only, f"{job} {name}"):
            continue
        alone, seconds = _timed(call, threads=1, time_limit=options.cap)
        if alone.status == "time_limit" or seconds < options.least:
            continue
        together, fewer_seconds = _timed(call, threads=2)
        if together != alone or together.work != alone.work:
            raise SystemExit(f"{name}: two threads give another result than one")
        gains[job].append(seconds / fewer_seconds)
        print(f"{name}: {seconds:.2f} s and {fewer_seconds:.2f} s", flush=True)

    gains["all"] = [gain for job_gains in gains.values() for gain in job_gains]
    print("| Job | Searches | Two threads are faster by |\n|---|---|---|")
    for job, job_gains in gains.items():
        print(f"| {job} | {len(job_gains)} | {geometric_mean(job_gains or [1]):.2f} |")


if __name__ == "__main__":
    main()
