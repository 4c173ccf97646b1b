"""Lazarev's graphical method for partition and subset sum, where values equal weights.

The least residual of the k heaviest numbers is a piecewise-linear function of the capacity, which falls
to zero at each sum that they can make: its break points. It matters only from b minus the later numbers
up to b, so of the points at or below that interval only the nearest is kept. A point at b ends the search.
Work is the number of break points kept, summed over the stages.
"""

from tupik.model.arrays import heaviest_first
from tupik.runtime.watch import Watch
from tupik.solvers.classic import graphical
from tupik.solvers.classic.common import packing_of
from tupik.solvers.common.problem import Best, Problem


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Find the largest sum within the capacity."""
    capacity = problem.capacity
    order = heaviest_first(problem.weights)
    numbers = problem.weights[order]
    best.tighten(capacity)
    points = graphical.plan(Problem(numbers, numbers, capacity), watch)
    later_total = int(numbers.sum())
    while later_total > 0 and points.keys[-1] < capacity:
        later_total -= int(numbers[points.stages])
        points.advance()
        points.drop_below(capacity - later_total)
        best.work += len(points.keys)
    best.offer(packing_of(order[points.trace()], problem))
    best.tighten(points.keys[-1])
