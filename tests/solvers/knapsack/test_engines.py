"""Every engine against a naive table, on all paths."""

import pytest

import tupik
from tests.oracles import best_value_by_weight, dot
from tests.solvers.knapsack.samples import samples
from tupik.runtime import threads, watch
from tupik.solvers.knapsack import core, neighbourhood, sweep

ENGINES = ["auto", "core", "refine"]


def check(values, weights, capacity, **options):
    best = tupik.knapsack(values, weights, capacity, **options)
    assert best.optimal
    optimum = best_value_by_weight(values, weights, capacity)
    assert best.value == best.bound == dot(values, best.counts) == optimum
    assert best.weight == dot(weights, best.counts) <= capacity
    return best


@pytest.mark.parametrize("method", ENGINES)
def test_with_shrunk_thresholds(method, shrunk, both_modes):
    for sample in samples(1500 if both_modes == "always" else 200, seed=1):
        check(*sample, method=method, threads=1)


@pytest.mark.parametrize("method", ENGINES)
@pytest.mark.thorough
def test_with_real_thresholds(method, compiled):
    for sample in samples(120, seed=2, most_items=90):
        check(*sample, method=method)


@pytest.mark.parametrize("method", ENGINES)
@pytest.mark.parametrize("bits", [30, 46, 49, 52, 70, 108, 111, 114, 1100])
def test_numbers_near_and_past_the_word(method, bits, shrunk, both_modes):
    for sample in samples(50, seed=bits, most_items=10, bits=bits):
        check(*sample, method=method, threads=1)


@pytest.mark.parametrize("method", ENGINES)
def test_neither_threads_nor_pauses_change_the_answer(method, shrunk, compiled, monkeypatch):
    for sample in samples(60, seed=3, most_items=20):
        with monkeypatch.context() as patch:
            patch.setattr(watch, "COMPILED_BUDGET", 3)
            paused = tupik.knapsack(*sample, method=method, threads=3)
        assert paused == tupik.knapsack(*sample, method=method, threads=1)


def test_shrunk_thresholds_reach_the_rare_paths(shrunk, compiled, monkeypatch):
    reached = set()

    def spy(owner, name):
        original = getattr(owner, name)

        def noted(*given):
            reached.add(name)
            return original(*given)

        monkeypatch.setattr(owner, name, noted)

    paths = [
        (core.Core, "_enlarge"),
        (core.Core, "_save_flips"),
        (neighbourhood.Neighbourhoods, "_solve"),
        (sweep.Sweeper, "reprice"),
        (threads, "started"),
        (sweep.Sweeper, "packing"),
    ]
    for path in paths:
        spy(*path)
    for sample in samples(100, seed=1):
        check(*sample, threads=2)
    assert reached == {name for _, name in paths}


@pytest.mark.parametrize("method", ENGINES)
def test_a_search_stopped_anywhere_holds_a_true_bound(method, shrunk, compiled, monkeypatch):
    stopped = 0
    for allowed, sample in enumerate(samples(400, seed=4, bits=0)):
        checks = iter(range(allowed % 25))

        def check_or_stop(self, checks=checks):
            if next(checks, None) is None:
                raise tupik.LimitError("stop", tupik.Status.TIME_LIMIT)

        monkeypatch.setattr(watch.Watch, "check", check_or_stop)
        best = tupik.knapsack(*sample, method=method, threads=1)
        assert best.value <= best_value_by_weight(*sample) <= best.bound
        stopped += best.status == "time_limit"
    assert stopped > 10
