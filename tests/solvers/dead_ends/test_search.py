import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import tupik
from tests.oracles import best_value, dot
from tests.solvers.dead_ends.naive import naive_dead_ends
from tupik.runtime import watch
from tupik.solvers.common.problem import Best, Problem
from tupik.solvers.dead_ends import search


def problems(seed, number, most=11):
    """Positive items that each fit, but not all together."""
    rng = random.Random(seed)
    for _ in range(number):
        top = rng.choice([3, 30, 2**40, 2**80])
        weights = [rng.randint(1, top) for _ in range(rng.randint(2, most))]
        values = [rng.randint(1, rng.choice([2, top])) for _ in weights]
        yield values, weights, rng.randint(max(weights), sum(weights) - 1)


def first_best(values, weights, capacity):
    ends = naive_dead_ends(weights, capacity)
    return max(ends, key=lambda counts: dot(values, counts)), len(ends)


@pytest.fixture
def short_turns(monkeypatch):
    """End each turn after one head, so that shards are split at every chance."""
    for name in "COMPILED_BUDGET", "INTERPRETED_BUDGET":
        monkeypatch.setattr(watch, name, 1)
    for name in "TURN_SECONDS", "SPREAD_TURN_SECONDS":
        monkeypatch.setattr(search, name, 0)


def test_example_3(both_modes):
    best = tupik.knapsack([299, 73, 159, 221, 137, 89, 157], [4, 1, 2, 3, 2, 1, 2], 10, method="dead-end")
    assert (best.value, best.selected, best.work, best.status) == (777, (0, 1, 2, 5, 6), 17, "optimal")


@pytest.mark.parametrize("threads", [1, 3])
def test_the_first_best_control_wins_whatever_the_threads(threads, both_modes, short_turns):
    for values, weights, capacity in problems(1, 80):
        best = tupik.knapsack(values, weights, capacity, method="dead-end", threads=threads)
        assert (best.counts, best.work) == first_best(values, weights, capacity)
        assert best.optimal


def test_shards_survive_pickling_on_an_executor(short_turns):
    def spread(function, shards):
        return pool.map(pickle.loads(pickle.dumps(function)), pickle.loads(pickle.dumps(shards)))

    with ThreadPoolExecutor(2) as pool:
        for values, weights, capacity in problems(2, 40):
            best = Best(Problem(np.array(values, object), np.array(weights, object), capacity))
            search.solve(best.problem, best, watch.Watch(), spread)
            assert (tuple(best.taken), best.work) == first_best(values, weights, capacity)
            assert best.proved


@pytest.mark.parametrize(("items", "share"), [(31, 2), (90, 60)])
def test_work_is_the_count_of_dead_ends(items, share, compiled):
    rng = random.Random(items)
    values = [rng.randint(1, 1000) for _ in range(items)]
    weights = [rng.randint(1, 1000) for _ in range(items)]
    capacity = max(sum(weights) // share, 1000)
    best = tupik.knapsack(values, weights, capacity, method="dead-end", threads=2)
    assert best.work == tupik.dead_ends(weights, capacity).count()
    assert best.value == tupik.knapsack(values, weights, capacity).value


def test_a_stopped_search_keeps_a_packing_and_a_true_bound():
    values = list(range(100, 180))
    weights = list(range(1, 81))
    best = tupik.knapsack(values, weights, 1000, method="dead-end", time_limit=0.05)
    assert best.status == "time_limit"
    assert 0 < best.value <= tupik.knapsack(values, weights, 1000).value <= best.bound


def test_theorem_1_some_dead_end_is_optimal():
    for values, weights, capacity in problems(3, 60, most=8):
        listed = (sum(values[item] for item in end) for end in tupik.dead_ends(weights, capacity))
        assert max(listed) == best_value(values, weights, capacity)


def test_theorem_2_the_most_valuable_weighs_no_more_than_the_least_residual():
    for values, weights, capacity in problems(4, 60, most=8):
        fullest = tupik.knapsack(weights, weights, capacity, method="dead-end")
        assert fullest.weight == best_value(weights, weights, capacity)
        assert tupik.knapsack(values, weights, capacity, method="dead-end").weight <= fullest.weight
