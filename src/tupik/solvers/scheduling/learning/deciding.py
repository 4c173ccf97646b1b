"""What the search guesses next. All of it only steers.

It takes the open literal that has been most active in conflicts, the way that the best schedule has it.
Where none has any activity, it builds a schedule: the work that can start first does.
"""

from tupik.runtime.primitives import at, inlined
from tupik.solvers.scheduling.learning.layout import (
    SHIFT,
    LearnState,
    Slots,
    Trail,
    bound_of,
    literal_of,
    negation,
    side_of,
)
from tupik.solvers.scheduling.learning.trail import slot_of

_GROWTH = 1.05
"""Of the bump, at each conflict. The faster, the more the search keeps to its latest conflicts."""

_WIDEST_FULL_SHIFT = 4
_WIDE_DIVISOR = 8
"""A wider slot gets only a part of each bump. Otherwise it would always outdo the orders of pairs, and the
search would refute one start after another where an order refutes them all.
"""

_LARGEST_BUMP = 1e100

NO_LITERAL = -1
"""It would be of the last side that a word can name, which no variable has."""


@inlined
def bump(slots: Slots, state: LearnState, side: int, bound: int) -> None:
    """Note that a literal took part in a conflict."""
    bound = 1 - bound if side & 1 else bound
    slot = at(slot_of(slots, side & -2, bound))
    is_wide = slots.sides[at(side), SHIFT] > _WIDEST_FULL_SHIFT
    slots.activities[slot] += state.bump / _WIDE_DIVISOR if is_wide else state.bump
    slots.bounds[slot] = bound
    slots.peaks[at(side >> 1)] = max(slots.peaks[at(side >> 1)], slots.activities[slot])


@inlined
def fade(slots: Slots, state: LearnState) -> None:
    state.bump *= _GROWTH
    if state.bump > _LARGEST_BUMP:
        for slot in range(len(slots.activities)):
            slots.activities[slot] /= _LARGEST_BUMP
        for variable in range(len(slots.peaks)):
            slots.peaks[variable] /= _LARGEST_BUMP
        state.bump /= _LARGEST_BUMP


@inlined
def most_active(trail: Trail, slots: Slots, state: LearnState) -> int:
    """An open literal, or NO_LITERAL if none has any activity."""
    best_activity = 0.0
    chosen = NO_LITERAL
    state.work += len(slots.peaks)
    for variable in range(len(slots.peaks)):
        if slots.peaks[variable] <= best_activity:
            continue
        least = trail.bounds[2 * variable]
        greatest = -trail.bounds[2 * variable + 1]
        if least == greatest:
            continue
        first_slot = slot_of(slots, 2 * variable, least + 1)
        last_slot = slot_of(slots, 2 * variable, greatest)
        state.work += last_slot - first_slot
        for slot in range(first_slot, last_slot + 1):
            if slots.activities[at(slot)] > best_activity and least < slots.bounds[at(slot)] <= greatest:
                best_activity = slots.activities[at(slot)]
                chosen = literal_of(2 * variable, slots.bounds[at(slot)])
    if chosen == NO_LITERAL:
        return chosen
    is_preferred = slots.preferred[side_of(chosen) >> 1] >= bound_of(chosen)
    return chosen if is_preferred else negation(chosen)


@inlined
def first_to_start(trail: Trail, state: LearnState) -> int:
    """The literal that starts the earliest open work at once, the most urgent of several; or NO_LITERAL."""
    bounds = trail.bounds
    chosen = -1
    state.work += 2 * state.works
    for side in range(0, 2 * state.works, 2):
        if bounds[side] + bounds[side + 1] == 0:
            continue
        if chosen < 0 or (bounds[side], -bounds[side + 1]) < (bounds[at(chosen)], -bounds[at(chosen + 1)]):
            chosen = side
    return NO_LITERAL if chosen < 0 else literal_of(chosen + 1, -bounds[chosen])
