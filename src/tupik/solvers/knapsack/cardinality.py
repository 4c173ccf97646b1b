"""Upper bounds from a cardinality constraint, by Lagrangian relaxation (Martello and Toth, 1997).

Give each item a whole coefficient, and call their total over a packing its *cardinality*. Let k be
that of the linear solution, rounded down. Every packing has at most k or at least k + 1. On each of
those two sides, take μ times its coefficient off each value (μ ≥ 0 on the first, μ ≤ 0 on the second)
and add the constant μ·k or μ·(k + 1): that can only raise a packing's worth. So the linear bound of
the penalised items, plus the constant, bounds that side for any such multiplier μ, and the greater of
the two sides bounds the problem. Floats only steer the search for a good μ.

The argument holds for any coefficients; `coefficients` chooses them. Below, μ is a side's *sign* times
a positive *size*.
"""

import math
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import NARROW, Ints
from tupik.runtime.pairs import WIDE
from tupik.runtime.watch import Watch
from tupik.solvers.common.problem import Best, Problem
from tupik.solvers.knapsack.coefficients import Constraint, all_alike, promising_constraint
from tupik.solvers.knapsack.core import Core
from tupik.solvers.knapsack.prices import Prices, linear_prices
from tupik.solvers.knapsack.selection import Relaxation, relax

_COUNTING_WORK = 1000
"""States for each item in the search for the greatest cardinality, which may rule out the second side."""

_MOST_TRIALS = 12
"""Sizes of μ tried on one side. Each costs a selection over all the items."""

_NEAR_ENOUGH = 128
"""A search for μ ends once it has gained this many times what it still could."""

_APT_LOSS = 8
"""Prices with the right cardinality are preferred if they lose at most one part in so many of the gain."""

_SCATTERS_SHORT = (6, 2, 0)
"""The first sizes fall short of the guess by so many times the scatter."""

_NEGLIGIBLE_SCATTER_BITS = 20
"""A scatter so many bits shorter than the guess counts as none."""

_FIRST_OVERSHOOT = 8
"""If the bound still falls at the guess, the next size is one part in so many beyond. Later ones double."""

_MUCH_STEEPER = 4
"""The ratio of slopes from which the bound is taken to curve between two tangents."""

_SHARE_BITS = 20
"""The precision with which a float's share is taken of an integer of any length."""


class _Side(NamedTuple):
    """The packings with at most this cardinality if `sign` is 1, or with at least this one if it is -1."""

    cardinality: int
    sign: int


class _Tangent(NamedTuple):
    """A side's bound at one size of μ, and how it changes with the size."""

    size: int
    bound: int
    slope: float


def split_prices(problem: Problem, relaxation: Relaxation, enough: int, watch: Watch) -> Prices | None:
    """The prices of the side with the greater bound, if both sides beat the linear one.

    The search on a side ends early once its bound is down to `enough`.
    """
    constraint = promising_constraint(problem)
    if constraint is None:
        return None
    coefficients = constraint.coefficients
    relaxation = relaxation._replace(cardinality=int(coefficients.dot(relaxation.taken)))
    sides = _sides(problem, coefficients, relaxation, watch)
    if not sides:
        return None

    linear = Prices(relaxation, relaxation.bound, coefficients)
    side_prices = []
    for side in sides:
        sizes = _first_sizes(problem, constraint, relaxation, side.sign)
        prices = _least_bound(problem, linear, side, sizes, enough, watch)
        if prices.bound >= linear.bound:
            return None
        side_prices.append(prices)
    if len(side_prices) == 1:
        return side_prices[0]
    greater, lesser = sorted(side_prices, key=lambda prices: -prices.bound)
    return greater._replace(floor=lesser.bound)


def _sides(problem: Problem, coefficients: Ints, relaxation: Relaxation, watch: Watch) -> list[_Side]:
    """Sides that hold every packing but not the linear solution; none if it cannot be cut off."""
    # The linear solution has the share room/weight of the break item.
    break_coefficient = coefficients.item(relaxation.break_item)
    whole, remainder = divmod(break_coefficient * relaxation.room, relaxation.break_weight)
    rounded_down = relaxation.cardinality + whole
    greatest = _greatest_cardinality(problem, coefficients, relaxation.cardinality, watch)
    if remainder == 0 and rounded_down <= greatest:
        return []
    if rounded_down >= greatest:
        return [_Side(greatest, sign=1)]
    return [_Side(rounded_down, sign=1), _Side(rounded_down + 1, sign=-1)]


def _greatest_cardinality(problem: Problem, coefficients: Ints, reached: int, watch: Watch) -> int:
    """No packing has a greater cardinality; one has `reached`."""
    # Where items count one each, it is enough to know whether the lightest allow one more.
    if coefficients.item(coefficients.argmin()) == coefficients.item(coefficients.argmax()) == 1:
        one_more = np.partition(problem.weights, reached)[: reached + 1].sum()
        return reached if one_more > problem.capacity else len(coefficients)

    # Otherwise it is a knapsack, with the coefficients as values. With few levels, the core soon tells.
    counted = coefficients > 0
    counting = Problem(coefficients[counted], problem.weights[counted], problem.capacity)
    best = Best(counting)
    if counting.weights.sum() > problem.capacity:
        # For plain copies the linear bound is exact already: it takes the lightest.
        counts_copies = problem.copies is not None and np.array_equal(coefficients, problem.copies)
        work = 0 if counts_copies else _COUNTING_WORK * len(coefficients)
        Core(counting, linear_prices(counting, watch), best, watch).run(work)
    return best.bound


