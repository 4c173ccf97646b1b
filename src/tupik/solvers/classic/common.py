"""A packing from positions, which is how several methods find theirs."""

import numpy as np

from tupik.model.arrays import Flags, Ints
from tupik.solvers.common.problem import Problem


def packing_of(positions: Ints, problem: Problem) -> Flags:
    """The packing that takes the items at these positions."""
    taken = np.zeros(len(problem.weights), np.bool_)
    taken[positions] = True
    return taken
