"""The peers, on one thread. Only solving is timed, and each answer is checked."""

from collections import Counter, defaultdict
from time import perf_counter

import numpy as np

from benchmarks.containers.cases import Case
from benchmarks.outcome import Outcome

_MOST_VARIABLES = 10**6


def with_cp_sat(case: Case, cap: float) -> Outcome:
    """The model that tutorials teach: a variable for each item and container."""
    from ortools.sat.python import cp_model

    model, weighted = cp_model.CpModel(), cp_model.LinearExpr.weighted_sum
    count = case.parts or (len(case.capacities) if case.values else _first_fit(case))
    if count * len(case.sizes) > _MOST_VARIABLES:
        return Outcome(None, False, cap)
    places = [[model.new_bool_var("") for _ in case.sizes] for _ in range(count)]
    loads = [weighted(row, case.sizes) for row in places]
    for choices in zip(*places, strict=True):
        (model.add_at_most_one if case.values else model.add_exactly_one)(choices)
    if case.parts:
        low, high = (model.new_int_var(0, sum(case.sizes), "") for _ in range(2))
        for load in loads:
            model.add(low <= load), model.add(load <= high)
        model.minimize(high - low * int(case.group == "generated"))
    else:
        used = [1 if case.values else model.new_bool_var("") for _ in loads]
        for load, capacity, is_used in zip(loads, case.capacities * count, used, strict=False):
            model.add(load <= capacity * is_used)
        model.maximize(sum(weighted(row, case.values) for row in places) if case.values else -sum(used))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, cap
    start = perf_counter()
    status, seconds = solver.solve(model), perf_counter() - start
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Outcome(None, False, seconds)
    homes = [[item for item, one in enumerate(row) if solver.value(one)] for row in places]
    return Outcome(case.objective(homes), status == cp_model.OPTIMAL, seconds)


def _first_fit(case: Case) -> int:
    rooms = np.full(len(case.sizes), case.capacities[0])
    for size in sorted(case.sizes, reverse=True):
        rooms[(rooms >= size).argmax()] -= size
    return int((rooms < case.capacities[0]).sum())


def with_arc_flow(case: Case, cap: float) -> Outcome:
    """Valério de Carvalho's model (1999) on HiGHS: a bin is a path of pieces, longest first."""
    from scipy.optimize import LinearConstraint, milp
    from scipy.sparse import coo_array

    capacity, demands, arcs, reached = case.capacities[0], Counter(case.sizes), [], {0}
    for size in sorted(demands, reverse=True):
        tails = {
            start + size * copy
            for start in reached
            for copy in range(min(demands[size], (capacity - start) // size))
        }
        arcs += [(tail, tail + size, size) for tail in tails]
        reached |= {tail + size for tail in tails}
        if len(arcs) > _MOST_VARIABLES:
            return Outcome(None, False, cap)
    arcs += [(tail, 0, 0) for tail in reached - {0}]
    tails_of, heads, sizes = np.array(arcs).T
    columns, rows = np.tile(np.arange(len(arcs)), 3), np.concatenate((tails_of, heads, capacity + 1 + sizes))
    kept, rows = np.unique(rows, return_inverse=True)
    least = np.array([demands[row - capacity - 1] for row in kept.tolist()])
    limits = LinearConstraint(
        coo_array((np.repeat([-1, 1, 1], len(arcs)), (rows, columns))),
        least,
        np.where(kept > capacity, np.inf, 0),
    )
    start = perf_counter()
    found = milp(sizes == 0, constraints=limits, integrality=1, options={"time_limit": cap, "mip_rel_gap": 0})
    return Outcome(None if found.x is None else -round(found.fun), found.status == 0, perf_counter() - start)


def with_prtpy(case: Case, cap: float) -> Outcome:
    """Its exact searches: bin completion, and the complete greedy partition."""
    import prtpy

    start, items = perf_counter(), defaultdict(list)
    if case.parts:
        objective = (
            prtpy.obj.MinimizeDifference if case.group == "generated" else prtpy.obj.MinimizeLargestSum
        )
        bins = prtpy.partition(
            prtpy.partitioning.complete_greedy, case.parts, case.sizes, objective=objective, time_limit=cap
        )
    else:
        bins = prtpy.pack(prtpy.packing.bin_completion, case.capacities[0], case.sizes)
    seconds = perf_counter() - start
    for item, size in enumerate(case.sizes):
        items[size].append(item)
    return Outcome(
        case.objective([[items[size].pop() for size in own] for own in bins]), seconds < cap, seconds
    )
