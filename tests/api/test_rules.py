import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import tupik
from tupik import Conflicts, Count, InputError, Instance, Needs, Total

POINTS = [48, 30, 24, 44, 29, 21, 40, 22]
PRICES = [100, 45, 30, 90, 44, 28, 80, 31]
LINE_UP = Count(by=list("GGGFFFCC"), exactly={"G": 2, "F": 1, "C": 1})
SECOND_LIMIT = Total([9, 8, 2, 3, 4, 1], at_most=12)


@pytest.mark.parametrize(
    ("values", "weights", "capacity", "rule", "value", "selected"),
    [
        ([30, 28, 25, 20, 14, 9], [7, 7, 6, 5, 4, 2], 20, SECOND_LIMIT, 68, (2, 3, 4, 5)),
        (POINTS, PRICES, 200, Count(exactly=3), 108, (2, 3, 6)),
        (POINTS, PRICES, 200, LINE_UP, 123, (1, 2, 4, 6)),
        (POINTS, PRICES, 200, Count([0], at_least=1), 115, (0, 2, 5, 7)),
        ([2, 40, 18, 15, 11], [8, 5, 6, 5, 4], 16, Needs([(1, 0)]), 44, (2, 3, 4)),
    ],
    ids=["two limits", "exact count", "some of each group", "locked item", "dependency"],
)
def test_jobs_that_people_post(values, weights, capacity, rule, value, selected):
    best = tupik.knapsack(values, weights, capacity, rules=[rule])
    assert (best.value, best.selected, best.status) == (value, selected, "optimal")


def test_each_limit_shows_its_use_in_the_callers_numbers():
    rules = [Total(["0.10", "0.20", "0.25"], by=["a", "a", "b"], at_most={"a": "0.3"}), Count(at_least=1)]
    best = tupik.knapsack([1, 1, 1], [1, 1, 5], 2, rules=rules)
    assert best.uses == ((0, "a", Decimal("0.30"), None, "0.3"), (1, None, 2, 1, None))
    assert pickle.loads(pickle.dumps(best)).uses == best.uses


def test_rules_take_arrays_series_and_generators():
    frame = pd.DataFrame({"gain": [5, 4, 3], "team": ["x", "x", "y"]}, index=[7, 8, 9])
    rules = [Count(by=frame.team, at_most=1), Conflicts(np.array([[0, 2]])), Needs(pair for pair in [(1, 2)])]
    assert [tupik.knapsack(frame.gain, [1, 1, 1], 3, rules=rules).selected for _ in range(2)] == [(1, 2)] * 2


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (Count([3], at_most=1), r"rules\[0\] names item 3.*the nearest is 2"),
        (Needs([(0, -1)]), "names item -1.*the nearest is 0"),
        (Needs([(0, 1, 2)]), "needs pairs"),
        (Conflicts([("a", "b")]), "named by their positions"),
        (Count(by=["parks", "roads", "roads"], at_most={"park": 1}), "the nearest is 'parks'"),
        (Count(by="abc", at_most=1), "a label for each item"),
        (Count(at_most={"a": 1}), "no `by`"),
        (Total([1, 2], at_most=1), "2 amounts, but there are 3 items"),
        (Total([1, 2, math.nan], at_most=1), r"amounts\[2\]"),
        (Total([1, 2, 3]), "sets no limit"),
        ("count = 2", "must be a Total"),
    ],
)
def test_a_bad_rule_is_named(rule, message):
    with pytest.raises(InputError, match=message):
        tupik.knapsack([1, 2, 3], [1, 1, 1], 2, rules=[rule])


def test_an_unbounded_problem_is_refused():
    with pytest.raises(InputError, match="unbounded"):
        tupik.knapsack([3, 1], [2, 0], 5, quantities=math.inf)
    with pytest.raises(InputError, match="unbounded"):
        tupik.cover([-1, 4], [1, 2], 5, quantities=[math.inf, 1])
    assert tupik.knapsack([3, 1], [2, 0], 5, quantities=math.inf, rules=[Count(at_most=4)]).counts == (2, 2)


def test_other_methods_refuse_rules():
    with pytest.raises(InputError, match="knows no rules"):
        tupik.knapsack([1], [1], 1, rules=[Count(at_most=0)], method="bellman")


def test_dead_ends_take_unlimited_copies():
    ranked = tupik.best_dead_ends([3, 5], [2, 3], 7, 2, quantities=math.inf)
    assert [best.counts for best in ranked] == [(2, 1), (0, 2)]


def test_batches_carry_rules():
    instances = [Instance(str(k), POINTS, PRICES, 200, rules=(Count(exactly=k),)) for k in (3, 7)]
    with ThreadPoolExecutor(2) as pool:
        found = list(tupik.solve_many(pickle.loads(pickle.dumps(instances)), pool))
    assert [(best.value, best.status) for best in found] == [(108, "optimal"), (0, "infeasible")]
