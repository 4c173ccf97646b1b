"""Upper bounds from a cardinality constraint, by Lagrangian relaxation (Martello and Toth, 1997).

Give each item a whole coefficient, and call their total over a packing its *cardinality*. Let k be
that of the linear solution, rounded down. Every packing has at most k or at least k + 1. On each of
those two sides, take μ times its coefficient off each value (μ ≥ 0 on the first, μ ≤ 0 on the second)
and add the constant μ·k or μ·(k + 1): that can only raise a packing's worth. So the linear bound of
the penalised items, plus the constant, bounds that side for any such multiplier μ, and the greater of
the two sides bounds the problem. Floats only steer the search for a good μ.

Coefficients of one count the items, which closes the strongly correlated classes. A bundle of copies
gets the sum of their coefficients: the argument holds for any, and these count what the caller counts. Where
value − weight takes few levels, each item's level as its coefficient closes those as well.
"""

import math
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import NARROW, Ints, common_divisor
from tupik.runtime.pairs import WIDE
from tupik.runtime.watch import Watch
from tupik.solvers.common.problem import Best, Problem
from tupik.solvers.knapsack.core import Core
from tupik.solvers.knapsack.prices import Prices, linear_prices
from tupik.solvers.knapsack.selection import Relaxation, relax

_MOST_TRIALS = 12
_MOST_LEVELS = 64
_NOISE = 42  # bits of a float that can be trusted after some arithmetic
_FEW = 8  # items looked at for a first impression
_COUNTING_WORK = 1000  # states for each item, in the search for the greatest cardinality
_NEAR_ENOUGH = 128  # a search for μ ends once it has gained this many times what it still could


def split_prices(problem: Problem, relaxation: Relaxation, enough: int, watch: Watch) -> Prices | None:
    """The prices of the side with the greater bound, if both sides beat the linear one.

    The search on a side ends early once its bound is down to `enough`.
    """
    if (constraint := _constraint(problem)) is None:
        return None
    coefficients, guess, scatter = constraint
    relaxation = relaxation._replace(cardinality=int(coefficients.dot(relaxation.taken)))
    more, part = divmod(coefficients.item(relaxation.break_item) * relaxation.room, relaxation.break_weight)
    most = _greatest_cardinality(problem, coefficients, relaxation.cardinality, watch)
    if part == 0 and relaxation.cardinality + more <= most:
        return None
    linear, fewer, sides = (
        Prices(relaxation, relaxation.bound, coefficients),
        min(relaxation.cardinality + more, most),
        [],
    )
    each = relaxation.break_value // (
        1 if problem.copies is None else problem.copies.item(relaxation.break_item)
    )
    for count, sign in [(fewer, 1), (fewer + 1, -1)] if fewer < most else [(fewer, 1)]:
        near, doubt = (sign * guess, scatter) if 0 < sign * guess < 2 * each else (each, None)
        sizes = _first_sizes(problem, coefficients, sign, near, doubt)
        sides.append(_least_bound(problem, linear, count, sign, sizes, enough, watch))
        if sides[-1].bound >= linear.bound:
            return None
    sides.sort(key=lambda prices: -prices.bound)
    return sides[0]._replace(floor=sides[1].bound) if len(sides) > 1 else sides[0]


def all_alike(problem: Problem, coefficients: Ints, multiplier: int) -> bool:
    """Whether a few penalised items have one ratio, but for the noise of floats, as where values follow
    a line.
    """
    first = zip(*(_few(numbers) for numbers in (problem.values, coefficients, problem.weights)), strict=True)
    (value, weight), *others = (
        (value - multiplier * coefficient, weight) for value, coefficient, weight in first
    )
    return all(
        abs(own_value * weight - value * own_weight) <= abs(value * own_weight) >> _NOISE
        for own_value, own_weight in others
    )


