"""The one mechanism for time, memory, threads, progress and Ctrl-C.

Compiled code cannot be interrupted, so every kernel call does bounded work and keeps its state in
arrays. Between calls the `Watch` reads the clock and Python delivers signals.
"""

import math
import warnings
import weakref
from collections.abc import Callable, Sequence
from concurrent.futures import wait
from contextlib import AbstractContextManager
from fractions import Fraction
from functools import partial
from numbers import Integral, Real
from time import perf_counter
from typing import Any, TypeVar

import numpy as np
from numpy.typing import DTypeLike

from tupik.model.arrays import Ints
from tupik.model.errors import InputError, LimitError
from tupik.model.status import Status
from tupik.runtime import machine, threads
from tupik.runtime.kernels import Kernel
from tupik.runtime.outcomes import PAUSED
from tupik.runtime.pairs import cells_for, packed, viewed

Progress = Callable[[Any, Any, float], object]
"""The caller's callback: best value, bound, elapsed seconds."""

Gap = tuple[Fraction, Fraction]
"""The most by which an answer can miss the optimum, and the least size that the optimum can have."""

Piece = TypeVar("Piece")
Result = TypeVar("Result")

# A step is one turn of an inner loop, some nanoseconds compiled. Either budget lasts tens of milliseconds.
COMPILED_BUDGET = 1 << 21
INTERPRETED_BUDGET = 1 << 12
_ASSISTANT_BUDGET = 1 << 19  # less, since the end of `assisted` waits for each thread's call

_REPORT_SECONDS = 0.1  # between two reports of progress
_LOAD_POLL_SECONDS = 0.02  # between two checks of the limits while a kernel loads

# Without `epsilon`, the gap is first looked at after `_PATIENCE_SECONDS`, and then every `_GAUGE_SECONDS`.
# A search that is found to be proving the last `_NEGLIGIBLE` share tells the caller of `epsilon`.
_PATIENCE_SECONDS = 5.0
_GAUGE_SECONDS = 1
_NEGLIGIBLE = Fraction(1, 10**9)

UNCOUNTED_BYTES = 1 << 16
"""A smaller array does not count against the memory limit, which spares a short solve the accounting."""

_ALWAYS_FREE_BYTES = 1 << 25  # so much is taken without asking the system what is free
_UNLIMITED_BYTES = 1 << 62  # stands for any larger limit, which may be infinite
_WIDE_INTEGER_BYTES = 64  # what a cell is charged if it points to a Python integer


class NegligibleGapWarning(RuntimeWarning):
    FACT = "the answer is within one part in 10^9 of the optimum, but not yet proved"


def check_progress(progress: Progress | None) -> None:
    """Refuse a `progress` that cannot be called."""
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function, not {progress!r}")


def check_epsilon(epsilon: float) -> float:
    """Refuse an `epsilon` that is no share."""
    if not (isinstance(epsilon, int | float) and 0 < epsilon < 1):
        raise InputError(f"epsilon must be a number between 0 and 1, not {epsilon!r}")
    return epsilon


def rough(size: int) -> str:
    """A size for a message, however large.

    >>> rough(1500), rough(2**100 + 1)
    ('1,500', 'about 2^100')
    """
    return f"{size:,}" if size < 1 << 62 else f"about 2^{size.bit_length() - 1}"


def cell_bytes(kind: np.dtype[Any]) -> int:
    """The memory that one entry of an array takes, with the integer it points to if it is wide."""
    return _WIDE_INTEGER_BYTES if kind.hasobject else kind.itemsize


