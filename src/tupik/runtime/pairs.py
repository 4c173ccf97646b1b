"""Integers of 128 bits in arrays that compiled code can share.

NumPy has no such type, so each is a *pair* of words. Kernels see plain integers, whether compiled or
interpreted. Python code may read and write cells and copy rows; for arithmetic it calls `unpacked`.
"""

import sys
from typing import Any

import numpy as np

from tupik.model.arrays import Ints

WIDE = 1 << 124
"""Sums below this leave a kernel the same room in pairs that `NARROW` does in words."""

LOW, HIGH = (0, 8) if sys.byteorder == "little" else (8, 0)
"""Where each word lies within a pair, in bytes: as in the machine's own integers of 128 bits."""

PAIR = np.dtype({"names": ["high", "low"], "formats": [np.int64, np.uint64], "offsets": [HIGH, LOW]})
"""The high word is named first, so NumPy orders pairs as numbers.

No other kind of cell has named fields, so `kind.names` is the quick test for pairs.
"""

WORD_MASK = (1 << 64) - 1


class Pairs(np.ndarray[Any, Any]):
    """An array of pairs, whose cells are read and written as Python integers."""

    def __getitem__(self, key: Any) -> Any:
        part = np.ndarray.__getitem__(self, key)
        if type(part) is np.void:  # a single cell
            high, low = part.item()
            return high << 64 | low
        return part

    def __setitem__(self, key: Any, numbers: Any) -> None:
        if not isinstance(numbers, np.ndarray):
            number = int(numbers)
            numbers = number >> 64, number & WORD_MASK
        elif numbers.dtype != PAIR:
            numbers = packed(numbers, PAIR)
        np.ndarray.__setitem__(self, key, numbers)


def cells_for(*arrays: Ints) -> np.dtype[Any]:
    """What kernels should hold sums of these numbers in, none negative: words, pairs or Python integers."""
    if not arrays[0].dtype.hasobject:
        return arrays[0].dtype
    if all(numbers.sum() < WIDE for numbers in arrays):
        return PAIR
    return np.dtype(object)


def viewed(array: Ints) -> Ints:
    """A fresh array, ready for use: one of pairs becomes `Pairs`."""
    return array.view(Pairs) if array.dtype.names else array


def packed(numbers: Ints, kind: np.dtype[Any]) -> Ints:
    """The numbers in cells of this kind; the same array if those are not pairs."""
    if not kind.names:
        return numbers
    pairs = np.empty(numbers.shape, PAIR)
    try:
        words = numbers.astype(np.int64)
    except OverflowError:
        pairs["high"] = numbers >> 64
        pairs["low"] = numbers & WORD_MASK
    else:
        pairs["high"] = words >> 63  # only the sign
        pairs["low"] = words
    return viewed(pairs)


def unpacked(cells: Ints) -> Ints:
    """The numbers in a form that NumPy can compute with."""
    if not cells.dtype.names:
        return cells
    pairs = cells.view(np.ndarray)
    numbers: Ints = pairs["high"].astype(object) << 64 | pairs["low"].astype(object)
    return numbers
