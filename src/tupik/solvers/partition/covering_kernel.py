"""The inner loop of covering: the next part is one that holds the first group still left.

Each depth keeps the subsets that miss all parts so far and whose sums are still possible, in order of their
first group. Of groups that are alike, a part takes the first ones left, since any others would do as well.
"""

from tupik.model.arrays import Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import PAUSED
from tupik.runtime.primitives import at, inlined
from tupik.runtime.state import State

EXHAUSTED, FOUND, SPENT = range(3)
LEFT, REST, LEAST, GREATEST, COUNT, NEXT, MASK, FIELDS = range(8)
"""Columns of `levels`: the groups left and their total, the extreme sums so far, the list, and the part
chosen.
"""

_FAR = 1 << 60


class CoverState(State):
    parts: int
    twins: int
    may_be_empty: int
    low: int
    high: int
    spread: int
    depth: int
    work: int


def root(groups: int, whole: int, count: int) -> list[int]:
    """The first row of `levels`."""
    return [groups, whole, _FAR, -_FAR, count, 0, 0]


@kernel
def explore(lists: Ints, levels: Ints, state: CoverState, work_limit: int, budget: int) -> int:
    """Go on until the parts `levels[:depth, MASK]` cover every group."""
    pause = state.work + 2 * budget
    while state.work < pause:
        if state.work >= work_limit:
            return SPENT
        depth, state.work = state.depth, state.work + 10
        level, masks, sums = levels[depth], lists[depth, 0], lists[depth, 1]
        place, left = level[NEXT], level[LEFT]
        if place >= level[COUNT] or not masks[place] & left & -left:
            if depth == 0:
                return EXHAUSTED
            state.depth -= 1
            continue
        level[NEXT], level[MASK], child = place + 1, masks[place], levels[depth + 1]
        child[LEFT], child[REST], child[NEXT], child[COUNT] = (
            left ^ masks[place],
            level[REST] - sums[place],
            0,
            0,
        )
        child[LEAST], child[GREATEST] = min(level[LEAST], sums[place]), max(level[GREATEST], sums[place])
        low, high = _range(child, state, state.parts - depth - 1)
        if low > high or (masks[place] & state.twins) >> 1 & child[LEFT]:
            continue
        state.depth += 1
        if child[LEFT] == 0 and (state.depth == state.parts or (state.may_be_empty and low <= 0 <= high)):
            return FOUND
        if child[LEFT] and state.depth < state.parts:
            child[COUNT] = _filter(
                lists[depth], lists[depth + 1], place + 1, level[COUNT], masks[place], low, high
            )
            state.work += level[COUNT] - place
    return PAUSED


@inlined
def _range(level: Ints, state: CoverState, parts: int) -> tuple[int, int]:
    """The sums that each of so many more parts can have."""
    if level[LEAST] < state.low or level[GREATEST] > min(state.high, level[LEAST] + state.spread):
        return 1, 0
    low, high = max(state.low, level[GREATEST] - state.spread), min(state.high, level[LEAST] + state.spread)
    if parts == 0 or max(abs(low), abs(high)) > 4 * _FAR // parts:
        return low, high
    return max(low, level[REST] - (parts - 1) * high), min(high, level[REST] - (parts - 1) * low)


@inlined
def _filter(old: Ints, new: Ints, start: int, end: int, taken: int, low: int, high: int) -> int:
    count = 0
    for place in range(start, end):
        mask, own = old[0, at(place)], old[1, at(place)]
        new[0, at(count)], new[1, at(count)] = mask, own
        count += (mask & taken == 0) & (low <= own) & (own <= high)
    return count
