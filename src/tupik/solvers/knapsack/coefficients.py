"""The coefficients of a cardinality constraint, guessed from the shape of the items.

`cardinality` holds for any coefficients, so nothing here can make a bound untrue. Coefficients of one
count the items, which closes the strongly correlated classes. A bundle of copies gets the sum of their
coefficients, so that they count what the caller counts. Where value − weight takes few levels, each item's
level as its coefficient closes those as well.
"""

import math
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Ints, common_divisor
from tupik.solvers.common.problem import Problem

_FEW = 8
"""Items looked at for a first impression, which spares most problems a pass over all."""

_MOST_LEVELS = 64
"""The greatest level that serves as a coefficient."""

_TRUSTED_BITS = 42
"""The bits of a float that can be trusted after some arithmetic."""

_LEAST_RISE = 8
"""Values follow a line only if it rises or falls by so many times their scatter."""


class Constraint(NamedTuple):
    """A way to count the items, and where to start the search for its multiplier."""

    coefficients: Ints
    guess: int
    """A guess at the multiplier; 0 if there is none."""
    scatter: int
    """How far values stray from the line that gave the guess."""


def promising_constraint(problem: Problem) -> Constraint | None:
    """The constraint that suits the items; None where one is unlikely to help."""
    values, weights, _, copies = problem
    if copies is None:
        return _for_single_copies(values, weights)
    single = _for_single_copies(values // copies, weights // copies)
    if single is None:
        return None
    return single._replace(coefficients=single.coefficients * copies)


def all_alike(problem: Problem, coefficients: Ints, multiplier: int) -> bool:
    """Whether a few penalised items have one ratio, but for the noise of floats.

    They do where values follow a line.
    """
    values = _few(problem.values)
    weights = _few(problem.weights)
    penalised = [value - multiplier * count for value, count in zip(values, _few(coefficients), strict=True)]
    for value, weight in zip(penalised[1:], weights[1:], strict=True):
        expected = penalised[0] * weight
        if abs(value * weights[0] - expected) > abs(expected) >> _TRUSTED_BITS:
            return False
    return True


def _for_single_copies(values: Ints, weights: Ints) -> Constraint | None:
    sample = list(zip(_few(values), _few(weights), strict=True))
    return _by_levels(values, weights, sample) or _by_line(values, weights, sample)


def _by_levels(values: Ints, weights: Ints, sample: list[tuple[int, int]]) -> Constraint | None:
    """Each item's level, if value − weight is a small multiple of one number, and not always the same."""
    sampled = [value - weight for value, weight in sample]
    if min(sampled) < 0 or max(sampled) > _MOST_LEVELS * math.gcd(*sampled):
        return None
    surplus = values - weights
    low, high = surplus.item(surplus.argmin()), surplus.item(surplus.argmax())
    if not 0 <= low < high:
        return None
    level = common_divisor(surplus)
    if high > _MOST_LEVELS * level:
        return None
    return Constraint(surplus // level, guess=level, scatter=level)


def _by_line(values: Ints, weights: Ints, sample: list[tuple[int, int]]) -> Constraint | None:
    """Coefficients of one, if weights are alike, or if values follow a line that misses the origin."""
    lightest, heaviest = weights.argmin(), weights.argmax()
    run = weights.item(heaviest) - weights.item(lightest)
    if 2 * run <= weights.item(lightest):  # alike: none weighs over half as much again as another
        return Constraint(np.ones(len(values), values.dtype), guess=0, scatter=0)

    # The line through the lightest and the heaviest item meets weight zero at the guess.
    rise = values.item(heaviest) - values.item(lightest)
    guess = values.item(lightest) - rise * weights.item(lightest) // run
    scatter = max(abs(guess + rise * weight // run - value) for value, weight in sample)
    follows_line = _LEAST_RISE * scatter <= abs(rise)
    float_noise = values.item(heaviest) >> _TRUSTED_BITS
    misses_origin = abs(guess) > max(2 * scatter, float_noise)
    if follows_line and misses_origin:
        return Constraint(np.ones(len(values), values.dtype), guess, scatter)
    return None


def _few(numbers: Ints) -> list[int]:
    """An evenly spaced sample."""
    return numbers[:: len(numbers) // _FEW + 1].tolist()  # type: ignore[no-any-return]
