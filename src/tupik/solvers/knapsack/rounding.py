"""Problems too wide even for pairs, as floats of very unlike sizes make, proved on narrow numbers in
compiled code.

Round the weights and the capacity down: every packing that fitted still does. Solve that, and call
the answer x. Now round the values against x, down for its own items and up for the others. Any
packing's lead over x can only grow by this. So if x truly fits, and is still optimal, it is optimal
for the true numbers. Near ties defeat the test; then x is only a good start.
"""

import numpy as np

from tupik.model.arrays import Flags, Ints
from tupik.runtime.watch import Watch
from tupik.solvers.common.problem import Best, Method, Problem
from tupik.solvers.common.reduction import reduce
from tupik.solvers.knapsack.tuning import TUNING


def attempt(problem: Problem, best: Best, watch: Watch, solve: Method) -> None:
    """Try to prove an optimum of a wide problem by two narrow searches."""
    value_shift, weight_shift = _shift(problem.values), _shift(problem.weights)
    low, high = (
        (problem.values >> value_shift).astype(np.int64),
        (-(-problem.values >> value_shift)).astype(np.int64),
    )
    weights, capacity = (problem.weights >> weight_shift).astype(np.int64), problem.capacity >> weight_shift

    def optimum(values: Ints) -> Flags:
        reduction = reduce(values, weights, capacity)
        assert reduction is not None
        if reduction.problem is None:
            return reduction.counts(np.zeros(0, np.bool_)) > 0
        narrow = Best(reduction.problem)
        try:
            solve(reduction.problem, narrow, watch)
        finally:
            taken = reduction.counts(narrow.taken) > 0
            best.work += narrow.work
            if problem.weights.dot(taken) <= problem.capacity:
                best.offer(taken)
        return taken

    taken = optimum(high)
    best.tighten(int(high.dot(taken)) << value_shift)
    if not best.proved and problem.weights.dot(taken) <= problem.capacity:
        against = np.where(taken, low, high)
        if against.dot(optimum(against)) == against.dot(taken):
            best.close()


def _shift(numbers: Ints) -> int:
    return max(int(numbers.sum()).bit_length() - TUNING.rounded_bits, 0)
