"""Propagating the resources by their timetables.

A work whose latest start is before its earliest end runs between the two, whatever else happens: that is its
*compulsory part*. Those parts must fit together, and no other work can run where they leave too little.
Either is explained at one moment, by the fewest works that are certain to run then. That asks least of their
bounds, and so gives nogoods that apply most widely.
"""

from tupik.model.arrays import Ints
from tupik.runtime.primitives import at, inlined, last_within, lowest_bit
from tupik.solvers.scheduling.learning.layout import NONE, LearnState, Resources, Trail
from tupik.solvers.scheduling.learning.trail import append, begin_list, raise_bound

MOST_MOMENTS = 4
"""A work is pushed over a step of the profile a duration at a time, but all at once if that takes more."""

_WORK_EACH_USER = 12


@inlined
def propagate(trail: Trail, resources: Resources, state: LearnState, pack: int, most_events: int) -> bool:
    """Push the works of a pack out of the times that are full; False at a conflict.

    It stops early if the trail or the pool runs short, which leaves events that make the pack stale again.
    """
    users = slice(resources.first_user[pack], resources.first_user[pack + 1])
    by_latest_start = resources.by_latest_start[users]
    by_earliest_end = resources.by_earliest_end[users]
    state.work += _WORK_EACH_USER * len(by_latest_start)
    _sort(trail, resources, by_latest_start, by_earliest_end)
    steps = _build_profile(trail, resources, state, pack, by_latest_start, by_earliest_end)
    if steps == NONE:
        return False

    for work in by_latest_start:
        if trail.bounds[at(2 * work)] + trail.bounds[at(2 * work + 1)] < 0:
            _push_later(trail, resources, state, pack, work, steps, most_events)
            _push_earlier(trail, resources, state, pack, work, steps, most_events)
    return True


@inlined
def _sort(trail: Trail, resources: Resources, by_latest_start: Ints, by_earliest_end: Ints) -> None:
    """Insertion sorts, since little has changed since the last time."""
    bounds = trail.bounds
    durations = resources.durations
    for end in range(1, len(by_latest_start)):
        work = by_latest_start[end]
        negated_start = bounds[at(2 * work + 1)]
        place = end
        while place > 0 and bounds[at(2 * by_latest_start[at(place - 1)] + 1)] < negated_start:
            by_latest_start[at(place)] = by_latest_start[at(place - 1)]
            place -= 1
        by_latest_start[at(place)] = work

        work = by_earliest_end[end]
        earliest_end = bounds[at(2 * work)] + durations[at(work)]
        place = end
        while place > 0:
            before = by_earliest_end[at(place - 1)]
            if bounds[at(2 * before)] + durations[at(before)] <= earliest_end:
                break
            by_earliest_end[at(place)] = before
            place -= 1
        by_earliest_end[at(place)] = work


@inlined
def _build_profile(
    trail: Trail,
    resources: Resources,
    state: LearnState,
    pack: int,
    by_latest_start: Ints,
    by_earliest_end: Ints,
) -> int:
    """Fill `times` and `free`, and return the number of steps; or NONE, with a conflict, at an overload."""
    bounds = trail.bounds
    durations = resources.durations
    demands = resources.packs.demands[pack]
    guards = resources.packs.guards[pack]
    free = resources.packs.capacities[pack]
    resources.times[0] = -1
    resources.free[0] = free
    step = 0
    starting = 0
    for ending in by_earliest_end:
        end = bounds[at(2 * ending)] + durations[at(ending)]
        if end + bounds[at(2 * ending + 1)] <= 0:
            continue

        # The compulsory parts that start before this one ends come first.
        while starting < len(by_latest_start):
            work = by_latest_start[at(starting)]
            start = -bounds[at(2 * work + 1)]
            if start >= end:
                break
            starting += 1
            if start < bounds[at(2 * work)] + durations[at(work)]:
                free -= demands[at(work)]
                if free & guards != guards:
                    resource = resources.packs.guarded[pack, lowest_bit(~free & guards)]
                    state.conflict = _explain(trail, resources, state, resource, NONE, start, start)
                    return NONE
                step += resources.times[at(step)] != start
                resources.times[at(step)] = start
                resources.free[at(step)] = free

        free += demands[at(ending)]
        step += resources.times[at(step)] != end
        resources.times[at(step)] = end
        resources.free[at(step)] = free
    return step + 1


