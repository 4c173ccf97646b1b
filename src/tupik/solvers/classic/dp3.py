"""DP-III of Papadimitriou and Steiglitz: in input order, the lightest feasible set of each total value.

Whatever completes a heavier set also completes the lightest one of the same value, so no value is
lost. Work is the number of pairs held at the end, the empty set among them.
"""

from tupik.runtime.watch import Watch
from tupik.solvers.classic.common import packing_of
from tupik.solvers.classic.pairs import PairList
from tupik.solvers.common.problem import Best, Problem


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Reach every feasible value, and take the highest."""
    pairs = plan(problem, watch)
    for _ in range(len(problem.weights)):
        pairs.advance()
        best.work = len(pairs.keys)
    best.offer(packing_of(pairs.trace(), problem))
    best.tighten(pairs.keys[-1])


def plan(problem: Problem, watch: Watch) -> PairList:
    """Pairs of a total value and the most room that it can leave."""
    return PairList(
        key_steps=problem.values,
        score_steps=-problem.weights,
        top=int(problem.values.sum()),
        first_score=problem.capacity,
        rising=False,
        watch=watch,
    )
