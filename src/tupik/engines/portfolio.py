"""The general knapsack solver: exact state lists."""

import numpy as np

from tupik.model.problem import Best, Problem
from tupik.model.watch import Watch


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Prove an optimum."""
    states = [(0, 0, 0)]
    for item, (value, weight) in enumerate(
        zip(problem.values.tolist(), problem.weights.tolist(), strict=True)
    ):
        watch.check()
        grown = [
            (w + weight, v - value, m | 1 << item) for w, v, m in states if w + weight <= problem.capacity
        ]
        merged, states = sorted(states + grown), []
        for state in merged:
            if not states or state[1] < states[-1][1]:
                states.append(state)
    best.offer(np.array([bool(states[-1][2] >> item & 1) for item in range(len(problem.values))]))
    best.close()
