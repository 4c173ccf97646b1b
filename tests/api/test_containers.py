import math
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import pytest

import tupik
from tests.solvers.containers.test_patterns import check_plan
from tupik import InputError, Stock

OFFCUTS = [
    (6950, 6950, 48),
    (1918, 767, 10),
    (1938, 775, 1),
    (2012, 805, 1),
    (1975, 790, 1),
    (1918, 767, 11),
    (1928, 771, 1),
    (1903, 761, 1),
    (4481, 1792, 1),
]
# Each job: sizes, quantities, stock as (size, cost, count), kerf, and the least cost.
JOBS = {
    "bins": ([9, 8, 6, 5, 4, 2], [1, 1, 1, 1, 2, 2], [(20, 1, None)], 0, 2),
    "lengths": (
        [45, 30, 25, 20, 70],
        [2, 1, 1, 1, 1],
        [(size, size, None) for size in (75, 90, 120)],
        0,
        240,
    ),
    "rebar": ([3, 5.6, 7, 2.4, 8, 6, 10, 3.5], [100, 25, 150, 70, 150, 250, 70, 20], [(12, 1, None)], 0, 508),
    "couch": ([7, 76, 80], [21, 17, 7], [(96, 1, None), (24, 0.25, None)], 0.125, 24),
    "offcuts": (
        [2512, 2527, 2502, 2465, 2902, 3689, 1893, 1897],
        [24, 12, 2, 2, 1, 3, 3, 1],
        OFFCUTS,
        4,
        152900,
    ),
    "large order": (
        [837, 1587, 1987, 2487, 727, 1627, 747],
        [820, 26640, 372, 15602, 40, 40, 40],
        [(6000, 1, 43554)],
        4,
        14595,
    ),
}


@pytest.mark.parametrize("job", JOBS)
def test_cutting_jobs_that_people_post(job, compiled):
    sizes, quantities, stock, kerf, cost = JOBS[job]
    plan = tupik.pack(sizes, [Stock(*one) for one in stock], quantities, kerf)
    assert (plan.cost, plan.optimal) == (cost, True)
    check_plan(plan, sizes, quantities, stock, kerf)
    assert pickle.loads(pickle.dumps(plan)) == plan


def test_other_jobs_that_people_post(compiled):
    assert sorted(tupik.partition([31, 27, 22, 19, 16, 13, 9, 7, 4], parts=3).sums) == [49, 49, 50]
    ratings = [1980, 1810, 1540, 1460, 1900, 1870, 1500, 1430]
    assert tupik.partition(ratings, together=[(0, 1, 2)]).difference == 30
    weights = [1000, 3402, 4232, 3363, 8690, 8664, 5043, 8711, 2792, 7470, 1231, 3243]
    weights += [5808, 2736, 5532, 855, 6760, 6861, 786, 2513, 1261, 6102, 2133, 1640]
    load = tupik.multiple_knapsack(weights, weights, [50414, 25207, 25207])
    assert (load.value, load.optimal) == (min(sum(weights), 100828), True)


def test_kerf_is_lost_between_pieces_only():
    assert tupik.pack([100, 48, 48], 100, kerf=4).bins == 2
    assert tupik.pack([100, 48, 48], 100, kerf="4.1").bins == 3
    assert tupik.pack([Fraction(1, 3)] * 2, Decimal(1), kerf=0.25).patterns[0].leftover == Fraction(1, 12)


def test_waste_is_gathered_into_one_leftover():
    plan = tupik.pack([60, 35, 30, 20, 20], 100)
    assert sorted(pattern.leftover for pattern in plan.patterns) == [0, 35]


def test_an_infeasible_plan_says_why():
    assert tupik.pack([3, 12, 11], [Stock(10), Stock(20, count=0)], [1, 1, 0]).oversize == (1,)
    short = tupik.pack([6, 6, 6], [Stock(10, count=2)])
    assert (short.status, short.oversize, short.bins) == ("infeasible", (), 0)
    assert tupik.pack([6, 6, 6], [Stock(10, count=math.inf)]).cost == 30


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: tupik.pack([1, -2], 5), r"sizes\[1\] must be zero or more"),
        (lambda: tupik.pack([1], 5, kerf=-1), "kerf"),
        (lambda: tupik.pack([1], [Stock(5), Stock(5, count=1.5)]), "count of stock 1"),
        (lambda: tupik.pack([1], [Stock(5, "cheap")]), "cost of stock 0"),
        (lambda: tupik.pack([1], 5, [10**9 + 1]), "at most 1,000,000,000"),
        (lambda: tupik.multiple_knapsack([1], [-1], [5]), r"weights\[0\]"),
        (lambda: tupik.multiple_knapsack([1, 2], [1], [5]), "2 values but 1 weights"),
        (lambda: tupik.partition([1], parts=0), "parts"),
        (lambda: tupik.partition([1], objective="fair"), "spread, largest, smallest"),
        (lambda: tupik.partition([1, 2], apart=[(0, 2)]), "apart names item 2"),
        (lambda: tupik.partition([1, 2], parts=3, method="greedy"), "two parts"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


DRAW = random.Random(1)
SIZES = [DRAW.randint(2 * 10**8, 5 * 10**8) for _ in range(150)]


@pytest.mark.parametrize(
    "call",
    [
        lambda **limits: tupik.pack(SIZES, 10**9, **limits),
        lambda **limits: tupik.partition(SIZES, parts=30, **limits),
        lambda **limits: tupik.multiple_knapsack(
            [size + 10**8 for size in SIZES], SIZES, [10**9] * 30, **limits
        ),
    ],
    ids=["pack", "partition", "load"],
)
def test_limits_ctrl_c_and_epsilon_leave_an_answer(call, compiled):
    def interrupt(*_):
        raise KeyboardInterrupt

    with pytest.raises(tupik.Interrupted) as stop:
        call(progress=interrupt)
    results = [stop.value.solution, call(time_limit=0), call(epsilon=0.3)]
    assert [result.status for result in results] == ["interrupted", "time_limit", "approximate"]
    assert all(result.gap > 0 for result in results)