@inlined
def _push_later(
    trail: Trail, resources: Resources, state: LearnState, pack: int, work: int, steps: int, most_events: int
) -> None:
    """Raise the earliest start past each step that it would run in, before its own compulsory part."""
    duration = resources.durations[at(work)]
    demand = resources.packs.demands[pack, at(work)]
    guards = resources.packs.guards[pack]
    earliest = trail.bounds[at(2 * work)]
    latest = -trail.bounds[at(2 * work + 1)]
    step = last_within(resources.times, 0, steps, earliest)
    while step < steps - 1 and resources.times[at(step)] < min(earliest + duration, latest):
        lacking = ~(resources.free[at(step)] - demand) & guards
        if lacking:
            resource = resources.packs.guarded[pack, lowest_bit(lacking)]
            step_end = min(resources.times[at(step + 1)], latest)
            while earliest < step_end:
                if not _has_room(state, most_events):
                    return
                first = min(step_end, earliest + duration) - 1
                last = step_end - 1 if step_end - earliest > MOST_MOMENTS * duration else first
                explanation = _explain(trail, resources, state, resource, work, first, last)
                append(trail, state, explanation, 2 * work, first + 1 - duration)
                earliest = last + 1
                raise_bound(trail, state, 2 * work, earliest, explanation)
        step += 1


@inlined
def _push_earlier(
    trail: Trail, resources: Resources, state: LearnState, pack: int, work: int, steps: int, most_events: int
) -> None:
    """The mirror of `_push_later`: lower the latest end, as far as the earliest end at most."""
    duration = resources.durations[at(work)]
    demand = resources.packs.demands[pack, at(work)]
    guards = resources.packs.guards[pack]
    earliest_end = trail.bounds[at(2 * work)] + duration
    latest_end = duration - trail.bounds[at(2 * work + 1)]
    step = min(last_within(resources.times, 0, steps, latest_end - 1), steps - 2)
    while step > 0 and resources.times[at(step + 1)] > max(latest_end - duration, earliest_end):
        lacking = ~(resources.free[at(step)] - demand) & guards
        if lacking:
            resource = resources.packs.guarded[pack, lowest_bit(lacking)]
            step_start = max(resources.times[at(step)], earliest_end)
            while latest_end > step_start:
                if not _has_room(state, most_events):
                    return
                last = max(step_start, latest_end - duration)
                first = step_start if latest_end - step_start > MOST_MOMENTS * duration else last
                explanation = _explain(trail, resources, state, resource, work, first, last)
                append(trail, state, explanation, 2 * work + 1, -last)
                latest_end = first
                raise_bound(trail, state, 2 * work + 1, duration - latest_end, explanation)
        step -= 1


@inlined
def _has_room(state: LearnState, most_events: int) -> bool:
    """For one more event, and an explanation with both bounds of every work."""
    return state.events < most_events and state.explanations + 2 * state.works + 2 < state.first_nogood


@inlined
def _explain(
    trail: Trail, resources: Resources, state: LearnState, resource: int, pushed: int, first: int, last: int
) -> int:
    """List works that run at every moment from `first` to `last`, and leave too little for the one pushed."""
    holders = range(resources.first_holder[at(resource)], resources.first_holder[at(resource + 1)])
    left = resources.limits[at(resource)]
    if pushed != NONE:
        left -= resources.held[at(resource), at(pushed)]
    explanation = begin_list(trail, state)
    for place in holders:
        work = resources.holders[at(place)]
        least_start = last + 1 - resources.durations[at(work)]
        state.work += 2
        if (trail.bounds[at(2 * work)] >= least_start) & (trail.bounds[at(2 * work + 1)] >= -first):
            append(trail, state, explanation, 2 * work, least_start)
            append(trail, state, explanation, 2 * work + 1, -first)
            left -= resources.held[at(resource), at(work)]
            if left < 0:
                break
    return explanation
