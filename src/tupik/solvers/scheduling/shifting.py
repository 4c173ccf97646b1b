"""Moving the works of a schedule as early as they can be, whatever their links.

The works are placed again in the order of their starts, each at the first time that its links and the
resources allow. Its old start still does, since the works before it have only moved earlier.
"""

from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Ints, Ints2D, running_totals
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import DONE, PAUSED
from tupik.runtime.primitives import at, inlined, last_within
from tupik.runtime.state import State
from tupik.runtime.watch import Watch
from tupik.solvers.scheduling.packs import Packs, packs_of
from tupik.solvers.scheduling.timing import Arcs, Timing, longest_paths


class _Works(NamedTuple):
    durations: Ints
    earliest: Ints
    first_arc: Ints
    """Work w is the head of the arcs from `first_arc[w]` to `first_arc[w + 1]`."""
    tails: Ints
    lags: Ints


class _Profile(NamedTuple):
    times: Ints
    """When each step begins, rising. The last step has no end, and all is free in it."""
    free: Ints2D
    """For each step and pack."""


class _Placing(State):
    placed: int
    steps: int


class Shifter:
    """Shifts the schedules of one project."""

    def __init__(self, timing: Timing, watch: Watch) -> None:
        self._timing = timing
        self._watch = watch
        self._packs = packs_of(timing.demands, timing.capacities)
        tails, heads, lags = timing.arcs
        # With time running backwards, a work starts at the negative of its end.
        mirrored = Arcs(heads, tails, lags + timing.durations[heads] - timing.durations[tails])
        self._forwards = _works_of(timing, timing.arcs)
        self._backwards = _works_of(timing, mirrored)

    def first_try(self) -> Ints | None:
        """Place each work after its predecessors, the most urgent first. None if that breaks a limit."""
        timing = self._timing
        tails, heads, lags = timing.arcs
        latest = -longest_paths(timing.arcs.reversed(), -timing.latest).starts
        ranks = np.where(timing.is_counted, latest, -1)  # time off comes first
        order = _in_order(tails, heads, ranks)
        if len(order) < len(latest):
            order = _in_order(tails[lags >= 0], heads[lags >= 0], ranks)
        if len(order) < len(latest):
            return None
        starts = self._placed(self._forwards, longest_paths(timing.arcs, timing.earliest).starts, order)
        is_allowed = (starts[heads] >= starts[tails] + lags).all() and (starts <= timing.latest).all()
        return starts if is_allowed else None

    def improved(self, starts: Ints) -> Ints:
        """As late as can be, and then as early: that often shortens it (Valls and others, 2005)."""
        timing = self._timing
        latest_ends = timing.latest_within(timing.makespan(starts)) + timing.durations
        mirrored = self._placed(self._backwards._replace(earliest=-latest_ends), -starts - timing.durations)
        return self.earliest(-mirrored - timing.durations)

    def earliest(self, starts: Ints) -> Ints:
        """The schedule in which no work can start earlier, and no set of linked works can either."""
        while True:
            moved = self._placed(self._forwards, starts)
            if (moved == starts).all():
                return moved
            starts = self._closed_up(moved)

    def _placed(self, works: _Works, starts: Ints, order: Ints | None = None) -> Ints:
        starts = starts.copy()
        most_steps = 2 * len(starts) + 1
        free = self._watch.empty((most_steps, len(self._packs.guards)), self._packs.guards.dtype)
        profile = _Profile(np.empty(most_steps, starts.dtype), free)
        profile.times[0] = works.earliest.min(initial=0)
        profile.free[0] = self._packs.capacities
        if order is None:
            order = starts.argsort(kind="stable")
        self._watch.drive(_place, works, self._packs, profile, order, starts, _Placing.of(steps=1))
        return starts

    def _closed_up(self, starts: Ints) -> Ints:
        """Move the works earlier together, which a cycle of links may keep them from doing one by one.

        Two works that share a resource and do not overlap stay in their order, so no new set runs at once.
        Each work moves as far as any that holds it back, and by the gap between them: Dijkstra's method.
        """
        timing = self._timing
        tails, heads, lags = timing.arcs
        if (starts[tails] < starts[heads]).all():
            return starts  # each work was placed after all that hold it back
        gaps = starts[heads] - starts[tails] - lags
        holds = timing.demands > 0
        shifts = starts - timing.earliest
        is_open = np.ones(len(starts), np.bool_)
        while shifts[is_open].any():
            self._watch.check()
            work = np.flatnonzero(is_open)[shifts[is_open].argmin()]
            is_open[work] = False
            leaving = tails == work
            np.minimum.at(shifts, heads[leaving], shifts[work] + gaps[leaving])
            waits = starts - (starts[work] + timing.durations[work])
            follows = (waits >= 0) & holds[:, holds[work]].any(axis=1)
            shifts[follows] = np.minimum(shifts[follows], shifts[work] + waits[follows])
        closed: Ints = starts - shifts
        return closed


