"""Kernels: hot loops with one source, run by the interpreter or compiled.

A kernel takes integers, arrays, `State` records and named tuples of them, allocates nothing, and
returns a number or nothing. It always gets the same argument types, so it is compiled once for words,
and perhaps once for `pairs`. Arrays of Python integers are always interpreted, and so is a process's first
tenth of a second of work: a small problem never waits for the compiler. Run kernels through `Watch.call`
and `Watch.drive`.

`TUPIK_COMPILE=always` or `never` overrides that choice.
"""

import os
from collections.abc import Callable
from concurrent.futures import Future
from time import perf_counter
from typing import Any, ClassVar

import numpy as np

from tupik.runtime import loader
from tupik.runtime.pairs import Pairs
from tupik.runtime.state import State

INTERPRETED_STEP_SECONDS = 2e-6

_PAIRED_STEP_SECONDS = 8e-6
_ARRAY = np.ndarray


class Kernel:
    """A function that Python calls, with its compiled form once there is one."""

    mode: ClassVar[str] = os.environ.get("TUPIK_COMPILE", "auto")
    interpreter_seconds_left: ClassVar[float] = 0.1

    def __init__(self, source: Callable[..., Any], paired: bool = False) -> None:
        self.source, self.paired = source, paired
        self.__doc__ = source.__doc__
        self.compiled: Callable[..., Any] | None = None
        self.uncompilable = False
        self._twin = self if paired else Kernel(source, paired=True)

    def form_for(self, arguments: tuple[Any, ...]) -> "Kernel | None":
        """This kernel or its twin for pairs; None if the arguments can only be interpreted."""
        width = 2 if self.mode == "never" else _width(arguments)
        return self if width == 0 else self._twin if width == 1 else None

    def worth_compiling(self, steps: int) -> bool:
        """Whether `steps` more would overdraw the time that the interpreter is allowed."""
        return (
            self.mode == "always"
            or steps * (_PAIRED_STEP_SECONDS if self.paired else INTERPRETED_STEP_SECONDS)
            > self.interpreter_seconds_left
        )

    def interpret(self, *arguments: Any) -> Any:
        """Run the source as it stands, on the interpreter's allowance."""
        start = perf_counter()
        result = self.source(*arguments)
        Kernel.interpreter_seconds_left -= perf_counter() - start
        return result

    def load(self, arguments: tuple[Any, ...]) -> Future[loader.Loaded]:
        """Start to compile, or to read the cache, while the caller goes on obeying its limits."""
        return loader.load(self.source, arguments, self.paired)

    def adopt(self, loaded: loader.Loaded) -> None:
        """Take the outcome of `load`."""
        self.compiled, self.uncompilable = loaded.code, loaded.code is None
        loader.warn_once(loaded.trouble)


def kernel(source: Callable[..., Any]) -> Kernel:
    """Mark a function as a kernel."""
    return Kernel(source)


def is_wide(arguments: tuple[Any, ...]) -> bool:
    """Whether any argument holds integers that compiled code cannot."""
    return _width(arguments) == 2


def _width(arguments: tuple[Any, ...]) -> int:
    """0 for words, 1 for pairs, and 2 for Python integers."""
    width = 0
    for argument in arguments:
        kind = type(argument)
        if kind is _ARRAY:
            if argument.dtype.hasobject:
                return 2
        elif kind is int:
            if argument.bit_length() > 63:
                return 2
        elif kind is Pairs:
            width = 1
        elif issubclass(kind, tuple):
            if (width := max(width, _width(argument))) == 2:
                return 2
        elif issubclass(kind, State):
            return 2
    return width
