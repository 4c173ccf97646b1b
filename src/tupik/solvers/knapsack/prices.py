"""Dual prices on weight and on cardinality: the form in which bounds reach the engines."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Flags, Ints
from tupik.runtime.watch import Watch
from tupik.solvers.common.ordering import by_ratio
from tupik.solvers.common.problem import Problem
from tupik.solvers.knapsack.selection import Relaxation, relax

_GREAT_STEP = 4
"""Light items end where the next weight is more than so many times as great."""


class Prices(NamedTuple):
    """A linear inequality that every packing worth more than `floor` obeys.

    With λ as the relaxation's break ratio, a packing is worth at most `constant` + λ·capacity plus the
    sum, over its items, of the reduced costs: penalised value − λ·weight. See `cardinality`.
    """

    relaxation: Relaxation
    """That of the *penalised* values: each less `multiplier` times its coefficient."""
    bound: int
    """No packing at all is worth more."""
    coefficients: Ints
    """What each item adds to the cardinality. With no multiplier, any array of the right kind serves."""
    multiplier: int = 0
    """μ, the price of a unit of cardinality."""
    constant: int = 0
    """μ times the cardinality that the constraint allows or demands."""
    floor: int = 0
    """The bound on the packings that break the constraint."""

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
    by_weight = np.argsort(weights, kind="stable")
    great_steps = np.flatnonzero(weights[by_weight[:-1]] < weights[by_weight[1:]] // _GREAT_STEP)
    if len(great_steps) == 0:
        return linear
    light, heavy = np.split(by_weight, [great_steps[-1] + 1])
    room = capacity - int(weights[heavy].dot(taken[heavy]))
    light = light[by_ratio(values[light], weights[light])]
    left_out = light[np.cumsum(weights[light]) > room]
    if len(left_out) == 0:
        return linear
    break_item = left_out[0]
    relaxation = linear.relaxation._replace(
        break_value=values.item(break_item), break_weight=weights.item(break_item)
    )
    return linear._replace(relaxation=relaxation)
