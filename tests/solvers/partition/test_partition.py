"""Many-way partition against brute force, with each exact engine left to itself."""

import random
from itertools import repeat

import pytest

import tupik
from tests.solvers.containers.naive import best_score, is_allowed, score
from tupik.solvers.partition import assigning, balancing, covering, engines, packing

KINDS = [(1, 6), (0, 30), (1, 10**6), (-20, 30), (10**30, 10**30 + 9), (1, 10**25)]


def problem(draw, engine):
    count, kind = draw.randint(0, 8), draw.choice(KINDS[:2] if engine is packing else KINDS)
    numbers, parts = [draw.randint(*kind) for _ in range(count)], draw.choice([1, 2, 3, 3, 3, 4])
    together, apart = (
        [
            draw.sample(range(count), draw.randint(2, 3))
            for _ in range(draw.choice([0, 0, 1, 2]) * (count > 2))
        ]
        for _ in range(2)
    )
    if engine is packing:
        return numbers, parts, "largest", False, together, []
    return (
        numbers,
        parts,
        draw.choice(["spread", "largest", "smallest"]),
        draw.random() < 0.4,
        together,
        apart,
    )


def check(numbers, parts, objective, equal_sizes, together, apart):
    split = tupik.partition(
        numbers, parts=parts, objective=objective, equal_sizes=equal_sizes, together=together, apart=apart
    )
    best = best_score(numbers, parts, objective, equal_sizes, together, apart)
    assert split.status == ("infeasible" if best is None else "optimal")
    if best is not None:
        homes = [
            home
            for _, home in sorted((member, home) for home, part in enumerate(split.parts) for member in part)
        ]
        assert is_allowed(homes, parts, equal_sizes, together, apart)
        assert (
            score(numbers, homes, parts, objective)
            == best
            == (-split.bound if objective == "smallest" else split.bound)
        )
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
    for other in {assigning, balancing, covering, packing} - {engine} if engine else ():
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
    assert (split.difference, split.optimal) == (sum(numbers) % 10 > 0, True)
    assert not equal_sizes or set(map(len, split.parts)) == {200}
