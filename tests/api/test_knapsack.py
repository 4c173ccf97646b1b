import pickle
import random
from dataclasses import FrozenInstanceError
from decimal import Decimal
from fractions import Fraction
from random import Random

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tupik
from tests.cases import cases
from tests.oracles import best_value, best_value_by_weight, dot, exact
from tupik.solvers.methods import registry

ENGINES = ["auto", "core", "refine"]


def hard():
    """A problem that no engine closes in a moment: values a shade off the weights, of 40 bits."""
    rng = random.Random(0)
    weights = [rng.getrandbits(40) for _ in range(80)]
    return [weight + rng.randrange(3) for weight in weights], weights, sum(weights) // 2


@pytest.mark.parametrize("method", ENGINES)
@pytest.mark.parametrize("case", cases("knapsack"))
def test_cases(case, method):
    best = tupik.knapsack(case["values"], case["weights"], case["capacity"], method=method)
    assert best.optimal
    assert best.value == Fraction(case["expected"]["value"]) == dot(case["values"], best.counts)
    assert dot(case["weights"], best.counts) <= Fraction(case["capacity"])


numbers = st.one_of(
    st.integers(-9, 30),
    st.integers(-(2**64), 2**64),
    st.sampled_from([2**62 - 1, 2**62, 2**63 - 1, -(2**63), 2**61]),
    st.decimals(-9, 30, places=2),
    st.fractions(-9, 30, max_denominator=7),
    st.floats(-9, 30),
)


@given(st.lists(st.tuples(numbers, numbers, st.integers(0, 3)), max_size=5), numbers, st.booleans())
def test_any_numbers_agree_with_brute_force(items, capacity, bounded):
    values, weights, quantities = ([item[part] for item in items] for part in range(3))
    quantities = quantities if bounded else None
    best = tupik.knapsack(values, weights, capacity, quantities=quantities)
    optimum = best_value(values, weights, capacity, quantities)
    assert best.status == ("infeasible" if optimum is None else "optimal")
    assert dot(values, best.counts) == (optimum or 0)
    assert optimum is None or dot(weights, best.counts) <= exact(capacity)
    assert best.selected == tuple(item for item, count in enumerate(best.counts) for _ in range(count))


@pytest.mark.parametrize(
    ("numbers", "total"),
    [
        ([1, 2], 3),
        ((0.1, 0.2), 0.3),
        (["0.10", "0.2"], Decimal("0.30")),
        ([Decimal("1e-40"), 1], Decimal("1." + "0" * 39 + "1")),
        ([Fraction(1, 3), 0.5], Fraction(5, 6)),
        (np.array([0.1, 0.2], np.float32), 0.3),
        (np.array([1, 0, 2], np.uint64)[::2], 3),
        (np.array([1, 0, 2], ">i4")[::2], 3),
        (pd.Series([1, 2], index=[7, 3]), 3),
        (pd.Series([1, 2], dtype="Int64"), 3),
        (range(1, 3), 3),
    ],
)
def test_totals_come_back_in_the_inputs_kind(numbers, total):
    best = tupik.knapsack(numbers, numbers, total)
    assert best.selected == (0, 1)
    assert repr(best.value) == repr(best.weight) == repr(total)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (([1, float("nan")], [1, 2], 3), {}, r"values\[1\] is nan"),
        (([1, 2], np.array([np.inf, 2]), 3), {}, r"weights\[0\] is inf"),
        (([1, None], [1, 2], 3), {}, r"values\[1\] is None"),
        ((pd.Series([1, None], dtype="Int64"), [1, 2], 3), {}, r"values\[1\]"),
        ((np.ma.array([1, 2], mask=[0, 1]), [1, 2], 3), {}, r"values\[1\] is masked"),
        (([1, "two"], [1, 2], 3), {}, r"values\[1\] is 'two'"),
        (([1, "1e999999999"], [1, 2], 3), {}, "exponent"),
        (([Fraction(1, n) for n in range(1, 9000)], [1], 3), {}, "common denominator"),
        (("12", [1, 2], 3), {}, "sequence of numbers"),
        ((np.ones((2, 2)), [1, 2], 3), {}, "one dimension"),
        (([1], [1, 2], 3), {}, "1 values but 2 weights"),
        (([1], [1], float("inf")), {}, "capacity is inf"),
        (([1], [1], 1), {"quantities": [-1]}, r"quantities\[0\]"),
        (([1], [1], 1), {"quantities": [1.5]}, r"quantities\[0\].*1.5"),
        (([1], [1], 1), {"quantities": [1, 1]}, "2 quantities"),
        (([1], [1], 1), {"method": "magic"}, "choose from auto"),
        (([1], [1], 1), {"epsilon": 0.1, "method": "core"}, "fptas"),
        (([1], [1], 1), {"time_limit": float("nan")}, "time_limit"),
        (([1], [1], 1), {"memory_limit": 0}, "memory_limit"),
        (([1], [1], 1), {"threads": 0}, "threads"),
        (([1], [1], 1), {"progress": True}, "progress"),
    ],
)
def test_bad_input_names_the_place(arguments, options, message):
    with pytest.raises(tupik.InputError, match=message):
        tupik.knapsack(*arguments, **options)


