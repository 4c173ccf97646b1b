import math
import random

import pytest

import tupik
from tests.solvers.dead_ends.naive import naive_dead_ends


def test_every_capacity_agrees_with_brute_force():
    rng = random.Random(1)
    for _ in range(60):
        factor = rng.choice([1, 3])
        weights = [factor * rng.randint(0, 6) for _ in range(rng.randint(0, 4))]
        quantities = [rng.randint(0, 3) for _ in weights]
        everything = sum(weight * quantity for weight, quantity in zip(weights, quantities, strict=True))
        expected = [len(naive_dead_ends(weights, b, quantities)) for b in range(everything + 1)]
        assert tupik.count_curve(weights, quantities=quantities) == expected


def test_equal_weights_give_binomials():
    assert tupik.count_curve([1] * 200) == [math.comb(200, b) for b in range(201)]


def test_capacities_stay_whole_for_decimal_weights():
    weights = ["0.5", "1.25", "0.75", "1.1"]
    assert tupik.count_curve(weights) == [len(naive_dead_ends(weights, b)) for b in range(5)]


def test_a_curve_too_long_is_refused():
    with pytest.raises(tupik.LimitError, match="memory limit"):
        tupik.count_curve([2**70, 3])
