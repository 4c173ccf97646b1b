"""Solve knapsacks with rules beside CP-SAT and HiGHS, each run in a process of its own, on one thread.

Tupik is timed from the instance's numbers to its checked answer, warm. A peer's model is built off the clock.
"""

from fractions import Fraction
from functools import partial

import tupik
from benchmarks.isolation import timed
from benchmarks.outcome import MAXIMISE, Outcome, Trial, compare, parser_of
from benchmarks.rules import peers
from benchmarks.rules.cases import Case, cases
from tupik.model.rules import Rule
from tupik.runtime.kernels import Kernel


def with_tupik(instance: tupik.Instance, cap: float) -> Outcome:
    numbers = instance.values, instance.weights, instance.capacity
    run = timed(lambda: tupik.knapsack(*numbers, rules=instance.rules, time_limit=cap, threads=1))
    best, seconds = run()
    return peers.checked(instance, best.counts, best.optimal, seconds, Fraction(best.bound))


def trial_of(case: Case) -> Trial:
    solvers = {"tupik": with_tupik, "cp-sat": peers.with_cp_sat, "highs": peers.with_highs}
    group = case.group
    if group == "chubeas":  # a row of the table for each size, which the name has between "OR" and a dash
        size = case.name.partition("OR")[2].partition("-")[0]
        group = f"{group} {size}"
    return Trial(
        group=group,
        name=case.name,
        known=Fraction(case.known),
        known_is_proved=case.proved,
        solvers={name: partial(solver, case.instance) for name, solver in solvers.items()},
    )


def warm() -> None:
    """Load every kernel, so that the processes forked from this one start warm."""
    Kernel.mode = "always"
    chain = [(item, item + 1) for item in range(29)]
    groups = tupik.Count(by=[item // 3 for item in range(30)], at_most=1)
    mixtures: list[list[Rule]] = [
        [tupik.Conflicts(chain)],
        [tupik.Conflicts(chain), groups, tupik.Count(at_least=2)],
        [tupik.Needs(chain)],
        [groups],
    ]
    for rules in mixtures:
        tupik.knapsack(range(20, 50), range(10, 40), 151, rules=rules)


def main() -> None:
    options = parser_of("rules", __doc__, ["cp-sat", "highs"]).parse_args()
    warm()
    compare(map(trial_of, cases(options.folder, options.only)), options, MAXIMISE)


if __name__ == "__main__":
    main()
