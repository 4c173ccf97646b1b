"""Quantities, floats and exact fills, against naive answers."""

import random
import warnings
from fractions import Fraction
from unittest.mock import Mock

import numpy as np
import pytest

import tupik
from benchmarks.knapsack.cases import CLASSES, of_class
from tests.oracles import best_value_by_weight, dot, exact
from tupik.runtime import watch
from tupik.solvers.common.reduction import reduce
from tupik.solvers.knapsack import portfolio
from tupik.solvers.knapsack.cardinality import split_prices
from tupik.solvers.knapsack.prices import linear_prices
from tupik.solvers.methods import filling


def best_with_copies(values, weights, capacity, quantities):
    table = np.zeros(capacity + 1, np.int64)
    for value, weight, copies in zip(values, weights, quantities, strict=True):
        for _ in range(min(copies, capacity // weight)):
            table[weight:] = np.maximum(table[weight:], table[:-weight] + value)
    return table[-1]


@pytest.mark.parametrize("name", CLASSES)
def test_every_class_with_quantities(name, shrunk, compiled):
    draw = random.Random(name)
    for seed in range(25):
        case = of_class(name, draw.randint(3, 14), draw.choice([20, 100]), seed)
        quantities = [draw.randint(1, 12) for _ in case.weights]
        capacity = int(case.weights.dot(quantities) * draw.uniform(0.1, 0.9))
        best = tupik.knapsack(case.values, case.weights, capacity, quantities=quantities, threads=1)
        assert best.optimal
        assert best.value == best_with_copies(case.values, case.weights, capacity, quantities)


@pytest.mark.thorough
def test_counting_copies_never_cuts_off_the_optimum(shrunk, compiled, monkeypatch):
    draw = random.Random(1)
    bounds = []

    def recorded(problem, *others):
        prices = split_prices(problem, *others)
        if prices is not None and problem.copies is not None:
            optimum = best_value_by_weight(
                problem.values.tolist(), problem.weights.tolist(), problem.capacity
            )
            bounds.append((prices.bound, optimum))
        return prices

    monkeypatch.setattr(portfolio, "split_prices", recorded)
    for _ in range(300):
        weights = [draw.randint(12, 90) for _ in range(draw.randint(3, 8))]
        lift = draw.choice([-10, 10, 30])
        quantities = [draw.randint(1, 7) for _ in weights]
        values = [weight + lift + draw.choice([0, 0, 0, 1]) for weight in weights]
        capacity = int(dot(weights, quantities) * Fraction(draw.random()))
        tupik.knapsack(values, weights, capacity, quantities=quantities)
    assert all(bound >= optimum for bound, optimum in bounds)
    assert sum(bound == optimum for bound, optimum in bounds) > 20


def test_filling_starts_from_the_lightest_copies(compiled):
    draw = np.random.default_rng(0)
    for _ in range(20):
        weights = draw.choice(10**6, 200, replace=False) + 1
        quantities = draw.integers(1, 1001, 200)
        capacity = int(weights.dot(quantities)) // 2
        problem = reduce(weights + 10**5, weights, capacity, quantities).problem
        prices = split_prices(problem, linear_prices(problem, watch.Watch()).relaxation, 0, watch.Watch())
        loads = np.sort(np.repeat(weights, quantities)).cumsum()
        assert problem.weights.dot(filling._start(problem, prices).taken) == loads[loads <= capacity][-1]


@pytest.mark.parametrize("lift", [10**11, -(10**11)])
def test_an_exact_fill_meets_the_counting_bound(lift, compiled, monkeypatch):
    fill = Mock(wraps=filling._fill)
    monkeypatch.setattr(filling, "_fill", fill)
    draw = random.Random(2)
    weights = sorted((draw.randint(2 * 10**11, 10**12) for _ in range(1000)), reverse=lift < 0)
    capacity = sum(weights[:600]) + 4 * lift
    best = tupik.knapsack([weight + lift for weight in weights], weights, capacity, threads=1)
    assert best.optimal
    assert best.value == capacity + 600 * lift
    assert fill.called


@pytest.mark.parametrize(
    "value", [lambda w: w, lambda w: 1.1 * w, lambda w: w + 10], ids=["w", "1.1 w", "w + 10"]
)
def test_floats_that_follow_their_weights(value, compiled):
    draw = random.Random(3)
    for _ in range(10):
        weights = [draw.uniform(1, 101) for _ in range(11)]
        values = list(map(value, weights))
        capacity = sum(weights) / 2
        optimum = best_value_by_weight(list(map(exact, values)), list(map(exact, weights)), exact(capacity))
        assert dot(values, tupik.knapsack(values, weights, capacity).counts) == optimum
        near = tupik.knapsack(values, weights, capacity, epsilon=0.01)
        assert optimum * Fraction(99, 100) <= dot(values, near.counts) <= optimum
        assert optimum <= exact(near.bound) * (1 + 2**-52)


def endless_floats():
    weights = np.random.default_rng(0).uniform(1, 101, 1000)
    return weights + 10, weights, weights.sum() / 2


def test_epsilon_ends_a_search_for_the_last_digit(compiled):
    best = tupik.knapsack(*endless_floats(), epsilon=1e-9)
    assert best.status == "approximate"
    assert 0 < best.gap <= 1e-9 * best.value


def test_epsilon_serves_subset_sum_and_partition(compiled):
    draw = random.Random(4)
    numbers = [draw.getrandbits(110) for _ in range(90)]
    match = tupik.subset_sum(numbers, sum(numbers) // 3, epsilon=1e-9)
    split = tupik.partition(numbers, epsilon=1e-9)
    assert match.status == split.status == "approximate"
    assert abs(match.total - sum(numbers) // 3) * 10**9 <= sum(numbers) // 3
    assert split.difference * 10**9 <= 2 * min(split.sums)


def test_a_long_search_for_the_last_digit_suggests_epsilon_once(compiled, monkeypatch):
    monkeypatch.setattr(watch.Watch, "_next_gauge", 0.0)

    def stop_after_advice(value, bound, seconds):
        if caught and seconds > 2:
            raise KeyboardInterrupt

    with warnings.catch_warnings(record=True) as caught, pytest.raises(tupik.Interrupted):
        warnings.simplefilter("always")
        tupik.knapsack(*endless_floats(), progress=stop_after_advice, time_limit=120)
    assert ["epsilon" in str(warning.message) for warning in caught] == [True]
