"""Engines, or parts of one tree, side by side in rounds of fixed work.

Each runs in a *lane*, on its own copy of the findings. The copies are brought up to date before a round, and
merged after it in the order of the lanes. No lane can tell when the others ran, or on which thread, so the
answer is the same for any number of threads.
"""

import threading
from collections import deque
from collections.abc import Callable, Sequence
from copy import copy
from time import perf_counter
from typing import Any, Generic, NamedTuple, Protocol, Self, TypeVar

from tupik.model.errors import LimitError
from tupik.model.status import Status
from tupik.runtime import threads
from tupik.runtime.state import APART_BYTES
from tupik.runtime.watch import Watch

LEAST_SHARED_BYTES = 1 << 27
"""With less memory left, the lanes run one by one, so that each can use all of it."""

_POLL_SECONDS = 0.02
"""Between two checks of the limits, while the caller's thread waits for the others."""


class Findings(Protocol):
    """What a search has found so far. A shallow copy must be free to change by itself."""

    @property
    def proved(self) -> bool:
        """Whether the search is over."""

    def follow(self, shared: Self) -> None:
        """Become a copy of the shared findings, with no work done."""

    def absorb(self, own: Self) -> None:
        """Take in what a copy has found since it last followed."""


Found = TypeVar("Found", bound=Findings)
Arrays = TypeVar("Arrays", bound=tuple[Any, ...])


class LaneWatch(Watch):
    """The limits of a call, as one lane sees them. Progress is reported on the caller's thread only."""

    def __init__(self, outer: Watch) -> None:
        super().__init__()
        self.outer = outer
        self.is_cancelled = False
        self._deadline = outer._deadline
        self._limit_is_callers = outer._limit_is_callers
        self._outer_thread = threading.get_ident()
        self.crew = outer.crew

    def share_memory(self, size: int | None) -> None:
        """Allow so many bytes more, whatever the other lanes take; or with None, all that is left."""
        self._memory_limit = None if size is None else self._held_bytes + size

    def check(self) -> None:
        if self.is_cancelled or perf_counter() >= self._deadline:
            raise LimitError("the time limit was reached", Status.TIME_LIMIT)
        if threading.get_ident() == self._outer_thread:
            self.outer.check()

    @property
    def memory_left(self) -> int:
        return self.outer.memory_left if self._memory_limit is None else super().memory_left

    def affords(self, size: int) -> bool:
        return self.outer.affords(size) if self._memory_limit is None else size <= self.memory_left

    @property
    def threads(self) -> int:
        """A lane that runs beside others has no threads of its own."""
        return self.outer.threads if self._memory_limit is None else 1

    def _hold(self, size: int) -> None:
        self._held_bytes += size
        self.outer._hold(size)


class Lane(Generic[Found]):
    """What an engine is given in place of the shared findings and the call's watch."""

    def __init__(self, shared: Found, watch: Watch) -> None:
        self.shared = shared
        self.findings = copy(shared)
        self.findings.follow(shared)
        self.watch = LaneWatch(watch)
        self.seconds = 0.0
        """How long its last leg took. That decides which legs start first, and never an answer."""


class Leg(NamedTuple):
    """A lane's part in a round. `run` does a fixed amount of work, and changes nothing outside the lane."""

    lane: Lane[Any]
    run: Callable[[], object]


def one_by_one(legs: Sequence[Leg]) -> None:
    """Run legs too short to be worth a thread. Each hears at once what those before it have found."""
    for lane, run in legs:
        if lane.shared.proved:
            return
        lane.findings.follow(lane.shared)
        try:
            run()
        finally:
            lane.shared.absorb(lane.findings)


def side_by_side(legs: Sequence[Leg]) -> None:
    """Run one round. The legs are in different lanes of one search."""
    if len(legs) < 2 or not legs[0].lane.watch.outer.affords(LEAST_SHARED_BYTES):
        one_by_one(legs)
    else:
        _Round(legs).play()


def copied(arrays: Arrays, watch: Watch) -> Arrays:
    """A named tuple of arrays, with a copy of each for another lane."""
    copies = []
    for array in arrays:
        margin = APART_BYTES // array.itemsize
        cells = watch.empty(array.size + 2 * margin, array.dtype)
        copies.append(cells[margin:-margin].reshape(array.shape))
        copies[-1][...] = array
    return type(arrays)(*copies)


class _Round:
    """The first leg that ends the search, by a proof or a failure, is the last that counts.

    One thread would never come to the legs behind it, so they are cancelled and their findings dropped.
    """

    def __init__(self, legs: Sequence[Leg]) -> None:
        self._legs = legs
        self._watch = legs[0].lane.watch.outer
        self._waiting = deque(range(len(legs)))
        self._endings = [threading.Event() for _ in legs]
        self._failures: dict[int, BaseException] = {}

    def play(self) -> None:
        share = self._watch.memory_left // len(self._legs)
        for lane, _ in self._legs:
            lane.findings.follow(lane.shared)
            lane.watch.share_memory(share)
        try:
            self._run_on(min(self._watch.threads, len(self._legs)))
        finally:
            failure = self._merge()
        if failure is not None:
            raise failure

    def _run_on(self, thread_count: int) -> None:
        if thread_count > 1:  # the longest first, so that the threads end together
            self._waiting = deque(sorted(self._waiting, key=lambda place: -self._legs[place].lane.seconds))
        crew = self._watch.crew or threads.Crew()
        try:
            crew.offer(self._run_waiting, thread_count - 1)
            self._run_waiting(caught=LimitError)  # Ctrl-C, and errors in `progress`, belong to no leg
            for has_ended in self._endings:
                while not has_ended.wait(_POLL_SECONDS):
                    self._watch.check()
        except BaseException:
            self._cancel_from(0)
            crew.dismiss()
            raise
        if crew is not self._watch.crew:
            crew.dismiss()

    def _run_waiting(self, caught: type[BaseException] = BaseException) -> None:
        while True:
            try:
                place = self._waiting.popleft()  # which is atomic, as a test for emptiness would not be
            except IndexError:
                return
            if not self._legs[place].lane.watch.is_cancelled:
                self._run_leg(place, caught)
            self._endings[place].set()

    def _run_leg(self, place: int, caught: type[BaseException]) -> None:
        lane, run = self._legs[place]
        start = perf_counter()
        try:
            run()
        except caught as failure:
            self._failures[place] = failure
        lane.seconds = perf_counter() - start
        if place in self._failures or lane.findings.proved:
            self._cancel_from(place + 1)

    def _cancel_from(self, first: int) -> None:
        for lane, _ in self._legs[first:]:
            lane.watch.is_cancelled = True

    def _merge(self) -> BaseException | None:
        """Pass on the findings that count, and return the failure that ended them, if one did."""
        for lane, _ in self._legs:
            lane.watch.share_memory(None)
        for place, (lane, _) in enumerate(self._legs):
            lane.shared.absorb(lane.findings)
            if lane.shared.proved:
                break
            if place in self._failures:
                return self._failures[place]
        return None
