"""The inner loop of resplitting: deal the pieces of two bins out again, so that they overflow least.

Each bin's overflow is weighed by its *penalty*. That grows whenever the bin cannot be helped, until it pays
to pass the overflow on. Splits as good as the last are taken too, which keeps the full bins changing.
"""

from typing import NamedTuple

from tupik.model.arrays import Floats, Ints, Ints2D
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import FOUND, PAUSED, SPENT
from tupik.runtime.primitives import at, inlined, random_below
from tupik.runtime.state import State

MOST_MOVED = 9
"""The pieces of two bins that are dealt again. Each one more doubles the choice of splits, and the work."""

_PENALTY_GROWTH = 1.1
"""Faster growth leaves a dead end sooner, but upsets more of what was right."""

_LARGEST_PENALTY = 1e3
"""Once one passes this, all start again from 1."""

_PAIR_WORK = 200
"""The charge for a pair, besides one for each of its splits."""


class Bins(NamedTuple):
    """A packing in which bins may overflow."""

    sizes: Ints
    """Of each item."""
    members: Ints2D
    """The item of each piece in each bin."""
    lengths: Ints
    """How many pieces each bin has."""
    rooms: Ints
    """What is left of each bin's capacity, which is negative if it overflows."""
    penalties: Floats
    moved: Ints
    """The items of the pieces that are being dealt."""
    totals: Ints
    """The size of each subset of those, by its bits."""


class ResplitState(State):
    focus: int
    """A bin that overflows, while partners are tried for it."""
    partners_left: int
    """How many more are tried before its penalty rises."""
    seed: int
    work: int
    work_limit: int


@kernel
def resplit(bins: Bins, state: ResplitState, budget: int) -> int:
    """Returns FOUND when no bin overflows, SPENT at the limit of work, or PAUSED."""
    count = len(bins.rooms)
    pause = state.work + budget
    while state.work < pause:
        if state.work >= state.work_limit:
            return SPENT
        if state.partners_left == 0 or bins.rooms[state.focus] >= 0:
            if state.partners_left == 0:
                _penalise(bins, state.focus)
            state.focus = _overflowing(bins, random_below(state, count))
            if state.focus < 0:
                return FOUND
            state.partners_left = count
            state.work += count

        # One pair tries to help the focus, and another stirs the rest.
        state.partners_left -= 1
        partner = random_below(state, count)
        if _deal_again(bins, state, state.focus, partner):
            state.partners_left = count
        _deal_again(bins, state, random_below(state, count), partner)
    return PAUSED


@inlined
def _penalise(bins: Bins, stuck: int) -> None:
    bins.penalties[stuck] *= _PENALTY_GROWTH
    if bins.penalties[stuck] > _LARGEST_PENALTY:
        bins.penalties[:] = 1


@inlined
def _overflowing(bins: Bins, first: int) -> int:
    """The next bin that overflows, going round from `first`; or -1."""
    count = len(bins.rooms)
    for step in range(count):
        if bins.rooms[(first + step) % count] < 0:
            return (first + step) % count
    return -1


@inlined
def _deal_again(bins: Bins, state: ResplitState, one: int, other: int) -> bool:
    """Split some of the pieces of two bins in the best other way, unless it is worse. True if better."""
    state.work += _PAIR_WORK
    if one == other:
        return False
    old_cost = _cost(bins, one, other, bins.rooms[one], bins.rooms[other])
    from_one = min(bins.lengths[one], MOST_MOVED // 2)
    moved_count = from_one + min(bins.lengths[other], MOST_MOVED - from_one)

    # Take the pieces out, and list the size of every subset of them.
    bins.totals[0] = 0
    for place in range(moved_count):
        bins.moved[place] = _take_any(bins, state, one if place < from_one else other)
        size = bins.sizes[bins.moved[place]]
        for subset in range(1 << place):
            bins.totals[at((1 << place) + subset)] = bins.totals[at(subset)] + size
    subsets = 1 << moved_count
    state.work += subsets

    # A subset goes to `one`, and the rest to `other`. Of equally good ones, each is as likely to be kept.
    old_subset = (1 << from_one) - 1
    best_subset = old_subset
    best_cost = old_cost
    ties = 0
    room = bins.rooms[one]
    other_room = bins.rooms[other] - bins.totals[subsets - 1]
    for subset in range(subsets):
        total = bins.totals[at(subset)]
        cost = _cost(bins, one, other, room - total, other_room + total)
        if cost <= best_cost and subset != old_subset:
            ties = ties + 1 if cost == best_cost else 1
            best_cost = cost
            if random_below(state, ties) == 0:
                best_subset = subset

    if max(bins.lengths[one], bins.lengths[other]) + moved_count > bins.members.shape[1]:
        best_subset = old_subset  # a row of `members` might be too short for any other
        best_cost = old_cost
    for place in range(moved_count):
        _put(bins, one if best_subset >> place & 1 else other, bins.moved[place])
    return best_cost < old_cost


@inlined
def _cost(bins: Bins, one: int, other: int, room: int, other_room: int) -> float:
    return float(bins.penalties[at(one)] * max(-room, 0) + bins.penalties[at(other)] * max(-other_room, 0))


@inlined
def _take_any(bins: Bins, state: ResplitState, home: int) -> int:
    place = random_below(state, bins.lengths[home])
    item: int = bins.members[home, place]
    bins.lengths[home] -= 1
    bins.members[home, place] = bins.members[home, bins.lengths[home]]
    bins.rooms[home] += bins.sizes[item]
    return item


@inlined
def _put(bins: Bins, home: int, item: int) -> None:
    bins.members[home, bins.lengths[home]] = item
    bins.lengths[home] += 1
    bins.rooms[home] -= bins.sizes[item]
