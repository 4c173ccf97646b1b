"""How long a proof is waited for.

Round and repeated amounts make matches in any number, which tangle their payments together. Hardly any of
those matches will be certain, so a tangle must not keep the rest of the statement waiting.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter

from tupik.model.errors import LimitError
from tupik.model.status import Status
from tupik.runtime.watch import Watch
from tupik.solvers.reconciling.finding import Finder

MOST_WEIGHED = 20_000
"""Candidates weighed under a grade that allows far-fetched sums."""

TANGLED = 50
"""A group with more candidates is a *tangle*, and is timed. Any other is always solved."""

PATIENCE_SECONDS = 2.0
"""For the first tangle, unless the caller's time limit allows more."""

_SHARE_OF_LIMIT = 0.1
_LEAST_PATIENCE_SECONDS = 0.25
_WEIGHED_A_PAYMENT = 20  # on top of `MOST_WEIGHED`, so that large books of ordinary sums stay within it
_STEPS_A_CANDIDATE = 2_000  # of a listing, which take as long as to weigh one


class OutOfEffort(Exception):
    """The group has to do without a proof."""


class Timesheet:
    """What one group has taken as a tangle."""

    def __init__(self, seconds: float = 0.0) -> None:
        self.seconds = seconds


class Effort:
    def __init__(self, watch: Watch) -> None:
        self._watch = watch
        self._patience = PATIENCE_SECONDS
        if watch.has_time_limit:
            self._patience = max(PATIENCE_SECONDS, _SHARE_OF_LIMIT * watch.seconds_left)
        self._finder: Finder | None = None
        self._allowance = math.inf

    def open(self, finder: Finder) -> None:
        """Begin the next grade."""
        self._finder = finder
        is_limited = finder.grade.is_far_fetched
        self._allowance = MOST_WEIGHED + _WEIGHED_A_PAYMENT * len(finder.payments) if is_limited else math.inf

    def check(self, timesheet: Timesheet) -> None:
        """Raise `OutOfEffort` if the grade's allowance is spent, or the patience with this group."""
        assert self._finder is not None
        if self._allowance < self._finder.work // _STEPS_A_CANDIDATE or timesheet.seconds >= self._patience:
            raise OutOfEffort

    @contextmanager
    def weighing(self, candidates: int, timesheet: Timesheet, since: float) -> Iterator[Watch]:
        """The watch for a choice among so many candidates, which were gathered from `since` on."""
        self._allowance -= candidates
        if candidates <= TANGLED:
            yield self._watch
            return
        try:
            yield self._watch.within(self._patience - timesheet.seconds)
        except LimitError as limit:
            self._watch.check()  # the caller's own limit ends the whole search
            if limit.status is not Status.TIME_LIMIT:
                raise
        finally:
            timesheet.seconds += perf_counter() - since
        if timesheet.seconds >= self._patience:
            # With one proof lost, the others are worth less.
            self._patience = max(self._patience / 2, min(self._patience, _LEAST_PATIENCE_SECONDS))
            raise OutOfEffort
