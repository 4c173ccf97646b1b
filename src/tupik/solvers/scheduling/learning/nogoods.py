"""The nogoods that have been learnt: watching them, and forgetting those that are not used.

A nogood can say nothing while two of its literals are not true. So only its first two are *watched*, and it
is looked at only when one of those becomes true.
"""

from tupik.runtime.primitives import at, inlined
from tupik.solvers.scheduling.learning.layout import (
    GLUE,
    HEADER,
    LAST_USE,
    NEW,
    NEXT_WATCH,
    NONE,
    OLD,
    SIDE,
    LearnState,
    Slots,
    Trail,
    bound_of,
    negation,
    side_of,
)
from tupik.solvers.scheduling.learning.trail import is_false, is_true, raise_bound, slot_of

_WATCH_WORK = 6


@inlined
def watch(trail: Trail, slots: Slots, nogood: int, which: int) -> None:
    """Put the first or the second literal's watch at the head of its slot's chain."""
    literal = trail.pool[at(nogood + 1 + which)]
    slot = at(slot_of(slots, side_of(literal), bound_of(literal)))
    trail.pool[at(nogood + NEXT_WATCH + which)] = slots.watches[slot]
    slots.watches[slot] = 2 * nogood + which


@inlined
def propagate(trail: Trail, slots: Slots, state: LearnState, event: int, most_events: int) -> bool:
    """Look at the nogoods whose watched literal an event made true; False at a conflict, or a full trail."""
    side = trail.events[at(event), SIDE]
    first_slot = slot_of(slots, side, trail.events[at(event), OLD] + 1)
    last_slot = slot_of(slots, side, trail.events[at(event), NEW])
    pool = trail.pool
    for slot in range(first_slot, last_slot + 1):
        link = NONE  # the cell of the pool that points to the watch, unless the slot itself does
        watched = slots.watches[at(slot)]
        while watched != NONE:
            state.work += _WATCH_WORK
            nogood = watched >> 1
            which = watched & 1
            own_link = nogood + NEXT_WATCH + which
            watched = pool[at(own_link)]
            other = pool[at(nogood + 2 - which)]
            if is_false(trail, other) or not is_true(trail, pool[at(nogood + 1 + which)]):
                link = own_link
                continue

            if _replace(trail, state, nogood, which):
                if link == NONE:
                    slots.watches[at(slot)] = watched
                else:
                    pool[at(link)] = watched
                watch(trail, slots, nogood, which)
                continue

            # All the literals are true but perhaps the other watched one, which therefore must not be.
            link = own_link
            if is_true(trail, other):
                state.conflict = nogood
                return False
            if state.events >= most_events:
                return False
            raise_bound(trail, state, side_of(negation(other)), bound_of(negation(other)), nogood)
    return True


@inlined
def _replace(trail: Trail, state: LearnState, nogood: int, which: int) -> bool:
    """Swap a watched literal for one that is not true, if there is one."""
    pool = trail.pool
    for place in range(nogood + 3, nogood + 1 + pool[at(nogood)]):
        state.work += 1
        literal = pool[at(place)]
        if not is_true(trail, literal):
            pool[at(place)] = pool[at(nogood + 1 + which)]
            pool[at(nogood + 1 + which)] = literal
            return True
    return False


@inlined
def sweep(trail: Trail, slots: Slots, state: LearnState) -> None:
    """At a root that is fully propagated: move up the nogoods that are worth keeping, and watch them anew."""
    pool = trail.pool
    slots.watches[:] = NONE
    nogood = state.first_nogood + HEADER
    end = state.nogoods_end
    state.nogoods_end = state.first_nogood
    state.work += end - state.first_nogood + len(slots.watches) // 4
    while nogood < end:
        length = pool[at(nogood)]
        glue = pool[at(nogood + GLUE)]
        last_use = pool[at(nogood + LAST_USE)]
        is_kept = (state.conflicts - last_use) * glue <= state.lifetime
        moved = state.nogoods_end + HEADER
        count = 0
        for place in range(nogood + 1, nogood + 1 + length):
            literal = pool[at(place)]
            is_kept &= not is_false(trail, literal)
            if is_kept and not is_true(trail, literal):
                count += 1
                pool[at(moved + count)] = literal
        if is_kept:
            pool[at(moved)] = count
            pool[at(moved + GLUE)] = glue
            pool[at(moved + LAST_USE)] = last_use
            watch(trail, slots, moved, 0)
            watch(trail, slots, moved, 1)
            state.nogoods_end = moved + 1 + count
        nogood += 1 + length + HEADER
