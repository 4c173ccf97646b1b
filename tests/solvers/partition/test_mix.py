"""Partition with labels to mix, against brute force and on rosters of real sizes."""

import random
from collections import Counter
from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest

import tupik
from tests.solvers.containers.naive import is_allowed, score
from tests.solvers.partition.test_partition import RANGES, some_sets
from tupik.solvers.partition import assigning, balancing, covering, engines, mixing, pricing
from tupik.solvers.partition.teams import Teams


def is_mixed(homes, parts, mix):
    for labels in mix:
        counts = Counter(zip(labels, homes, strict=True))
        for label in set(labels) - {None}:
            shares = [counts[label, part] for part in range(parts)]
            if max(shares) - min(shares) > 1:
                return False
    return True


def homes_of(split):
    placed = sorted((member, home) for home, part in enumerate(split.parts) for member in part)
    return [home for _, home in placed]


def check_some_problem(draw):
    parts = draw.choice([1, 2, 2, 3, 3, 4])
    count = draw.randint(1, {1: 4, 2: 10, 3: 8, 4: 6}[parts])
    low, high = draw.choice([*RANGES, (1, 1), (0, 0), (-2, 2), (60, 70)])
    numbers = [draw.randint(low, high) for _ in range(count)]
    choices = [draw.choice(["ab", "abcd", ["a", None], [0, 1, None]]) for _ in range(draw.randint(1, 3))]
    mix = [draw.choices(labels, k=count) for labels in choices]
    objective = draw.choice(["spread", "largest", "smallest"])
    rules = {
        "equal_sizes": draw.random() < 0.5,
        "together": some_sets(draw, count)[:1],
        "apart": some_sets(draw, count)[:1],
    }
    split = tupik.partition(numbers, parts=parts, objective=objective, mix=mix, time_limit=60, **rules)

    def obeys(homes):
        return is_allowed(homes, parts, *rules.values()) and is_mixed(homes, parts, mix)

    every_split = ([0, *homes] for homes in product(range(parts), repeat=count - 1))
    scores = [score(numbers, homes, parts, objective) for homes in every_split if obeys(homes)]
    if not scores:
        assert split.status == "infeasible"
        return
    assert split.status == "optimal"
    assert obeys(homes_of(split))
    assert score(numbers, homes_of(split), parts, objective) == min(scores)
    assert split.bound == (-min(scores) if objective == "smallest" else min(scores))


@pytest.mark.parametrize(
    "kept",
    [
        {assigning, balancing, covering, pricing},
        {assigning},
        {covering},
        {pricing, assigning},
        {pricing, covering},
    ],
    ids=["all", "assigning", "covering", "priced assigning", "priced covering"],
)
def test_mixed_splits_are_the_best(kept, both_modes, monkeypatch):
    monkeypatch.setattr(engines, "TINY", 0)
    monkeypatch.setattr(engines, "HEAD_START", 2000)
    monkeypatch.setattr(covering, "FIRST_SUBSETS", 2)
    monkeypatch.setattr(balancing, "FEWEST_TO_LEVEL", 1)
    monkeypatch.setattr(balancing, "FIRST_TURN", 500)
    monkeypatch.setattr(mixing, "STEPS_A_TURN", 2)
    monkeypatch.setattr(mixing, "FEWEST_STEPS", 0)
    for other in {balancing, covering, pricing} - kept:
        monkeypatch.setattr(other, "turns", lambda *_: iter(()))
    if assigning not in kept:
        # The first split still needs its own exact search.
        monkeypatch.setattr(engines, "assigning", SimpleNamespace(turns=lambda *_: iter(())))
    if pricing in kept and balancing not in kept:
        # The search waits, so that a bound that is too high would be believed.
        monkeypatch.setattr(engines, "race", with_pricing_first(engines.race))
    draw = random.Random(f"{both_modes} {len(kept)}")
    for _ in range(200 if both_modes == "always" else 30):
        check_some_problem(draw)


def with_pricing_first(race):
    """A stand-in for `race` that gives pricing all its turns before any other."""

    def raced(racers, splits, watch):
        if pricing.suits(splits.teams):
            for _ in pricing.turns(splits):
                pass
        race(racers, splits, watch)

    return raced


