"""Kernels: hot loops with one source, run by the interpreter or compiled.

A kernel takes integers, arrays, `State` records and named tuples of them, allocates nothing, and
returns a number or nothing. It always gets the same argument types, so it is compiled once. Wide
arrays (see `arrays`) are always interpreted, and so is a process's first tenth of a second of work: a
small problem never waits for the compiler. Run kernels through `Watch.call` and `Watch.drive`.

`TUPIK_COMPILE=always` or `never` overrides that choice.
"""

import os
from collections.abc import Callable
from concurrent.futures import Future
from time import perf_counter
from typing import Any, ClassVar

import numpy as np

from tupik.runtime import loader
from tupik.runtime.state import State

PAUSED = -1
"""What a resumable kernel returns when its budget ran out before its work did."""

INTERPRETED_STEP_SECONDS = 2e-6

_ARRAY = np.ndarray


class Kernel:
    """A function that Python calls, with its compiled form once there is one."""

    mode: ClassVar[str] = os.environ.get("TUPIK_COMPILE", "auto")
    interpreter_seconds_left: ClassVar[float] = 0.1

    def __init__(self, source: Callable[..., Any]) -> None:
        self.source = source
        self.__doc__ = source.__doc__
        self.compiled: Callable[..., Any] | None = None
        self.uncompilable = False

    def worth_compiling(self, steps: int) -> bool:
        """Whether `steps` more would overdraw the time that the interpreter is allowed."""
        return self.mode == "always" or steps * INTERPRETED_STEP_SECONDS > self.interpreter_seconds_left

    def interpret(self, *arguments: Any) -> Any:
        """Run the source as it stands, on the interpreter's allowance."""
        start = perf_counter()
        result = self.source(*arguments)
        Kernel.interpreter_seconds_left -= perf_counter() - start
        return result

    def load(self, arguments: tuple[Any, ...]) -> Future[loader.Loaded]:
        """Start to compile, or to read the cache, while the caller goes on obeying its limits."""
        return loader.load(self.source, arguments)

    def adopt(self, loaded: loader.Loaded) -> None:
        """Take the outcome of `load`."""
        self.compiled, self.uncompilable = loaded.code, loaded.code is None
        loader.warn_once(loaded.trouble)


def kernel(source: Callable[..., Any]) -> Kernel:
    """Mark a function as a kernel."""
    return Kernel(source)


def is_wide(arguments: tuple[Any, ...]) -> bool:
    """Whether any argument holds integers that compiled code cannot."""
    for argument in arguments:
        kind = type(argument)
        if kind is _ARRAY:
            if argument.dtype.hasobject:
                return True
        elif kind is int:
            if argument.bit_length() > 63:
                return True
        elif issubclass(kind, tuple):
            if is_wide(argument):
                return True
        elif issubclass(kind, State):
            return True
    return False