def _few(numbers: Ints) -> list[int]:
    return numbers[:: len(numbers) // _FEW + 1].tolist()  # type: ignore[no-any-return]


def _constraint(problem: Problem) -> tuple[Ints, int, int] | None:
    """The coefficients, a guess at the multiplier, and how far values stray from the line that gave it; or
    None where a constraint is unlikely to help.
    """
    values, weights, _, copies = problem
    if copies is not None:
        single = _constraint(Problem(values // copies, weights // copies, 0))
        return single and (single[0] * copies, *single[1:])
    first = list(zip(_few(values), _few(weights), strict=True))
    surplus = [value - weight for value, weight in first]
    if min(surplus) >= 0 and max(surplus) <= _MOST_LEVELS * math.gcd(*surplus):
        levels = values - weights
        low, high = levels.item(levels.argmin()), levels.item(levels.argmax())
        if 0 <= low < high <= _MOST_LEVELS * (level := common_divisor(levels)):
            return levels // level, level, level
    # The line through the lightest and the heaviest item meets weight zero at the guess.
    light, heavy = weights.argmin(), weights.argmax()
    run, rise = weights.item(heavy) - weights.item(light), values.item(heavy) - values.item(light)
    if 2 * run <= weights.item(light):
        return np.ones(len(values), values.dtype), 0, 0
    guess = values.item(light) - rise * weights.item(light) // run
    scatter = max(abs(guess + rise * weight // run - value) for value, weight in first)
    if 2 * scatter < abs(guess) and 8 * scatter <= abs(rise) and abs(guess) > values.item(heavy) >> _NOISE:
        return np.ones(len(values), values.dtype), guess, scatter
    return None


def _greatest_cardinality(problem: Problem, coefficients: Ints, held: int, watch: Watch) -> int:
    """No packing has a greater cardinality; one has `held`. With few levels, the core soon tells."""
    if coefficients.item(coefficients.argmin()) == coefficients.item(coefficients.argmax()) == 1:
        one_more = np.partition(problem.weights, held)[: held + 1].sum()
        return held if one_more > problem.capacity else len(coefficients)
    counted = coefficients > 0
    counting = Problem(coefficients[counted], problem.weights[counted], problem.capacity)
    best = Best(counting)
    if counting.weights.sum() > problem.capacity:
        work = (
            0
            if problem.copies is not None and np.array_equal(coefficients, problem.copies)
            else _COUNTING_WORK * len(coefficients)
        )
        Core(counting, linear_prices(counting, watch), best, watch).run(work)
    return best.bound


def _first_sizes(
    problem: Problem, coefficients: Ints, sign: int, guess: int, scatter: int | None
) -> list[int]:
    """Rising sizes of μ to try, up to the guess, near which scatter makes the bound soar."""
    half = (guess + 1) // 2
    if scatter is not None and guess >> 20 < scatter < half:
        return sorted({max(guess - times * scatter, half) for times in (6, 2, 0)})
    return [guess] if all_alike(problem, coefficients, sign * guess) else [half, guess]


def _least_bound(
    problem: Problem, linear: Prices, count: int, sign: int, sizes: list[int], enough: int, watch: Watch
) -> Prices:
    """Lower one side's bound over the size of μ. It is convex, so tangents close in on the least.

    Where values scatter, prices whose break solution has the cardinality `count` are preferred: a search
    from there finds good packings.
    """

    def tangent(size: int, relaxation: Relaxation) -> _Tangent:
        part = (
            coefficients.item(relaxation.break_item) * relaxation.room / relaxation.break_weight
            if relaxation.break_value
            else 0
        )
        return _Tangent(
            size, relaxation.bound + sign * size * count, sign * (count - relaxation.cardinality - part)
        )

    values, coefficients = problem.values, linear.coefficients
    kind = linear.relaxation.items.dtype
    most = (
        math.inf
        if kind.hasobject
        else ((WIDE if kind.names else NARROW) - int(values.sum())) // (int(coefficients.sum()) + 1)
    )
    least = apt = linear
    falling, rising = tangent(0, linear.relaxation), None
    size, guess = sizes[0], sizes[-1]
    for _ in range(_MOST_TRIALS):
        if size > most:
            break
        watch.check()
        relaxation = relax(problem, coefficients, sign * size, watch)
        latest = tangent(size, relaxation)
        prices = Prices(relaxation, latest.bound, coefficients, sign * size, sign * size * count)
        least = prices if latest.bound < least.bound else least
        if latest.bound < apt.bound and (relaxation.cardinality == count or len(sizes) == 1):
            apt = prices
        if least.bound <= enough or latest.slope == 0:
            break
        falling, rising = (latest, rising) if latest.slope < 0 else (falling, latest)
        if rising is None:
            beyond = size + size // 8 + 1 if size == guess else 2 * size
            size = next((larger for larger in sizes if larger > size), beyond)
            continue
        size, hope = _meeting(falling, rising)
        if size == falling.size or _NEAR_ENOUGH * (apt.bound - hope) <= linear.bound - apt.bound:
            break
    if least.bound > enough and 8 * (apt.bound - least.bound) <= linear.bound - least.bound:
        return apt._replace(bound=least.bound)
    return least


class _Tangent(NamedTuple):
    size: int
    bound: int
    slope: float


def _meeting(falling: _Tangent, rising: _Tangent) -> tuple[int, int]:
    """A size between the two, near where the tangents meet; and their height there, which none can beat."""
    width = rising.size - falling.size
    # As shares of the width, so that the floats stay in range for any integers.
    ahead = ((falling.bound - rising.bound) / width + rising.slope) / (rising.slope - falling.slope)
    # Beside a much steeper tangent the bound curves, and its least is further off than the meeting.
    share = min(ahead, max(2 * ahead - 1, 0.5)) if rising.slope > -4 * falling.slope else ahead
    step, drop = width * round(share * 2**20) >> 20, width * round(-falling.slope * ahead * 2**20) >> 20
    return falling.size + min(max(step, 1), width - 1), falling.bound - drop