def roster(seed, players, columns):
    draw = random.Random(seed)
    ratings = [draw.randint(10, 50) / 10 for _ in range(players)]
    return ratings, [draw.choices(range(labels), k=players) for labels in columns]


@pytest.mark.parametrize(
    ("players", "parts", "columns"),
    [(20, 2, [2]), (24, 4, [2, 4]), (45, 6, [2, 4, 3]), (60, 8, [2, 4, 3]), (1000, 8, [2, 4, 20])],
)
def test_rosters_are_proved(players, parts, columns, compiled):
    ratings, mix = roster(1, players, columns)
    split = tupik.partition(ratings, parts=parts, equal_sizes=True, mix=mix, time_limit=60)
    assert split.optimal
    assert is_mixed(homes_of(split), parts, mix)


@pytest.mark.parametrize("parts", [2, 7, 100])
def test_a_thousand_without_ratings_need_no_search(parts, monkeypatch):
    monkeypatch.setattr(assigning, "turns", None)
    _, mix = roster(2, 1000, [2, 4, 20])
    split = tupik.partition([1] * 1000, parts=parts, equal_sizes=True, mix=mix, time_limit=60)
    assert split.optimal
    assert is_mixed(homes_of(split), parts, mix)


def test_a_roster_that_cannot_be_mixed_is_infeasible(compiled):
    # Each label must be halved, which would take half of each of the four kinds of eleven.
    mix = list(zip(*["aaa", "abb", "bab", "bba"] * 11, strict=True))
    assert tupik.partition(range(44), mix=mix, time_limit=60).status == "infeasible"


def test_none_is_no_label_and_lists_do_not_share_labels():
    assert tupik.partition([1, 1, 2], mix=[[None, None, "a"]]).difference == 0
    assert tupik.partition([1, 1, 2], mix=[["a", None, None], [None, "a", None]]).difference == 0
    assert tupik.partition([1, 1, 2], mix=np.array([[0, 0, 1]])).difference == 2
    assert tupik.partition([], mix=[[]]).optimal


def test_the_last_check_refuses_a_split_that_is_not_mixed(monkeypatch):
    monkeypatch.setattr(Teams, "allows", lambda *_: True)
    monkeypatch.setattr(engines, "solve", lambda splits, _: splits.offer(np.array([0, 1, 1])))
    with pytest.raises(AssertionError, match="fails its check"):
        tupik.partition([2, 1, 1], mix=[[None, "a", "a"]])


@pytest.mark.parametrize(
    ("mix", "message"),
    [
        (3, "mix must be a list of lists"),
        ({"sex": ["f", "m"]}, "mix must be a list of lists"),
        (["fm", "mf"], r"give mix=\[labels\]"),
        ([["f"]], r"mix\[0\] must have a label for each of the 2 numbers, not 1"),
        ([["f", []]], r"mix\[0\]\[1\] must be hashable"),
        ([["f", float("nan")]], "give None for no label"),
    ],
)
def test_bad_labels_are_refused(mix, message):
    with pytest.raises(tupik.InputError, match=message):
        tupik.partition([1, 2], mix=mix)


def test_a_spread_that_the_mix_forces_is_proved_by_prices(compiled, monkeypatch):
    monkeypatch.setattr(assigning, "turns", lambda *_: iter(()))
    monkeypatch.setattr(covering, "turns", lambda *_: iter(()))
    # One team has a star more than the others. At best it has the weakest stars, and the weakest of the rest.
    ratings = [100, 101] * 10 + [100] + [1, 2] * 19 + [1]
    stars = ["star"] * 21 + [None] * 39
    split = tupik.partition(ratings, parts=4, equal_sizes=True, mix=[stars], time_limit=20)
    assert split.optimal
    assert max(split.sums) == 6 * 100 + 9


@pytest.mark.parametrize("bits", [32, 70])
def test_wide_numbers_are_levelled_within_the_mix(bits, compiled):
    draw = random.Random(3)
    numbers = [draw.getrandbits(bits) for _ in range(1000)]
    _, mix = roster(3, 1000, [2, 4])
    split = tupik.partition(numbers, parts=3, mix=mix, epsilon=1e-9, time_limit=20)
    assert split.difference <= sum(numbers) // 10**9
    assert is_mixed(homes_of(split), 3, mix)
