"""Subset sum: the total nearest to a target."""

import math
from fractions import Fraction

import numpy as np

from tupik.api.sides import AtMost, find_method
from tupik.model.errors import InputError, Interrupted
from tupik.model.instance import Number
from tupik.model.numbers import Numbers, Scalar, Scale, column, rational
from tupik.model.results import Match
from tupik.model.status import Status
from tupik.model.watch import Progress, Watch, check_progress

BELOW, ABOVE = 1, -1
"""The sides of the target, as signs: a total at least t is, negated, a total at most −t."""

_SIDES = {"nearest": (BELOW, ABOVE), "at_most": (BELOW,), "at_least": (ABOVE,)}
_GRAVEST_FIRST = Status.INTERRUPTED, Status.TIME_LIMIT, Status.MEMORY_LIMIT, Status.APPROXIMATE


def subset_sum(
    numbers: Numbers,
    target: Scalar,
    *,
    side: str = "nearest",
    method: str = "auto",
    epsilon: float | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Match:
    """The subset of `numbers` whose total is nearest to `target`; of two equally near, the lower.

    `side` may be "at_most" or "at_least" instead; the status is "infeasible" if no total lies on that
    side. The empty subset counts, with total 0. A search stopped by `time_limit` (seconds) or
    `memory_limit` (bytes) returns its best subset. `progress` is called with the best total, the
    best that is still possible on its side of the target, and the elapsed seconds.

    >>> subset_sum(["24.99", "-3.75", "1.86", "40.00"], "23.10")
    Match(total=Decimal('23.10'), selected=(0, 1, 2), exact=True, status='optimal')
    >>> subset_sum([1, 4, 7, 12], 15).total, subset_sum([1, 4, 7, 12], 15, side="at_most").total
    (16, 13)
    """
    watch = Watch(time_limit, memory_limit, threads)
    match = Approach(numbers, target, method, epsilon, watch).match(side, progress)
    if match.status is Status.INTERRUPTED:
        raise Interrupted(match)
    return match


def signs_of(side: str) -> tuple[int, ...]:
    """Where to search for the side of this name."""
    if not isinstance(side, str) or side not in _SIDES:
        raise InputError(f"there is no side {side!r}: choose from {', '.join(_SIDES)}")
    return _SIDES[side]


class Approach:
    """The searches on both sides of one target. They share their limits, and each runs at most once."""

    def __init__(
        self, numbers: Numbers, target: Scalar, method: str, epsilon: float | None, watch: Watch
    ) -> None:
        self._solve, self._method, self._watch = find_method(method, epsilon), method, watch
        self._units, self._scale = column(numbers, "numbers")
        self._target = rational(target, "target") * self._scale.denominator
        own = column([target], "target").scale
        # Distances are in this scale, since the target may lie between two totals.
        self._fine = Scale(
            math.lcm(self._scale.denominator, own.denominator), max(self._scale.kind, own.kind)
        )
        self._searches: dict[int, AtMost] = {}

    def match(self, side: str, progress: Progress | None = None) -> Match:
        """The answer for one of the sides that `subset_sum` takes."""
        signs = signs_of(side)
        check_progress(progress)
        self._watch.report = progress and (lambda seconds: progress(*self._standing(signs), seconds))
        for sign in signs:
            if sign not in self._searches and not self._settled(signs):
                self._search(sign)
        match = self._result(signs)
        if match.status is not Status.INTERRUPTED:
            self._watch.report_last()
        return match

    def _search(self, sign: int) -> None:
        interrupted = any(search.status is Status.INTERRUPTED for search in self._searches.values())
        limit = math.floor(sign * self._target)
        search = self._searches[sign] = AtMost(sign * self._units, limit, self._method)
        if not interrupted:
            search.run(self._solve, self._watch)

    def _nearest(self, signs: tuple[int, ...]) -> int | None:
        """The side that holds the nearest total so far."""
        held = [sign for sign in signs if sign in self._searches and self._searches[sign].feasible]
        return min(held, key=self._distance, default=None)

    def _distance(self, sign: int) -> int | Fraction:
        return sign * self._target - self._searches[sign].value

    def _least_distance(self, signs: tuple[int, ...]) -> int | Fraction:
        """No total on these sides comes nearer than this."""
        unsearched = [sign * self._target % 1 for sign in signs if sign not in self._searches]
        searched = [
            sign * self._target - search.bound
            for sign, search in self._searches.items()
            if sign in signs and search.feasible
        ]
        return min(unsearched + searched, default=0)

    def _settled(self, signs: tuple[int, ...]) -> bool:
        sign = self._nearest(signs)
        return sign is not None and self._distance(sign) <= self._least_distance(signs)

    def _standing(self, signs: tuple[int, ...]) -> tuple[Number, Number]:
        """The best total and the bound on its side, in the caller's numbers."""
        sign = self._nearest(signs)
        if sign is None:
            return self._scale.restore(0), self._scale.restore(0)
        search = self._searches[sign]
        return self._scale.restore(sign * search.value), self._scale.restore(sign * search.bound)

    def _result(self, signs: tuple[int, ...]) -> Match:
        total, _ = self._standing(signs)
        finer = self._fine.denominator // self._scale.denominator
        bound = self._fine.restore(int(self._least_distance(signs) * finer))
        searches = [self._searches[sign] for sign in signs if sign in self._searches]
        work = sum(search.work for search in searches)
        sign = self._nearest(signs)
        if sign is None:
            return Match(total, (), False, bound, Status.INFEASIBLE, self._method, work)
        statuses = {search.status for search in searches}
        if self._settled(signs) and Status.INTERRUPTED not in statuses:
            status = Status.OPTIMAL
        else:
            status = next(status for status in _GRAVEST_FIRST if status in statuses)
        selected = tuple(np.flatnonzero(self._searches[sign].taken()).tolist())
        return Match(total, selected, self._distance(sign) == 0, bound, status, self._method, work)
