"""A project with links of any kind, as arcs between the starts; and the best schedule so far."""

from collections import deque
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Flags, Ints
from tupik.solvers.common.incumbent import Minimum


class Arcs(NamedTuple):
    """Each says that its head starts at least its lag after its tail starts. A lag may be negative."""

    tails: Ints
    heads: Ints
    lags: Ints

    def reversed(self) -> "Arcs":
        return Arcs(self.heads, self.tails, self.lags)


class Timing(NamedTuple):
    """Works in any order, each of which starts from `earliest` to `latest`."""

    durations: Ints
    demands: Ints
    """A row for each work, and a column for each resource. Every work fits when it runs alone."""
    capacities: Ints
    arcs: Arcs
    earliest: Ints
    latest: Ints
    is_counted: Flags
    """Whether a work's end counts for the makespan. Time off is a work that does not."""

    def makespan(self, starts: Ints) -> int:
        return int((starts + self.durations)[self.is_counted].max(initial=0))

    def latest_within(self, makespan: int) -> Ints:
        """Each work's latest start by itself, in a schedule that is no longer."""
        return np.where(self.is_counted, np.minimum(self.latest, makespan - self.durations), self.latest)


class Paths(NamedTuple):
    """The least starts that the arcs allow, and the arc that holds each back, or -1.

    If there is a `cycle` of arcs whose lags add up to more than 0, no starts do, and the rest means nothing.
    """

    starts: Ints
    last_arcs: list[int]
    cycle: list[int]


def longest_paths(arcs: Arcs, earliest: Ints, order: Ints | None = None) -> Paths:
    """By Bellman and Ford's method, with a look for a cycle after each pass's worth of changes.

    `order` has each tail before its heads, if such an order is known.
    """
    count = len(earliest)
    starts = earliest.tolist()
    tails = arcs.tails.tolist()
    leaving: list[list[tuple[int, int, int]]] = [[] for _ in starts]
    for arc, (tail, head, lag) in enumerate(zip(tails, arcs.heads.tolist(), arcs.lags.tolist(), strict=True)):
        leaving[tail].append((arc, head, lag))

    last_arcs = [-1] * count
    waiting = deque(_tails_first(leaving) if order is None else order.tolist())
    is_waiting = [True] * count
    changes = 0
    while waiting:
        tail = waiting.popleft()
        is_waiting[tail] = False
        for arc, head, lag in leaving[tail]:
            if starts[tail] + lag > starts[head]:
                starts[head] = starts[tail] + lag
                last_arcs[head] = arc
                if not is_waiting[head]:
                    is_waiting[head] = True
                    waiting.append(head)
                    changes += 1
        if changes >= count:
            changes = 0
            if cycle := _cycle(last_arcs, tails):
                return Paths(earliest, last_arcs, cycle)
    return Paths(np.array(starts, earliest.dtype), last_arcs, [])


def _tails_first(leaving: list[list[tuple[int, int, int]]]) -> list[int]:
    """The works, each before the heads of its arcs as far as cycles allow. One pass then settles the rest."""
    finished = []
    is_seen = [False] * len(leaving)
    stack = [(-1, iter(range(len(leaving))))]
    while stack:
        tail, heads = stack[-1]
        head = next((head for head in heads if not is_seen[head]), None)
        if head is None:
            finished.append(tail)
            stack.pop()
        else:
            is_seen[head] = True
            stack.append((head, iter([further for _, further, _ in leaving[head]])))
    return finished[-2::-1]


def _cycle(last_arcs: list[int], tails: list[int]) -> list[int]:
    """A cycle among the arcs that last raised each start, in its order. Any such has a positive lag."""
    walk_of = [-1] * len(last_arcs)
    for first in range(len(last_arcs)):
        work = first
        while walk_of[work] < 0 and last_arcs[work] >= 0:
            walk_of[work] = first
            work = tails[last_arcs[work]]
        if walk_of[work] == first:
            cycle = [last_arcs[work]]
            while tails[cycle[-1]] != work:
                cycle.append(last_arcs[tails[cycle[-1]]])
            return cycle[::-1]
    return []


class Schedules(Minimum[Ints | None]):
    """The shortest schedule so far, and a bound.

    Until there is one, `makespan` is more than any schedule needs. A bound that reaches it proves that there
    is none.
    """

    def __init__(self, timing: Timing, bound: int) -> None:
        super().__init__(timing.makespan(timing.latest) + 1, None, 0)
        self.timing = timing
        self.tighten(bound)

    @property
    def makespan(self) -> int:
        return self.objective

    @property
    def starts(self) -> Ints | None:
        return self.answer

    def offer(self, starts: Ints) -> None:
        """Keep a copy of the schedule if it is the shortest yet."""
        if self.timing.makespan(starts) < self.makespan:
            self.replace(starts)

    def replace(self, starts: Ints) -> None:
        """Keep a copy of a schedule that is no longer than the one held."""
        self._keep(self.timing.makespan(starts), starts.astype(self.timing.durations.dtype))
