import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tupik import InputError, LimitError
from tupik.runtime.kernels import Kernel, kernel
from tupik.runtime.primitives import product_at_least
from tupik.runtime.watch import Watch

words = st.integers(-(2**63) + 1, 2**63 - 1)


@kernel
def compare(a, b, c, d):
    return product_at_least(a, b, c, d)


@given(words, words, words, words)
def test_compiled_products_do_not_wrap(a, b, c, d):
    assert Watch().call(compare, a, b, c, d, steps=10**9) == (a * b >= c * d)
    assert Kernel.mode == "never" or compare.compiled is not None


def test_memory_is_counted_while_an_array_lives():
    watch = Watch(memory_limit=1_000_000)
    held = watch.empty(100_000, np.int64)
    with pytest.raises(LimitError, match="memory limit"):
        watch.empty(100_000, np.int64)
    del held
    assert len(watch.empty(100_000, np.int64)) == 100_000


def test_a_table_that_cannot_fit_points_to_auto_unless_the_limit_is_the_callers():
    with pytest.raises(InputError, match="auto"):
        Watch().require(1 << 80, "the table")
    with pytest.raises(LimitError):
        Watch(memory_limit=10).require(11, "the table")


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_map_keeps_the_order(threads):
    assert Watch(threads=threads).map(str, range(40)) == [str(number) for number in range(40)]
