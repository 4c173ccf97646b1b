"""CP-SAT and HiGHS on the plain integer programme, with one thread and a gap of 0. Only solving is timed."""

from collections.abc import Iterator
from fractions import Fraction
from math import lcm
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

import tupik
from benchmarks.outcome import Outcome
from tupik import Conflicts, Needs, Total


class Row(NamedTuple):
    items: list[int]
    amounts: list[int]
    least: int | None
    most: int | None


def rows_of(instance: tupik.Instance) -> Iterator[Row]:
    """The capacity and the rules, whose amounts are all whole."""
    count = len(instance.weights)
    yield Row(list(range(count)), list(map(int, instance.weights)), None, int(instance.capacity))
    for rule in instance.rules:
        if isinstance(rule, Conflicts):
            yield from (Row(list(items), [1] * len(list(items)), None, 1) for items in rule.sets)
        elif isinstance(rule, Needs):
            yield from (Row(list(pair), [1, -1], None, 0) for pair in set(rule.pairs) if pair[0] != pair[1])
        else:
            amounts = list(map(int, rule.amounts)) if isinstance(rule, Total) else [1] * count
            groups: dict[Any, list[int]] = {}
            for item, label in enumerate([None] * count if rule.by is None else rule.by):
                groups.setdefault(label, []).append(item)
            for label, items in groups.items():
                limits = (rule.exactly,) * 2 if rule.exactly is not None else (rule.at_least, rule.at_most)
                own = (limit.get(label) if isinstance(limit, dict) else limit for limit in limits)
                least, most = (None if limit is None else int(limit) for limit in own)
                yield Row(items, [amounts[item] for item in items], least, most)


def checked(
    instance: tupik.Instance, counts: Any, proved: bool, seconds: float, bound: Any = None
) -> Outcome:
    """An outcome with the value that the choice really has; with none if it breaks a rule."""
    for row in rows_of(instance):
        used = sum(amount * counts[item] for item, amount in zip(row.items, row.amounts, strict=True))
        if (row.least is not None and used < row.least) or (row.most is not None and used > row.most):
            return Outcome(None, False, seconds)
    return Outcome(
        sum(Fraction(value) * count for value, count in zip(instance.values, counts, strict=True)),
        proved,
        seconds,
        bound,
    )


def _whole_values(instance: tupik.Instance) -> list[int]:
    scale = lcm(*(Fraction(value).denominator for value in instance.values))
    return [int(value * scale) for value in instance.values]


def with_cp_sat(instance: tupik.Instance, cap: float) -> Outcome:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    taken = [model.new_bool_var("") for _ in instance.values]
    for items, amounts, least, most in rows_of(instance):
        total = cp_model.LinearExpr.weighted_sum([taken[item] for item in items], amounts)
        model.add_linear_constraint(
            total, -(2**60) if least is None else least, 2**60 if most is None else most
        )
    model.maximize(cp_model.LinearExpr.weighted_sum(taken, _whole_values(instance)))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, cap
    start = perf_counter()
    status, seconds = solver.solve(model), perf_counter() - start
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Outcome(None, False, seconds)
    return checked(instance, [solver.value(one) for one in taken], status == cp_model.OPTIMAL, seconds)


def with_highs(instance: tupik.Instance, cap: float) -> Outcome:
    import highspy

    solver, count, rows = highspy.Highs(), len(instance.values), list(rows_of(instance))
    for name, setting in {
        "output_flag": False,
        "threads": 1,
        "mip_rel_gap": 0.0,
        "time_limit": float(cap),
    }.items():
        solver.setOptionValue(name, setting)
    solver.addVars(count, np.zeros(count), np.ones(count))
    solver.changeColsCost(count, np.arange(count), -np.array(_whole_values(instance), float))
    solver.changeColsIntegrality(count, np.arange(count), np.ones(count, np.uint8))
    lower = [-np.inf if row.least is None else row.least for row in rows]
    upper = [np.inf if row.most is None else row.most for row in rows]
    items, amounts = (np.concatenate([row[side] for row in rows]) for side in (0, 1))
    starts = np.cumsum([0, *(len(row.items) for row in rows)])[:-1]
    solver.addRows(
        len(rows),
        np.array(lower, float),
        np.array(upper, float),
        len(items),
        starts,
        items,
        amounts.astype(float),
    )
    start = perf_counter()
    solver.run()
    seconds, proved = perf_counter() - start, solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return checked(instance, [round(share) for share in solver.getSolution().col_value], proved, seconds)
