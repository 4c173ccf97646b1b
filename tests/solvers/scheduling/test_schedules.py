"""Schedules against brute force, with each dominance rule on and off."""

import random
from decimal import Decimal
from fractions import Fraction
from itertools import repeat

import pytest

import tupik
from tests.oracles import exact
from tupik.solvers.scheduling import bounds, branching, evolving


def is_allowed(starts, durations, needs, demands, capacities):
    """`starts` maps some of the works to their times."""
    spans = {work: (exact(start), exact(start) + exact(durations[work])) for work, start in starts.items()}
    return all(spans[a][0] >= spans[b][1] for a, b in needs if a in spans) and all(
        sum(exact(demands[work][resource]) for work, (start, end) in spans.items() if start <= moment < end)
        <= exact(capacity)
        for moment, _ in spans.values()
        for resource, capacity in enumerate(capacities)
    )


def shortest(durations, needs, demands, capacities):
    """Every order of the works, each started at the first allowed end of an earlier one."""
    best, seen = [sum(durations)], set()

    def extend(starts):
        moments = sorted({0, *(start + durations[work] for work, start in starts.items())})
        if moments[-1] < best[0] and (key := frozenset(starts.items())) not in seen:
            seen.add(key)
            best[0] = moments[-1] if len(starts) == len(durations) else best[0]
            for work in set(range(len(durations))) - set(starts):
                if all(b in starts for a, b in needs if a == work):
                    tries = (starts | {work: moment} for moment in moments)
                    extend(
                        next(one for one in tries if is_allowed(one, durations, needs, demands, capacities))
                    )

    extend({})
    return best[0]


def project(draw, count, unit=1):
    names, share = draw.sample(range(count), count), draw.choice([0.5, 1, 2]) / max(count, 1)
    needs = [(names[a], names[b]) for a in range(count) for b in range(a) if draw.random() < share]
    capacities = [draw.randint(2, 9) for _ in range(draw.randint(1, 3))]
    durations = [
        draw.choice([0, 1, 1, 2, 3, 4, 5, 7, 10]) * unit + (unit > 9) * draw.randint(0, 1) for _ in names
    ]
    return (
        durations,
        needs,
        [[draw.randint(0, room * 3 // 4 + 1) for room in capacities] for _ in names],
        capacities,
    )


def makespan(case):
    plan = tupik.schedule(*case)
    assert plan.optimal
    assert is_allowed(dict(enumerate(plan.starts)), *case)
    assert plan.bound == plan.makespan == max(map(sum, zip(plan.starts, case[0], strict=True)), default=0)
    assert set(plan.starts) <= {0, *plan.ends}
    return plan.makespan


def use(monkeypatch, left_shift, cutsets):
    """Leave the exact search alone, with no heuristic to hide a branch that it loses."""
    monkeypatch.setattr(evolving, "turns", lambda *_: repeat(1 << 50))
    monkeypatch.setattr(branching, "LEFT_SHIFT", left_shift)
    monkeypatch.setattr(branching, "CUTSETS", cutsets)
    monkeypatch.setattr(branching, "FIRST_CELLS", 256)


@pytest.mark.parametrize("rules", [None, (True, True), (True, False), (False, True), (False, False)], ids=str)
def test_schedules_are_the_shortest(rules, both_modes, monkeypatch):
    if rules:
        use(monkeypatch, *rules)
    draw = random.Random(str(rules))
    for _ in range(80 if both_modes == "always" else 12):
        case = project(
            draw, draw.randint(0, 6), draw.choice([1, 1, Decimal("0.5"), 10**20, 10**45]) if rules else 1
        )
        assert makespan(case) == shortest(*case)


def test_rules_and_bounds_lose_no_optimum_past_brute_force(compiled, monkeypatch):
    draw = random.Random(1)
    cases = [project(draw, draw.randint(8, 11)) for _ in range(150)]
    found = [list(map(makespan, cases))]
    for rules in (True, True), (True, False), (False, True):
        use(monkeypatch, *rules)
        found.append(list(map(makespan, cases)))
    use(monkeypatch, False, False)
    real = bounds.measures_of
    monkeypatch.setattr(
        bounds, "measures_of", lambda project: real(project)._replace(weights=0 * real(project).weights)
    )
    assert found == [list(map(makespan, cases))] * 4


def test_it_can_pay_to_hold_a_ready_work_back(monkeypatch):
    """Starting a dead end at each moment, and never looking back, gives 16."""
    use(monkeypatch, True, True)
    assert makespan(([1, 1, 10, 5], [(1, 0), (2, 1)], [[0], [1], [0], [1]], [1])) == 12


def test_a_crew_of_three():
    before = [[], [], [2], [2, 5], [1], [3, 4, 1], [3], [5]]
    needs = [(work, other - 1) for work, own in enumerate(before) for other in own]
    assert (
        makespan(([3, 2, 3, 4, 4, 3, 4, 3], needs, [[crew] for crew in (2, 1, 2, 2, 1, 1, 2, 1)], [3])) == 15
    )


def test_fractions_and_floats_are_exact(compiled):
    assert tupik.schedule(
        [Fraction(1, 3)] * 3, demands=[[0.1], [0.2], [0.3]], capacities=[0.3]
    ).makespan == Fraction(2, 3)
    assert tupik.schedule(
        [1000 / 3, 0.1 + 0.2, 7], demands=[[1], [1], [0]], capacities=[1]
    ).makespan == float(exact(1000 / 3) + exact(0.1 + 0.2))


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
