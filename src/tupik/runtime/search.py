"""What happens around every search: progress, limits, Ctrl-C and the last check of its answer."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from typing import Generic, TypeVar

from tupik.model.errors import Interrupted, LimitError
from tupik.model.instance import Number
from tupik.model.status import Status
from tupik.runtime.watch import Gap, Progress, Watch, check_progress

Result = TypeVar("Result")


class Search(ABC, Generic[Result]):
    """One call of a public function. A problem supplies these three steps, and `answer` does the rest."""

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
        return (figures := self.standing()) and gap_between(*figures)

    def answer(self, watch: Watch, progress: Progress | None = None) -> Result:
        """Run under the watch, and return the result. Ctrl-C raises it inside `Interrupted`."""
        if progress is not None:
            check_progress(progress)
            watch.report = lambda seconds: (figures := self.standing()) and progress(*figures, seconds)
        watch.gauge = self.gauge
        stopped = until_stopped(self.run, watch)
        result = self.result(stopped)
        if stopped is Status.INTERRUPTED:
            raise Interrupted(result)
        if result is None:
            assert stopped is not None
            limit = stopped.replace("_", " ")
            raise LimitError(f"the {limit} was reached before any feasible answer was found", stopped)
        if progress is not None and until_stopped(Watch.report_last, watch) is Status.INTERRUPTED:
            raise Interrupted(result)
        return result


def gap_between(value: Number, bound: Number) -> Gap:
    """Floats have been rounded, so their gap is widened by as much as that can hide."""
    if math.inf in (abs(value), abs(bound)):
        return Fraction(1), Fraction(0)
    low, high = sorted((Fraction(value), Fraction(bound)))
    blur = 2 * Fraction(math.ulp(max(-low, high))) if isinstance(value, float) else 0
    return high - low + blur, max(low, -high, Fraction(0))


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
    return Status.OPTIMAL if proved else stopped or Status.APPROXIMATE


def confirm(holds: object, answer: str) -> None:
    """Refuse to return an answer that the caller's own numbers do not bear out."""
    if not holds:
        raise AssertionError(f"{answer} fails its check: please report this")
