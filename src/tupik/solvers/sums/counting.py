"""The number of matches, without listing them. Equal amounts are not told apart.

The count is a sum of coefficients of the product of 1 + xʷ + x²ʷ + … over the distinct amounts w. A dense
table holds that product where totals are small. Otherwise each half of the amounts has a sparse one.
"""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from tupik.model.arrays import Ints, common_divisor, integer_array, running_totals, times
from tupik.runtime.watch import Watch
from tupik.solvers.sums.listing import Listing

MOST_CELLS = 1 << 28
MOST_TOTALS = 1 << 23

_STRETCH = 1 << 20
_SPARSE_SLOWNESS = 100
_BYTES_A_TOTAL = 96


def count(amounts: Ints, low: int, high: int, watch: Watch) -> int:
    """How many choices among `amounts` have a total from `low` to `high`."""
    listed = partial(Listing, amounts, low, high, watch)
    distinct, copies = np.unique(amounts, return_counts=True)
    zeros = 1 + int(copies[distinct == 0].sum())
    # Leaving out a negative amount is like taking a positive one, so those start in.
    least = int(amounts[amounts < 0].sum())
    weights, copies = integer_array(np.abs(distinct[distinct != 0])), copies[distinct != 0]
    divisor, whole = common_divisor(weights) or 1, int(np.abs(amounts).sum())
    low, high = max(-((least - low) // divisor), 0), min(high - least, whole) // divisor
    if low > high:
        return 0
    if whole // divisor - low < high:  # the amounts left out make the smaller total
        low, high = whole // divisor - high, whole // divisor - low
    weights = weights // divisor
    weights, copies = weights[weights <= high], copies[weights <= high]
    bits = float(np.log2(copies + 1).sum())
    dense_work = high * len(weights) * (1 + int(bits) // 61)
    if (
        high < MOST_CELLS
        and watch.affords(32 * high)
        and dense_work < _SPARSE_SLOWNESS * 2 ** min(bits / 2, 100)
    ):
        return zeros * _dense(weights.tolist(), copies.tolist(), low, high, bits, watch)
    halves = [_sparse(weights[start::2], copies[start::2], high, bits, watch) for start in (0, 1)]
    if halves[0] is None or halves[1] is None:
        if high < MOST_CELLS and watch.affords(32 * high):
            return zeros * _dense(weights.tolist(), copies.tolist(), low, high, bits, watch)
        return sum(map(len, listed()))
    (totals, ways), (others, other_ways) = halves[0], halves[1]
    kind = object if high >= 1 << 62 else np.result_type(totals, others)
    totals, others, below = totals.astype(kind), others.astype(kind), running_totals(other_ways)
    partners = below[others.searchsorted(high - totals, "right")] - below[others.searchsorted(low - totals)]
    return zeros * int(ways.dot(partners))


def _dense(weights: list[int], copies: list[int], low: int, high: int, bits: float, watch: Watch) -> int:
    """Count modulo as many numbers as the greatest possible count needs, and join the remainders."""
    found, product = 0, 1
    for modulus in _moduli():
        table = watch.zeros(high + 1, np.uint64)
        table[0] = 1
        for weight, most in zip(weights, copies, strict=True):
            _multiply(table, weight, min(most, high // weight) + 1, np.uint64(modulus), watch)
        window = table[low:]
        remainder = (int((window >> np.uint64(32)).sum()) << 32) + int((window & np.uint64(2**32 - 1)).sum())
        found += product * ((remainder - found) * pow(product, -1, modulus) % modulus)
        product *= modulus
        if math.log2(product) > bits + 1:
            break
    return found


def _moduli() -> Iterator[int]:
    """Numbers just below 2⁶³ that have no divisor in common."""
    product, modulus = 1, 1 << 63
    while True:
        if math.gcd(product, modulus := modulus - 1) == 1:
            product *= modulus
            yield modulus


def _multiply(table: Ints, weight: int, terms: int, modulus: np.uint64, watch: Watch) -> None:
    """Multiply by the first `terms` powers of xʷ, doubling their number, and adding one, by its bits."""
    original, held = table.copy() if terms & (terms - 1) else table, 1
    for bit in f"{terms:b}"[1:]:
        _add_shifted(table, table, held * weight, modulus, watch)
        held *= 2
        if bit == "1":
            _add_shifted(table, original, held * weight, modulus, watch)
            held += 1


def _add_shifted(table: Ints, source: Ints, shift: int, modulus: np.uint64, watch: Watch) -> None:
    for end in range(len(table), shift, -_STRETCH):
        watch.check()
        start = max(end - _STRETCH, shift)
        sums = table[start:end] + source[start - shift : end - shift]
        np.minimum(sums, sums - modulus, out=table[start:end])  # below the modulus, the difference wraps


def _sparse(weights: Ints, copies: Ints, high: int, bits: float, watch: Watch) -> tuple[Ints, Ints] | None:
    """The distinct totals up to `high`, and the ways to each; None if they are too many."""
    kind = times(weights, copies).dtype
    totals, ways = np.zeros(1, kind), np.ones(1, np.int64 if bits < 62 else object)
    for weight, most in zip(weights.tolist(), copies.tolist(), strict=True):
        watch.check()
        steps = np.arange(min(most, high // weight) + 1).astype(kind) * weight
        if (size := len(totals) * len(steps)) > MOST_TOTALS or not watch.affords(size * _BYTES_A_TOTAL):
            return None
        grown = np.add.outer(steps, totals).ravel()
        order = np.argsort(grown, kind="stable")
        order = order[grown[order] <= high]
        firsts = np.flatnonzero(np.append(True, np.diff(grown[order]) != 0))
        totals, ways = grown[order[firsts]], np.add.reduceat(ways[order % len(ways)], firsts)
    return totals, ways
