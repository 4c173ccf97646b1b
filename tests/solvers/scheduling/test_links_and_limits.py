"""Links of every kind, earliest starts, deadlines and time off, against brute force."""

import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import tupik
from tests.solvers.scheduling.naive import Case, is_allowed, schedules_within
from tupik import Link
from tupik.api.schedule import schedule_around
from tupik.model.schedules import TimeOff
from tupik.runtime.outcomes import DONE, FOUND
from tupik.runtime.watch import Watch
from tupik.solvers.scheduling import twins
from tupik.solvers.scheduling.learning import building, layout, search
from tupik.solvers.scheduling.shifting import Shifter
from tupik.solvers.scheduling.statement import statement_of
from tupik.solvers.scheduling.timing import longest_paths

HORIZON = 13
"""Every work of these projects has a deadline, so that brute force can prove that there is no schedule."""


def project(draw, count=4, most_links=4):
    capacities = [draw.randint(1, 4) for _ in range(draw.randint(1, 2))]
    kinds = ["FS", "SS", "FF", "SF"]
    return Case(
        durations=[draw.choice([0, 1, 2, 2, 3, 3]) for _ in range(count)],
        links=[
            (*draw.sample(range(count), 2), draw.choice(kinds), draw.randint(-5, 2))
            for _ in range(draw.randint(0, most_links))
        ],
        demands=[[draw.randint(0, capacity) for capacity in capacities] for _ in range(count)],
        capacities=capacities,
        earliest=[draw.choice([None, None, draw.randint(-1, 4)]) for _ in range(count)],
        deadlines=[draw.choice([HORIZON, HORIZON, draw.randint(3, 9)]) for _ in range(count)],
        time_off=draw.choice([[], [], [(0, 2, 4)], [(0, 0, 1), (0, 6, 20)]]),
    )


def solve(case, unit=1, **limits):
    def scaled(times):
        return [None if time is None else time * unit for time in times]

    return schedule_around(
        [TimeOff(resource, first * unit, end * unit) for resource, first, end in case.time_off],
        scaled(case.durations),
        [Link(work, predecessor, kind, lag * unit) for work, predecessor, kind, lag in case.links],
        case.demands,
        case.capacities,
        scaled(case.earliest),
        scaled(case.deadlines),
        **limits,
    )


def only(case, clash):
    """The case with just these of its links, times and capacities."""
    return case._replace(
        links=[link for place, link in enumerate(case.links) if ("needs", place) in clash],
        capacities=[
            most if ("capacities", place) in clash else 99 for place, most in enumerate(case.capacities)
        ],
        earliest=[time if ("earliest", work) in clash else None for work, time in enumerate(case.earliest)],
        deadlines=[
            time if ("deadlines", work) in clash else None for work, time in enumerate(case.deadlines)
        ],
        time_off=[off for off in case.time_off if ("capacities", off[0]) in clash],
    )


def moved(starts, work, times):
    rows = np.tile(starts, (len(times), 1))
    rows[:, work] = times
    return rows


def check(case, unit):
    """Returns whether the case has a schedule."""
    plan = solve(case, unit)
    every = schedules_within(case, HORIZON)
    if not len(every):
        assert plan.status == "infeasible"
        assert not len(schedules_within(only(case, plan.clash), HORIZON + 2))
        return False

    assert plan.optimal
    assert plan.makespan == (every + case.durations).max(axis=1).min() * unit
    starts = np.array([int(Fraction(start) / unit) for start in plan.starts])
    assert is_allowed(case, starts[None])[0]
    makespan = (starts + case.durations).max()
    for work, start in enumerate(starts):
        assert not is_allowed(case, moved(starts, work, range(start))).any()
        later = is_allowed(case, moved(starts, work, range(start, makespan - case.durations[work] + 1)))
        assert plan.slack[work] == (np.append(later, False).argmin() - 1) * unit
    return True


@pytest.mark.parametrize("unit", [1, Fraction(1, 3)])
def test_schedules_slack_and_clashes(unit, both_modes, monkeypatch):
    if unit != 1:  # every schedule then comes from the engine that learns
        monkeypatch.setattr(Shifter, "first_try", lambda _: None)
    draw = random.Random(f"{unit} {both_modes}")
    cases = 120 if both_modes == "always" else 25
    feasible = sum(check(project(draw), unit) for _ in range(cases))
    assert cases // 3 < feasible < cases


