"""What `pack` loses at both ends of every bar."""

import random
from decimal import Decimal
from fractions import Fraction

import pytest

import tupik
from tupik import InputError, Stock


def test_a_trim_includes_the_cut_at_its_end():
    (pattern,) = tupik.pack([2388, 2389], 4800, kerf=3, trim=10).patterns
    assert pattern.leftover == 0
    assert tupik.pack([2389, 2389], 4800, kerf=3, trim=10).bins == 2


def test_stock_still_costs_its_whole_size():
    plan = tupik.pack([90], [Stock(100), Stock(120)], trim=10)
    assert plan.cost == 120
    assert plan.patterns[0].leftover == 10


def test_pieces_that_no_longer_fit_are_oversize():
    plan = tupik.pack([80, 81], 100, kerf=3, trim=10)
    assert plan.status == "infeasible"
    assert plan.oversize == (1,)


@pytest.mark.parametrize("kerf", [0, 5])
def test_stock_shorter_than_two_trims_holds_nothing(kerf):
    assert tupik.pack([0], 19, kerf=kerf, trim=10).oversize == (0,)
    assert tupik.pack([0], [Stock(19), Stock(20)], kerf=kerf, trim=10).cost == 20


@pytest.mark.parametrize("trim", [0.1, Decimal("0.1"), Fraction(1, 10), "0.1"])
def test_a_trim_is_exact(trim):
    (pattern,) = tupik.pack([0.1], 0.7, [5], trim=trim).patterns
    assert (pattern.times, pattern.leftover) == (1, 0)


def test_trimmed_stock_is_shorter_stock_at_the_same_cost():
    draw = random.Random(1)
    for _ in range(40):
        sizes = [draw.randint(0, 12) for _ in range(5)]
        lengths = [draw.randint(1, 30) for _ in range(3)]
        kerf = draw.randint(0, 2)
        trim = Fraction(draw.randint(0, 15), 3)
        plan = tupik.pack(sizes, lengths, kerf=kerf, trim=trim, time_limit=60)
        shorter = [Stock(length - 2 * trim, length) for length in lengths if length >= 2 * trim]
        expected = tupik.pack(sizes, shorter, kerf=kerf, time_limit=60)
        assert (plan.status, plan.cost, plan.oversize) == (expected.status, expected.cost, expected.oversize)
        for pattern in plan.patterns:
            used = sum((sizes[item] + kerf) * copies for item, copies in pattern.pieces) - kerf
            assert pattern.leftover == lengths[pattern.stock] - 2 * trim - used >= 0


@pytest.mark.parametrize("trim", [-1, None, "wide", float("nan"), float("inf"), [1]])
def test_a_bad_trim_is_refused_by_name(trim):
    with pytest.raises(InputError, match="trim"):
        tupik.pack([1], 10, trim=trim)
