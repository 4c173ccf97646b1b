"""Dual prices on weight and on cardinality: the form in which bounds reach the engines."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Flags, Ints
from tupik.runtime.watch import Watch
from tupik.solvers.common.ordering import by_ratio
from tupik.solvers.common.problem import Problem
from tupik.solvers.knapsack.selection import Relaxation, relax

_STEP = 4  # light items weigh less than this fraction of the next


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
    """The linear prices, at the break ratio of the light items in the room that a packing's others leave.

    Heavy items that come in clusters set the linear price, but the last of the room is filled at another.
    Light items are those below the last great step in weight. Any rate gives a true inequality: a packing
    is worth its reduced costs plus the price of its weight, and that weight is within the capacity.
    """
    values, weights, capacity, _ = problem
    order = np.argsort(weights, kind="stable")
    steps = np.flatnonzero(weights[order[:-1]] < weights[order[1:]] // _STEP)
    if not len(steps):
        return linear
    light, heavy = np.split(order, [steps[-1] + 1])
    light = light[by_ratio(values[light], weights[light])]
    left = light[np.cumsum(weights[light]) > capacity - int(weights[heavy].dot(taken[heavy]))]
    if not len(left):
        return linear
    value, weight = values.item(left[0]), weights.item(left[0])
    return linear._replace(relaxation=linear.relaxation._replace(break_value=value, break_weight=weight))
