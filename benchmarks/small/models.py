"""The plain CP-SAT model of each kind of listed problem. Its numbers are integers or decimals."""

import math
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from benchmarks import schedules

Problem = dict[str, Any]

_MOST_BITS = 56
"""CP-SAT takes sums of 63 bits. Wider values are rounded, which makes its problem no harder."""


def model_of(problem: Problem) -> Any:
    """None for a cutting plan, whose many pieces the plain model cannot hold."""
    from ortools.sat.python import cp_model

    if problem["kind"] == "pack":
        return None
    if problem["kind"] == "schedule":
        durations = _whole(problem["durations"])
        case = schedules.Case(durations, problem["needs"], problem["demands"], problem["capacities"])
        return schedules.model_of(case)
    model = cp_model.CpModel()
    _MODELS[problem["kind"]](model, problem)
    return model


def _whole(numbers: Sequence[Any]) -> list[int]:
    scale = math.lcm(*(Fraction(number).denominator for number in numbers))
    whole = [int(Fraction(number) * scale) for number in numbers]
    shift = max(max(map(abs, whole)).bit_length() - _MOST_BITS, 0)
    return [number >> shift for number in whole]


def _total(amounts: Sequence[int], variables: Sequence[Any]) -> Any:
    return sum(amount * variable for amount, variable in zip(amounts, variables, strict=True))


def _choose(model: Any, problem: Problem) -> None:
    """A knapsack or a cover, with rules."""
    *weights, capacity = _whole([*problem["weights"], problem["capacity"]])
    quantities = problem.get("quantities") or [1] * len(weights)
    taken = [
        model.new_int_var(0, capacity // weight + 1 if most == math.inf else most, "")
        for weight, most in zip(weights, quantities, strict=True)
    ]
    value = _total(_whole(problem["values"]), taken)
    if problem["kind"] == "cover":
        model.add(_total(weights, taken) >= capacity)
        model.minimize(value)
    else:
        model.add(_total(weights, taken) <= capacity)
        model.maximize(value)
    for rule in problem["rules"]:
        if rule["t"] == "Conflicts":
            for items in rule["sets"]:
                model.add(sum(taken[item] for item in items) <= 1)
        else:
            _limit_totals(model, rule, taken)


def _limit_totals(model: Any, rule: Problem, taken: list[Any]) -> None:
    groups = defaultdict(list)
    for item in rule.get("items") or range(len(taken)):
        groups[rule["by"][item] if "by" in rule else None].append(item)
    for name in {"at_least", "at_most", "exactly"} & rule.keys():
        *amounts, limit = _whole([*rule.get("amounts", [1] * len(taken)), rule[name]])
        for items in groups.values():
            total = sum(amounts[item] * taken[item] for item in items)
            if name != "at_most":
                model.add(total >= limit)
            if name != "at_least":
                model.add(total <= limit)


def _load(model: Any, problem: Problem) -> None:
    holds = [[model.new_bool_var("") for _ in problem["weights"]] for _ in problem["capacities"]]
    for choices in zip(*holds, strict=True):
        model.add_at_most_one(choices)
    for row, capacity in zip(holds, problem["capacities"], strict=True):
        model.add(_total(problem["weights"], row) <= capacity)
    model.maximize(sum(_total(problem["values"], row) for row in holds))


def _split(model: Any, problem: Problem) -> None:
    numbers = _whole(problem["numbers"])
    parts = problem["parts"]
    holds = [[model.new_bool_var("") for _ in numbers] for _ in range(parts)]
    for choices in zip(*holds, strict=True):
        model.add_exactly_one(choices)
    low = model.new_int_var(0, sum(numbers), "")
    high = model.new_int_var(0, sum(numbers), "")
    for row in holds:
        model.add(low <= _total(numbers, row))
        model.add(_total(numbers, row) <= high)
        if problem.get("equal_sizes"):
            model.add_linear_constraint(sum(row), len(numbers) // parts, -(-len(numbers) // parts))
    scores = {"spread": high - low, "largest": high, "smallest": -low}
    model.minimize(scores[problem.get("objective", "spread")])


_MODELS = {"knapsack": _choose, "cover": _choose, "multi": _load, "partition": _split}
