"""What sets each of the paper's methods apart: its work, its guarantee and its limits."""

import random
from fractions import Fraction
from itertools import combinations

import pytest

import tupik
from tests import oracles
from tests.solvers.test_methods import assert_honest, ordinary, solve

EXAMPLE_3 = [299, 73, 159, 221, 137, 89, 157], [4, 1, 2, 3, 2, 1, 2], 10


@pytest.mark.parametrize(
    ("name", "work"),
    [("exhaustive", 128), ("dp3", 91), ("dead-end-dp", 38), ("dead-end", 17), ("bellman", 77)],
)
def test_work_on_example_3(name, work, both_modes):
    packing = tupik.knapsack(*EXAMPLE_3, method=name)
    assert (packing.value, packing.selected, packing.work) == (777, (0, 1, 2, 5, 6), work)


def test_graphical_counts_the_steps_of_every_stage():
    values, weights, capacity = EXAMPLE_3
    steps = 0
    for stage in range(1, 8):
        row = [oracles.best_value_by_weight(values[:stage], weights[:stage], s) for s in range(capacity + 1)]
        steps += len(set(row))
    assert tupik.knapsack(*EXAMPLE_3, method="graphical").work == steps


@pytest.mark.parametrize("name", ["bellman", "dead-end-dp", "dp3", "graphical", "branch-and-bound"])
@pytest.mark.parametrize("count", [59, 60, 61, 121, 150])
def test_the_packing_is_recovered_across_many_stages(name, count, compiled):
    values, weights, capacity = ordinary(count, count, 25)
    packing = tupik.knapsack(values, weights, capacity, method=name)
    assert packing.optimal
    assert packing.value == oracles.best_value_by_weight(values, weights, capacity)


@pytest.mark.parametrize("name", ["balsub", "graphical"])
def test_subset_sums_that_need_many_exchanges(name, compiled):
    rng = random.Random(2)
    for _ in range(150):
        step = rng.choice([1, 2, 7, 40])
        weights = [
            step * rng.randint(1, 12) + rng.choice([0, 0, 0, 1]) for _ in range(rng.choice([6, 12, 70]))
        ]
        capacity = rng.randint(1, sum(weights))
        sums = 1
        for weight in weights:
            sums |= sums << weight
        packing = solve(name, True, weights, weights, capacity)
        assert packing.optimal
        assert packing.value == (sums % (2 << capacity)).bit_length() - 1


@pytest.mark.parametrize(
    ("name", "epsilon"), [("greedy", None), *(("fptas", e) for e in (0.9, 0.3, 0.1, 0.01))]
)
def test_guarantees(name, epsilon, both_modes):
    rng, statuses = random.Random(3), set()
    for _ in range(80):
        scale = rng.choice([10, 10**4, 10**17, 10**30])
        weights = [rng.randint(scale // 10, scale) for _ in range(rng.randint(2, 7))]
        values = [weight + rng.randint(0, scale // 10) for weight in weights]
        capacity = rng.randint(max(weights), sum(weights))
        optimum = oracles.best_value_by_weight(values, weights, capacity)
        packing = tupik.knapsack(values, weights, capacity, method=name, epsilon=epsilon)
        assert_honest(packing, values, weights, capacity, optimum)
        assert packing.value >= (1 - Fraction(str(epsilon or 0.5))) * optimum
        statuses.add(packing.status)
    assert statuses == {"optimal", "approximate"}


def test_greedy_takes_the_best_single_item_when_ratios_mislead():
    assert tupik.knapsack([2, 100], [1, 100], 100, method="greedy").selected == (1,)


def test_the_scheme_finds_what_greedy_misses():
    instance = [520, 500, 500], [51, 50, 50], 100
    assert tupik.knapsack(*instance, method="greedy").value == 520
    assert tupik.knapsack(*instance, method="fptas").value == 1000


def test_branch_and_bound_tells_ratios_apart_where_floats_cannot(both_modes):
    rng = random.Random(4)
    for _ in range(40):
        weights = [(1 << 57) + rng.randint(0, 20) for _ in range(7)]
        values = [weight + rng.randint(0, 3) for weight in weights]
        capacity = sum(weights[:3])
        packing = tupik.knapsack(values, weights, capacity, method="branch-and-bound")
        assert packing.value == oracles.best_value_by_weight(values, weights, capacity)


@pytest.mark.parametrize(
    ("name", "sums", "count", "bits"),
    [
        ("bellman", False, 9, 50),
        ("dead-end-dp", False, 9, 50),
        ("bellman", False, 9, 20_000),
        ("balsub", True, 9, 50),
        ("balsub", True, 9, 20_000),
        ("exhaustive", False, 70, 50),
    ],
)
def test_a_method_that_cannot_fit_says_why_or_stops(name, sums, count, bits):
    _, weights, capacity = ordinary(5, count, 1 << bits)
    with pytest.raises(tupik.InputError, match=r"(states would take|2\^70 subsets).*'auto'"):
        solve(name, sums, weights, weights, capacity)
    packing = solve(name, sums, weights, weights, capacity, memory_limit=1 << 20)
    assert packing.status == "memory_limit"
    assert 0 < packing.value == packing.weight <= capacity <= packing.bound


@pytest.mark.parametrize(("name", "sums"), [("dp3", False), ("graphical", False), ("graphical", True)])
def test_growing_lists_stop_at_the_memory_limit(name, sums, compiled):
    _, weights, capacity = ordinary(6, 50, 1 << 50)
    assert solve(name, sums, weights, weights, capacity, memory_limit=1 << 20).status == "memory_limit"


def test_exhaustive_search_of_any_size_runs_under_a_time_limit():
    assert tupik.knapsack(*ordinary(7, 200, 1000), method="exhaustive", time_limit=0).status == "time_limit"


def test_theorems_1_and_2():
    rng = random.Random(8)
    for _ in range(60):
        count = rng.randint(1, 7)
        values, weights = ([rng.randint(0, 12) for _ in range(count)] for _ in range(2))
        capacity = rng.randint(0, sum(weights))
        ends = [
            (sum(values[i] for i in end), sum(weights[i] for i in end))
            for end in tupik.dead_ends(weights, capacity)
        ]
        optimum = oracles.best_value(values, weights, capacity)
        assert max(ends)[0] == optimum
        loads = (sum(subset) for size in range(count + 1) for subset in combinations(weights, size))
        least_residual = tupik.knapsack(weights, weights, capacity, method="dead-end").weight
        assert least_residual == max(load for load in loads if load <= capacity)
        assert all(weight <= least_residual for value, weight in ends if value == optimum)