class Watch:
    """The limits of one call, counted from its creation. Passing one raises `LimitError`.

    With `epsilon`, so does coming within that share of the optimum: the search then ends as approximate.
    """

    report: Callable[[float], object] | None = None
    """Called with the elapsed seconds, ten times a second at most."""

    gauge: Callable[[], Gap | None] | None = None
    """How near the search is to its end, if it has an answer."""

    crew: threads.Crew | None = None
    """The threads for rounds, if they are kept from one round to the next. Whoever sets it dismisses it."""

    # These start as the class's, so that a short solve need not set them.
    _epsilon: Fraction | None = None
    _next_gauge = _PATIENCE_SECONDS  # in seconds from `start`
    _next_report = 0.0  # by the clock
    _held_bytes = 0
    _made: dict[object, tuple[Any, tuple[Ints, ...]]] | None = None  # see `_once`

    def __init__(
        self,
        time_limit: float | None = None,
        memory_limit: int | None = None,
        threads: int | None = None,
        epsilon: float | None = None,
    ) -> None:
        self.start = perf_counter()
        if time_limit is not None and not (isinstance(time_limit, Real) and time_limit >= 0):
            raise InputError(f"time_limit must be a number of seconds, zero or more, not {time_limit!r}")
        if memory_limit is not None and not (isinstance(memory_limit, Real) and memory_limit > 0):
            raise InputError(f"memory_limit must be a positive number of bytes, not {memory_limit!r}")
        if threads is not None and not (isinstance(threads, Integral) and threads > 0):
            raise InputError(f"threads must be a positive whole number, not {threads!r}")
        self._deadline = math.inf if time_limit is None else self.start + time_limit
        self._memory_limit: int | None = memory_limit
        self._limit_is_callers = memory_limit is not None
        self._threads: int | None = threads
        if epsilon is not None:
            self._epsilon = Fraction(check_epsilon(epsilon))
            self._next_gauge = 0.0

    # Time and progress

    @property
    def has_time_limit(self) -> bool:
        return self._deadline < math.inf

    @property
    def seconds_left(self) -> float:
        return self._deadline - perf_counter()

    def within(self, seconds: float) -> "Watch":
        """A watch for a part of the work, which has these limits and also ends after so many seconds."""
        part = Watch(memory_limit=max(self.memory_left, 1), threads=self._threads)
        part.report = lambda _: self._report_if_due(perf_counter())
        part._deadline = min(self._deadline, part.start + seconds)
        return part

    def withhold_advice(self) -> None:
        """Never advise `epsilon`, for a search whose caller has none."""
        self._next_gauge = math.inf

    def shorten(self, seconds: float) -> None:
        """Leave at most so many seconds from now."""
        self._deadline = min(self._deadline, perf_counter() + seconds)

    def check(self) -> None:
        """Report progress if it is due, and stop if time is up or the answer is near enough."""
        now = perf_counter()
        if self.report is not None:
            self._report_if_due(now)
        if now - self.start >= self._next_gauge and self.gauge is not None:
            self._judge(self.gauge(), now - self.start)
        if now >= self._deadline:
            raise LimitError("the time limit was reached", Status.TIME_LIMIT)

    def report_last(self) -> None:
        """Report the final figures, so that even a short search reports once."""
        if self.report is not None:
            self.report(perf_counter() - self.start)

    def _report_if_due(self, now: float) -> None:
        if self.report is not None and now >= self._next_report:
            self._next_report = now + _REPORT_SECONDS
            self.report(now - self.start)

    def _judge(self, figures: Gap | None, seconds: float) -> None:
        """Stop within `epsilon` of the optimum. Without one, advise it once if the gap is negligible."""
        gap, size = figures or (0, 0)
        if self._epsilon is not None:
            if 0 < gap <= self._epsilon * size:
                raise LimitError("the answer is near enough", Status.APPROXIMATE)
        elif 0 < gap <= _NEGLIGIBLE * size:
            self._next_gauge = math.inf
            advice = "epsilon=1e-9 (--epsilon 1e-9) would end the search now"
            warnings.warn(f"{NegligibleGapWarning.FACT}: {advice}", NegligibleGapWarning, stacklevel=2)
        else:
            self._next_gauge = seconds + _GAUGE_SECONDS

    # Memory

    @property
    def memory_left(self) -> int:
        """Bytes that `empty` may still hand out."""
        if self._memory_limit is None:
            self._memory_limit = machine.safe_share()
        return int(min(self._memory_limit, _UNLIMITED_BYTES)) - self._held_bytes

    def affords(self, size: int) -> bool:
        """Whether `size` more bytes stay within the memory limit."""
        if self._memory_limit is None and self._held_bytes + size < _ALWAYS_FREE_BYTES:
            return True
        return size <= self.memory_left

    def require(self, size: int, what: str) -> None:
        """Refuse at once a method whose `what`, of `size` bytes, cannot be held.

        Against a limit that the caller set this is an ordinary stop. Otherwise the method was the
        wrong choice, and the caller is told so.
        """
        if self.affords(size):
            return
        need = f"{rough(size)} bytes"
        if self._limit_is_callers:
            raise LimitError(f"{what} would take {need}, which passes the memory limit")
        raise InputError(f"{what} would take {need}, more than is free: use the method 'auto'")

    def empty(self, shape: int | tuple[int, ...], dtype: DTypeLike = np.int64, zeroed: bool = False) -> Ints:
        """An array that counts against the memory limit for as long as it lives."""
        kind = np.dtype(dtype)
        cells = math.prod(map(int, shape)) if type(shape) is tuple else int(shape)  # type: ignore[arg-type]
        size = cells * cell_bytes(kind)
        make = np.zeros if zeroed or kind.hasobject else np.empty  # whose objects would all be None
        if size < UNCOUNTED_BYTES:
            return viewed(make(shape, kind)) if kind.names else make(shape, kind)
        if not self.affords(size):
            raise LimitError(f"{rough(size)} more bytes would pass the memory limit")
        try:
            array = make(shape, kind)
        except MemoryError:
            raise LimitError(f"the system refused {size:,} more bytes") from None
        self._hold(size)
        release = weakref.finalize(array, self._hold, -size)
        release.atexit = False
        return viewed(array)

    def zeros(self, shape: int | tuple[int, ...], dtype: DTypeLike = np.int64) -> Ints:
        """Like `empty`, filled with zeros."""
        return self.empty(shape, dtype, zeroed=True)

    def copy(self, table: Ints) -> Ints:
        """A counted copy of a table, made a stretch of columns at a time."""
        copy = self.empty(table.shape, table.dtype)
        for first in range(0, table.shape[1], COMPILED_BUDGET):
            stretch = slice(first, first + COMPILED_BUDGET)
            copy[:, stretch] = table[:, stretch]
            self.check()
        return copy

    def cells_for(self, values: Ints, weights: Ints) -> np.dtype[Any]:
        """The cells for a kernel's tables over these numbers; see `pairs`."""
        if not values.dtype.hasobject or Kernel.mode == "never":
            return values.dtype
        return self._once((id(values), id(weights)), lambda: cells_for(values, weights), values, weights)

    def packed(self, numbers: Ints, kind: np.dtype[Any]) -> Ints:
        """Numbers that never change, in such cells."""
        if not kind.names:
            return numbers
        return self._once(id(numbers), lambda: packed(numbers, kind), numbers)

    def _once(self, key: object, make: Callable[[], Result], *arrays: Ints) -> Result:
        """What `make` gives for these arrays, which are kept so that their ids stay their own."""
        if self._made is None:
            self._made = {}
        made = self._made
        if key not in made:
            made[key] = make(), arrays
        result: Result = made[key][0]
        return result

    def _hold(self, size: int) -> None:
        self._held_bytes += size

    # Kernels

    def call(self, kernel: Kernel, *arguments: Any, steps: int) -> Any:
        """Run a kernel once. `steps` is roughly its work, which the caller keeps bounded."""
        run, _ = self._runner(kernel, arguments, steps)
        return run(*arguments)

    def drive(
        self,
        kernel: Kernel,
        *arguments: Any,
        after: Callable[[], object] | None = None,
        steps: int = 0,
        in_words: bool = False,
    ) -> int:
        """Run a resumable kernel to its end and return its last result.

        The kernel takes a budget of steps after `arguments`, and returns `PAUSED` when that is
        spent. Its results must not depend on the budget. `after` runs after every call. `steps`
        is the least that a call does, if that may be much. `in_words` promises narrow arguments, which
        spares a look at them.
        """
        while True:
            if in_words and kernel.compiled is not None and kernel.mode != "never":
                run, budget = kernel.compiled, COMPILED_BUDGET
            else:
                # The 0 stands for the budget, of which only the type matters here.
                run, budget = self._runner(kernel, (*arguments, 0), max(steps, INTERPRETED_BUDGET))
            outcome: int = run(*arguments, budget)
            if after is not None:
                after()
            if outcome != PAUSED:
                return outcome
            self.check()

    def compiled(self, kernel: Kernel, *arguments: Any) -> bool:
        """Whether the kernel will run as machine code on these arguments."""
        form = kernel.form_for(arguments)
        return form is not None and form.compiled is not None

    def _runner(
        self, kernel: Kernel, arguments: tuple[Any, ...], steps: int
    ) -> tuple[Callable[..., Any], int]:
        """The form of the kernel to run now, and the budget that suits it."""
        form = kernel.form_for(arguments)
        if form is None:
            return kernel.source, INTERPRETED_BUDGET
        if form.compiled is not None:
            return form.compiled, COMPILED_BUDGET
        if form.uncompilable:
            return form.source, INTERPRETED_BUDGET
        if not form.worth_loading(arguments, steps):
            return form.interpret, INTERPRETED_BUDGET
        self._load(form, arguments)
        return self._runner(form, arguments, steps)

    def _load(self, kernel: Kernel, arguments: tuple[Any, ...]) -> None:
        """Wait for the kernel's machine code, and obey the limits meanwhile."""
        loading = kernel.load(arguments)
        while not wait([loading], timeout=_LOAD_POLL_SECONDS).done:
            if self._epsilon is None:  # waiting for the compiler is no long search
                elapsed = perf_counter() - self.start
                self._next_gauge = max(self._next_gauge, elapsed + _PATIENCE_SECONDS)
            self.check()
        kernel.adopt(loading.result())

    # Threads

    @property
    def threads(self) -> int:
        """The caller's choice, or else the cores that this process may use."""
        if self._threads is None:
            self._threads = machine.cores()
        return int(self._threads)

    def assisted(self, kernel: Kernel, shares: Sequence[tuple[Any, ...]]) -> AbstractContextManager[None]:
        """While the block runs, a thread for each share drives a compiled kernel on it, until that ends."""
        form = kernel.form_for(shares[0]) if shares else None
        run = kernel.source if form is None or form.compiled is None else form.compiled

        def step(arguments: tuple[Any, ...]) -> bool:
            return bool(run(*arguments, _ASSISTANT_BUDGET) == PAUSED)

        return threads.repeating([partial(step, share) for share in shares])

    def map(self, task: Callable[[Piece], Result], pieces: Sequence[Piece]) -> list[Result]:
        """`task` on each piece, on the threads, with results in order. Each task does bounded work."""
        return threads.mapped(task, pieces, min(self.threads, len(pieces)))