def _first_sizes(problem: Problem, constraint: Constraint, relaxation: Relaxation, sign: int) -> list[int]:
    """Rising sizes of μ to try, up to a guess."""
    copy_value = relaxation.break_value
    if problem.copies is not None:
        copy_value //= problem.copies.item(relaxation.break_item)

    # The constraint's guess serves if it has this side's sign and a likely size. Else the break item's does.
    is_likely = 0 < sign * constraint.guess < 2 * copy_value
    guess = sign * constraint.guess if is_likely else copy_value
    half = (guess + 1) // 2
    # Near the constraint's guess, scatter makes the bound soar, so that is approached in steps.
    if is_likely and guess >> _NEGLIGIBLE_SCATTER_BITS < constraint.scatter < half:
        return sorted({max(guess - times * constraint.scatter, half) for times in _SCATTERS_SHORT})
    if all_alike(problem, constraint.coefficients, sign * guess):
        return [guess]
    return [half, guess]


def _least_bound(
    problem: Problem, linear: Prices, side: _Side, sizes: list[int], enough: int, watch: Watch
) -> Prices:
    """Lower one side's bound over the size of μ. It is convex, so tangents close in on the least.

    Where values scatter, *apt* prices are preferred, whose break solution has the side's cardinality:
    a search from there finds good packings.
    """
    coefficients = linear.coefficients
    greatest_size = _greatest_size(problem, linear)
    least = apt = linear
    falling = _tangent(linear.relaxation, coefficients, side, size=0)
    rising = None
    size = sizes[0]
    for _ in range(_MOST_TRIALS):
        if size > greatest_size:
            break
        watch.check()
        multiplier = side.sign * size
        relaxation = relax(problem, coefficients, multiplier, watch)
        latest = _tangent(relaxation, coefficients, side, size)
        prices = Prices(
            relaxation=relaxation,
            bound=latest.bound,
            coefficients=coefficients,
            multiplier=multiplier,
            constant=multiplier * side.cardinality,
        )
        if prices.bound < least.bound:
            least = prices
        is_apt = relaxation.cardinality == side.cardinality or len(sizes) == 1
        if is_apt and prices.bound < apt.bound:
            apt = prices
        if least.bound <= enough or latest.slope == 0:
            break

        # Go outward until the bound rises. From then on, the least lies between two tangents.
        if latest.slope < 0:
            falling = latest
        else:
            rising = latest
        if rising is None:
            size = _larger_size(size, sizes)
            continue
        size, hope = _meeting(falling, rising)
        if size == falling.size or _NEAR_ENOUGH * (apt.bound - hope) <= linear.bound - apt.bound:
            break

    if least.bound > enough and _APT_LOSS * (apt.bound - least.bound) <= linear.bound - least.bound:
        return apt._replace(bound=least.bound)
    return least


def _greatest_size(problem: Problem, linear: Prices) -> float:
    """The greatest size of μ at which the kernels' cells still hold every sum of penalised values."""
    kind = linear.relaxation.items.dtype
    if kind.hasobject:
        return math.inf
    greatest_sum = WIDE if kind.names else NARROW
    return (greatest_sum - int(problem.values.sum())) // (int(linear.coefficients.sum()) + 1)


def _tangent(relaxation: Relaxation, coefficients: Ints, side: _Side, size: int) -> _Tangent:
    """The tangent at the size that gave this relaxation. Its slope is the slack of the side's constraint."""
    break_part = 0
    if relaxation.break_value:
        break_part = coefficients.item(relaxation.break_item) * relaxation.room / relaxation.break_weight
    bound = relaxation.bound + side.sign * size * side.cardinality
    slope = side.sign * (side.cardinality - relaxation.cardinality - break_part)
    return _Tangent(size, bound, slope)


def _larger_size(size: int, first_sizes: list[int]) -> int:
    """The size to try while the bound is still falling."""
    for larger in first_sizes:
        if larger > size:
            return larger
    if size == first_sizes[-1]:
        return size + size // _FIRST_OVERSHOOT + 1
    return 2 * size


def _meeting(falling: _Tangent, rising: _Tangent) -> tuple[int, int]:
    """A size between the two, near where the tangents meet; and their height there, which none can beat."""
    width = rising.size - falling.size
    # As shares of the width, so that the floats stay in range for any integers.
    meeting = ((falling.bound - rising.bound) / width + rising.slope) / (rising.slope - falling.slope)
    aim = meeting
    if rising.slope > -_MUCH_STEEPER * falling.slope:
        # Beside a much steeper tangent the bound curves, and its least is further off than the meeting.
        aim = min(meeting, max(2 * meeting - 1, 0.5))
    step = min(max(_share_of(width, aim), 1), width - 1)
    drop = _share_of(width, -falling.slope * meeting)
    return falling.size + step, falling.bound - drop


def _share_of(number: int, share: float) -> int:
    """About `number * share`, for a number that may be too long for a float."""
    return (number * round(share * (1 << _SHARE_BITS))) >> _SHARE_BITS
