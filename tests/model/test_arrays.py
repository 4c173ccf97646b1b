from fractions import Fraction

import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st

from tupik.model.arrays import cross
from tupik.solvers.common.ordering import by_ratio

narrow = st.integers(-(2**62) + 1, 2**62 - 1)
near = st.integers(-3, 3)


@given(st.lists(st.tuples(narrow, near), min_size=1, max_size=4), narrow, near)
@example([(2**61, 1)], 2**61, -1)
@example([(2**40, 0)], 2**40, 1)
def test_cross_is_exact_where_large_products_nearly_cancel(pairs, factor, shift):
    a = [number for number, _ in pairs]
    c = [number + change for number, change in pairs]
    differences = cross(np.array(a), factor, np.array(c), factor + shift).tolist()
    assert differences == [x * factor - y * (factor + shift) for x, y in zip(a, c, strict=True)]


@given(st.sampled_from([9, 2**27, 2**52, 2**58]), st.lists(st.tuples(near, near), max_size=8))
def test_ratios_too_close_for_floats_are_still_ordered(size, offsets):
    values = [size + offset for offset, _ in offsets]
    weights = [size + offset for _, offset in offsets]
    order = sorted(range(len(values)), key=lambda item: -Fraction(values[item], weights[item]))
    assert by_ratio(np.array(values, np.int64), np.array(weights, np.int64)).tolist() == order
