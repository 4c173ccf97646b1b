"""CP-SAT and HiGHS on the plain integer programme, with one thread and a gap of 0. Only solving is timed."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from math import lcm
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

import tupik
from benchmarks import cp_sat
from benchmarks.outcome import Outcome
from tupik import Conflicts, Count, Needs, Total

_CP_SAT_INFINITY = 2**60  # it takes whole numbers only


class Row(NamedTuple):
    """Limits on the sum of the amounts of those items that are taken."""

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
            for items in map(list, rule.sets):
                yield Row(items, [1] * len(items), None, 1)
        elif isinstance(rule, Needs):
            for dependent, needed in set(rule.pairs):
                if dependent != needed:
                    yield Row([dependent, needed], [1, -1], None, 0)
        else:
            yield from _rows_by_group(rule, count)


def _rows_by_group(rule: Total | Count, count: int) -> Iterator[Row]:
    amounts = list(map(int, rule.amounts)) if isinstance(rule, Total) else [1] * count
    labels = [None] * count if rule.by is None else rule.by
    at_least = rule.at_least if rule.exactly is None else rule.exactly
    at_most = rule.at_most if rule.exactly is None else rule.exactly
    groups: dict[Any, list[int]] = defaultdict(list)
    for item, label in enumerate(labels):
        groups[label].append(item)
    for label, items in groups.items():
        group_amounts = [amounts[item] for item in items]
        yield Row(items, group_amounts, _limit_of(label, at_least), _limit_of(label, at_most))


def _limit_of(label: Any, limit: Any) -> int | None:
    if isinstance(limit, dict):
        limit = limit.get(label)
    return None if limit is None else int(limit)


def checked(
    instance: tupik.Instance, counts: Any, proved: bool, seconds: float, bound: Any = None
) -> Outcome:
    """An outcome with the value that the choice really has; with none if it breaks a rule."""
    for row in rows_of(instance):
        used = sum(amount * counts[item] for item, amount in zip(row.items, row.amounts, strict=True))
        if (row.least is not None and used < row.least) or (row.most is not None and used > row.most):
            return Outcome(None, False, seconds)
    worth = sum(Fraction(value) * count for value, count in zip(instance.values, counts, strict=True))
    return Outcome(worth, proved, seconds, bound)


def _whole_values(instance: tupik.Instance) -> list[int]:
    scale = lcm(*(Fraction(value).denominator for value in instance.values))
    return [int(value * scale) for value in instance.values]


def with_cp_sat(instance: tupik.Instance, cap: float) -> Outcome:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    taken = [model.new_bool_var("") for _ in instance.values]
    for row in rows_of(instance):
        total = cp_model.LinearExpr.weighted_sum([taken[item] for item in row.items], row.amounts)
        least = -_CP_SAT_INFINITY if row.least is None else row.least
        most = _CP_SAT_INFINITY if row.most is None else row.most
        model.add_linear_constraint(total, least, most)
    model.maximize(cp_model.LinearExpr.weighted_sum(taken, _whole_values(instance)))
    value_of, proved, seconds = cp_sat.solve(model, cap)
    if value_of is None:
        return Outcome(None, False, seconds)
    return checked(instance, list(map(value_of, taken)), proved, seconds)


def with_highs(instance: tupik.Instance, cap: float) -> Outcome:
    import highspy

    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.setOptionValue("time_limit", float(cap))

    count = len(instance.values)
    solver.addVars(count, np.zeros(count), np.ones(count))
    solver.changeColsCost(count, np.arange(count), -np.array(_whole_values(instance), float))
    solver.changeColsIntegrality(count, np.arange(count), np.ones(count, np.uint8))

    # The rows go in all at once, as a sparse matrix.
    rows = list(rows_of(instance))
    lower = np.array([-np.inf if row.least is None else row.least for row in rows], float)
    upper = np.array([np.inf if row.most is None else row.most for row in rows], float)
    items = np.concatenate([row.items for row in rows])
    amounts = np.concatenate([row.amounts for row in rows]).astype(float)
    starts = np.cumsum([0, *(len(row.items) for row in rows)])[:-1]
    solver.addRows(len(rows), lower, upper, len(items), starts, items, amounts)

    start = perf_counter()
    solver.run()
    seconds = perf_counter() - start
    proved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    counts = [round(share) for share in solver.getSolution().col_value]
    return checked(instance, counts, proved, seconds)
