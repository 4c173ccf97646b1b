"""The number of matches, without listing them. Equal amounts are not told apart.

The count is a sum of coefficients of the product of 1 + xʷ + x²ʷ + … over the distinct amounts w. A dense
table holds that product where totals are small. Otherwise each half of the amounts has a sparse one.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import NARROW, Ints, common_divisor, integer_array, running_totals, times
from tupik.runtime.watch import Watch
from tupik.solvers.sums.listing import Listing

MOST_CELLS = 1 << 28
"""The longest dense table, however much memory is free."""

MOST_TOTALS = 1 << 23
"""The most totals of a sparse half that are sorted at once."""

_SPARSE_SLOWNESS = 100
"""The cost of a total of a sparse half, in cells of the dense table."""

_STRETCH = 1 << 20
"""The cells that are added between looks at the clock."""

# Memory, with temporary arrays: for a cell of the dense table, and for a total of a sparse half.
_BYTES_A_CELL = 32
_BYTES_A_TOTAL = 96

_BITS_A_PASS = 61
"""About how many bits of the count one pass over the dense table gives."""

_NARROW_BITS = 62
_MOST_EXPONENT = 100  # keeps an estimate within the range of floats


class _Question(NamedTuple):
    """How many choices of up to `copies` of each positive weight have a total from `low` to `high`?"""

    weights: Ints
    copies: Ints
    low: int
    high: int


class _SparseProduct(NamedTuple):
    """The distinct totals of some weights, ascending, and the ways to make each."""

    totals: Ints
    ways: Ints


def count(amounts: Ints, low: int, high: int, watch: Watch) -> int:
    """How many choices among `amounts` have a total from `low` to `high`."""
    distinct, copies = np.unique(amounts, return_counts=True)
    question = _in_positive_weights(amounts, distinct, copies, low, high)
    if question is None:
        return 0
    zero_choices = 1 + int(copies[distinct == 0].sum())

    # There are 2^bits choices in all, so a half has about 2^(bits / 2) totals.
    bits = float(np.log2(question.copies + 1).sum())
    dense_work = question.high * len(question.weights) * (1 + int(bits) // _BITS_A_PASS)
    sparse_work = _SPARSE_SLOWNESS * 2 ** min(bits / 2, _MOST_EXPONENT)
    dense_fits = question.high < MOST_CELLS and watch.affords(_BYTES_A_CELL * question.high)
    if dense_fits and dense_work < sparse_work:
        return zero_choices * _count_densely(question, bits, watch)

    matches = _count_by_halves(question, bits, watch)
    if matches is not None:
        return zero_choices * matches
    if dense_fits:
        return zero_choices * _count_densely(question, bits, watch)
    return sum(map(len, Listing(amounts, low, high, watch)))


def _in_positive_weights(
    amounts: Ints, distinct: Ints, copies: Ints, low: int, high: int
) -> _Question | None:
    """The same question without the zeros, and with totals as small as may be; None if nothing matches."""
    # Leaving out a negative amount is like taking a positive one, so those start in.
    is_nonzero = distinct != 0
    weights = integer_array(np.abs(distinct[is_nonzero]))
    copies = copies[is_nonzero]
    least = int(amounts[amounts < 0].sum())
    low, high = low - least, high - least

    divisor = common_divisor(weights) or 1
    grand_total = int(np.abs(amounts).sum()) // divisor
    low = max(-(-low // divisor), 0)
    high = min(high // divisor, grand_total)
    if low > high:
        return None
    if grand_total - low < high:  # the amounts left out make the smaller total
        low, high = grand_total - high, grand_total - low

    weights = weights // divisor
    fits = weights <= high
    return _Question(weights[fits], copies[fits], low, high)


def _count_densely(question: _Question, bits: float, watch: Watch) -> int:
    """Count modulo as many numbers as the greatest possible count needs, and join the remainders."""
    weights, copies, low, high = question
    matches = 0
    product = 1  # of the moduli so far: `matches` is right modulo this
    for modulus in _moduli():
        table = watch.zeros(high + 1, np.uint64)
        table[0] = 1
        for weight, most in zip(weights.tolist(), copies.tolist(), strict=True):
            _multiply(table, weight, min(most, high // weight) + 1, np.uint64(modulus), watch)

        # The cells' upper and lower halves are summed apart, so that neither sum wraps.
        window = table[low:]
        upper_sum = int((window >> np.uint64(32)).sum())
        lower_sum = int((window & np.uint64(2**32 - 1)).sum())
        remainder = (upper_sum << 32) + lower_sum

        # The Chinese remainder theorem: a multiple of the product leaves the earlier remainders as they are.
        multiple = (remainder - matches) * pow(product, -1, modulus) % modulus
        matches += multiple * product
        product *= modulus
        if math.log2(product) > bits + 1:
            break
    return matches


def _moduli() -> Iterator[int]:
    """Numbers just below 2⁶³ that have no divisor in common."""
    product = 1
    modulus = 1 << 63
    while True:
        modulus -= 1
        if math.gcd(product, modulus) == 1:
            product *= modulus
            yield modulus


def _multiply(table: Ints, weight: int, terms: int, modulus: np.uint64, watch: Watch) -> None:
    """Multiply by the first `terms` powers of xʷ, doubling their number, and adding one, by its bits."""
    only_doubles = terms & (terms - 1) == 0
    original = table if only_doubles else table.copy()
    terms_so_far = 1
    for bit in f"{terms:b}"[1:]:
        _add_shifted(table, table, terms_so_far * weight, modulus, watch)
        terms_so_far *= 2
        if bit == "1":
            _add_shifted(table, original, terms_so_far * weight, modulus, watch)
            terms_so_far += 1


def _add_shifted(table: Ints, source: Ints, shift: int, modulus: np.uint64, watch: Watch) -> None:
    """Add `source` times x^shift. This runs downwards, so the source may be the table itself."""
    for end in range(len(table), shift, -_STRETCH):
        watch.check()
        start = max(end - _STRETCH, shift)
        sums = table[start:end] + source[start - shift : end - shift]
        np.minimum(sums, sums - modulus, out=table[start:end])  # below the modulus, the difference wraps


def _count_by_halves(question: _Question, bits: float, watch: Watch) -> int | None:
    """Count by meeting in the middle; None if a half has too many totals."""
    weights, copies, low, high = question
    left = _sparse_product(weights[::2], copies[::2], high, bits, watch)
    if left is None:
        return None
    right = _sparse_product(weights[1::2], copies[1::2], high, bits, watch)
    if right is None:
        return None

    # The partners of a left total are a run of the right ones.
    kind = object if high >= NARROW else np.result_type(left.totals, right.totals)
    left_totals = left.totals.astype(kind)
    right_totals = right.totals.astype(kind)
    ways_before = running_totals(right.ways)
    ways_up_to_high = ways_before[right_totals.searchsorted(high - left_totals, "right")]
    ways_below_low = ways_before[right_totals.searchsorted(low - left_totals)]
    return int(left.ways.dot(ways_up_to_high - ways_below_low))


def _sparse_product(
    weights: Ints, copies: Ints, high: int, bits: float, watch: Watch
) -> _SparseProduct | None:
    """The product as far as the total `high`; None if it has too many totals."""
    kind = times(weights, copies).dtype
    totals = np.zeros(1, kind)
    ways = np.ones(1, np.int64 if bits < _NARROW_BITS else object)
    for weight, most in zip(weights.tolist(), copies.tolist(), strict=True):
        watch.check()
        multiples = np.arange(min(most, high // weight) + 1).astype(kind) * weight
        size = len(totals) * len(multiples)
        if size > MOST_TOTALS or not watch.affords(size * _BYTES_A_TOTAL):
            return None

        grown = np.add.outer(multiples, totals).ravel()
        order = np.argsort(grown, kind="stable")
        order = order[grown[order] <= high]

        # Equal totals are merged, and add up the ways of the totals that they grew from.
        run_starts = np.flatnonzero(np.append(True, np.diff(grown[order]) != 0))
        totals = grown[order[run_starts]]
        ways = np.add.reduceat(ways[order % len(ways)], run_starts)
    return _SparseProduct(totals, ways)
