"""Integer arrays that cannot overflow.

An array is *narrow* (int64) only while the sum of its magnitudes stays under `NARROW`, so that a
kernel may add two sums without wrapping. Otherwise it is *wide*: Python integers in an object array.
"""

import math
from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

BIG = "as wide as the numbers"

# Each has its cells and its number of dimensions. Those are binding for a kernel, which is compiled for them.
Ints = Annotated[NDArray[Any], "int64", 1]
Ints2D = Annotated[NDArray[Any], "int64", 2]
Ints3D = Annotated[NDArray[Any], "int64", 3]
Bigs = Annotated[NDArray[Any], BIG, 1]  # words, or else 128-bit pairs
Bigs2D = Annotated[NDArray[Any], BIG, 2]
Bigs3D = Annotated[NDArray[Any], BIG, 3]
Int32s = Annotated[NDArray[Any], "int32", 1]
Int8s = Annotated[NDArray[Any], "int8", 1]
Int8s2D = Annotated[NDArray[Any], "int8", 2]
Bytes = Annotated[NDArray[Any], "uint8", 1]
Bytes2D = Annotated[NDArray[Any], "uint8", 2]
Flags = Annotated[NDArray[np.bool_], "bool", 1]
Flags2D = Annotated[NDArray[np.bool_], "bool", 2]
Floats = Annotated[NDArray[Any], "float64", 1]
Floats2D = Annotated[NDArray[Any], "float64", 2]

NARROW = 1 << 62

# The share of a product by which its float may be wrong: 32 times that of one rounding, to be safe.
_FLOAT_ERROR = 2.0**-48
# How many numbers are tried for a common divisor before all are. More cost more, but settle it more often.
_DIVISOR_SAMPLES = 16


def exact_sum(numbers: Ints) -> int:
    """The sum as a Python integer, even where int64 would wrap."""
    if numbers.dtype.hasobject:
        return int(numbers.sum())
    high_halves = int((numbers >> 32).sum())
    low_halves = int((numbers & 0xFFFFFFFF).sum())
    return (high_halves << 32) + low_halves


def chosen_sum(numbers: Ints, taken: Flags) -> int:
    """The sum of the numbers taken. Python integers are dear to multiply, and words to pick."""
    if numbers.dtype.hasobject:
        return int(numbers.compress(taken).sum())
    return int(numbers.dot(taken))


def integer_array(numbers: Ints | Sequence[int]) -> Ints:
    """The numbers as a narrow array if that is safe, else as a wide one."""
    try:
        narrow = np.asarray(numbers, dtype=np.int64)
    except OverflowError:
        return np.asarray(numbers, dtype=object)
    if len(narrow) == 0:
        return narrow
    largest = max(narrow.item(narrow.argmax()), -narrow.item(narrow.argmin()))
    if largest * len(narrow) < NARROW:  # which spares the sum
        return narrow
    if largest < NARROW and exact_sum(np.abs(narrow)) < NARROW:
        return narrow
    return narrow.astype(object)


def times(numbers: Ints, factors: Ints | int) -> Ints:
    """Elementwise products, widened where they need it."""
    if len(numbers) == 0:
        return numbers
    largest_factor = abs(factors) if isinstance(factors, int) else int(np.abs(factors).max())
    # Zeros count as ones, since the factor itself must fit in a word too.
    if numbers.dtype.hasobject or max(int(np.abs(numbers).max()), 1) * largest_factor >= NARROW:
        numbers = numbers.astype(object)
    return integer_array(numbers * factors)


def cross(a: Ints, b: Ints | int, c: Ints, d: Ints | int) -> Ints:
    """Elementwise a·b − c·d, exactly. Both arrays have one width, and narrow ones get narrow factors.

    int64 arithmetic is right modulo 2⁶⁴, so it is exact when the difference is small, however large
    the products. Floats show whether it is, with their error counted against it.
    """
    if not a.dtype.hasobject:
        left = np.multiply(a, b, dtype=np.float64)
        right = np.multiply(c, d, dtype=np.float64)
        error = (np.abs(left).sum() + np.abs(right).sum()) * _FLOAT_ERROR
        if np.abs(left - right).sum() + error < NARROW // 2:
            return np.asarray(a * b - c * d)
    return np.asarray(a.astype(object) * b - c.astype(object) * d)


def heaviest_first(weights: Ints) -> Ints:
    """Positions in the paper's order: by falling weight, ties in the caller's order."""
    return np.argsort(-weights, kind="stable")


def common_divisor(numbers: Ints) -> int:
    """The greatest common divisor; 0 if every number is. A few numbers usually settle it."""
    stride = len(numbers) // _DIVISOR_SAMPLES + 1
    divisor = math.gcd(*numbers[::stride].tolist())
    if divisor == 1:
        return 1
    if divisor != 0 and np.array_equal(numbers // divisor * divisor, numbers):
        return divisor
    return abs(int(np.gcd.reduce(numbers)))


def running_totals(numbers: Ints) -> Ints:
    """The totals of the first 0, 1, 2, … numbers."""
    totals = np.zeros(len(numbers) + 1, numbers.dtype)
    np.add.accumulate(numbers, out=totals[1:])
    return totals
