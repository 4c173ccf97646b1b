"""Schedules against brute force, with each engine left to itself and each dominance rule on and off."""

import math
import random
from decimal import Decimal
from fractions import Fraction
from itertools import islice, repeat

import pytest

import tupik
from tests.oracles import exact
from tupik.runtime.kernels import Kernel
from tupik.runtime.pairs import PAIR
from tupik.runtime.watch import Watch
from tupik.solvers.scheduling import bounds, branching, branching_kernel, engines, evolving, evolving_kernel

# Units of time whose multiples need 128-bit pairs, and Python integers.
PAIRED_UNIT = 10**20
HUGE_UNIT = 10**45


def is_allowed(starts, durations, needs, demands, capacities):
    """`starts` maps some of the works to their times."""
    spans = {work: (exact(start), exact(start) + exact(durations[work])) for work, start in starts.items()}
    for work, predecessor in needs:
        if work in spans and spans[work][0] < spans[predecessor][1]:
            return False
    for moment, _ in spans.values():
        running = [work for work, (start, end) in spans.items() if start <= moment < end]
        for resource, capacity in enumerate(capacities):
            if sum(exact(demands[work][resource]) for work in running) > exact(capacity):
                return False
    return True


def shortest(durations, needs, demands, capacities):
    """Every order of the works, each started at the first allowed end of an earlier one."""
    best = sum(durations)
    seen = set()

    def extend(starts):
        nonlocal best
        moments = sorted({0, *(start + durations[work] for work, start in starts.items())})
        key = frozenset(starts.items())
        if moments[-1] >= best or key in seen:
            return
        seen.add(key)
        if len(starts) == len(durations):
            best = moments[-1]
        for work in set(range(len(durations))) - set(starts):
            if all(predecessor in starts for waiter, predecessor in needs if waiter == work):
                tries = (starts | {work: moment} for moment in moments)
                extend(next(new for new in tries if is_allowed(new, durations, needs, demands, capacities)))

    extend({})
    return best


