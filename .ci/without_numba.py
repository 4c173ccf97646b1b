"""An installed wheel solves a problem of each kind in machine code, without Numba."""

import random
import sys
import warnings
from collections.abc import Callable

import tupik
from tupik.runtime import loader
from tupik.runtime.kernels import Kernel

draw = random.Random(1)
weights = [draw.randint(20, 400) for _ in range(30)]
values = [weight + draw.randint(0, 60) for weight in weights]
huge = [(weight << 70) + draw.getrandbits(64) for weight in weights]
sparse = [draw.getrandbits(40) for _ in range(26)]
room = sum(weights) // 3
pairs = sorted({(later, draw.randrange(later)) for later in range(1, 30) for _ in range(2)})


def shortest(durations: list[int]) -> object:
    demands = [[weight % 4 + 1] for weight in weights[:11]]
    return tupik.schedule(durations[:11], needs=pairs[:4], demands=demands, capacities=[6]).makespan


PROBLEMS: dict[str, Callable[[], object]] = {
    "knapsack": lambda: tupik.knapsack(values, weights, room).value,
    "knapsack in 128 bits": lambda: tupik.knapsack(huge, weights, room).value,
    "rules": lambda: (
        tupik.knapsack(values, weights, room, rules=[tupik.Count(at_most=9), tupik.Needs(pairs[:3])]).value
    ),
    "conflicts": lambda: tupik.knapsack(values, weights, room, rules=[tupik.Conflicts(pairs)]).value,
    "needs": lambda: tupik.knapsack(values, weights, room, rules=[tupik.Needs(pairs)]).value,
    "cover": lambda: tupik.cover(values, weights, room).cost,
    "subset sum": lambda: tupik.subset_sum(sparse, sum(sparse) // 3).total,
    "teams": lambda: tupik.partition(weights[:12], parts=4, equal_sizes=True).difference,
    "cuts": lambda: tupik.pack(weights[:9], [tupik.Stock(500), tupik.Stock(730)], [3] * 9).cost,
    "trucks": lambda: tupik.multiple_knapsack(values[:12], weights[:12], [500, 430, 390]).value,
    "schedule": lambda: shortest(weights),
    "schedule with lags": lambda: (
        tupik.schedule(weights[:9], [tupik.Link(1, 0, "SS", 2)], [[1]] * 9, [2]).makespan
    ),
    "schedule in 128 bits": lambda: shortest(huge),
    "statement": lambda: tupik.reconcile(values[:8], weights[:12]).matches,
    "dead ends": lambda: list(tupik.dead_ends(weights[:10], 900)),
}

if __name__ == "__main__":
    warnings.simplefilter("error")
    for name, solve in PROBLEMS.items():
        Kernel.mode = "never"
        expected = solve()
        Kernel.mode = "always"
        if solve() != expected:
            sys.exit(f"{name}: machine code and the interpreter disagree")
        if "numba" in sys.modules:
            sys.exit(f"{name}: Numba was imported")
    if len(loader.loads) < len(PROBLEMS):
        sys.exit(f"only {len(loader.loads)} kernels ran as machine code")
    print(f"{len(loader.loads)} kernels ran without Numba")
