"""What happens around every search: progress, limits, Ctrl-C and the last check of its answer."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Generic, TypeVar

from tupik.model.errors import Interrupted, LimitError
from tupik.model.instance import Number
from tupik.model.status import Status
from tupik.runtime.threads import Crew
from tupik.runtime.watch import Gap, Progress, Watch, check_progress

Result = TypeVar("Result")


class Search(ABC, Generic[Result]):
    """One call of a public function. A problem supplies these three steps, and `answer` does the rest."""

    has_rounds = False
    """Whether it may run in `rounds`, whose threads are then kept until it ends."""

    @abstractmethod
    def run(self, watch: Watch) -> None:
        """Search. This may be stopped at any `watch.check()`, or anywhere by Ctrl-C."""

    @abstractmethod
    def standing(self) -> tuple[Number, Number] | None:
        """The best objective so far and its bound, in the caller's numbers; None if there is none yet."""

    @abstractmethod
    def result(self, stopped: Status | None) -> Result | None:
        """The answer so far, checked against the caller's numbers; None if no feasible one is known.

        `stopped` is what cut the search short, if anything did.
        """

    def gauge(self) -> Gap | None:
        """The gap that `epsilon` is held against."""
        standing = self.standing()
        return None if standing is None else gap_between(*standing)

    def answer(self, watch: Watch, progress: Progress | None = None) -> Result:
        """Run under the watch, and return the result. Ctrl-C raises it inside `Interrupted`."""
        if progress is not None:
            check_progress(progress)
            watch.report = partial(_report_standing, self, progress)
        watch.gauge = self.gauge
        stopped = until_stopped(self._run_with_crew if self.has_rounds else self.run, watch)
        result = self.result(stopped)
        if stopped is Status.INTERRUPTED:
            raise Interrupted(result)
        if result is None:
            assert stopped is not None
            limit = stopped.replace("_", " ")
            raise LimitError(f"the {limit} was reached before any feasible answer was found", stopped)
        # The last report runs the caller's code, where Ctrl-C must not lose the answer either.
        if progress is not None and until_stopped(Watch.report_last, watch) is Status.INTERRUPTED:
            raise Interrupted(result)
        return result

    def _run_with_crew(self, watch: Watch) -> None:
        watch.crew = Crew()
        try:
            self.run(watch)
        finally:
            watch.crew.dismiss()
            watch.crew = None


def _report_standing(search: Search[Result], progress: Progress, seconds: float) -> None:
    standing = search.standing()
    if standing is not None:
        progress(*standing, seconds)


def gap_between(value: Number, bound: Number) -> Gap:
    """The gap between an objective and its bound, and the least size of any number between the two.

    Floats have been rounded, so their gap is widened by as much as that can hide.
    """
    if math.inf in (abs(value), abs(bound)):
        return Fraction(1), Fraction(0)  # a gap that no `epsilon` accepts
    low, high = sorted((Fraction(value), Fraction(bound)))
    gap = high - low
    if isinstance(value, float):
        gap += 2 * Fraction(math.ulp(max(-low, high)))
    least_size = max(low, -high, Fraction(0))
    return gap, least_size


def until_stopped(work: Callable[[Watch], object], watch: Watch) -> Status | None:
    """Do the work; return what stopped it, or None if it came to its own end."""
    try:
        work(watch)
    except LimitError as limit:
        return limit.status
    except MemoryError:
        return Status.MEMORY_LIMIT
    except KeyboardInterrupt:
        return Status.INTERRUPTED
    return None


def status_of(proved: bool, stopped: Status | None) -> Status:
    """A proof outranks a limit, but Ctrl-C is always shown. A search that ends unproved is approximate."""
    if stopped is Status.INTERRUPTED:
        return stopped
    if proved:
        return Status.OPTIMAL
    return stopped or Status.APPROXIMATE


def confirm(holds: object, answer: str) -> None:
    """Refuse to return an answer that the caller's own numbers do not bear out."""
    if not holds:
        raise AssertionError(f"{answer} fails its check: please report this")
