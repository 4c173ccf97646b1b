"""Lazarev's graphical method for the knapsack: the Bellman function kept as its break points.

Bₖ is a rising step function of the capacity, so the points where it steps up say all there is, however
large or fine the weights. Work is the number of break points, (0, 0) among them, summed over the stages.
"""

from tupik.runtime.watch import Watch
from tupik.solvers.classic.common import packing_of
from tupik.solvers.classic.pairs import PairList
from tupik.solvers.common.problem import Best, Problem


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Build each stage's function in input order; the last step of the last one is the optimum."""
    points = plan(problem, watch)
    for _ in range(len(problem.weights)):
        points.advance()
        best.work += len(points.keys)
    best.offer(packing_of(points.trace(), problem))
    best.tighten(points.scores[-1])


def plan(problem: Problem, watch: Watch) -> PairList:
    """Pairs of a capacity and the value that first becomes possible there."""
    return PairList(
        key_steps=problem.weights,
        score_steps=problem.values,
        top=problem.capacity,
        first_score=0,
        rising=True,
        watch=watch,
    )
