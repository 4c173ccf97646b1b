"""The inner loop of the engine that learns: propagate, learn from a conflict or else decide, and restart."""

from tupik.model.arrays import Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import DONE, FOUND, FULL, PAUSED, SPENT
from tupik.runtime.primitives import at, inlined
from tupik.solvers.scheduling.learning import analysis as analysing
from tupik.solvers.scheduling.learning import deciding, links, nogoods, timetable
from tupik.solvers.scheduling.learning.layout import (
    DECIDED,
    FIRST_EVENT,
    HEADER,
    NEW,
    NONE,
    REASON,
    SIDE,
    Analysis,
    Graph,
    LearnState,
    Resources,
    Slots,
    Trail,
    bound_of,
    side_of,
)
from tupik.solvers.scheduling.learning.trail import go_back, open_level, raise_bound, settle_root

_RESTART_CONFLICTS = 50
"""Times a term of Luby's sequence."""

_SWEEP_CONFLICTS = 2000

_EVENTS_EACH_CYCLE_CHECK = 8
"""For each work."""

_EVENT_WORK = 10
_WORK_A_STEP = 4  # of the budget


@kernel
def explore(
    trail: Trail,
    graph: Graph,
    resources: Resources,
    slots: Slots,
    analysis: Analysis,
    state: LearnState,
    budget: int,
) -> int:
    """Search for a schedule within the bounds at the root.

    FOUND: every start is fixed. DONE: there is none. FULL: the trail or the pool must be enlarged. SPENT: the
    work has reached its limit. PAUSED: the budget ran out.
    """
    pause = state.work + _WORK_A_STEP * budget
    most_events = len(trail.events) - state.spare
    while state.work < pause:
        if state.work >= state.work_limit:
            return SPENT
        if (
            is_short_of_events(trail, state)
            or is_short_of_explanations(state)
            or is_short_of_nogoods(trail, state)
        ):
            return FULL

        if state.conflict != NONE:
            if not analysing.learn(trail, graph, slots, analysis, state):
                return DONE
            deciding.fade(slots, state)
        elif state.propagated < state.events:
            _propagate_event(trail, graph, resources, slots, state, most_events)
        elif not _propagate_resources(trail, resources, state, most_events):
            # Nothing more follows from the decisions so far.
            if state.level == 0:
                _tidy_root(trail, slots, state)
            if state.conflicts >= state.next_restart:
                state.restarts += 1
                state.next_restart = state.conflicts + _RESTART_CONFLICTS * _luby(state.restarts)
                go_back(trail, state, 0)
            elif not _decide(trail, slots, state):
                return FOUND
    return PAUSED


@kernel
def narrow_root(trail: Trail, bounds: Ints, state: LearnState) -> bool:
    """Go back to the root, and give the first sides these bounds at least; False if one cannot have its."""
    if state.level > 0:
        state.conflict = NONE
        go_back(trail, state, 0)
    for side in range(len(bounds)):
        if bounds[side] + trail.bounds[side ^ 1] > 0:
            return False
        if bounds[side] > trail.bounds[side]:
            raise_bound(trail, state, side, bounds[side], DECIDED)
    return True


@kernel
def follow_nogoods(trail: Trail, slots: Slots, state: LearnState, distance: int) -> None:
    """After the nogoods have been moved so far along the pool: point to their new places."""
    for event in range(state.events):
        if trail.events[event, REASON] >= state.first_nogood:
            trail.events[event, REASON] += distance
    if state.conflict >= state.first_nogood:
        state.conflict += distance
    state.first_nogood += distance
    state.nogoods_end += distance
    slots.watches[:] = NONE
    nogood = state.first_nogood + HEADER
    while nogood < state.nogoods_end:
        nogoods.watch(trail, slots, nogood, 0)
        nogoods.watch(trail, slots, nogood, 1)
        nogood += 1 + trail.pool[nogood] + HEADER


@inlined
def is_short_of_events(trail: Trail, state: LearnState) -> bool:
    return state.events >= len(trail.events) - state.spare


@inlined
def is_short_of_explanations(state: LearnState) -> bool:
    return state.explanations + 4 * state.spare >= state.first_nogood


@inlined
def is_short_of_nogoods(trail: Trail, state: LearnState) -> bool:
    return state.nogoods_end + HEADER + 1 + len(trail.bounds) >= len(trail.pool)


@inlined
def _propagate_event(
    trail: Trail, graph: Graph, resources: Resources, slots: Slots, state: LearnState, most_events: int
) -> None:
    """Tell the links and the nogoods of the next event. If the trail runs short, it is told again later."""
    event = state.propagated
    side = trail.events[at(event), SIDE]
    state.work += _EVENT_WORK
    if side >= 2 * state.works:
        is_consistent = links.propagate_order(trail, graph, state, side)
    elif trail.events[at(event), NEW] < trail.bounds[at(side)]:
        is_consistent = True  # a later event has a stronger bound for the links
    elif _is_time_for_a_cycle_check(trail, state) and links.find_cycle(trail, graph, state, side):
        is_consistent = False
    else:
        is_consistent = links.propagate_start(trail, graph, state, side)
        for pack in range(len(resources.is_stale)):
            resources.is_stale[pack] |= resources.packs.demands[pack, at(side >> 1)] != 0
    if is_consistent and nogoods.propagate(trail, slots, state, event, most_events):
        state.propagated += 1


@inlined
def _is_time_for_a_cycle_check(trail: Trail, state: LearnState) -> bool:
    """Now and then, once a level has far more events than there are starts."""
    interval = _EVENTS_EACH_CYCLE_CHECK * state.works
    events = state.events - trail.levels[at(state.level), FIRST_EVENT]
    if events < interval or abs(state.events - state.last_cycle_check) < interval:
        return False
    state.last_cycle_check = state.events
    return True


@inlined
def _propagate_resources(trail: Trail, resources: Resources, state: LearnState, most_events: int) -> bool:
    """Propagate one pack that is stale, and say whether there was one."""
    for pack in range(len(resources.is_stale)):
        if resources.is_stale[pack]:
            resources.is_stale[pack] = False
            timetable.propagate(trail, resources, state, pack, most_events)
            return True
    return False


@inlined
def _tidy_root(trail: Trail, slots: Slots, state: LearnState) -> None:
    settle_root(trail, state)
    if state.conflicts >= state.next_sweep:
        state.next_sweep = state.conflicts + _SWEEP_CONFLICTS
        nogoods.sweep(trail, slots, state)


@inlined
def _decide(trail: Trail, slots: Slots, state: LearnState) -> bool:
    """Open a level with a guess; False if every start is fixed."""
    literal = deciding.most_active(trail, slots, state)
    if literal == deciding.NO_LITERAL:
        literal = deciding.first_to_start(trail, state)
    if literal == deciding.NO_LITERAL:
        return False
    open_level(trail, state)
    raise_bound(trail, state, side_of(literal), bound_of(literal), DECIDED)
    return True


@inlined
def _luby(place: int) -> int:
    """That term of 1, 1, 2, 1, 1, 2, 4, 1, …, counted from 1."""
    while True:
        length = 1
        while length < place:
            length = 2 * length + 1
        if length == place:
            return (length + 1) // 2
        place -= length // 2
