"""Prices on weight and on marks: the form in which bounds reach the engines."""

from typing import NamedTuple

from tupik.engines.shelf import Shelf, shelve
from tupik.model.arrays import Ints
from tupik.model.problem import Problem
from tupik.model.watch import Watch


class Prices(NamedTuple):
    """A linear inequality that every packing worth more than `floor` obeys.

    `shelf` has the break item of the values less `charge` for each of their `marks`; see `counting`.
    With λ as its ratio, a packing is worth at most refund + λ·capacity plus the sum, over its items,
    of charged value − λ·weight. No packing at all is worth more than `bound`.
    """

    shelf: Shelf
    bound: int
    marks: Ints
    charge: int = 0
    refund: int = 0
    floor: int = 0


def linear_prices(problem: Problem, watch: Watch) -> Prices:
    """The prices of the plain linear bound."""
    shelf = shelve(problem, problem.values, 0, watch)
    return Prices(shelf, shelf.bound, problem.values)
