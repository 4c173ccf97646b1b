"""Many-way partition against brute force, with each exact engine left to itself."""

import random
from itertools import repeat

import pytest

import tupik
from tests.solvers.containers.naive import best_score, is_allowed, score
from tupik.solvers.partition import assigning, balancing, covering, engines, packing

SMALL_RANGES = [(1, 6), (0, 30)]
RANGES = [*SMALL_RANGES, (1, 10**6), (-20, 30), (10**30, 10**30 + 9), (1, 10**25)]


def some_sets(draw, count):
    """Up to two sets of two or three members."""
    sets = draw.choice([0, 0, 1, 2])
    if count <= 2:
        return []
    return [draw.sample(range(count), draw.randint(2, 3)) for _ in range(sets)]


def problem(draw, engine):
    """The arguments of `check`, for a problem that suits the engine."""
    count = draw.randint(0, 8)
    low, high = draw.choice(SMALL_RANGES if engine is packing else RANGES)
    numbers = [draw.randint(low, high) for _ in range(count)]
    parts = draw.choice([1, 2, 3, 3, 3, 4])
    together = some_sets(draw, count)
    apart = some_sets(draw, count)
    if engine is packing:
        return numbers, parts, "largest", False, together, []
    objective = draw.choice(["spread", "largest", "smallest"])
    equal_sizes = draw.random() < 0.4
    return numbers, parts, objective, equal_sizes, together, apart


def check(numbers, parts, objective, equal_sizes, together, apart):
    split = tupik.partition(
        numbers, parts=parts, objective=objective, equal_sizes=equal_sizes, together=together, apart=apart
    )
    best = best_score(numbers, parts, objective, equal_sizes, together, apart)
    if best is None:
        assert split.status == "infeasible"
        return
    assert split.status == "optimal"
    placed = sorted((member, home) for home, part in enumerate(split.parts) for member in part)
    homes = [home for _, home in placed]
    assert is_allowed(homes, parts, equal_sizes, together, apart)
    assert score(numbers, homes, parts, objective) == best
    assert split.bound == (-best if objective == "smallest" else best)
    assert split.difference == score(numbers, homes, parts, "spread")


@pytest.mark.parametrize(
    "engine", [None, assigning, covering, packing], ids=["all", "assigning", "covering", "packing"]
)
def test_splits_are_the_best(engine, both_modes, monkeypatch):
    monkeypatch.setattr(engines, "TINY", 0)
    monkeypatch.setattr(covering, "FIRST_SUBSETS", 2)
    monkeypatch.setattr(balancing, "FEWEST_TO_LEVEL", 1)
    monkeypatch.setattr(balancing, "FIRST_TURN", 500)
    monkeypatch.setattr(engines, "HEAD_START", 2000)
    if engine is not None:
        for other in {assigning, balancing, covering, packing} - {engine}:
            monkeypatch.setattr(other, "turns", lambda *_: iter(()))
    draw = random.Random(both_modes)
    for _ in range(250 if both_modes == "always" else 30):
        check(*problem(draw, engine))


@pytest.mark.parametrize("equal_sizes", [False, True])
def test_many_numbers_are_levelled_perfectly(equal_sizes, compiled, monkeypatch):
    monkeypatch.setattr(assigning, "turns", lambda *_: repeat(1 << 40))
    draw = random.Random(1)
    numbers = [draw.getrandbits(32) for _ in range(2000)]
    split = tupik.partition(numbers, parts=10, equal_sizes=equal_sizes)
    assert split.optimal
    assert split.difference == (0 if sum(numbers) % 10 == 0 else 1)
    if equal_sizes:
        assert set(map(len, split.parts)) == {200}
