"""128-bit cells give what Python's integers do, compiled and interpreted."""

import random

import numpy as np
import pytest

from tupik.runtime.kernels import Kernel, kernel
from tupik.runtime.pairs import PAIR, WIDE, cells_for, packed, unpacked
from tupik.runtime.primitives import choose, product_at_least
from tupik.runtime.state import Big, State
from tupik.runtime.watch import Watch

EDGES = [sign * (2**bits + step) for sign in (1, -1) for bits in (0, 63, 64, 124) for step in (-1, 0, 1)]


class Tally(State):
    count: int
    total: Big


@kernel
def combine(given, found, tally):
    for row in range(len(given)):
        a, b, c, d = given[row, 0], given[row, 1], given[row, 2], given[row, 3]
        found[row, 0], found[row, 1], found[row, 2] = a + b, min(a, b) - max(c, 0), choose(a < d, -a, b >> 70)
        found[row, 3] = product_at_least(a, b, c, d)
        tally.total ^= a
        tally.count += 1


@pytest.mark.parametrize("mode", ["always", "auto"])
def test_a_kernel_computes_on_pairs(mode, monkeypatch):
    monkeypatch.setattr(Kernel, "mode", mode)
    monkeypatch.setattr(Kernel, "interpreter_seconds_left", 100)
    draw, total = random.Random(1), -(2**100)
    rows = [draw.choices(EDGES, k=4) for _ in range(500)]
    watch, tally, own = Watch(), Tally.of(PAIR, total=total), Kernel(combine.source)
    given, found = packed(np.array(rows, object), PAIR), watch.empty((500, 4), PAIR)
    watch.call(own, given, found, tally, steps=1)
    assert watch.compiled(own, given) == (mode == "always")
    for (a, b, c, d), row in zip(rows, unpacked(found).tolist(), strict=True):
        assert row == [a + b, min(a, b) - max(c, 0), -a if a < d else b >> 70, a * b >= c * d]
        total ^= a
    assert (tally.count, tally.total) == (500, total)


def test_only_sums_with_room_to_spare_get_pairs():
    assert cells_for(np.array([WIDE - 2, 1], object)) == PAIR
    assert cells_for(np.array([1], object), np.array([WIDE - 1, 1], object)).hasobject
