"""The total nearest to a target, from searches on its two sides."""

import math
from fractions import Fraction

import numpy as np

from tupik.model.errors import InputError
from tupik.model.instance import Number
from tupik.model.numbers import Numbers, Scalar, Scale, column, rational
from tupik.model.results import Match
from tupik.model.status import Status
from tupik.runtime.search import Search
from tupik.runtime.watch import Gap, Progress, Watch
from tupik.solvers.common.problem import Method
from tupik.solvers.sums.sides import AtMost

BELOW, ABOVE = 1, -1
"""The sides of the target, as signs: a total at least t is, negated, a total at most −t."""

_SIDES = {"nearest": (BELOW, ABOVE), "at_most": (BELOW,), "at_least": (ABOVE,)}
_GRAVEST_FIRST = Status.INTERRUPTED, Status.TIME_LIMIT, Status.MEMORY_LIMIT, Status.APPROXIMATE


def signs_of(side: str) -> tuple[int, ...]:
    """Where to search for the side of this name."""
    if not isinstance(side, str) or side not in _SIDES:
        raise InputError(f"there is no side {side!r}: choose from {', '.join(_SIDES)}")
    return _SIDES[side]


class Approach(Search[Match]):
    """The searches on both sides of one target. They share their limits, and each runs at most once."""

    def __init__(self, numbers: Numbers, target: Scalar, solve: Method, method: str) -> None:
        self._solve, self._method, self._signs = solve, method, _SIDES["nearest"]
        self._units, self._scale = column(numbers, "numbers")
        self._target = rational(target, "target") * self._scale.denominator
        own = column([target], "target").scale
        # Distances are in this scale, since the target may lie between two totals.
        self._fine = Scale(
            math.lcm(self._scale.denominator, own.denominator), max(self._scale.kind, own.kind)
        )
        self._searches: dict[int, AtMost] = {}

    def match(self, side: str, watch: Watch, progress: Progress | None = None) -> Match:
        """The answer for one of the sides that `subset_sum` takes."""
        self._signs = signs_of(side)
        return self.answer(watch, progress)

    def run(self, watch: Watch) -> None:
        """A side that meets a limit leaves the other its turn, in which it finds at least a greedy total."""
        interrupted = False
        for sign in self._signs:
            if sign not in self._searches and not self._settled():
                limit = math.floor(sign * self._target)
                search = self._searches[sign] = AtMost(sign * self._units, limit, self._method)
                if not interrupted:
                    search.run(self._solve, watch)
                    interrupted = search.status is Status.INTERRUPTED
        if interrupted:
            raise KeyboardInterrupt

    def _nearest(self) -> int | None:
        """The side that holds the nearest total so far."""
        held = [sign for sign in self._signs if sign in self._searches and self._searches[sign].feasible]
        return min(held, key=self._distance, default=None)

    def _distance(self, sign: int) -> int | Fraction:
        return sign * self._target - self._searches[sign].value

    def _least_distance(self) -> int | Fraction:
        """No total on these sides comes nearer than this."""
        unsearched = [sign * self._target % 1 for sign in self._signs if sign not in self._searches]
        searched = [
            sign * self._target - search.bound
            for sign, search in self._searches.items()
            if sign in self._signs and search.feasible
        ]
        return min(unsearched + searched, default=0)

    def _settled(self) -> bool:
        sign = self._nearest()
        return sign is not None and self._distance(sign) <= self._least_distance()

    def standing(self) -> tuple[Number, Number]:
        """The best total and the bound on its side, in the caller's numbers."""
        sign = self._nearest()
        if sign is None:
            return self._scale.restore(0), self._scale.restore(0)
        search = self._searches[sign]
        return self._scale.restore(sign * search.value), self._scale.restore(sign * search.bound)

    def gauge(self) -> Gap | None:
        """How much nearer a total could come, against the size of the totals between."""
        if (sign := self._nearest()) is None:
            return None
        distance = self._distance(sign)
        return Fraction(distance - self._least_distance()), Fraction(
            max(self._target - distance, -self._target - distance, 0)
        )

    def result(self, stopped: Status | None) -> Match | None:
        total, _ = self.standing()
        finer = self._fine.denominator // self._scale.denominator
        bound = self._fine.restore(int(self._least_distance() * finer))
        searches = [self._searches[sign] for sign in self._signs if sign in self._searches]
        work = sum(search.work for search in searches)
        sign = self._nearest()
        if sign is None and stopped is not None:
            return None
        if sign is None:
            return Match(total, (), False, bound, Status.INFEASIBLE, self._method, work)
        statuses = {search.status for search in searches} | {stopped}
        if self._settled() and Status.INTERRUPTED not in statuses:
            status = Status.OPTIMAL
        else:
            status = next(status for status in _GRAVEST_FIRST if status in statuses)
        selected = tuple(np.flatnonzero(self._searches[sign].taken()).tolist())
        return Match(total, selected, self._distance(sign) == 0, bound, status, self._method, work)