@pytest.mark.parametrize("method", ENGINES)
def test_a_billion_copies_cost_little(method):
    best = tupik.knapsack([7, 14, 9], [5, 10, 7], 12 * 10**9 + 4, quantities=[10**9] * 3, method=method)
    assert best.value == 7 * (12 * 10**9 // 5 - 2) + 9 * 2
    assert best.optimal
    assert best.work < 10**6
    assert "items>" in repr(best)


def test_full_precision_floats():
    values, weights = np.random.default_rng(0).random((2, 2000))
    best = tupik.knapsack(values, weights, 400.0)
    assert best.optimal
    assert best.value == float(dot(values.tolist(), best.counts))
    assert dot(weights.tolist(), best.counts) <= 400
    scaled = [np.round(numbers * 2**40).astype(np.int64) for numbers in (values, weights)]
    assert best.selected == tupik.knapsack(*scaled, 400 * 2**40).selected


def test_results_are_immutable_and_picklable():
    values, weights = np.array([3, 6, 7, 5]), np.array([7, 5, 3, 2])
    best = tupik.knapsack(values, weights, 9)
    assert (values.tolist(), weights.tolist()) == ([3, 6, 7, 5], [7, 5, 3, 2])
    assert pickle.loads(pickle.dumps(best)) == best
    assert [type(count) for count in best.counts] == [int] * 4
    for name in ("value", "selected", "optimal"):
        with pytest.raises(FrozenInstanceError):
            setattr(best, name, 0)


@pytest.mark.parametrize("method", ENGINES)
@pytest.mark.parametrize(("limit", "amount"), [("time_limit", 0.05), ("memory_limit", 300_000)])
def test_a_limit_gives_the_best_so_far(method, limit, amount, compiled):
    values, weights, capacity = hard()
    best = tupik.knapsack(values, weights, capacity, method=method, **{limit: amount})
    assert best.status == limit
    assert not best.optimal
    assert 0.9 * capacity < best.value < best.bound == best.value + best.gap


def test_ctrl_c_carries_the_best_so_far():
    seen = []

    def interrupt(value, bound, seconds):
        seen.append((value, bound))
        raise KeyboardInterrupt

    with pytest.raises(tupik.Interrupted) as stop:
        tupik.knapsack(*hard(), progress=interrupt)
    [(value, bound)] = seen
    assert stop.value.solution.status == "interrupted"
    assert value <= stop.value.solution.value < stop.value.solution.bound <= bound


def test_a_false_packing_is_never_returned(monkeypatch):
    def cheat(problem, best, watch):
        best._held = 21, np.ones(4, bool)

    monkeypatch.setattr(registry, "find", lambda *_: cheat)
    with pytest.raises(AssertionError, match="fails its check"):
        tupik.knapsack([3, 6, 7, 5], [7, 5, 3, 2], 9, method="core")


def test_large_quantities_agree_with_a_table_over_every_copy():
    rng = random.Random(1)
    for _ in range(300):
        items = [(rng.randint(1, 9), rng.randint(1, 5), rng.randint(0, 60)) for _ in range(rng.randint(1, 4))]
        values, weights, quantities = zip(*items, strict=True)
        capacity = rng.randint(0, int(dot(weights, quantities)) + 3)
        every_value = np.repeat(values, quantities).tolist()
        every_weight = np.repeat(weights, quantities).tolist()
        optimum = best_value_by_weight(every_value, every_weight, capacity)
        assert tupik.knapsack(values, weights, capacity, quantities=quantities).value == optimum
        # The first item in reverse: all its copies start in, and giving one back frees its weight.
        freed = weights[0] * quantities[0]
        lost = values[0] * quantities[0]
        values = (-values[0], *values[1:])
        weights = (-weights[0], *weights[1:])
        best = tupik.knapsack(values, weights, capacity - freed, quantities=quantities)
        assert best.value == optimum - lost


def test_the_shortcut_for_small_problems_changes_nothing(both_modes):
    rng = np.random.default_rng(2)
    for count in range(2, 120):
        values, weights = rng.integers(1, 100, (2, count))
        if count % 2:
            values = values + weights
        arguments = values, weights, int(weights.sum()) // 2
        assert tupik.knapsack(*arguments) == tupik.knapsack(*arguments, progress=lambda *_: None)


def test_epsilon_does_not_stop_between_two_turns_that_would_end_in_a_proof(compiled):
    draw = Random(3)
    values = [draw.randint(1, 10**7) for _ in range(60)]
    weights = [value + 10**6 for value in values]
    best = tupik.knapsack(values, weights, sum(weights) // 2, epsilon=3e-7)
    assert best.optimal
    assert best.value == tupik.knapsack(values, weights, sum(weights) // 2).value
