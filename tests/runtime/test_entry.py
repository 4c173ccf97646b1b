"""Machine code runs only on arguments of the types that it was compiled for."""

import pickle
import sys
from typing import NamedTuple

import numpy as np
import pytest

from tupik.runtime import pairs
from tupik.runtime.compiler import backend, translation
from tupik.runtime.state import State
from tupik.runtime.stored import linker, processors


class Tally(State):
    calls: int


class Other(State):
    calls: float


class Parts(NamedTuple):
    table: np.ndarray
    step: int


def weigh(parts, tally, factor, is_negative):
    tally.calls += 1
    total = 0.0
    for row in range(len(parts.table)):
        total += parts.table[row, 1] * factor + parts.step
    return -total if is_negative else total


TABLE = np.arange(6).reshape(3, 2)


@pytest.fixture(scope="module", params=processors.levels_here())
def linked(request):
    arguments = Parts(TABLE, 1), Tally.of(), 0.5, False
    code = backend.object_code(translation.translated(weigh, arguments), request.param)
    return linker.link(code, arguments, otherwise=lambda *passed: ("passed on", len(passed)))


def test_fitting_arguments_are_unpacked(linked):
    tally = Tally.of()
    copied = pickle.loads(pickle.dumps(TABLE))  # whose dtype is another object
    assert linked(Parts(TABLE, -1), tally, 0.5, False) == 1.5
    assert linked(Parts(copied, np.int64(2)), tally, np.float64(2), np.True_) == -24
    assert tally.calls == 2


def test_no_reference_is_kept_or_lost(linked):
    arguments = Parts(TABLE, 1), Tally.of(), 0.5, True
    before = list(map(sys.getrefcount, (TABLE, *arguments[:2])))
    for _ in range(100):
        linked(*arguments)
    assert list(map(sys.getrefcount, (TABLE, *arguments[:2]))) == before


def test_any_other_arguments_are_passed_on(linked):
    frozen = TABLE.copy()
    frozen.flags.writeable = False
    unaligned = np.zeros(49, np.uint8)[1:].view(np.int64).reshape(3, 2)
    swapped = TABLE.astype(TABLE.dtype.newbyteorder())
    others = [TABLE.astype(kind) for kind in (np.int32, np.uint64, float, object)]
    tables = [*others, TABLE[0], TABLE.T, TABLE[::2], frozen, unaligned, swapped, TABLE.tolist(), None]
    tally = Tally.of()
    for parts in [*(Parts(table, 1) for table in tables), Parts(TABLE, 2**63), Parts(TABLE, 1.0), (TABLE, 1)]:
        assert linked(parts, tally, 0.5, False) == ("passed on", 4)
    for rest in (Other.of(), 0.5, False), (tally, 1, False), (tally, 0.5, 2), (tally, 0.5):
        assert linked(Parts(TABLE, 1), *rest) == ("passed on", 1 + len(rest))
    assert tally.calls == 0


def first(numbers):
    return numbers[0]


def test_a_kernel_that_would_return_128_bits_does_not_compile():
    """So it cannot be shipped, since a wheel has code for every form of every kernel."""
    with pytest.raises(TypeError, match="a kernel returns no int128"):
        translation.translated(first, (pairs.packed(np.array([1], object), pairs.PAIR),))