@pytest.mark.parametrize("unit", [1000, 2**45, 10**20])
def test_times_that_share_no_divisor(unit, compiled):
    """A milestone with an earliest start of 1 keeps the unit from dividing out."""
    draw = random.Random(unit)
    for _ in range(40):
        case = project(draw, count=5)._replace(time_off=[])
        plain = solve(case)
        spare = Case([0], [], [[0] * len(case.capacities)], [], [Fraction(1, unit)], [None], [])
        fine = solve(Case(*(ours + more for ours, more in zip(case, spare, strict=True))), unit)
        assert (fine.status, fine.makespan) == (plain.status, max(plain.makespan * unit, plain.optimal))


def test_thirds_in_floats():
    plan = tupik.schedule([1 / 3, 2 / 3, 4 / 3, 5 / 3, 4 / 3], [Link(1, 0, "SS")], [[1]] * 5, [2])
    assert (plan.optimal, plan.makespan) == (True, pytest.approx(8 / 3))


def test_a_resources_energy_bounds_a_project_with_links():
    plan = tupik.schedule(range(1, 31), [Link(1, 0, "SS", 1)], [[1]] * 30, [1])
    assert (plan.makespan, plan.optimal, plan.work) == (465, True, 0)


def test_bounds_do_not_creep_round_a_cycle(both_modes):
    """The two must overlap and cannot. The third work makes the horizon far."""
    plan = tupik.schedule([2, 3, 10**9], [Link(1, 0, "SS"), Link(0, 1, "SS", -1)], [[1], [1], [0]], [1])
    assert plan.clash == (("needs", 0), ("needs", 1), ("capacities", 0))


def nogoods_of(learner):
    """Those in the pool, and what is known at the root as nogoods of one literal."""
    pool = learner.trail.pool
    place = learner.state.first_nogood + layout.HEADER
    while place < learner.state.nogoods_end:
        yield pool[place + 1 : place + 1 + pool[place]].tolist()
        place += 1 + pool[place] + layout.HEADER
    for side, bound in enumerate(learner.trail.roots.tolist()):
        yield [layout.negation(layout.literal_of(side, bound))]


@pytest.mark.parametrize("variant", ["as shipped", "no orders", "wide slots", "cramped"])
def test_each_nogood_is_false_of_every_schedule_that_meets_the_target(variant, compiled, monkeypatch):
    if variant == "no orders":
        monkeypatch.setattr(building, "MOST_ORDERS", 0)
    if variant == "wide slots":
        monkeypatch.setattr(building, "MOST_SLOTS", 1)
    if variant == "cramped":
        monkeypatch.setattr(search, "FIRST_NOGOOD_CELLS", 0)
        monkeypatch.setattr(search, "FIRST_EXPLANATIONS_EACH", 1)
    draw = random.Random(variant)
    learnt = 0
    for _ in range(40):
        case = project(draw, count=6, most_links=2)._replace(time_off=[], deadlines=[None] * 6)
        case = case._replace(durations=[draw.randint(1, 3) for _ in range(6)])
        target = solve(case).makespan
        if not 0 < target <= 9:
            continue
        links = [Link(*link) for link in case.links]
        timing = statement_of(case.durations, links, case.demands, case.capacities, case.earliest).timing(1)
        timing = timing._replace(
            earliest=longest_paths(timing.arcs, timing.earliest).starts,
            latest=-longest_paths(timing.arcs.reversed(), -timing.latest_within(target)).starts,
        )
        every = schedules_within(case, target)
        every = np.array([twins.in_order(starts, twins.classes_of(timing)) for starts in every])

        # The search is sent back after each schedule, with a wish for one that is all wrong.
        learner = search.Learner(timing, Watch())
        firsts, seconds = learner._pairs
        values = np.hstack((every, every[:, firsts] < every[:, seconds]))
        sides = np.stack((values, -values), axis=-1).reshape(len(every), -1)
        for _ in range(12):
            assert learner.aim_below(target + 1, np.array([draw.randint(0, target) for _ in range(6)]))
            learner._slots.activities[:] = np.random.default_rng(learnt).random(
                len(learner._slots.activities)
            )
            learner._slots.bounds[:] = draw.randint(1, target)
            learner._slots.peaks[:] = 1
            assert learner.run(1 << 30) == FOUND
        for nogood in nogoods_of(learner):
            is_true = [sides[:, layout.side_of(literal)] >= layout.bound_of(literal) for literal in nogood]
            assert not np.all(is_true, axis=0).any()
        learnt += learner.state.conflicts
        assert not learner.aim_below(target, None) or learner.run(1 << 30) == DONE
    assert learnt > 100


