"""Raising bounds, each with its reason, and taking them back."""

from tupik.runtime.primitives import at, inlined
from tupik.solvers.scheduling.learning.layout import (
    ARC_LIST,
    CONDITION,
    FIRST_EVENT,
    FIRST_EXPLANATION,
    FIRST_LIST,
    FIRST_SLOT,
    LAG,
    LEAST,
    LEVEL,
    MARK,
    NEW,
    NONE,
    OLD,
    PREVIOUS,
    REASON,
    SHIFT,
    SIDE,
    TAIL,
    Graph,
    LearnState,
    Slots,
    Trail,
    arc_reason,
    bound_of,
    literal_of,
    side_of,
)


@inlined
def is_true(trail: Trail, literal: int) -> bool:
    return bool(trail.bounds[at(side_of(literal))] >= bound_of(literal))


@inlined
def is_false(trail: Trail, literal: int) -> bool:
    return bool(trail.bounds[at(side_of(literal) ^ 1)] + bound_of(literal) > 0)


@inlined
def slot_of(slots: Slots, side: int, bound: int) -> int:
    row = slots.sides[at(side)]
    return int(row[FIRST_SLOT] + ((bound - row[LEAST]) >> row[SHIFT]))


@inlined
def raise_bound(trail: Trail, state: LearnState, side: int, bound: int, reason: int) -> None:
    """The bound must be stronger than the side has, and one that it can meet."""
    event = trail.events[at(state.events)]
    event[SIDE] = side
    event[OLD] = trail.bounds[at(side)]
    event[NEW] = bound
    event[PREVIOUS] = trail.latest[at(side)]
    event[REASON] = reason
    event[LEVEL] = state.level
    event[MARK] = 0
    trail.bounds[at(side)] = bound
    trail.latest[at(side)] = state.events
    state.events += 1


@inlined
def event_of(trail: Trail, side: int, bound: int) -> int:
    """The event that made a literal true, which it was not at the root."""
    event: int = trail.latest[at(side)]
    while trail.events[at(event), OLD] >= bound:
        event = trail.events[at(event), PREVIOUS]
    return event


@inlined
def begin_list(trail: Trail, state: LearnState) -> int:
    """Start an explanation, to which `append` adds. It lasts until its level is taken back."""
    trail.pool[at(state.explanations)] = 0
    state.explanations += 1
    return state.explanations - 1


@inlined
def append(trail: Trail, state: LearnState, explanation: int, side: int, bound: int) -> None:
    if bound > trail.roots[at(side)]:
        trail.pool[at(state.explanations)] = literal_of(side, bound)
        trail.pool[at(explanation)] += 1
        state.explanations += 1


@inlined
def reason_list(trail: Trail, graph: Graph, event: int, needed: int) -> int:
    """The list of literals that gave the event's side the bound `needed`. The event is no decision.

    A literal on the other side of the same variable is the one that a nogood negated, and is no reason.
    An arc's list is written afresh, and asks no more of its tail than that bound takes.
    """
    reason: int = trail.events[at(event), REASON]
    if reason >= 0:
        return reason
    place = arc_reason(reason)
    arc = graph.arcs[at(place)]
    trail.pool[ARC_LIST] = 1 if place < graph.first_optional[at(arc[TAIL])] else 2
    trail.pool[ARC_LIST + 1] = literal_of(arc[TAIL], needed - arc[LAG])
    trail.pool[ARC_LIST + 2] = arc[CONDITION]
    return ARC_LIST


@inlined
def open_level(trail: Trail, state: LearnState) -> None:
    state.level += 1
    trail.levels[at(state.level), FIRST_EVENT] = state.events
    trail.levels[at(state.level), FIRST_EXPLANATION] = state.explanations


@inlined
def go_back(trail: Trail, state: LearnState, level: int) -> None:
    """Take back all that the later levels did."""
    if level >= state.level:
        return
    first = trail.levels[at(level + 1), FIRST_EVENT]
    for place in range(state.events - 1, first - 1, -1):
        event = trail.events[at(place)]
        trail.bounds[at(event[SIDE])] = event[OLD]
        trail.latest[at(event[SIDE])] = event[PREVIOUS]
    state.work += state.events - first
    state.events = first
    state.propagated = first
    state.explanations = trail.levels[at(level + 1), FIRST_EXPLANATION]
    state.level = level


@inlined
def settle_root(trail: Trail, state: LearnState) -> None:
    """What has been propagated before any decision is never taken back, and needs no reason."""
    for place in range(state.events):
        side = at(trail.events[place, SIDE])
        trail.roots[side] = trail.bounds[side]
        trail.latest[side] = NONE
    state.events = 0
    state.propagated = 0
    state.explanations = FIRST_LIST
