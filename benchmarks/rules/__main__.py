"""Solve knapsacks with rules beside CP-SAT and HiGHS, each run in a process of its own, on one thread.

Tupik is timed from the instance's numbers to its checked answer, warm. A peer's model is built off the clock.
"""

from fractions import Fraction
from functools import partial

import tupik
from benchmarks.isolation import timed
from benchmarks.outcome import Outcome, Trial, compare, parser_of
from benchmarks.rules import peers
from benchmarks.rules.cases import Case, cases
from tupik.runtime.kernels import Kernel


def with_tupik(instance: tupik.Instance, cap: float) -> Outcome:
    numbers = instance.values, instance.weights, instance.capacity
    best, seconds = timed(lambda: tupik.knapsack(*numbers, rules=instance.rules, time_limit=cap, threads=1))()
    return peers.checked(instance, best.counts, best.optimal, seconds, Fraction(best.bound))


def trial_of(case: Case) -> Trial:
    solvers = {"tupik": with_tupik, "cp-sat": peers.with_cp_sat, "highs": peers.with_highs}
    group = case.group + (
        f" {case.name.partition('OR')[2].partition('-')[0]}" if case.group == "chubeas" else ""
    )
    return Trial(
        group,
        case.name,
        Fraction(case.known),
        case.proved,
        {name: partial(one, case.instance) for name, one in solvers.items()},
    )


def warm() -> None:
    """Load every kernel, so that the processes forked from this one start warm."""
    Kernel.mode = "always"
    chain = [(item, item + 1) for item in range(29)]
    groups = tupik.Count(by=[item // 3 for item in range(30)], at_most=1)
    for rules in (
        [tupik.Conflicts(chain)],
        [tupik.Conflicts(chain), groups, tupik.Count(at_least=2)],
        [tupik.Needs(chain)],
        [groups],
    ):
        tupik.knapsack(range(20, 50), range(10, 40), 151, rules=rules)  # type: ignore[arg-type]


if __name__ == "__main__":
    options = parser_of("rules", __doc__, ["cp-sat", "highs"]).parse_args()
    warm()
    compare(map(trial_of, cases(options.folder, options.only)), options, sense=1)
