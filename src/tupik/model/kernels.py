"""Kernels: hot loops with one source, run by the interpreter or compiled.

A kernel takes integers, arrays and named tuples of arrays, allocates nothing, and returns a number
or nothing. It always gets the same argument types, so it is compiled once. Wide arrays (see
`arrays`) are always interpreted, and so is a process's first tenth of a second of work: a small
problem never waits for the compiler. Run kernels through `Watch.call` and `Watch.drive`.

`TUPIK_COMPILE=always` or `never` overrides that choice.
"""

import os
import threading
from collections.abc import Callable
from concurrent.futures import Future
from time import perf_counter
from typing import Any, ClassVar, TypeVar

import numpy as np

from tupik.model.arrays import Ints

Function = TypeVar("Function", bound=Callable[..., Any])

PAUSED = -1
"""What a resumable kernel returns when its budget ran out before its work did."""

INTERPRETED_STEP_SECONDS = 2e-6
HELPERS: set[Callable[..., Any]] = set()


def helper(function: Function) -> Function:
    """Mark a function that kernels call. It stays an ordinary function for Python callers."""
    HELPERS.add(function)
    return function


class Kernel:
    """A function that Python calls, with its compiled form once there is one."""

    mode: ClassVar[str] = os.environ.get("TUPIK_COMPILE", "auto")
    interpreter_seconds_left: ClassVar[float] = 0.1
    loads: ClassVar[list[Future[Callable[..., Any]]]] = []
    """Every load that this process has started."""

    def __init__(self, source: Callable[..., Any]) -> None:
        self.source = source
        self.__doc__ = source.__doc__
        self.compiled: Callable[..., Any] | None = None
        self._loading: Future[Callable[..., Any]] | None = None
        self._loading_process = 0

    def worth_compiling(self, steps: int) -> bool:
        """Whether `steps` more would overdraw the time that the interpreter is allowed."""
        return self.mode == "always" or steps * INTERPRETED_STEP_SECONDS > self.interpreter_seconds_left

    def interpret(self, *arguments: Any) -> Any:
        """Run the source as it stands, on the interpreter's allowance."""
        start = perf_counter()
        result = self.source(*arguments)
        Kernel.interpreter_seconds_left -= perf_counter() - start
        return result

    def load(self, arguments: tuple[Any, ...]) -> Future[Callable[..., Any]]:
        """Compile, or read the cache, on another thread, so that the caller can still obey its limits."""
        if self._loading is None or self._loading_process != os.getpid():
            self._loading, self._loading_process = Future(), os.getpid()
            self.loads.append(self._loading)
            threading.Thread(
                target=self._load, args=(self._loading, arguments), name="tupik-compiler"
            ).start()
        return self._loading

    def _load(self, loading: Future[Callable[..., Any]], arguments: tuple[Any, ...]) -> None:
        try:
            from tupik.model.compiler import compile_kernel

            self.compiled = compile_kernel(self.source, arguments)
            loading.set_result(self.compiled)
        except Exception as error:
            loading.set_exception(error)


def kernel(source: Callable[..., Any]) -> Kernel:
    """Mark a function as a kernel."""
    return Kernel(source)


def is_wide(arguments: tuple[Any, ...]) -> bool:
    """Whether any argument holds integers that compiled code cannot."""
    for argument in arguments:
        if type(argument) is np.ndarray:
            if argument.dtype.hasobject:
                return True
        elif type(argument) is int:
            if argument.bit_length() > 63:
                return True
        elif isinstance(argument, tuple) and is_wide(argument):
            return True
    return False


# Primitives. `compiler` gives each of these a form that is a machine instruction or two.


def product_at_least(a: int, b: int, c: int, d: int) -> bool:
    """Whether a·b ≥ c·d. Compiled, the products have 128 bits."""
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
    return (int(word) & -int(word)).bit_length() - 1


@helper
def last_within(rising: Ints, first: int, end: int, most: int) -> int:
    """The last place in `rising[first:end]` that is at most `most`, or `first - 1`."""
    found, size = first - 1, end - first
    while size > 0:
        half = (size + 1) >> 1
        found += choose(rising[at(found + half)] <= most, half, 0)
        size -= half
    return found
