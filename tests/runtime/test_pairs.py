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
def combine(operands, results, tally):
    for row in range(len(operands)):
        a = operands[row, 0]
        b = operands[row, 1]
        c = operands[row, 2]
        d = operands[row, 3]
        results[row, 0] = a + b
        results[row, 1] = min(a, b) - max(c, 0)
        results[row, 2] = choose(a < d, -a, b >> 70)
        results[row, 3] = product_at_least(a, b, c, d)
        tally.total ^= a
        tally.count += 1


@pytest.mark.parametrize("mode", ["always", "auto"])
def test_a_kernel_computes_on_pairs(mode, monkeypatch):
    monkeypatch.setattr(Kernel, "mode", mode)
    monkeypatch.setattr(Kernel, "interpreter_seconds_left", 100)
    draw = random.Random(1)
    rows = [draw.choices(EDGES, k=4) for _ in range(500)]
    total = -(2**100)
    watch = Watch()
    operands = packed(np.array(rows, object), PAIR)
    results = watch.empty((500, 4), PAIR)
    tally = Tally.of(PAIR, total=total)
    not_yet_compiled = Kernel(combine.source)
    watch.call(not_yet_compiled, operands, results, tally, steps=1)
    assert watch.compiled(not_yet_compiled, operands) == (mode == "always")
    for (a, b, c, d), row in zip(rows, unpacked(results).tolist(), strict=True):
        assert row == [a + b, min(a, b) - max(c, 0), -a if a < d else b >> 70, a * b >= c * d]
        total ^= a
    assert (tally.count, tally.total) == (500, total)


def test_only_sums_with_room_to_spare_get_pairs():
    assert cells_for(np.array([WIDE - 2, 1], object)) == PAIR
    assert cells_for(np.array([1], object), np.array([WIDE - 1, 1], object)).hasobject
