"""Searches that run in rounds from the start: right by brute force, and the same on any number of threads."""

import random
from functools import partial

import pytest

import tupik
from tests.solvers.containers.naive import best_load, best_score, cheapest_plan
from tests.solvers.rules.naive import ranked_values
from tests.solvers.rules.problems import Problem, check, mixture, pairs, several_capacities, solve, stated
from tupik.runtime import racing, rounds
from tupik.solvers.containers import pooling
from tupik.solvers.partition import engines as partition_engines
from tupik.solvers.patterns import alternating
from tupik.solvers.rules import closures, conflicts, engines, general, subtrees


@pytest.fixture
def rounds_played(compiled, monkeypatch):
    """Shrinks every threshold. The list gets the number of legs in each round."""
    monkeypatch.setattr(racing, "FIRST_ROUND_AT", 0)
    monkeypatch.setattr(subtrees, "DIVIDING_TURN", 0)
    monkeypatch.setattr(subtrees, "LONGEST_TURN", 300)
    for engine in general, conflicts, closures:
        monkeypatch.setattr(engine, "FIRST_TURN", 50)
    monkeypatch.setattr(engines, "MOST_LOOSE_ITEMS", 0)
    monkeypatch.setattr(pooling, "PATTERNS_DELAY", 0)
    monkeypatch.setattr(pooling, "PATTERNS_DELAY_EACH", 0)
    monkeypatch.setattr(alternating, "DIVING_START", 0)
    monkeypatch.setattr(partition_engines, "TINY", 0)
    monkeypatch.setattr(partition_engines, "HEAD_START", 0)
    played = []
    play = rounds._Round.play
    monkeypatch.setattr(rounds._Round, "play", lambda self: (played.append(len(self._legs)), play(self)))
    return played


def on_any_threads(call):
    alone, together = call(threads=1), call(threads=3)
    assert alone == together
    assert getattr(alone, "work", None) == getattr(together, "work", None)
    return alone


def linked(kind, draw):
    weights = [draw.randint(20, 60) for _ in range(12)]
    values = [weight + draw.randint(8, 12) for weight in weights]
    return Problem(values, weights, sum(weights) // 2, None, [(kind, pairs(draw, 12, 0.06))])


@pytest.mark.parametrize(
    ("make", "tree"),
    [
        (partial(several_capacities, count=10, height=4, divisor=2), general.Tree),
        (mixture, general.Tree),
        (partial(linked, "conflicts"), conflicts._ConflictTree),
        (partial(linked, "needs"), closures._ClosureSearch),
    ],
    ids=["capacities", "mixtures", "conflicts", "needs"],
)
@pytest.mark.thorough
def test_subtrees_lose_no_choice(make, tree, rounds_played, monkeypatch):
    monkeypatch.setattr(engines, "_table_turns", lambda *_: iter(()))
    monkeypatch.setattr(general.Neighbourhoods, "turns", lambda _: iter(()))
    monkeypatch.setattr(conflicts, "_tabu_turns", lambda *_: iter(()))
    splits = []
    split_off = tree.split_off
    monkeypatch.setattr(tree, "split_off", lambda *given: splits.append(1) or split_off(*given))
    draw = random.Random(0)
    for _ in range(20):
        problem = make(draw)
        check(on_any_threads(partial(solve, problem)), problem)
    assert len(splits) >= 3


def test_subtrees_fill_every_place_once(rounds_played):
    draw = random.Random(1)
    for _ in range(8):
        problem = several_capacities(draw, count=10, height=3, divisor=2)
        rules = list(map(stated, problem.rules))
        ranking = on_any_threads(partial(tupik.best_packings, *problem[:3], 12, rules=rules))
        assert [packing.value for packing in ranking] == ranked_values(*problem)[:12]
        assert len({packing.counts for packing in ranking}) == len(ranking)
    assert max(rounds_played) >= 4


def test_loads_plans_and_splits(rounds_played):
    draw = random.Random(2)
    for _ in range(12):
        sizes = [draw.randint(9, 30) for _ in range(8)]
        capacities = [draw.randint(30, 50) for _ in range(3)]
        load = on_any_threads(partial(tupik.multiple_knapsack, sizes, sizes, capacities))
        assert load.value == best_load(sizes, sizes, capacities)
        stock = [(capacity, capacity + 5, None) for capacity in capacities[:2]]
        plan = on_any_threads(partial(tupik.pack, sizes, [tupik.Stock(*one) for one in stock]))
        assert plan.cost == cheapest_plan(sizes, stock, 0)
        split = on_any_threads(partial(tupik.partition, sizes, parts=3))
        assert split.difference == best_score(sizes, 3, "spread", False, [], [])
    assert len(rounds_played) >= 10


def test_schedules(rounds_played):
    draw = random.Random(3)
    for _ in range(10):
        durations = [draw.randint(1, 9) for _ in range(11)]
        demands = [[draw.randint(1, 6), draw.randint(1, 6)] for _ in durations]
        assert on_any_threads(partial(tupik.schedule, durations, [(5, 1), (7, 2)], demands, [10, 11])).optimal
    assert len(rounds_played) >= 5
