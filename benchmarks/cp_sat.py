"""CP-SAT as every benchmark runs it: on one thread, with the building of the model off the clock."""

from collections.abc import Callable
from time import perf_counter
from typing import Any, NamedTuple


class Solved(NamedTuple):
    """How a run ended. `value_of` gives a variable's value in the answer, and is None if there is none.

    With no answer, `proved` says that there can be none.
    """

    value_of: Callable[[Any], int] | None
    proved: bool
    seconds: float


def solve(model: Any, cap: float) -> Solved:
    """Solve a `CpModel` for at most `cap` seconds."""
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = cap
    start = perf_counter()
    status = solver.solve(model)
    seconds = perf_counter() - start
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Solved(None, status == cp_model.INFEASIBLE, seconds)
    return Solved(solver.value, status == cp_model.OPTIMAL, seconds)
