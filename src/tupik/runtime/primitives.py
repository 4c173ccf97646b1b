"""What kernels may call: helpers, and primitives that `instructions` turns into an instruction or two."""

import time
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from tupik.model.arrays import Ints

Function = TypeVar("Function", bound=Callable[..., Any])

HELPERS: set[Callable[..., Any]] = set()
INLINED: set[Callable[..., Any]] = set()

IMPORT_TIME = time.time()
"""A kernel's file that has changed since then may differ from what was imported."""

# Those of Park and Miller's "minimal standard" generator.
_RANDOM_MULTIPLIER = 48271
_RANDOM_MODULUS = 2**31 - 1


def helper(function: Function) -> Function:
    """Mark a function that kernels call. It stays an ordinary function for Python callers."""
    HELPERS.add(function)
    return function


def inlined(function: Function) -> Function:
    """Like `helper`, for one that is copied into its callers: a call would have to pass many arrays."""
    INLINED.add(function)
    return helper(function)


# Primitives. These bodies are for the interpreter alone.


def wide(number: int) -> int:
    """The same number, but compiled with 128 bits, as is all that is computed from it.

    Widen each operand that comes from an array: interpreted, NumPy would refuse a large one beside it.
    """
    return int(number)


def narrow(number: int) -> int:
    """Promise that a number fits in 64 bits."""
    return number


def product_at_least(a: int, b: int, c: int, d: int) -> bool:
    """Whether a·b ≥ c·d. Compiled, the products have twice the bits of the factors."""
    return int(a) * int(b) >= int(c) * int(d)


def choose(condition: Any, if_true: int, if_false: int) -> int:
    """A conditional between integers that is never compiled to a branch."""
    return if_true if condition else if_false


def at(index: int) -> int:
    """Promise that an index is not negative, as in `row[at(i)]`, which spares compiled code a test."""
    return index


def shared_read(cells: Ints, index: int) -> int:
    """Read a cell that other threads write. These three are atomic when compiled, and only then."""
    return int(cells[index])


def shared_write(cells: Ints, index: int, number: int) -> None:
    """Write a cell, after which other threads see all that this one wrote before."""
    cells[index] = number


def shared_add(cells: Ints, index: int, amount: int) -> int:
    """Add to a cell, and return what it held."""
    cells[index] += amount
    return int(cells[index]) - amount


def lowest_bit(word: int) -> int:
    """The position of the lowest one bit of a word that is not zero."""
    lowest = int(word) & -int(word)
    return lowest.bit_length() - 1


# Helpers that several kernels share


@helper
def last_within(rising: Ints, first: int, end: int, most: int) -> int:
    """The last place in `rising[first:end]` that is at most `most`, or `first - 1`."""
    last = first - 1
    size = end - first
    while size > 0:  # a binary search that is branch-free on purpose, since no half is the likelier
        half = (size + 1) >> 1
        last += choose(rising[at(last + half)] <= most, half, 0)
        size -= half
    return last


@inlined
def random_below(state: Any, end: int) -> int:
    """The next number of Lehmer's generator, whose `seed` is a field of the state."""
    state.seed = (state.seed * _RANDOM_MULTIPLIER + 1) % _RANDOM_MODULUS  # the 1 lets a seed start at 0
    return state.seed % end  # type: ignore[no-any-return]


@inlined
def bit(place: int) -> int:
    """The word of a bitset that holds this place, with that bit alone."""
    return np.int64(1) << (place & 63)  # type: ignore[return-value]
