import numpy as np
import pytest

from tupik.runtime.kernels import Kernel, is_wide
from tupik.runtime.pairs import PAIR, packed
from tupik.runtime.state import Big, State


class Walk(State):
    depth: int
    room: Big
    share: float
    value: Big


@pytest.mark.parametrize(
    ("kind", "size"), [(None, 2**62), (np.dtype(np.int64), 2**62), (PAIR, 2**126), (np.dtype(object), 2**300)]
)
def test_fields_start_at_zero_and_hold_numbers_as_wide_as_the_cells(kind, size):
    walk = Walk.of(kind, room=-size - 1, share=0.5)
    assert (walk.depth, walk.value) == (0, 0)
    walk.depth = 7
    walk.value = size + 1
    assert (walk.depth, walk.room, walk.share, walk.value) == (7, -size - 1, 0.5, size + 1)


def test_the_widest_argument_chooses_the_form_of_a_kernel(monkeypatch):
    monkeypatch.setattr(Kernel, "mode", "auto")
    kernel = Kernel(print)
    words = np.ones(2, np.int64)
    pairs = packed(words, PAIR)
    assert kernel.form_for((words, 2**63 - 1, Walk.of())) is kernel
    assert kernel.form_for((words, (pairs, 1), words)) is kernel.for_pairs
    assert kernel.for_pairs.paired
    for too_wide in 2**63, words.astype(object), Walk.of(np.dtype(object)):
        assert kernel.form_for((pairs, (too_wide,), pairs)) is None
        assert is_wide((too_wide,))
