"""Fill containers beside the peers, each run in a process of its own, on one thread.

Tupik is timed from the instance's numbers to its checked answer, warm.
"""

import random
from functools import partial

import tupik
from benchmarks.containers import peers
from benchmarks.containers.cases import Case, cases
from benchmarks.isolation import timed
from benchmarks.outcome import Outcome, Trial, compare, parser_of
from tupik.runtime.kernels import Kernel


def with_tupik(case: Case, cap: float) -> Outcome:
    if case.values:
        load, seconds = timed(
            lambda: tupik.multiple_knapsack(
                case.values or [], case.sizes, case.capacities, time_limit=cap, threads=1
            )
        )()
        return Outcome(case.objective(list(map(list, load.parts))), load.optimal, seconds, load.bound)
    if case.parts:
        objective = "spread" if case.group == "generated" else "largest"
        split, seconds = timed(
            lambda: tupik.partition(
                case.sizes, parts=case.parts, objective=objective, time_limit=cap, threads=1
            )
        )()
        return Outcome(case.objective(list(map(list, split.parts))), split.optimal, seconds, -split.bound)
    plan, seconds = timed(lambda: tupik.pack(case.sizes, case.capacities[0], time_limit=cap, threads=1))()
    homes = [[item for item, _ in pattern.pieces] for pattern in plan.patterns]
    return Outcome(case.objective(homes), plan.optimal, seconds, -plan.bound)


def trial_of(case: Case) -> Trial:
    solvers = {"tupik": with_tupik, "cp-sat": peers.with_cp_sat}
    solvers |= (
        {}
        if case.values
        else {"prtpy": peers.with_prtpy} | ({} if case.parts else {"arc-flow": peers.with_arc_flow})
    )
    return Trial(
        case.group,
        case.name,
        case.known,
        case.proved,
        {name: partial(one, case) for name, one in solvers.items()},
    )


def warm() -> None:
    """Load every kernel, so that the processes forked from this one start warm."""
    Kernel.mode, draw = "always", random.Random(0)
    for bits, count in (48, 24), (12, 24), (32, 400), (48, 8):
        tupik.partition([draw.getrandbits(bits) for _ in range(count)], parts=5, objective="largest")
    for top in 100, 10**7:
        sizes = [draw.randint(top // 10, top) for _ in range(30)]
        capacities = [top + top // 20 * place for place in range(8)]
        tupik.multiple_knapsack([size + top // 10 for size in sizes], sizes, capacities, epsilon=0.002)
    tupik.pack(
        [4**a + 4**b for i in range(5) for a, b in ((i, (i + 1) % 5), (i, i + 5), (i + 5, (i + 2) % 5 + 5))],
        4**10 // 3,
    )
    tupik.partition([draw.getrandbits(48) for _ in range(40)])


if __name__ == "__main__":
    options = parser_of("containers", __doc__, ["cp-sat", "arc-flow", "prtpy"]).parse_args()
    warm()
    compare(map(trial_of, cases(options.folder, options.only)), options, sense=1)
