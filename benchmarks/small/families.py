"""Each family is a job on one kind of numbers, with at most 60 rows."""

import math
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from random import Random
from typing import Any

import tupik

Call = Callable[..., Any]
"""Solves one instance, and takes the limits as keywords."""

Numbers = Callable[[Random, int], list[Any]]

# Kinds of numbers


def _ending_in(*endings: int) -> Numbers:
    def prices(draw: Random, count: int) -> list[Any]:
        top = draw.choice([60, 200, 900])
        return [Decimal(100 * draw.randint(3, top) + draw.choice(endings)) / 100 for _ in range(count)]

    return prices


def _any_cents(draw: Random, count: int) -> list[Any]:
    return [Decimal(draw.randint(1000, 50_000)) / 100 for _ in range(count)]


def _round_but_few(draw: Random, count: int) -> list[Any]:
    step = draw.choice([5, 10, 50, 1000])
    numbers = [step * draw.randint(2, 40) for _ in range(count)]
    for place in range(draw.randint(1, 3)):
        numbers[place] += draw.randint(1, step - 1)
    return numbers


def _ratings(draw: Random, count: int) -> list[Any]:
    return [round(draw.gauss(1600, 200)) for _ in range(count)]


def _repeats(draw: Random, count: int) -> list[Any]:
    return draw.choices([draw.randint(20, 900) for _ in range(draw.randint(3, 7))], k=count)


def _one_outlier(draw: Random, count: int) -> list[Any]:
    return [draw.choice([300, 3500]), *_ratings(draw, count - 1)]


NUMBERS: dict[str, Numbers] = {
    "prices in .99": _ending_in(99),
    "prices in .49, .95 and .99": _ending_in(49, 95, 99),
    "any cents": _any_cents,
    "round but for a few": _round_but_few,
    "ratings": _ratings,
    "repeats": _repeats,
    "one outlier": _one_outlier,
}

# Jobs


def _share(costs: list[Any], draw: Random) -> int:
    return int(float(sum(costs)) * draw.uniform(0.2, 0.6))


def _spend(numbers: Numbers, draw: Random) -> Call:
    """As much of a budget as can be, under one rule."""
    count = draw.randint(25, 60)
    costs = numbers(draw, count)
    budget = _share(costs, draw)
    usual = int(count * budget / sum(costs))
    pairs = [draw.sample(range(count), 2) for _ in range(draw.randint(1, 8))]
    rules: list[Any] = [
        tupik.Count(at_most=usual),
        tupik.Count(exactly=usual),
        tupik.Count(by=[item % 6 for item in range(count)], at_most=usual // 6 + 1),
        tupik.Conflicts(pairs),
        tupik.Needs([(first, second) for first, second in pairs]),
    ]
    return partial(tupik.knapsack, costs, costs, budget, rules=[draw.choice(rules)])


def _departments(numbers: Numbers, draw: Random) -> Call:
    """A cap for each, with values that are the costs or near them."""
    count = draw.randint(30, 60)
    costs = numbers(draw, count)
    values = costs if draw.random() < 0.5 else [round(float(cost) * draw.uniform(9, 11)) for cost in costs]
    departments = draw.randint(2, 8)
    budget = _share(costs, draw)
    cap = int(budget / departments * draw.uniform(0.9, 1.2))
    rule = tupik.Total(costs, by=[item % departments for item in range(count)], at_most=cap)
    return partial(tupik.knapsack, values, costs, budget, rules=[rule])


def _exact_total(numbers: Numbers, draw: Random) -> Call:
    """From the fewest copies."""
    count = draw.randint(8, 20)
    amounts = numbers(draw, count)
    copies = draw.choice([3, 5, math.inf])
    total = int(sum(amount * draw.randint(0, 2) for amount in amounts))
    rule = tupik.Total(amounts, exactly=total)
    return partial(tupik.cover, [1] * count, amounts, total, quantities=[copies] * count, rules=[rule])


def _markup(numbers: Numbers, draw: Random) -> Call:
    """Values that a spreadsheet has worked out from the costs, in floats."""
    count = draw.randint(25, 55)
    costs = numbers(draw, count)
    factor = draw.choice([0.15, 1.2, 1.35])
    values = [float(cost) * factor for cost in costs]
    return partial(
        tupik.knapsack, values, costs, _share(costs, draw), rules=[tupik.Count(at_most=count // 2)]
    )


def _shares(numbers: Numbers, draw: Random) -> Call:
    objective = draw.choice(["spread", "spread", "largest", "smallest"])
    given = numbers(draw, draw.randint(20, 50))
    return partial(tupik.partition, given, parts=draw.randint(3, 8), objective=objective)


def _teams(numbers: Numbers, draw: Random) -> Call:
    count = draw.randint(18, 48)
    parts = count // draw.choice([3, 4, 5, 6, 11]) + 1
    return partial(tupik.partition, numbers(draw, count), parts=parts, equal_sizes=True)


def _trucks(numbers: Numbers, draw: Random) -> Call:
    """Values follow the weights."""
    weights = numbers(draw, draw.randint(18, 40))
    values = draw.choice([weights, [int(weight / 2 + max(weights) / 20) + 1 for weight in weights]])
    trucks = draw.randint(2, 6)
    capacities = [int(_share(weights, draw) * 1.5 / trucks) for _ in range(trucks)]
    return partial(tupik.multiple_knapsack, values, weights, capacities)


def _cuts(numbers: Numbers, draw: Random) -> Call:
    sizes = numbers(draw, draw.randint(8, 25))
    lengths = [int(float(max(sizes)) * draw.uniform(1.2, 4)) for _ in range(draw.randint(1, 3))]
    stock = [tupik.Stock(length) for length in lengths]
    return partial(tupik.pack, sizes, stock, [draw.randint(1, 6) for _ in sizes])


JOBS = {
    "spend": _spend,
    "departments": _departments,
    "exact total": _exact_total,
    "markup": _markup,
    "shares": _shares,
    "teams": _teams,
    "trucks": _trucks,
    "cuts": _cuts,
}

FAMILIES: dict[str, Callable[[Random], Call]] = {
    f"{job}: {kind}": partial(pose, numbers)
    for job, pose in JOBS.items()
    for kind, numbers in NUMBERS.items()
}