@pytest.mark.thorough
def test_learning_agrees_with_the_dead_end_search_past_brute_force(compiled, monkeypatch):
    """A `Link` in place of a pair leaves the project to the engine that learns. It forgets much here."""
    monkeypatch.setattr(search, "LIFETIME", 300)
    draw = random.Random(0)
    conflicts = []
    for _ in range(12):
        durations = [draw.randint(1, 9) for _ in range(17)]
        pairs = [(work, draw.randrange(work)) for work in draw.sample(range(1, 17), 9)]
        demands = [[draw.randint(1, 7), draw.randint(1, 7)] for _ in durations]
        learnt = tupik.schedule(durations, [Link(*pair) for pair in pairs], demands, [12, 13])
        with monkeypatch.context() as patch:
            patch.setattr(search, "turns", lambda *_: iter(()))
            assert learnt.makespan == tupik.schedule(durations, pairs, demands, [12, 13]).makespan
        conflicts.append(learnt.work)
    assert max(conflicts) > 2500


def test_works_in_a_cycle_move_earlier_together():
    together = [Link(1, 2, "SS"), Link(2, 1, "SS")]
    plan = tupik.schedule([9, 1, 1, 1], together, [[0], [1], [0], [1]], [1], earliest=[0, 0, 0, 5])
    assert plan.starts == (0, 0, 0, 5)


def test_a_clash_is_named_by_the_arguments():
    plan = tupik.schedule([2, 3, 1], [(1, 0)], earliest=[1, None, None], deadlines=[None, Decimal("5.5"), 9])
    assert (plan.status, plan.clash) == ("infeasible", (("earliest", 0), ("needs", 0), ("deadlines", 1)))
    plan = tupik.schedule([2, 3, 1], [], [[1], [1], [1]], [1], deadlines=[4, 4, 9])
    assert plan.clash == (("deadlines", 0), ("deadlines", 1), ("capacities", 0))


def test_identical_works_do_not_multiply_the_search(compiled):
    kinds = [(6, 1)] * 5 + [(3, 1)] * 6 + [(8, 3)] * 3
    durations, demands = zip(*kinds, strict=True)
    plan = tupik.schedule(durations, [], demands, [6], earliest=[1] * 14)
    assert (plan.optimal, plan.work < 20_000) == (True, True)


@pytest.mark.thorough
def test_floats_that_need_128_bits(compiled):
    durations = [1 / 6, 32 / 3, 20 / 3, 34 / 3, 11 / 3, 4.0, 6.0, 26 / 3, 34 / 3]
    plan = tupik.schedule(durations, [], [[3], [1], [3], [3], [2], [4], [4], [3], [2]], [7])
    assert plan.optimal


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Link(1, 0, "XY"), "FS, SS, FF, SF"),
        (lambda: tupik.schedule([1, 1], [Link(1, 2)]), "names item 2"),
        (lambda: tupik.schedule([1, 1], [(1, 0), Link(1, 0, lag="soon")]), r"lag of needs\[1\]"),
        (lambda: tupik.schedule([1, 1], [(1, 0), (0, 1), Link(1, 0)]), "cycle"),
        (lambda: tupik.schedule([1, 1], earliest=[1]), "earliest has 1 entries"),
        (lambda: tupik.schedule([1, 1], deadlines=[None, "noon"]), r"deadlines\[1\]"),
        (lambda: tupik.schedule([1, 1], deadlines=5), "for each work"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(tupik.InputError, match=message):
        call()
