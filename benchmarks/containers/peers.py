"""The peers, on one thread. Only solving is timed, and each answer is checked."""

from collections import Counter, defaultdict
from time import perf_counter
from typing import Any

import numpy as np

from benchmarks import cp_sat
from benchmarks.containers.cases import Case
from benchmarks.outcome import Outcome

_MOST_VARIABLES = 10**6  # a larger model is not built, and counts as a run that found nothing by its cap


def with_cp_sat(case: Case, cap: float) -> Outcome:
    """The model that tutorials teach: a variable for each item and container."""
    from ortools.sat.python import cp_model

    count = _container_count(case)
    if count * len(case.sizes) > _MOST_VARIABLES:
        return Outcome(None, False, cap)
    model = cp_model.CpModel()
    weighted_sum = cp_model.LinearExpr.weighted_sum
    holds = [[model.new_bool_var("") for _ in case.sizes] for _ in range(count)]  # by container, then item
    loads = [weighted_sum(row, case.sizes) for row in holds]
    for choices in zip(*holds, strict=True):
        if case.values:
            model.add_at_most_one(choices)
        else:
            model.add_exactly_one(choices)
    if case.parts:
        _balance(model, case, loads)
    elif case.values:
        for load, capacity in zip(loads, case.capacities, strict=True):
            model.add(load <= capacity)
        model.maximize(sum(weighted_sum(row, case.values) for row in holds))
    else:
        used = [model.new_bool_var("") for _ in loads]
        for load, is_used in zip(loads, used, strict=True):
            model.add(load <= case.capacities[0] * is_used)
        model.maximize(-sum(used))
    value_of, proved, seconds = cp_sat.solve(model, cap)
    if value_of is None:
        return Outcome(None, False, seconds)
    containers = [[item for item, is_held in enumerate(row) if value_of(is_held)] for row in holds]
    return Outcome(case.objective(containers), proved, seconds)


def _balance(model: Any, case: Case, loads: list[Any]) -> None:
    """Give a model the objective of a partition."""
    low = model.new_int_var(0, sum(case.sizes), "")
    high = model.new_int_var(0, sum(case.sizes), "")
    for load in loads:
        model.add(low <= load)
        model.add(load <= high)
    model.minimize(high - low if case.minimises_spread else high)


def _container_count(case: Case) -> int:
    """For bin packing, the bins that first fit decreasing uses."""
    if case.parts:
        return case.parts
    if case.values:
        return len(case.capacities)
    capacity = case.capacities[0]
    rooms = np.full(len(case.sizes), capacity)
    for size in sorted(case.sizes, reverse=True):
        first_with_room = (rooms >= size).argmax()
        rooms[first_with_room] -= size
    return int((rooms < capacity).sum())


def with_arc_flow(case: Case, cap: float) -> Outcome:
    """Valério de Carvalho's model (1999) on HiGHS: a bin is a path of pieces, longest first."""
    from scipy.optimize import LinearConstraint, milp
    from scipy.sparse import coo_array

    capacity = case.capacities[0]
    demands = Counter(case.sizes)
    arcs = _arcs(demands, capacity)
    if arcs is None:
        return Outcome(None, False, cap)
    tails, heads, sizes = np.array(arcs).T

    # An arc has three entries: in the rows that conserve the flow at its tail and at its head, and in the
    # row of its size's demand. Rows are labelled by their node, or else by their size after the last node.
    first_demand_label = capacity + 1
    entries = np.repeat([-1, 1, 1], len(arcs))
    columns = np.tile(np.arange(len(arcs)), 3)
    labels, rows = np.unique(np.concatenate((tails, heads, first_demand_label + sizes)), return_inverse=True)
    least = np.array([demands[label - first_demand_label] for label in labels.tolist()])  # 0 for a node
    most = np.where(labels >= first_demand_label, np.inf, 0)
    limits = LinearConstraint(coo_array((entries, (rows, columns))), least, most)

    start = perf_counter()
    result = milp(
        sizes == 0, constraints=limits, integrality=1, options={"time_limit": cap, "mip_rel_gap": 0}
    )
    seconds = perf_counter() - start
    objective = None if result.x is None else -round(result.fun)
    return Outcome(objective, result.status == 0, seconds)


def _arcs(demands: Counter[int], capacity: int) -> list[tuple[int, int, int]] | None:
    """Each arc's tail, head and size; None if there are too many. An arc of size 0 closes a bin."""
    arcs = []
    reached = {0}
    for size in sorted(demands, reverse=True):
        tails: set[int] = set()
        for start in reached:
            copies = min(demands[size], (capacity - start) // size)
            tails.update(start + size * copy for copy in range(copies))
        arcs += [(tail, tail + size, size) for tail in tails]
        reached |= {tail + size for tail in tails}
        if len(arcs) > _MOST_VARIABLES:
            return None
    return arcs + [(tail, 0, 0) for tail in reached - {0}]


def with_prtpy(case: Case, cap: float) -> Outcome:
    """Its exact searches: bin completion, and the complete greedy partition."""
    import prtpy

    start = perf_counter()
    if case.parts:
        objective = prtpy.obj.MinimizeDifference if case.minimises_spread else prtpy.obj.MinimizeLargestSum
        algorithm = prtpy.partitioning.complete_greedy
        bins = prtpy.partition(algorithm, case.parts, case.sizes, objective=objective, time_limit=cap)
    else:
        bins = prtpy.pack(prtpy.packing.bin_completion, case.capacities[0], case.sizes)
    seconds = perf_counter() - start

    # It answers with sizes, so each is given an item that has it.
    items_of_size = defaultdict(list)
    for item, size in enumerate(case.sizes):
        items_of_size[size].append(item)
    containers = [[items_of_size[size].pop() for size in sizes] for sizes in bins]
    return Outcome(case.objective(containers), proved=seconds < cap, seconds=seconds)
