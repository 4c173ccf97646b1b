"""The inner loop of balancing: a few groups from an extreme part and another are dealt again in the best way.

Each part keeps its groups in a queue, so that all get their turn. When nothing has improved for a while,
two parts are dealt unevenly on purpose.
"""

from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Flags, Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import PAUSED
from tupik.runtime.primitives import at, inlined, lowest_bit, random_below
from tupik.runtime.state import State
from tupik.runtime.watch import Watch
from tupik.solvers.partition.teams import Rough

SUM, SIZE, HEAD, TAIL, FIELDS = range(5)

_HAND = 5  # groups from each part


class Dealing(NamedTuple):
    parts: Ints
    following: Ints
    homes: Ints
    best: Ints
    hand: Ints
    used: Flags
    """For each set that is kept apart, the parts that hold one of it."""


class DealState(State):
    fewest: int
    most: int
    by_largest: int
    by_smallest: int
    record: int
    enough: int
    idle: int
    seed: int
    work: int
    work_limit: int


def dealing_of(rough: Rough, homes: Ints, parts: int, sets: int, watch: Watch) -> Dealing:
    table, order = np.zeros((parts, FIELDS), np.int64), np.argsort(homes, kind="stable")
    np.add.at(table[:, SUM], homes, rough.weights)
    np.add.at(table[:, SIZE], homes, rough.sizes)
    following, is_last = np.full(len(homes), -1), np.append(np.diff(homes[order]) != 0, True)
    following[order[~is_last]] = order[1:][~is_last[:-1]]
    table[:, HEAD], firsts = -1, order[np.roll(is_last, 1)]
    table[homes[firsts], HEAD], table[homes[firsts], TAIL] = firsts, order[is_last]
    used = watch.zeros((sets, parts), np.bool_)
    used[rough.sets, np.repeat(homes, np.diff(rough.starts))] = True
    return Dealing(table, following, homes.copy(), homes.copy(), np.zeros(2 * _HAND, np.int64), used)


@kernel
def deal(rough: Rough, dealing: Dealing, state: DealState, budget: int) -> int:
    """Deal until the work is spent, or the score is low enough."""
    parts, pause = dealing.parts, state.work + budget
    while state.work < pause:
        start = high = low = random_below(state, len(parts))
        for step in range(len(parts)):
            part = start + step - len(parts) * (start + step >= len(parts))
            high = part if parts[at(part), SUM] > parts[at(high), SUM] else high
            low = part if parts[at(part), SUM] < parts[at(low), SUM] else low
        score = state.by_largest * parts[high, SUM] - state.by_smallest * parts[low, SUM]
        if score < state.record:
            state.record, state.work = score, state.work + (len(dealing.homes) >> 2)
            for group in range(len(dealing.homes)):
                dealing.best[group] = dealing.homes[group]
        if state.work >= state.work_limit or state.record <= state.enough:
            state.work = max(state.work, state.work_limit)
            return 0
        choice, lean = random_below(state, 3), 0
        part = high if choice == 0 else low if choice == 1 else start
        if state.idle > 10 + 4 * len(parts):
            lean, state.idle = (
                rough.weights[random_below(state, len(dealing.homes))] >> random_below(state, 5),
                0,
            )
        other = (part + 1 + random_below(state, len(parts) - 1)) % len(parts)
        before = abs(parts[part, SUM] - parts[other, SUM])
        _deal_pair(rough, dealing, state, part, other, lean)
        state.idle = 0 if abs(parts[part, SUM] - parts[other, SUM]) < before else state.idle + 1
        state.work += 40 + len(parts)
    return PAUSED


@inlined
def _deal_pair(rough: Rough, dealing: Dealing, state: DealState, part: int, other: int, lean: int) -> None:
    """Try every deal in Gray code, for a difference nearest to `lean`. A set bit gives a group to `part`."""
    parts, hand = dealing.parts, dealing.hand
    own = _draw(rough, dealing, part, 0)
    count = _draw(rough, dealing, other, own)
    difference, size, members = (
        parts[part, SUM] - parts[other, SUM] - lean,
        parts[part, SIZE],
        parts[part, SIZE] + parts[other, SIZE],
    )
    for place in range(count):
        difference, members = difference - rough.weights[hand[place]], members + rough.sizes[hand[place]]
    fewest, most = max(state.fewest, members - state.most), min(state.most, members - state.fewest)
    chosen, nearest, ties, mask = (1 << own) - 1, 1 << 62, 0, 0
    for step in range(1, (1 << count) + 1):
        if (
            abs(difference) <= nearest
            and fewest <= size <= most
            and _keeps_apart(rough, dealing, count, mask, part, other)
        ):
            ties, nearest = ties + 1 if abs(difference) == nearest else 1, abs(difference)
            chosen = mask if random_below(state, ties) == 0 else chosen
        place = min(lowest_bit(step), max(count - 1, 0))
        mask ^= 1 << place
        sign = 2 * (mask >> place & 1) - 1
        difference += 2 * sign * rough.weights[at(hand[at(place)])]
        size += sign * rough.sizes[at(hand[at(place)])]
    for place in range(count):
        _put(rough, dealing, hand[place], part if chosen >> place & 1 else other)
    state.work += 1 << count


@inlined
def _draw(rough: Rough, dealing: Dealing, part: int, count: int) -> int:
    """Move groups from the front of a part's queue into the hand; return how many that then holds."""
    own, end = dealing.parts[part], count + _HAND
    while count < end and own[HEAD] >= 0:
        group = dealing.hand[count] = own[HEAD]
        own[HEAD], count = dealing.following[group], count + 1
        _count(rough, dealing, group, part, -1)
    return count


@inlined
def _put(rough: Rough, dealing: Dealing, group: int, part: int) -> None:
    own = dealing.parts[part]
    if own[HEAD] < 0:
        own[HEAD] = group
    else:
        dealing.following[own[TAIL]] = group
    own[TAIL], dealing.following[group], dealing.homes[group] = group, -1, part
    _count(rough, dealing, group, part, 1)


@inlined
def _count(rough: Rough, dealing: Dealing, group: int, part: int, sign: int) -> None:
    dealing.parts[part, SUM] += sign * rough.weights[group]
    dealing.parts[part, SIZE] += sign * rough.sizes[group]
    for entry in range(rough.starts[group], rough.starts[group + 1]):
        dealing.used[rough.sets[entry], part] = sign > 0


@inlined
def _keeps_apart(rough: Rough, dealing: Dealing, count: int, mask: int, part: int, other: int) -> bool:
    for place in range(count if len(rough.sets) else 0):
        group, side = dealing.hand[place], mask >> place & 1
        for entry in range(rough.starts[group], rough.starts[group + 1]):
            if dealing.used[rough.sets[entry], part if side else other]:
                return False
            for earlier in range(place):
                rival = dealing.hand[earlier]
                for theirs in range(rough.starts[rival], rough.starts[rival + 1]):
                    if rough.sets[theirs] == rough.sets[entry] and mask >> earlier & 1 == side:
                        return False
    return True
