"""Learning from a conflict.

A literal of the conflict is replaced by its reason, the latest first, until only one is left of the last
level: the first *unique implication point*. What each reason says holds for every schedule within the target,
and so the literals that remain are a nogood. Those that the others imply are then left out.
"""

from tupik.runtime.primitives import at, inlined
from tupik.solvers.scheduling.learning import deciding, nogoods
from tupik.solvers.scheduling.learning.layout import (
    BOUND,
    DECIDED,
    EVENT,
    GLUE,
    HEADER,
    LAST_USE,
    LEVEL,
    LEVEL_MARK,
    LITERALS_DONE,
    MARK,
    NEEDED,
    NONE,
    PREVIOUS,
    REASON,
    SIDE,
    Analysis,
    Graph,
    LearnState,
    Slots,
    Trail,
    bound_of,
    literal_of,
    negation,
    side_of,
)
from tupik.solvers.scheduling.learning.trail import event_of, go_back, raise_bound, reason_list

# An event's mark, less the state's stamp.
_MET = 0  # the conflict rests on it
_IMPLIED = 1  # by the nogood's literals
_NOT_IMPLIED = 2
_MARKS = 3

_LITERAL_WORK = 10


@inlined
def learn(trail: Trail, graph: Graph, slots: Slots, analysis: Analysis, state: LearnState) -> bool:
    """Learn a nogood, go back to where it first says something, and assert that; False if it is empty."""
    state.conflicts += 1
    state.stamp += _MARKS
    point = _resolve(trail, graph, slots, analysis, state)
    state.conflict = NONE
    if point == NONE:
        return False
    _drop_weaker(trail, analysis, state, point)
    nogood = _write_minimal(trail, graph, analysis, state, point)

    pool = trail.pool
    level = 0
    if pool[nogood] > 1:
        level = trail.events[event_of(trail, side_of(pool[nogood + 2]), bound_of(pool[nogood + 2])), LEVEL]
        nogoods.watch(trail, slots, nogood, 0)
        nogoods.watch(trail, slots, nogood, 1)
        state.nogoods_end = nogood + 1 + pool[nogood]
    go_back(trail, state, level)
    asserted = negation(pool[nogood + 1])
    raise_bound(trail, state, side_of(asserted), bound_of(asserted), nogood)
    return True


@inlined
def _resolve(trail: Trail, graph: Graph, slots: Slots, analysis: Analysis, state: LearnState) -> int:
    """The implication point's event, with those of earlier levels in `kept`; NONE if the root has failed."""
    events = trail.events
    pool = trail.pool
    if state.level == 0:
        return NONE

    # Explanations ask as little as they can, so the conflict may belong to an earlier level.
    point = NONE
    for place in range(state.conflict + 1, state.conflict + 1 + pool[at(state.conflict)]):
        side = side_of(pool[at(place)])
        if bound_of(pool[at(place)]) > trail.roots[at(side)]:
            point = max(point, event_of(trail, side, bound_of(pool[at(place)])))
    if point == NONE:
        return NONE
    level = events[at(point), LEVEL]

    state.kept = 0
    unresolved = 0
    reason = state.conflict
    negated_side = NONE
    linked = state.events
    while True:
        if reason >= state.first_nogood:
            pool[at(reason + LAST_USE)] = state.conflicts
        state.work += _LITERAL_WORK * pool[at(reason)]
        for place in range(reason + 1, reason + 1 + pool[at(reason)]):
            side = side_of(pool[at(place)])
            bound = bound_of(pool[at(place)])
            if side == negated_side or bound <= trail.roots[at(side)]:
                continue
            event = at(event_of(trail, side, bound))
            if events[event, MARK] == state.stamp + _MET:
                events[event, NEEDED] = max(events[event, NEEDED], bound)
                continue
            events[event, MARK] = state.stamp + _MET
            events[event, NEEDED] = bound
            deciding.bump(slots, state, side, bound)
            if events[event, LEVEL] == level:
                unresolved += 1
            else:
                analysis.kept[at(state.kept)] = event
                state.kept += 1

        while events[at(point), MARK] != state.stamp + _MET:
            point -= 1

        # The later events will be taken back anyway. To unlink them now keeps `event_of` short.
        while linked > point:
            linked -= 1
            trail.latest[at(events[at(linked), SIDE])] = events[at(linked), PREVIOUS]
        unresolved -= 1
        if unresolved == 0:
            return point
        events[at(point), MARK] = 0
        reason = reason_list(trail, graph, point, events[at(point), NEEDED])
        negated_side = events[at(point), SIDE] ^ 1


