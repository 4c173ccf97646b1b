"""Kernels: hot loops with one source, run by the interpreter or compiled.

A kernel takes integers, arrays, `State` records and named tuples of them, allocates nothing, and
returns a number or nothing. It gets the argument types that its annotations declare, so it can be compiled
ahead: once for words, and perhaps once for `pairs`. Arrays of Python integers are always interpreted, and so
is a process's first work: a small problem never waits for code to load. Run kernels through `Watch.call`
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

# What a step is taken to cost the interpreter, on words and on pairs. The more, the sooner a kernel compiles.
INTERPRETED_STEP_SECONDS = 2e-6
_PAIRED_STEP_SECONDS = 8e-6

# The interpreter may run for about as long as it would take to load LLVM, if that is all that a kernel
# needs. Compiling takes far longer, and so is put off further.
_SECONDS_BEFORE_LINKING = 0.02
_SECONDS_BEFORE_COMPILING = 0.1

KERNELS: list["Kernel"] = []
"""All that have been marked so far."""

# The widths of a kernel's integers, narrowest first. An enum's members would be slower to look up.
_WORDS = 0
_PAIRS = 1
_PYTHON_INTEGERS = 2

_ARRAY = np.ndarray  # which spares `_width` a look-up for each argument


class Kernel:
    """A function that Python calls, with its compiled form once there is one.

    The kernel that `@kernel` makes is the one for words. It has a twin with the same source, which is
    `paired`: that one holds the code for 128-bit pairs.
    """

    mode: ClassVar[str] = os.environ.get("TUPIK_COMPILE", "auto")
    interpreter_seconds_left: ClassVar[float] = _SECONDS_BEFORE_COMPILING
    """The interpreter's allowance, which all the kernels of a process draw on."""

    def __init__(self, source: Callable[..., Any], paired: bool = False) -> None:
        self.source = source
        self.paired = paired
        self.__doc__ = source.__doc__
        self.compiled: Callable[..., Any] | None = None
        self.uncompilable = False
        self.declared: dict[str, Any] = {}
        self._is_stored: bool | None = None
        self.for_pairs: Kernel = self if paired else Kernel(source, paired=True)

    def form_for(self, arguments: tuple[Any, ...]) -> "Kernel | None":
        """This kernel or its twin for pairs; None if the arguments can only be interpreted."""
        if self.mode == "never":
            return None
        width = _width(arguments)
        if width == _WORDS:
            return self
        if width == _PAIRS:
            return self.for_pairs
        return None

    def worth_loading(self, arguments: tuple[Any, ...], steps: int) -> bool:
        """Whether `steps` more would overdraw the time that the interpreter is allowed."""
        if self.mode == "always":
            return True
        step_seconds = _PAIRED_STEP_SECONDS if self.paired else INTERPRETED_STEP_SECONDS
        seconds_left = self.interpreter_seconds_left - steps * step_seconds
        if seconds_left < 0:
            return True
        allowance = 0 if loader.has_linked() else _SECONDS_BEFORE_LINKING
        if _SECONDS_BEFORE_COMPILING - seconds_left <= allowance:
            return False
        if self._is_stored is None:
            self._is_stored = loader.is_stored(self.source, arguments)
        return self._is_stored

    def interpret(self, *arguments: Any) -> Any:
        """Run the source as it stands, on the interpreter's allowance."""
        start = perf_counter()
        result = self.source(*arguments)
        Kernel.interpreter_seconds_left -= perf_counter() - start
        return result

    def load(self, arguments: tuple[Any, ...]) -> Future[loader.Loaded]:
        """Start to link stored code, or to compile, while the caller goes on obeying its limits."""
        return loader.load(self.source, arguments)

    def adopt(self, loaded: loader.Loaded) -> None:
        """Take the outcome of `load`."""
        self.compiled = loaded.code
        self.uncompilable = loaded.code is None
        loader.warn_once(loaded.trouble)


def kernel(source: Callable[..., Any], **declared: Any) -> Kernel:
    """Mark a function as a kernel. `declared` has any types that differ from its annotations."""
    marked = Kernel(source)
    marked.declared = source.__annotations__ | declared
    KERNELS.append(marked)
    return marked


def is_wide(arguments: tuple[Any, ...]) -> bool:
    """Whether any argument holds integers that compiled code cannot."""
    return _width(arguments) == _PYTHON_INTEGERS


def _width(arguments: tuple[Any, ...]) -> int:
    """The width of the widest argument. This runs before most calls of a kernel, so it must be quick."""
    width = _WORDS
    for argument in arguments:
        kind = type(argument)
        if kind is _ARRAY:
            if argument.dtype.hasobject:
                return _PYTHON_INTEGERS
        elif kind is int:
            if argument.bit_length() > 63:
                return _PYTHON_INTEGERS
        elif kind is Pairs:
            width = _PAIRS
        elif issubclass(kind, tuple):
            width = max(width, _width(argument))
            if width == _PYTHON_INTEGERS:
                return width
        elif issubclass(kind, State):  # for words and pairs, `State.of` gives a `Record` instead
            return _PYTHON_INTEGERS
    return width
