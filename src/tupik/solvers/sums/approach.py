"""The total nearest to a target, from searches on its two sides."""

import math
from fractions import Fraction

import numpy as np

from tupik.model.errors import InputError
from tupik.model.instance import Number
from tupik.model.numbers import Column, Scalar, Scale, column, rational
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

    def __init__(self, numbers: Column, target: Scalar, solve: Method, method: str) -> None:
        self._solve = solve
        self._method = method
        self._signs = _SIDES["nearest"]
        self._searches: dict[int, AtMost] = {}
        self._units, self._scale = numbers
        self._target = rational(target, "target") * self._scale.denominator

        # The target may lie between two totals, so distances need a scale that is fine enough for both.
        target_scale = column([target], "target").scale
        denominator = math.lcm(self._scale.denominator, target_scale.denominator)
        self._distance_scale = Scale(denominator, max(self._scale.kind, target_scale.kind))

    def match(self, side: str, watch: Watch, progress: Progress | None = None) -> Match:
        """The answer for one of the sides that `subset_sum` takes."""
        self._signs = signs_of(side)
        return self.answer(watch, progress)

    def run(self, watch: Watch) -> None:
        """Search each side that could still hold a nearer total.

        A side that meets a limit leaves the other its turn, in which it finds at least a greedy total.
        """
        interrupted = False
        for sign in self._signs:
            if sign in self._searches or self._is_settled():
                continue
            search = AtMost(sign * self._units, math.floor(sign * self._target), self._method)
            self._searches[sign] = search
            # After Ctrl-C the other side is still set up, since that alone may give a total and a bound.
            if not interrupted:
                search.run(self._solve, watch)
                interrupted = search.status is Status.INTERRUPTED
        if interrupted:
            raise KeyboardInterrupt

    def _nearest_side(self) -> int | None:
        """The side that holds the nearest total so far; of two equally near, the lower."""
        sides = [sign for sign in self._signs if sign in self._searches and self._searches[sign].feasible]
        return min(sides, key=self._distance, default=None)

    def _distance(self, sign: int) -> int | Fraction:
        """From the target to the best total on this side."""
        return sign * self._target - self._searches[sign].value

    def _least_distance(self) -> int | Fraction:
        """No total on these sides comes nearer than this."""
        distances = []
        for sign in self._signs:
            limit = sign * self._target
            if sign not in self._searches:
                distances.append(limit % 1)  # all that is known is that totals are whole
            elif self._searches[sign].feasible:
                distances.append(limit - self._searches[sign].bound)
        return min(distances, default=0)

    def _is_settled(self) -> bool:
        """Whether the nearest total so far is proved to be the nearest."""
        sign = self._nearest_side()
        return sign is not None and self._distance(sign) <= self._least_distance()

    def standing(self) -> tuple[Number, Number]:
        """The best total and the bound on its side, in the caller's numbers."""
        sign = self._nearest_side()
        if sign is None:
            return self._scale.restore(0), self._scale.restore(0)
        search = self._searches[sign]
        return self._scale.restore(sign * search.value), self._scale.restore(sign * search.bound)

    def gauge(self) -> Gap | None:
        """How much nearer a total could come, against the size of the totals between."""
        sign = self._nearest_side()
        if sign is None:
            return None
        distance = self._distance(sign)
        gap = distance - self._least_distance()
        least_size = max(self._target - distance, -self._target - distance, 0)
        return Fraction(gap), Fraction(least_size)

    def result(self, stopped: Status | None) -> Match | None:
        sign = self._nearest_side()
        if sign is None and stopped is not None:
            return None
        searches = [self._searches[side] for side in self._signs if side in self._searches]

        if sign is None:
            selected: tuple[int, ...] = ()
            exact = False
            status = Status.INFEASIBLE
        else:
            selected = tuple(np.flatnonzero(self._searches[sign].taken()).tolist())
            exact = self._distance(sign) == 0
            statuses = {search.status for search in searches} | {stopped}
            if self._is_settled() and Status.INTERRUPTED not in statuses:
                status = Status.OPTIMAL
            else:
                status = next(grave for grave in _GRAVEST_FIRST if grave in statuses)

        total, _ = self.standing()
        refinement = self._distance_scale.denominator // self._scale.denominator
        return Match(
            total=total,
            selected=selected,
            exact=exact,
            bound=self._distance_scale.restore(int(self._least_distance() * refinement)),
            status=status,
            method=self._method,
            work=sum(search.work for search in searches),
        )
