"""Random problems with rules in the form of `naive`, and how they are put to Tupik and checked."""

from decimal import Decimal
from typing import NamedTuple

import tupik
from tests.oracles import dot, exact
from tests.solvers.rules.naive import holds, ranked_values
from tupik import Conflicts, Count, Needs, Total

KINDS = {
    "small": lambda draw: draw.randint(1, 9),
    "large": lambda draw: draw.randint(1, 10**6),
    "signed": lambda draw: draw.randint(-9, 12),
    "decimal": lambda draw: Decimal(draw.randint(-100, 900)) / 100,
    "float": lambda draw: draw.uniform(0, 9),
    "wide, nearly equal": lambda draw: draw.randint(1, 3) * 10**30 + draw.randint(-2, 2),
}


class Problem(NamedTuple):
    values: list
    weights: list
    capacity: object
    quantities: object
    rules: list


def numbers(draw, count, kinds=tuple(KINDS)):
    kind = KINDS[draw.choice(kinds)]
    return [kind(draw) for _ in range(count)]


def some_total(draw, amounts):
    return dot(amounts, [draw.randint(0, 1) for _ in amounts])


def pairs(draw, count, share):
    return [(a, b) for a in range(count) for b in range(count) if a != b and draw.random() < share]


def any_rule(draw, count):
    kind = draw.choice(["total", "total", "count", "count", "conflicts", "needs"])
    if kind == "needs":
        return kind, pairs(draw, count, 0.1)
    if kind == "conflicts":
        return kind, [draw.choices(range(count), k=draw.randint(2, 4)) for _ in range(draw.randint(0, 3))]
    amounts = numbers(draw, count) if kind == "total" else [int(draw.random() < 0.8) for _ in range(count)]
    labels = [draw.choice("abc") for _ in range(count)] if draw.random() < 0.3 else None
    group_size = 3 if labels else count
    low, high = sorted(some_total(draw, amounts[:group_size]) for _ in range(2))
    low, high = draw.choice([(None, high), (None, high), (low, None), (low, high), (high, high)])
    return "total", amounts, labels, low, high


def mixture(draw):
    """Up to four rules of any kind, on numbers of any kind."""
    count = draw.randint(1, 8)
    weights = numbers(draw, count)
    quantities = [draw.randint(0, 3) for _ in range(count)] if count < 6 else None
    rules = [any_rule(draw, count) for _ in range(draw.randint(1, 4))]
    values = numbers(draw, count)
    capacity = some_total(draw, weights) + draw.randint(0, 9)
    return Problem(values, weights, capacity, quantities, rules)


def linked(kind, draw):
    """One capacity, with "conflicts" alone or "needs" alone."""
    count = draw.randint(4, 10)
    weights = [weight - draw.randint(0, 1) for weight in numbers(draw, count, ("small", "large"))]
    unrelated = numbers(draw, count, ("small", "large", "signed"))
    values = draw.choice([unrelated, [weight + 10 for weight in weights]])
    capacity = int(some_total(draw, weights))
    links = pairs(draw, count, draw.uniform(0.05, 0.35))
    return Problem(values, weights, capacity, None, [(kind, links)])


def grouped(draw):
    """One capacity, with at most one or exactly one item of each group."""
    problem = linked("needs", draw)
    low = draw.choice([None, 1])
    members = [int(low == 1 or draw.random() < 0.8) for _ in problem.values]
    labels = [draw.choice("abc") for _ in problem.values]
    return problem._replace(rules=[("total", members, labels, low, 1)])


def several_capacities(draw, count, height, divisor):
    """Values that follow the weights, and capacities that are each row's total over `divisor`."""
    rows = [[draw.randint(1, 1000) for _ in range(count)] for _ in range(height)]
    values = [sum(column) // height + draw.randint(0, 500) for column in zip(*rows, strict=True)]
    rules = [("total", row, None, None, sum(row) // divisor) for row in rows[1:]]
    return Problem(values, rows[0], sum(rows[0]) // divisor, None, rules)


def stated(rule):
    """A rule as a caller would give it."""
    if rule[0] == "needs":
        return Needs(rule[1])
    if rule[0] == "conflicts":
        return Conflicts(rule[1])
    _, amounts, labels, low, high = rule
    limits = {"exactly": low} if low == high else {"at_least": low, "at_most": high}
    if all(type(amount) is int and amount in (0, 1) for amount in amounts):
        return Count([item for item, amount in enumerate(amounts) if amount], by=labels, **limits)
    return Total(amounts, by=labels, **limits)


def solve(problem, **options):
    values, weights, capacity, quantities, rules = problem
    rules = list(map(stated, rules))
    return tupik.knapsack(values, weights, capacity, quantities=quantities, rules=rules, **options)


def check(best, problem, ranked=None):
    """Hold a result to brute force, whose values may be given, and return whether anything is feasible."""
    if ranked is None:
        ranked = ranked_values(*problem)
    assert best.status == ("optimal" if ranked else "infeasible")
    if ranked:
        assert dot(problem.values, best.counts) == ranked[0]
        assert dot(problem.weights, best.counts) <= exact(problem.capacity)
        assert all(holds(rule, best.counts) for rule in problem.rules)
    return bool(ranked)
