"""The kernels that take 128-bit pairs, compiled, against plain Python integers."""

from random import Random

import numpy as np
import pytest

import tupik
from tests.solvers.sums.naive import greatest_total
from tupik.runtime.pairs import PAIR, packed
from tupik.runtime.watch import Watch
from tupik.solvers.sums import join, meet, sieve

pytestmark = pytest.mark.thorough

BITS = [64, 65, 90, 118]


@pytest.fixture
def kernels_run(compiled, monkeypatch):
    """The kernels that the test has called. A call that is not machine code on pairs fails it."""
    kernels = set()
    call = Watch.call

    def checked_call(watch, kernel, *arguments, steps):
        result = call(watch, kernel, *arguments, steps=steps)
        assert watch.compiled(kernel, *arguments)
        assert kernel.form_for(arguments).paired
        kernels.add(kernel)
        return result

    monkeypatch.setattr(Watch, "call", checked_call)
    return kernels


def cells(numbers):
    return packed(np.array(numbers, object), PAIR)


def signed(random, count, bits):
    return [random.randrange(-(1 << bits), 1 << bits) for _ in range(count)]


def whole_grid(outer, inner):
    starts = np.zeros(len(outer), np.int64)
    return sieve.Runs(cells(outer), cells(inner), starts, starts + len(inner))


@pytest.mark.parametrize("bits", BITS)
def test_counting_the_sums_below_a_point(kernels_run, bits):
    random = Random(bits)
    outer = signed(random, 6, bits)
    inner = sorted(signed(random, 25, bits))
    grid = join.Grid(cells(outer), cells(inner))
    for on_grid in (first + second for first in outer for second in inner):
        for point in on_grid, on_grid + 1, on_grid - (1 << 64):
            expected = [sum(first + second < point for second in inner) for first in outer]
            assert grid.below(point, Watch()).tolist() == expected
    assert kernels_run == {join._count_below}


@pytest.mark.parametrize("bits", BITS)
def test_the_sieve_keeps_every_close_pair_and_drops_most_others(kernels_run, bits):
    random = Random(bits)
    watch = Watch()
    for gap_bits in [gap_bits for gap_bits in (0, 5, 40, 62, 63, 64, 100) if gap_bits < bits - 16]:
        gap = (1 << gap_bits) + random.randrange(1 << gap_bits)
        outer = signed(random, 8, bits)
        inner = signed(random, 25, bits)
        loads = [first + second for first in outer for second in inner]
        close = [(load, load + random.choice([0, gap // 2, gap - 1])) for load in random.sample(loads, 20)]
        rooms = [room for _, room in close] + signed(random, 180, bits)

        near_loads, near_rooms = sieve.Sieve(256, len(outer), PAIR, watch).survivors(
            whole_grid(outer, inner), whole_grid([0], rooms), gap, 400, watch
        )
        assert {load for load, _ in close} <= set(near_loads) <= set(loads)
        assert {room for _, room in close} <= set(near_rooms) <= set(rooms)
        assert len(near_loads) + len(near_rooms) < 100
    assert kernels_run == {sieve._sift_block}


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("bits", BITS)
def test_subset_sum_through_many_blocks(kernels_run, monkeypatch, bits, threads):
    monkeypatch.setattr(meet, "PLAIN_TOTALS", 16)
    monkeypatch.setattr(meet, "_INNER_TO_OUTER", 1)
    monkeypatch.setattr(join, "_block_limit", lambda outer_count, *_: 1 << outer_count.bit_length())
    random = Random(bits)
    for tenths in range(2, 9):
        weights = [random.randrange(1, 1 << bits) for _ in range(13)]
        capacity = sum(weights) * tenths // 10
        match = tupik.subset_sum(weights, capacity, side="at_most", threads=threads)
        assert (match.total, match.optimal) == (greatest_total(weights, capacity), True)
    assert kernels_run == {join._count_below, sieve._sift_block}