@inlined
def _drop_weaker(trail: Trail, analysis: Analysis, state: LearnState, point: int) -> None:
    """Keep each side's last event only, and sort them."""
    kept = analysis.kept
    analysis.strongest[trail.events[point, SIDE]] = point
    for event in kept[: state.kept]:
        side = at(trail.events[at(event), SIDE])
        analysis.strongest[side] = max(analysis.strongest[side], event)
    count = 0
    for event in kept[: state.kept]:
        if analysis.strongest[at(trail.events[at(event), SIDE])] == event:
            place = count
            while place > 0 and kept[at(place - 1)] > event:
                kept[at(place)] = kept[at(place - 1)]
                place -= 1
            kept[at(place)] = event
            state.work += count - place
            count += 1
            trail.levels[at(trail.events[at(event), LEVEL]), LEVEL_MARK] = state.stamp
    state.kept = count


@inlined
def _write_minimal(trail: Trail, graph: Graph, analysis: Analysis, state: LearnState, point: int) -> int:
    """Write the nogood behind the others: the implication point, and then the rest from the last one back."""
    events = trail.events
    kept = analysis.kept[: state.kept]
    for event in kept:
        is_implied = _is_implied(trail, graph, analysis, state, event, point)
        events[at(event), MARK] = state.stamp + (_IMPLIED if is_implied else _NOT_IMPLIED)

    pool = trail.pool
    nogood = state.nogoods_end + HEADER
    pool[nogood + 1] = literal_of(events[point, SIDE], events[point, NEEDED])
    analysis.strongest[events[point, SIDE]] = NONE
    length = 1
    glue = 1
    level = events[point, LEVEL]
    for event in kept[::-1]:
        row = events[at(event)]
        analysis.strongest[at(row[SIDE])] = NONE
        if row[MARK] != state.stamp + _IMPLIED:
            length += 1
            pool[at(nogood + length)] = literal_of(row[SIDE], row[NEEDED])
            glue += row[LEVEL] != level
            level = row[LEVEL]
    pool[nogood] = length
    pool[nogood + GLUE] = glue
    pool[nogood + LAST_USE] = state.conflicts
    return nogood


@inlined
def _is_implied(
    trail: Trail, graph: Graph, analysis: Analysis, state: LearnState, top: int, point: int
) -> bool:
    """Whether following the reasons of a literal leads only to the nogood's earlier ones, or to its point.

    Only earlier ones may serve, so that no two literals are left out on the strength of each other.
    """
    events = trail.events
    stack = analysis.stack
    depth = 0
    stack[0, EVENT] = top
    stack[0, BOUND] = events[at(top), NEEDED]
    stack[0, LITERALS_DONE] = 0
    if events[at(top), REASON] == DECIDED:
        return False
    while depth >= 0:
        event = stack[at(depth), EVENT]
        needed = stack[at(depth), BOUND]
        reason = reason_list(trail, graph, event, needed)
        negated_side = events[at(event), SIDE] ^ 1
        deeper = NONE
        bound = 0
        while deeper == NONE and stack[at(depth), LITERALS_DONE] < trail.pool[at(reason)]:
            stack[at(depth), LITERALS_DONE] += 1
            state.work += _LITERAL_WORK // 2
            literal = trail.pool[at(reason + stack[at(depth), LITERALS_DONE])]
            side = side_of(literal)
            bound = bound_of(literal)
            if side == negated_side or bound <= trail.roots[at(side)]:
                continue
            member = analysis.strongest[at(side)]
            if member != NONE and (member < top or member == point) and events[at(member), NEEDED] >= bound:
                continue
            deeper = event_of(trail, side, bound)
            row = events[at(deeper)]
            if row[MARK] == state.stamp + _IMPLIED and row[NEEDED] >= bound:
                deeper = NONE

        if deeper == NONE:
            # Every literal of this reason is implied. A member of the nogood keeps its own mark and bound.
            if depth > 0 and analysis.strongest[at(events[at(event), SIDE])] != event:
                events[at(event), MARK] = state.stamp + _IMPLIED
                events[at(event), NEEDED] = needed
            depth -= 1
            continue

        row = events[at(deeper)]
        is_hopeless = row[MARK] == state.stamp + _NOT_IMPLIED or row[REASON] == DECIDED
        if is_hopeless or trail.levels[at(row[LEVEL]), LEVEL_MARK] != state.stamp or depth + 1 == len(stack):
            for place in range(1, depth + 1):
                if analysis.strongest[at(events[at(stack[place, EVENT]), SIDE])] != stack[place, EVENT]:
                    events[at(stack[place, EVENT]), MARK] = state.stamp + _NOT_IMPLIED
            return False
        depth += 1
        stack[at(depth), EVENT] = deeper
        stack[at(depth), BOUND] = bound
        stack[at(depth), LITERALS_DONE] = 0
    return True
