"""Propagating the arcs. One that is conditional holds once its order is known, and rules that order out
where it could not hold.
"""

from tupik.model.arrays import Ints
from tupik.runtime.primitives import at, inlined
from tupik.solvers.scheduling.learning.layout import (
    CONDITION,
    DECIDED,
    HEAD,
    LAG,
    NONE,
    REASON,
    TAIL,
    Graph,
    LearnState,
    Trail,
    arc_reason,
    bound_of,
    negation,
    side_of,
)
from tupik.solvers.scheduling.learning.trail import append, begin_list, is_false, is_true, raise_bound

_ARC_WORK = 2


@inlined
def propagate_start(trail: Trail, graph: Graph, state: LearnState, side: int) -> bool:
    """Pass on a start's new bound; False at a conflict."""
    bound = trail.bounds[at(side)]
    first = graph.first_arc[at(side)]
    first_optional = graph.first_optional[at(side)]
    end = graph.first_arc[at(side + 1)]
    state.work += _ARC_WORK * (end - first)
    for place in range(first, end):
        arc = graph.arcs[at(place)]
        reach = bound + arc[LAG]
        if reach <= trail.bounds[at(arc[HEAD])]:
            continue
        if place < first_optional or is_true(trail, arc[CONDITION]):
            if not _push(trail, graph, state, place):
                return False
        elif reach + trail.bounds[at(arc[HEAD] ^ 1)] > 0 and not is_false(trail, arc[CONDITION]):
            refusal = negation(arc[CONDITION])
            raise_bound(trail, state, side_of(refusal), bound_of(refusal), _too_late(trail, state, arc))
    return True


@inlined
def propagate_order(trail: Trail, graph: Graph, state: LearnState, side: int) -> bool:
    """Turn on the arcs of an order that has become known; False at a conflict."""
    for place in graph.switched[at(side - 2 * state.works)]:
        arc = graph.arcs[at(place)]
        is_stronger = trail.bounds[at(arc[TAIL])] + arc[LAG] > trail.bounds[at(arc[HEAD])]
        if is_stronger and not _push(trail, graph, state, place):
            return False
    return True


@inlined
def find_cycle(trail: Trail, graph: Graph, state: LearnState, side: int) -> bool:
    """If a cycle of arcs keeps raising this side, make a conflict of their conditions, and return True.

    Its lags add up to more than 0, so no schedule has them all. Its bounds would creep to the horizon.
    """
    state.work += 4 * state.works
    for _ in range(state.works):  # far enough back to be on the cycle
        place = _last_arc(trail, side)
        if place == NONE:
            return False
        side = graph.arcs[at(place), TAIL]

    explanation = begin_list(trail, state)
    first_side = side
    lags = 0
    for _ in range(state.works):
        place = _last_arc(trail, side)
        arc = graph.arcs[at(place)]
        lags += arc[LAG]
        side = arc[TAIL]
        if place >= graph.first_optional[at(side)]:
            append(trail, state, explanation, side_of(arc[CONDITION]), bound_of(arc[CONDITION]))
        if side == first_side:
            break
    if side == first_side and lags > 0:
        state.conflict = explanation
    return state.conflict != NONE


@inlined
def _last_arc(trail: Trail, side: int) -> int:
    """The arc that last raised a side; NONE if something else did."""
    event = trail.latest[at(side)]
    if event == NONE or trail.events[at(event), REASON] >= DECIDED:
        return NONE
    return arc_reason(trail.events[at(event), REASON])


@inlined
def _push(trail: Trail, graph: Graph, state: LearnState, place: int) -> bool:
    arc = graph.arcs[at(place)]
    reach = trail.bounds[at(arc[TAIL])] + arc[LAG]
    if reach + trail.bounds[at(arc[HEAD] ^ 1)] <= 0:
        raise_bound(trail, state, arc[HEAD], reach, arc_reason(place))
        return True
    state.conflict = _too_late(trail, state, arc)
    if place >= graph.first_optional[at(arc[TAIL])]:
        append(trail, state, state.conflict, side_of(arc[CONDITION]), bound_of(arc[CONDITION]))
    return False


@inlined
def _too_late(trail: Trail, state: LearnState, arc: Ints) -> int:
    """Why an arc cannot hold: its head has an upper bound, and its tail is too late for that."""
    negated_latest = trail.bounds[at(arc[HEAD] ^ 1)]
    explanation = begin_list(trail, state)
    append(trail, state, explanation, arc[HEAD] ^ 1, negated_latest)
    append(trail, state, explanation, arc[TAIL], 1 - negated_latest - arc[LAG])
    return explanation
