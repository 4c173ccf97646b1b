"""Upper bounds from prices on weight and on a count.

Give each item a whole number of *marks*, and let k be the marks in the linear solution, rounded down.
Every packing has at most k marks or at least k + 1. On each of those two sides, charging μ a mark
(μ ≥ 0 on the first, μ ≤ 0 on the second) and refunding μ·k or μ·(k + 1) can only raise a packing's
worth. So the linear bound of the charged items, plus the refund, bounds that side for any such μ,
and the greater of the two sides bounds the problem. Searching for a good μ involves no risk.

One mark an item is the cardinality bound, which closes the strongly correlated classes. Where
value − weight takes few levels, marking each item with its level closes those as well.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tupik.engines.divisors import common_divisor
from tupik.engines.shelf import Shelf, shelve
from tupik.model.arrays import NARROW, Ints
from tupik.model.problem import Problem
from tupik.model.watch import Watch

_MOST_TRIALS = 24
_MOST_LEVELS = 64


class Prices(NamedTuple):
    """A linear inequality that every packing worth more than `floor` obeys.

    Its value is at most `refund + rate·capacity` plus the sum of its items' `charged − rate·weight`,
    where `rate` is `rate_value / rate_weight`.
    """

    charged: Ints
    refund: int
    rate_value: int
    rate_weight: int
    bound: int
    floor: int = 0


class _Trial(NamedTuple):
    charge: int
    prices: Prices
    height: Fraction
    slope: Fraction


def linear_prices(problem: Problem, shelf: Shelf) -> Prices:
    """The prices of the plain linear bound."""
    return Prices(problem.values, 0, shelf.break_value, shelf.break_weight, shelf.bound)


def split_prices(problem: Problem, shelf: Shelf, enough: int, watch: Watch) -> Iterator[Prices]:
    """For each way of marking, the prices of the side with the greater bound.

    The search on a side ends early once its bound is down to `enough`.
    """
    for marks, guess in _markings(problem):
        linear = _marks_in(shelf, marks, problem.values)
        if linear.denominator == 1:
            continue
        fewer = linear.numerator // linear.denominator
        sides = [_least_bound(problem, shelf, marks, fewer, 1, guess, enough, watch)]
        if _can_hold(problem, marks, fewer + 1, watch):
            sides.append(_least_bound(problem, shelf, marks, fewer + 1, -1, guess, enough, watch))
            sides.sort(key=lambda prices: -prices.bound)
        yield sides[0]._replace(floor=sides[1].bound if len(sides) > 1 else 0)


def _markings(problem: Problem) -> Iterator[tuple[Ints, int]]:
    """Marks worth trying, each with a first guess at the charge."""
    values, weights, _ = problem
    surplus = values - weights
    level = common_divisor(surplus)
    low, high = int(surplus.min()), int(surplus.max())
    if low < high <= _MOST_LEVELS * level and low >= 0:
        yield surplus // level, level
    # The line through the lightest and the heaviest item meets weight zero at the guess.
    light, heavy = weights.argmin(), weights.argmax()
    run, rise = int(weights[heavy] - weights[light]), int(values[heavy] - values[light])
    yield np.ones(len(values), values.dtype), int(values[light]) - rise * int(weights[light]) // max(run, 1)


def _can_hold(problem: Problem, marks: Ints, count: int, watch: Watch) -> bool:
    return shelve(problem._replace(values=marks), watch).bound >= count


def _marks_in(shelf: Shelf, marks: Ints, values: Ints) -> Fraction:
    """The marks in the linear solution, which leaves out items worth nothing."""
    if shelf.break_value == 0:
        return Fraction(int(marks.dot(values > 0)))
    part = Fraction(int(marks[shelf.break_item]) * shelf.room, shelf.break_weight)
    return int(marks.dot(shelf.taken)) + part


def _least_bound(
    problem: Problem, shelf: Shelf, marks: Ints, count: int, sign: int, guess: int, enough: int, watch: Watch
) -> Prices:
    """Minimise one side's bound over the size of the charge. It is convex, so tangents close in on it."""

    def trial(charge: int, charged: Ints, shelf: Shelf) -> _Trial:
        refund = sign * charge * count
        prices = Prices(charged, refund, shelf.break_value, shelf.break_weight, shelf.bound + refund)
        height = refund + shelf.value + Fraction(shelf.room * shelf.break_value, shelf.break_weight)
        return _Trial(charge, prices, height, sign * (count - _marks_in(shelf, marks, charged)))

    values, total_marks, total_value = problem.values, int(marks.sum()), int(problem.values.sum())
    falling = least = trial(0, values, shelf)
    rising = None
    charge = max(abs(guess), 1)
    for _ in range(_MOST_TRIALS):
        if not values.dtype.hasobject and total_value + charge * total_marks >= NARROW:
            break
        watch.check()
        charged = values - sign * charge * marks
        latest = trial(charge, charged, shelve(problem._replace(values=np.maximum(charged, 0)), watch))
        least = min(least, latest, key=lambda tried: tried.height)
        if least.prices.bound <= enough or latest.slope == 0:
            break
        falling, rising = (latest, rising) if latest.slope < 0 else (falling, latest)
        if rising is None:
            charge = 4 * charge
            continue
        width = rising.charge - falling.charge
        ahead = (falling.height - rising.height + rising.slope * width) / (rising.slope - falling.slope)
        if width <= 1 or (falling.height + falling.slope * ahead) // 1 >= least.prices.bound:
            break
        charge = falling.charge + min(max(round(ahead), 1), width - 1)
    return least.prices
