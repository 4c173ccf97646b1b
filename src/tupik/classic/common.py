"""Small things that several methods need."""

import numpy as np

from tupik.model.arrays import Flags, Ints
from tupik.model.problem import Problem


def packing_of(positions: Ints, problem: Problem) -> Flags:
    """The packing that takes the items at these positions."""
    taken = np.zeros(len(problem.weights), np.bool_)
    taken[positions] = True
    return taken


def rough(size: int) -> str:
    """A size for a message, however large.

    >>> rough(1500), rough(2**100 + 1)
    ('1,500', 'about 2^100')
    """
    return f"{size:,}" if size < 1 << 62 else f"about 2^{size.bit_length() - 1}"