def project(draw, count, unit=1):
    """The arguments of `schedule`. Multiples of a large unit are blurred, so that it does not divide out."""
    names = draw.sample(range(count), count)
    density = draw.choice([0.5, 1, 2]) / max(count, 1)
    needs = [(names[a], names[b]) for a in range(count) for b in range(a) if draw.random() < density]
    capacities = [draw.randint(2, 9) for _ in range(draw.randint(1, 3))]
    durations = [draw.choice([0, 1, 1, 2, 3, 4, 5, 7, 10]) * unit for _ in names]
    if unit > 1:
        durations = [duration + draw.randint(0, 1) for duration in durations]
    demands = [[draw.randint(0, capacity * 3 // 4 + 1) for capacity in capacities] for _ in names]
    return durations, needs, demands, capacities


def makespan(case):
    """The proved makespan, once its schedule has been checked."""
    plan = tupik.schedule(*case)
    ends = [start + duration for start, duration in zip(plan.starts, case[0], strict=True)]
    assert plan.optimal
    assert is_allowed(dict(enumerate(plan.starts)), *case)
    assert plan.bound == plan.makespan == max(ends, default=0)
    assert set(plan.starts) <= {0, *plan.ends}
    return plan.makespan


def only_branch(monkeypatch, left_shift=True, cutsets=True):
    """Leave the exact search alone, with no heuristic to hide a branch that it loses."""
    monkeypatch.setattr(evolving, "turns", lambda *_: repeat(1 << 50))
    monkeypatch.setattr(engines, "_learning", lambda *_: iter(()))
    monkeypatch.setattr(branching, "LEFT_SHIFT", left_shift)
    monkeypatch.setattr(branching, "CUTSETS", cutsets)
    monkeypatch.setattr(branching, "FIRST_CELLS", 256)


def only_branch_backwards(monkeypatch):
    """Otherwise the forward search ends a small project before the backward one has a turn."""
    only_branch(monkeypatch)
    monkeypatch.setattr(engines._Plain, "forwards", lambda *_: iter(()))


def is_compiled_for_pairs(kernel):
    watch = Watch()
    return watch.compiled(kernel, watch.empty(1, PAIR))


def check_small_projects(seed, cases, units):
    draw = random.Random(seed)
    for _ in range(cases):
        case = project(draw, draw.randint(0, 6), draw.choice(units))
        assert makespan(case) == shortest(*case)


def check_quickly(seed, mode):
    """Projects of every width, but for those that would need the kernels compiled for pairs."""
    if mode == "always":
        check_small_projects(seed, 80, [1, 1, Decimal("0.5"), HUGE_UNIT])
    else:
        check_small_projects(seed, 12, [1, 1, Decimal("0.5"), PAIRED_UNIT, HUGE_UNIT])


def test_schedules_are_the_shortest(both_modes):
    check_small_projects(0, 80 if both_modes == "always" else 12, [1])


@pytest.mark.parametrize("left_shift", [True, False])
@pytest.mark.parametrize("cutsets", [True, False])
def test_the_exact_search_alone_finds_the_shortest(left_shift, cutsets, both_modes, monkeypatch):
    only_branch(monkeypatch, left_shift, cutsets)
    check_quickly(f"{left_shift} {cutsets}", both_modes)


def test_the_backward_search_alone_finds_the_shortest(both_modes, monkeypatch):
    only_branch_backwards(monkeypatch)
    check_quickly("backwards", both_modes)


def test_pairs_are_exact_before_the_compiler_is_called(monkeypatch):
    monkeypatch.setattr(Kernel, "mode", "auto")
    monkeypatch.setattr(Kernel, "interpreter_seconds_left", math.inf)
    only_branch_backwards(monkeypatch)
    check_small_projects("uncompiled pairs", 12, [PAIRED_UNIT])


@pytest.mark.thorough
@pytest.mark.parametrize("left_shift", [True, False])
@pytest.mark.parametrize("cutsets", [True, False])
def test_the_exact_search_compiled_for_pairs(left_shift, cutsets, compiled, monkeypatch):
    only_branch(monkeypatch, left_shift, cutsets)
    check_small_projects(f"pairs {left_shift} {cutsets}", 40, [PAIRED_UNIT])
    assert is_compiled_for_pairs(branching_kernel.explore)


@pytest.mark.thorough
def test_backward_schedules_are_laid_out_by_a_kernel_compiled_for_pairs(compiled, monkeypatch):
    only_branch_backwards(monkeypatch)
    check_small_projects("backward pairs", 40, [PAIRED_UNIT])
    assert is_compiled_for_pairs(evolving_kernel.lay_out)


@pytest.mark.thorough
def test_the_genetic_search_compiled_for_pairs(compiled, monkeypatch):
    """Alone it proves nothing, but one turn is enough to find the best order of six works."""
    real_turns = evolving.turns
    monkeypatch.setattr(evolving, "turns", lambda *arguments: islice(real_turns(*arguments), 1))
    monkeypatch.setattr(branching, "turns", lambda *_: iter(()))
    monkeypatch.setattr(engines, "_learning", lambda *_: iter(()))
    draw = random.Random(3)
    for _ in range(40):
        case = project(draw, 6, PAIRED_UNIT)
        plan = tupik.schedule(*case)
        assert is_allowed(dict(enumerate(plan.starts)), *case)
        assert plan.makespan == shortest(*case)
    assert is_compiled_for_pairs(evolving_kernel.evolve)


@pytest.mark.thorough
def test_rules_and_bounds_lose_no_optimum_past_brute_force(compiled, monkeypatch):
    draw = random.Random(1)
    cases = [project(draw, draw.randint(8, 11)) for _ in range(150)]
    optima = list(map(makespan, cases))
    for left_shift, cutsets in (True, True), (True, False), (False, True):
        only_branch(monkeypatch, left_shift, cutsets)
        assert list(map(makespan, cases)) == optima

    real_measures_of = bounds.measures_of

    def weightless_measures_of(project):
        measures = real_measures_of(project)
        return measures._replace(weights=0 * measures.weights)

    only_branch(monkeypatch, left_shift=False, cutsets=False)
    monkeypatch.setattr(bounds, "measures_of", weightless_measures_of)
    assert list(map(makespan, cases)) == optima


def test_it_can_pay_to_hold_a_ready_work_back(monkeypatch):
    """Starting a dead end at each moment, and never looking back, gives 16."""
    only_branch(monkeypatch)
    assert makespan(([1, 1, 10, 5], [(1, 0), (2, 1)], [[0], [1], [0], [1]], [1])) == 12


def test_a_crew_of_three():
    durations = [3, 2, 3, 4, 4, 3, 4, 3]
    predecessors = [[], [], [2], [2, 5], [1], [3, 4, 1], [3], [5]]  # counted from 1
    needs = [(work, number - 1) for work, numbers in enumerate(predecessors) for number in numbers]
    demands = [[crew] for crew in (2, 1, 2, 2, 1, 1, 2, 1)]
    assert makespan((durations, needs, demands, [3])) == 15


def test_fractions_and_floats_are_exact(monkeypatch):
    monkeypatch.setattr(Kernel, "mode", "never")  # these floats would need the kernels compiled for pairs
    plan = tupik.schedule([Fraction(1, 3)] * 3, demands=[[0.1], [0.2], [0.3]], capacities=[0.3])
    assert plan.makespan == Fraction(2, 3)
    plan = tupik.schedule([1000 / 3, 0.1 + 0.2, 7], demands=[[1], [1], [0]], capacities=[1])
    assert plan.makespan == float(exact(1000 / 3) + exact(0.1 + 0.2))


def test_a_work_that_needs_too_much_is_named():
    plan = tupik.schedule([1, 2, 0], demands=[[1], [5], [9]], capacities=[4])
    assert (plan.status, plan.oversize) == ("infeasible", (1,))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 1, 1], [(0, 1), (1, 2), (2, 0)]), "cycle.*0 -> 1 -> 2 -> 0"),
        (([1, 1], [(1, 1)]), "cycle.*1 -> 1"),
        (([1, 1], [(0, 2)]), "names item 2"),
        (([1, -1],), r"durations\[1\]"),
        (([1, 1], (), [[1], [1, 2]], [3]), r"demands\[1\] has 2 numbers"),
        (([1, 1], (), [[1]], [3]), "2 durations but 1 rows"),
        (([1, 1], (), None, [3]), "a row for each work"),
        (([1] * 10_001,), "at most 10,000"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(tupik.InputError, match=message):
        tupik.schedule(*arguments)


def test_a_stopped_search_has_a_schedule_and_a_bound(compiled):
    def interrupt(*_):
        raise KeyboardInterrupt

    case = project(random.Random(2), 90)
    with pytest.raises(tupik.Interrupted) as stop:
        tupik.schedule(*case, progress=interrupt)
    for plan in stop.value.solution, tupik.schedule(*case, time_limit=0):
        assert is_allowed(dict(enumerate(plan.starts)), *case)
        assert plan.critical_path <= plan.bound == plan.makespan - plan.gap < plan.makespan
