"""Listed small problems beside CP-SAT, on one thread: `python -m benchmarks.small.listed FILE`

Each line of the file is a JSON object with a `name`, a `kind`, and the arguments of that kind's function.
"""

import argparse
import json
import math
import re
import warnings
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any

import tupik
from benchmarks import cp_sat
from benchmarks.small import models
from tupik.runtime.kernels import Kernel

_SHORT_SECONDS = 0.2
"""A run that is shorter is made three times, and its best time kept."""


def call_of(problem: dict[str, Any]) -> Callable[..., Any]:
    kind = problem["kind"]
    if kind in ("knapsack", "cover"):
        rules = [_rule(**stated) for stated in problem.get("rules", [])]
        numbers = problem["values"], problem["weights"], problem["capacity"]
        return partial(getattr(tupik, kind), *numbers, quantities=problem.get("quantities"), rules=rules)
    if kind == "multi":
        return partial(tupik.multiple_knapsack, problem["values"], problem["weights"], problem["capacities"])
    if kind == "pack":
        stock = [tupik.Stock(*row) for row in problem["stock"]]
        return partial(tupik.pack, problem["sizes"], stock, problem["quantities"], kerf=problem["kerf"])
    names = {"numbers", "parts", "equal_sizes", "objective", "durations", "needs", "demands", "capacities"}
    return partial(getattr(tupik, kind), **{name: problem[name] for name in names & problem.keys()})


def _rule(t: str, **arguments: Any) -> Any:
    return getattr(tupik, t)(**arguments)


def _with_tupik(problem: dict[str, Any], cap: float) -> float:
    call = call_of(problem)
    start = perf_counter()
    try:
        status = call(threads=1, time_limit=cap).status
    except tupik.LimitError:
        return math.inf
    return perf_counter() - start if status in ("optimal", "infeasible") else math.inf


def _with_cp_sat(problem: dict[str, Any], cap: float) -> float:
    model = models.model_of(problem)
    if model is None:
        return math.inf
    solved = cp_sat.solve(model, cap)
    return solved.seconds if solved.proved else math.inf


def _best_seconds(run: Callable[[], float]) -> float:
    seconds = run()
    return min(seconds, run(), run()) if seconds < _SHORT_SECONDS else seconds


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.small.listed", description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--cap", type=float, default=5, help="seconds for each run")
    parser.add_argument("--only", default="", metavar="PATTERN")
    options = parser.parse_args()
    Kernel.mode = "always"  # run `tupik compile` first
    warnings.simplefilter("ignore")

    print("| Problem | Tupik | CP-SAT | |\n|---|---|---|---|")
    for line in options.file.read_text().splitlines():
        problem = json.loads(line)
        if not re.search(options.only, f"{problem['kind']} {problem['name']}"):
            continue
        ours = _best_seconds(partial(_with_tupik, problem, options.cap))
        theirs = _best_seconds(partial(_with_cp_sat, json.loads(line, parse_float=Decimal), options.cap))
        verdict = "slower" if ours > theirs else ""
        print(f"| {problem['name']} | {ours:.3f} s | {theirs:.3f} s | {verdict} |", flush=True)


if __name__ == "__main__":
    main()
