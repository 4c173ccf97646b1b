"""Dual prices on weight and on cardinality: the form in which bounds reach the engines."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Flags, Ints
from tupik.runtime.watch import Watch
from tupik.solvers.knapsack.selection import Relaxation, relax
from tupik.solvers.ordering import by_ratio
from tupik.solvers.problem import Problem

_LIGHTEST = 1024  # items that may show the local price


class Prices(NamedTuple):
    """A linear inequality that every packing worth more than `floor` obeys.

    `relaxation` is that of the values less `multiplier` times their `coefficients`; see `cardinality`.
    With λ as its break ratio, a packing is worth at most `constant` + λ·capacity plus the sum, over its
    items, of the reduced costs: penalised value − λ·weight. No packing at all is worth more than `bound`.
    """

    relaxation: Relaxation
    bound: int
    coefficients: Ints
    multiplier: int = 0
    constant: int = 0
    floor: int = 0

    @property
    def rate(self) -> Fraction:
        """λ, the price of a unit of weight."""
        return Fraction(self.relaxation.break_value, self.relaxation.break_weight)


def linear_prices(problem: Problem, watch: Watch) -> Prices:
    """The prices of the plain linear bound."""
    relaxation = relax(problem, problem.values, 0, watch)
    return Prices(relaxation, relaxation.bound, problem.values)


def local_prices(problem: Problem, linear: Prices, taken: Flags) -> Prices:
    """The linear prices, at the rate down to which a good packing takes its lightest items.

    Heavy items that come in clusters set the break ratio, but the room that they leave is filled at
    another rate. Any rate gives a true inequality: a packing is worth its reduced costs plus the price of
    its weight, and that weight is within the capacity.
    """
    count = min(len(taken), _LIGHTEST)
    light = np.sort(np.argpartition(problem.weights, count - 1)[:count])
    light = light[np.argsort(problem.weights[light], kind="stable")]
    order = by_ratio(problem.values[light], problem.weights[light])
    ranks, taken = np.argsort(order), taken[light]
    worst_taken = np.maximum.accumulate(np.where(taken, ranks, -1))
    best_left = np.minimum.accumulate(np.where(taken, count, ranks))
    last = np.count_nonzero(worst_taken < best_left) - 1  # so far, the packing is the greedy one
    if worst_taken[last] < 0 or best_left[last] == count:
        return linear
    item = light[order[worst_taken[last]]]
    value, weight = problem.values.item(item), problem.weights.item(item)
    return linear._replace(relaxation=linear.relaxation._replace(break_value=value, break_weight=weight))
