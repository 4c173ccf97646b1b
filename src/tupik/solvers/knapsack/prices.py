"""Dual prices on weight and on cardinality: the form in which bounds reach the engines."""

from typing import NamedTuple

from tupik.model.arrays import Ints
from tupik.runtime.watch import Watch
from tupik.solvers.knapsack.selection import Relaxation, relax
from tupik.solvers.problem import Problem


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


def linear_prices(problem: Problem, watch: Watch) -> Prices:
    """The prices of the plain linear bound."""
    relaxation = relax(problem, problem.values, 0, watch)
    return Prices(relaxation, relaxation.bound, problem.values)
