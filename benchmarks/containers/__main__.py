"""Fill containers beside the peers, each run in a process of its own, on one thread.

Tupik is timed from the instance's numbers to its checked answer, warm.
"""

import random
from functools import partial

import tupik
from benchmarks.containers import peers
from benchmarks.containers.cases import Case, cases
from benchmarks.isolation import timed
from benchmarks.outcome import MAXIMISE, Outcome, Trial, compare, parser_of
from tupik.runtime.kernels import Kernel


def with_tupik(case: Case, cap: float) -> Outcome:
    """A bound on what is minimised has its sign reversed, as `Case.objective` has."""
    if case.values:
        return _load(case, case.values, cap)
    if case.parts:
        return _split(case, cap)
    return _pack(case, cap)


def _load(case: Case, values: list[int], cap: float) -> Outcome:
    run = timed(
        lambda: tupik.multiple_knapsack(values, case.sizes, case.capacities, time_limit=cap, threads=1)
    )
    load, seconds = run()
    return Outcome(case.objective(load.parts), load.optimal, seconds, load.bound)


def _split(case: Case, cap: float) -> Outcome:
    objective = "spread" if case.minimises_spread else "largest"
    solve = partial(tupik.partition, case.sizes, parts=case.parts, objective=objective)
    run = timed(partial(solve, time_limit=cap, threads=1))
    split, seconds = run()
    return Outcome(case.objective(split.parts), split.optimal, seconds, -split.bound)


def _pack(case: Case, cap: float) -> Outcome:
    run = timed(lambda: tupik.pack(case.sizes, case.capacities[0], time_limit=cap, threads=1))
    plan, seconds = run()
    bins = [[item for item, _ in pattern.pieces] for pattern in plan.patterns]
    return Outcome(case.objective(bins), plan.optimal, seconds, -plan.bound)


def trial_of(case: Case) -> Trial:
    solvers = {"tupik": with_tupik, "cp-sat": peers.with_cp_sat}
    if not case.values:
        solvers["prtpy"] = peers.with_prtpy
    if not case.values and not case.parts:
        solvers["arc-flow"] = peers.with_arc_flow
    return Trial(
        group=case.group,
        name=case.name,
        known=case.known,
        known_is_proved=case.proved,
        solvers={name: partial(solver, case) for name, solver in solvers.items()},
    )


def _petersen_sizes() -> list[int]:
    """A size for each edge of the Petersen graph, with a digit in base 4 for each of its ends."""
    edges = []
    for outer in range(5):
        inner = outer + 5
        edges += [(outer, (outer + 1) % 5), (outer, inner), (inner, (outer + 2) % 5 + 5)]
    return [4**a + 4**b for a, b in edges]


def warm() -> None:
    """Load every kernel, so that the processes forked from this one start warm."""
    Kernel.mode = "always"
    draw = random.Random(0)
    for bits, count in (48, 24), (12, 24), (32, 400), (48, 8):
        tupik.partition([draw.getrandbits(bits) for _ in range(count)], parts=5, objective="largest")
    for top in 100, 10**7:
        sizes = [draw.randint(top // 10, top) for _ in range(30)]
        capacities = [top + top // 20 * place for place in range(8)]
        tupik.multiple_knapsack([size + top // 10 for size in sizes], sizes, capacities, epsilon=0.002)
    tupik.pack(_petersen_sizes(), 4**10 // 3)
    tupik.partition([draw.getrandbits(48) for _ in range(40)])


def main() -> None:
    options = parser_of("containers", __doc__, ["cp-sat", "arc-flow", "prtpy"]).parse_args()
    warm()
    compare(map(trial_of, cases(options.folder, options.only)), options, MAXIMISE)


if __name__ == "__main__":
    main()