def _in_order(tails: Ints, heads: Ints, ranks: Ints) -> Ints:
    """The works, each after the tails of its arcs, and else the least rank first. A cycle is left out."""
    waiting_for = np.bincount(heads, minlength=len(ranks)).tolist()
    successors: list[list[int]] = [[] for _ in waiting_for]
    for tail, head in zip(tails.tolist(), heads.tolist(), strict=True):
        successors[tail].append(head)
    keys = list(zip(ranks.tolist(), range(len(ranks)), strict=True))
    ready = sorted(key for key, count in zip(keys, waiting_for, strict=True) if count == 0)
    order = []
    while ready:
        _, work = heappop(ready)
        order.append(work)
        for successor in successors[work]:
            waiting_for[successor] -= 1
            if waiting_for[successor] == 0:
                heappush(ready, keys[successor])
    return np.array(order, np.int64)


def _works_of(timing: Timing, arcs: Arcs) -> _Works:
    order = np.flatnonzero(arcs.tails != arcs.heads)
    order = order[arcs.heads[order].argsort(kind="stable")]
    return _Works(
        durations=timing.durations,
        earliest=timing.earliest,
        first_arc=running_totals(np.bincount(arcs.heads[order], minlength=len(timing.durations))),
        tails=arcs.tails[order],
        lags=arcs.lags[order],
    )


@kernel
def _place(
    works: _Works, packs: Packs, profile: _Profile, order: Ints, starts: Ints, state: _Placing, budget: int
) -> int:
    """Replace each work's start by the first that is allowed. Returns DONE or PAUSED."""
    times = profile.times
    while state.placed < len(order):
        if budget < 0:
            return PAUSED
        budget -= state.steps
        work = order[state.placed]
        state.placed += 1
        duration = works.durations[work]
        start = works.earliest[work]
        for arc in range(works.first_arc[work], works.first_arc[work + 1]):
            start = max(start, starts[at(works.tails[arc])] + works.lags[arc])

        # Where the work does not fit, it can start no sooner than the next step.
        step = last_within(times, 0, state.steps, start)
        while step < state.steps and times[at(step)] < start + duration:
            fits = True
            for pack in range(len(packs.guards)):
                left = profile.free[at(step), pack] - packs.demands[pack, work]
                fits &= left & packs.guards[pack] == packs.guards[pack]
            step += 1
            if not fits:
                start = times[at(step)]
        starts[work] = start

        first = _step_at(profile, state, start)
        for step in range(first, _step_at(profile, state, start + duration)):
            for pack in range(len(packs.guards)):
                profile.free[at(step), pack] -= packs.demands[pack, work]
    return DONE


@inlined
def _step_at(profile: _Profile, state: _Placing, time: int) -> int:
    """The step that begins at this time, which is split off if there is none."""
    step = last_within(profile.times, 0, state.steps, time)
    if profile.times[at(step)] == time:
        return step
    for later in range(state.steps, step, -1):
        profile.times[at(later)] = profile.times[at(later - 1)]
        for pack in range(profile.free.shape[1]):
            profile.free[at(later), pack] = profile.free[at(later - 1), pack]
    profile.times[at(step + 1)] = time
    state.steps += 1
    return step + 1
