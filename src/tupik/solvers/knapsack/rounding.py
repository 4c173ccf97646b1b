"""Problems too wide even for pairs, proved on narrow numbers in compiled code.

Floats of very unlike sizes make such problems.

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
    value_shift = _shift(problem.values)
    values_down = (problem.values >> value_shift).astype(np.int64)
    values_up = (-(-problem.values >> value_shift)).astype(np.int64)
    weight_shift = _shift(problem.weights)
    weights = (problem.weights >> weight_shift).astype(np.int64)
    capacity = problem.capacity >> weight_shift

    def truly_fits(taken: Flags) -> bool:
        return bool(problem.weights.dot(taken) <= problem.capacity)

    def optimum(values: Ints) -> Flags:
        """The best packing of the rounded weights under these values."""
        reduction = reduce(values, weights, capacity)
        assert reduction is not None
        if reduction.problem is None:
            return reduction.counts(np.zeros(0, np.bool_)) > 0
        narrow = Best(reduction.problem)
        try:
            solve(reduction.problem, narrow, watch)
        finally:  # a search that is stopped still hands over its packing
            taken = reduction.counts(narrow.taken) > 0
            best.work += narrow.work
            if truly_fits(taken):
                best.offer(taken)
        return taken

    # With values rounded up, the first search is a relaxation, and so gives a bound as well.
    candidate = optimum(values_up)
    best.tighten(int(values_up.dot(candidate)) << value_shift)
    if best.proved or not truly_fits(candidate):
        return
    values_against = np.where(candidate, values_down, values_up)
    rival = optimum(values_against)
    if values_against.dot(rival) == values_against.dot(candidate):
        best.close()


def _shift(numbers: Ints) -> int:
    """The bits to drop from each number, for their sum to be narrow."""
    return max(int(numbers.sum()).bit_length() - TUNING.rounded_bits, 0)
