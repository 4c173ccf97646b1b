import random
from collections import defaultdict
from decimal import Decimal

import numpy as np
import pytest

import tupik
from tests.oracles import dot
from tests.solvers.dead_ends.naive import instances, naive_dead_ends
from tupik.solvers.dead_ends import k_best


def best_values_by_table(values, weights, capacity, k):
    """The k best values over states of the room left and the lightest item left out."""
    states = {(capacity, capacity + 1): [0]}
    for weight, value in sorted(zip(weights, values, strict=True), reverse=True):
        reached = defaultdict(list)
        for (room, lightest), worths in states.items():
            reached[room, weight] += worths
            if weight <= room:
                reached[room - weight, lightest] += [worth + value for worth in worths]
        states = {state: sorted(worths)[-k:] for state, worths in reached.items()}
    ends = [worth for (room, lightest), worths in states.items() if room < lightest for worth in worths]
    return sorted(ends, reverse=True)[:k]


def test_example_1_gives_both_optima():
    numbers = [100, 70, 50, 20]
    assert [best.selected for best in tupik.best_dead_ends(numbers, numbers, 120, 2)] == [(0, 3), (1, 2)]


@pytest.mark.parametrize("shrunk", [False, True])
def test_agrees_with_brute_force(shrunk, monkeypatch):
    if shrunk:
        for name, number in {"FIRST_CORE": 1, "FIRST_WIDTH": 1, "WIDTH_PER_PLACE": 0, "_GROWTH": 2}.items():
            monkeypatch.setattr(k_best, name, number)
    rng = random.Random(1)
    for weights, capacity, quantities in instances(5, 500):
        low, high = rng.choice([(1, 50), (0, 2), (-20, 20), (-9, -1), (-(2**70), 2**70), (1, 2**58)])
        values = [rng.randint(low, high) for _ in weights]
        if rng.random() < 0.3:
            bonus = rng.randint(0, max(weights, default=0))
            values = [weight + bonus for weight in weights]
        ends = naive_dead_ends(weights, capacity, quantities)
        k = rng.choice([1, 2, 5, 20, 10**30])
        ranked = tupik.best_dead_ends(values, weights, capacity, k, quantities=quantities)
        assert [best.value for best in ranked] == sorted((dot(values, end) for end in ends), reverse=True)[:k]
        assert all(best.optimal and best.gap == 0 for best in ranked)
        places = [(-best.value, ends.index(best.counts)) for best in ranked]
        assert places == sorted(set(places))


@pytest.mark.parametrize("shift", [None, 0, 3, -12])
def test_agrees_with_a_table_on_more_items_than_the_first_core(shift):
    rng = random.Random(shift or 7)
    weights = [rng.randint(1, 15) for _ in range(150)]
    values = [rng.randint(1, 99) if shift is None else weight + shift for weight in weights]
    ranked = tupik.best_dead_ends(values, weights, 300, 12)
    assert [best.value for best in ranked] == best_values_by_table(values, weights, 300, 12)


@pytest.mark.parametrize("bonus", [None, 0, 100])
def test_a_thousand_items_need_little_work(bonus):
    values, weights = np.random.default_rng(1).integers(1, 1001, (2, 1000))
    if bonus is not None:
        values = weights + bonus
    ranked = tupik.best_dead_ends(values, weights, int(weights.sum()) // 2, 100)
    assert len({best.selected for best in ranked}) == 100
    assert all(best.optimal for best in ranked)
    assert ranked[0].work < 10**6


def test_huge_quantities_are_not_expanded():
    ranked = tupik.best_dead_ends([7, 4], [5, 3], 10**12, 3, quantities=[10**15, 10**15])
    assert [best.counts for best in ranked[:2]] == [(10**12 // 5, 0), (10**12 // 5 - 3, 5)]
    assert [ranked[0].value - best.value for best in ranked] == [0, 1, 2]


def test_totals_keep_their_kind_and_progress_is_reported():
    seen = []
    ranked = tupik.best_dead_ends(["1.5", "2"], [0.1, 0.2], 0.2, 5, progress=lambda *args: seen.append(args))
    assert [(best.value, best.weight) for best in ranked] == [(Decimal(2), 0.2), (Decimal("1.5"), 0.1)]
    assert seen[-1][:2] == (2, 2)


@pytest.mark.parametrize(("limit", "amount"), [("time_limit", 0), ("memory_limit", 1000)])
def test_a_stopped_search_has_a_dead_end_and_a_true_bound(limit, amount):
    values, weights = np.random.default_rng(2).integers(1, 1001, (2, 60))
    stopped = tupik.best_dead_ends(values, weights, 9000, 5, **{limit: amount})
    (best,) = tupik.best_dead_ends(values, weights, 9000, 1)
    assert stopped[-1].status == limit
    assert stopped[0].value <= best.value <= stopped[0].bound


def test_ctrl_c_hands_over_what_was_found():
    seen = []

    def interrupt_once(*_):
        if not seen:
            seen.append(True)
            raise KeyboardInterrupt

    with pytest.raises(tupik.Interrupted) as stop:
        tupik.best_dead_ends([3, 6, 7, 5], [7, 5, 3, 2], 9, 2, progress=interrupt_once)
    assert stop.value.solution[-1].status == "interrupted"


def test_bad_input():
    with pytest.raises(tupik.InputError, match="k must be"):
        tupik.best_dead_ends([1], [1], 1, 1.5)
    with pytest.raises(tupik.InputError, match=r"weights\[0\]"):
        tupik.best_dead_ends([1], [-1], 1, 1)
