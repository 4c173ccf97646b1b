"""Each bound and reduction alone, against all packings: none may cut off an optimum."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from tests.oracles import best_value_by_weight
from tests.solvers.knapsack.samples import as_problem, linear_bound, samples
from tupik.runtime.watch import Watch
from tupik.solvers.common.ordering import by_ratio
from tupik.solvers.common.problem import Best
from tupik.solvers.knapsack import portfolio, rounding
from tupik.solvers.knapsack.bundling import bundle
from tupik.solvers.knapsack.cardinality import split_prices
from tupik.solvers.knapsack.fallback import settle
from tupik.solvers.knapsack.fixing import Choices, ReducedCosts
from tupik.solvers.knapsack.prices import linear_prices, local_prices


def packings(problem):
    """Every packing that fits, a row each, and their values."""
    count = len(problem.values)
    rows = np.array(list(product([False, True], repeat=count)), bool).reshape(2**count, count)
    rows = rows[rows.dot(problem.weights) <= problem.capacity]
    return rows, rows.dot(problem.values)


def all_prices(problem):
    linear = linear_prices(problem, Watch())
    split = split_prices(problem, linear.relaxation, 0, Watch())
    return [linear] if split is None else [linear, split]


@pytest.mark.parametrize("bits", [0, 50, 80])
def test_ratio_order_and_linear_bound_are_exact(bits, both_modes):
    for values, weights, capacity in samples(150, seed=5, most_items=25, bits=bits):
        problem = as_problem(values, weights, capacity)
        order = sorted(range(len(values)), key=lambda item: -Fraction(values[item], weights[item]))
        assert by_ratio(problem.values, problem.weights).tolist() == order
        assert linear_prices(problem, Watch()).bound == linear_bound(values, weights, capacity)


@pytest.mark.parametrize("bits", [0, 48])
def test_every_packing_has_the_reduced_that_its_value_needs(bits, compiled):
    tighter = 0
    for sample in samples(300, seed=6, most_items=8, bits=bits):
        problem = as_problem(*sample)
        rows, values = packings(problem)
        linear, *split = all_prices(problem)
        tighter += any(prices.bound < linear.bound for prices in split)
        for prices in (linear, *split):
            assert prices.bound >= values.max()
            reduced = ReducedCosts(problem, prices)
            for row, value in zip(rows, values, strict=True):
                assert reduced.items.dot(row) >= reduced.needed(int(value))
    assert tighter > 100


@pytest.mark.parametrize("bits", [0, 48, 80])
def test_every_packing_has_the_local_reduced_that_its_value_needs(bits, compiled):
    repriced = 0
    for place, sample in enumerate(samples(300, seed=10, most_items=6, bits=bits)):
        values, weights, capacity = sample
        heavy = 5 * max(weights)
        problem = as_problem([*values, heavy, heavy + 1], [*weights, heavy, heavy], capacity + heavy)
        rows, values = packings(problem)
        linear = linear_prices(problem, Watch())
        local = local_prices(problem, linear, rows[-1 - place % 3])
        repriced += local.rate != linear.rate
        reduced = ReducedCosts(problem, local)
        for row, value in zip(rows, values, strict=True):
            assert reduced.needed(int(value)) <= reduced.items.dot(row) <= reduced.most
    assert repriced > 30


def test_the_local_price_is_that_of_the_light_items():
    problem = as_problem([1000, 1001, 999, 9, 8, 6, 4], [1000, 1000, 1000, 3, 4, 5, 6], 2008)
    taken = np.array([1, 1, 0, 1, 1, 0, 0], bool)
    assert local_prices(problem, linear_prices(problem, Watch()), taken).rate == Fraction(6, 5)


def test_bundling_and_fixing_keep_an_optimum(compiled):
    decided = 0
    for sample in samples(600, seed=7, most_items=10):
        problem = as_problem(*sample)
        optimum = best_value_by_weight(*sample)
        bundled = bundle(problem, all_prices(problem), optimum, Watch())
        choices = Choices(bundled.problem, bundled.prices, Watch())
        assert choices.narrow(optimum - bundled.base_value)
        rows, values = packings(bundled.problem)
        allowed = np.where(rows, choices.may_take, choices.may_leave).all(axis=1)
        taken = bundled.packing(rows[allowed][values[allowed].argmax()], Watch())
        assert problem.values.dot(taken) == optimum
        assert problem.weights.dot(taken) <= problem.capacity
        decided += (choices.may_take != choices.may_leave).any()
    assert decided > 100


def test_rounding_proves_only_true_optima(shrunk, compiled):
    proofs = 0
    for sample in samples(500, seed=8, most_items=8, bits=70):
        best = Best(as_problem(*sample))
        rounding.attempt(best.problem, best, Watch(threads=1), portfolio.solve)
        assert best.value <= best_value_by_weight(*sample) <= best.bound
        proofs += best.proved
    assert 50 < proofs < 450


@pytest.mark.parametrize("bits", [0, 49, 1100])
def test_the_fallback_brackets_the_optimum(bits):
    for sample in samples(200, seed=9, most_items=9, bits=bits):
        best = Best(as_problem(*sample))
        settle(best)
        assert 0 < best.value <= best_value_by_weight(*sample) <= best.bound
