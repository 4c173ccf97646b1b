"""The solvers. Each is set up off the clock, and then gives the positions it chose and its time."""

import shlex
import subprocess
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import tupik
from benchmarks.isolation import Timed, timed
from benchmarks.knapsack.cases import Case, grouped, of_class

Solver = Callable[[Case], Timed]


def with_tupik(case: Case, threads: int) -> Timed:
    run = timed(lambda: tupik.knapsack(case.values, case.weights, case.capacity, threads=threads))

    def positions() -> tuple[object, float]:
        best, seconds = run()
        assert best.optimal
        return np.flatnonzero(best.counts), seconds

    return positions


def warm_tupik() -> None:
    """Load every kernel, so that the processes forked from this one start warm."""
    cases = [
        grouped(400, 10**10, 14, seed=3),
        grouped(800, 10**8, 10, seed=0),
        of_class("subset sum", 40, 2**44, seed=0),
        of_class("subset sum", 30, 10**5, seed=0, share=0.05),
    ]
    for case in cases:
        tupik.knapsack(*case.numbers, threads=1)


def with_ortools(case: Case, kind: str) -> Timed:
    from ortools.algorithms.python import knapsack_solver

    values = case.values.tolist()
    weights = case.weights.tolist()

    def solve() -> list[int]:
        solver = knapsack_solver.KnapsackSolver(getattr(knapsack_solver.SolverType, kind), "")
        solver.init(values, [weights], [case.capacity])
        solver.solve()
        return [item for item in range(len(values)) if solver.best_solution_contains(item)]

    return timed(solve)


def with_highs(case: Case) -> Timed:
    from scipy.optimize import Bounds, LinearConstraint, milp

    limit = LinearConstraint(case.weights[None, :], ub=case.capacity)
    options = {"constraints": limit, "integrality": 1, "bounds": Bounds(0, 1), "options": {"mip_rel_gap": 0}}
    return timed(lambda: np.flatnonzero(milp(-case.values, **options).x > 0.5))


def with_command(case: Case, command: str, folder: Path) -> Timed:
    """Run `command FILE`, where the file has n, then rows `id value weight`, then the capacity.

    The command prints the seconds that solving took, then the 0-based positions that it chose.
    """
    path = folder / "instance.txt"
    items = enumerate(zip(case.values.tolist(), case.weights.tolist(), strict=True))
    lines = "".join(f"{item} {value} {weight}\n" for item, (value, weight) in items)
    path.write_text(f"{len(case.values)}\n{lines}{case.capacity}\n")

    def run() -> tuple[object, float]:
        process = subprocess.run([*shlex.split(command), path], capture_output=True, check=True)
        seconds, *positions = process.stdout.split()
        return np.array(positions, np.int64), float(seconds)

    return run


PEERS: dict[str, Solver] = {
    "ortools-bb": partial(with_ortools, kind="KNAPSACK_MULTIDIMENSION_BRANCH_AND_BOUND_SOLVER"),
    "ortools-dc": partial(with_ortools, kind="KNAPSACK_DIVIDE_AND_CONQUER_SOLVER"),
    "highs": with_highs,
}
