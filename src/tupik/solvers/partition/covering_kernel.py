"""The inner loop of covering: the next part is one that holds the first group still left.

Each depth keeps the subsets that miss all parts so far and whose sums are still possible, in order of their
first group. Of groups that are alike, a part takes the first ones left, since any others would do as well.
"""

from tupik.model.arrays import Ints, Ints2D, Ints3D
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import DONE, FOUND, PAUSED, SPENT
from tupik.runtime.primitives import at, inlined
from tupik.runtime.state import State

# `lists[depth]` has a column for each of that depth's subsets, and these rows.
MASKS = 0  # its groups, as bits
SUMS = 1  # its weight
LIST_ROWS = 2

# `levels` has a row for each depth, and these columns.
UNCOVERED = 0  # the groups that no part so far has, as bits
REST = 1  # their weight
LEAST = 2  # the least sum of a part so far
GREATEST = 3  # the greatest
LISTED = 4  # the length of the depth's list
NEXT = 5  # the place in that list to try next
CHOSEN = 6  # the part that is being tried, as bits
LEVEL_COLUMNS = 7

FAR = 1 << 60
"""Beyond any sum of rough weights."""

_LARGEST_PRODUCT = 1 << 62  # that leaves room in a word to add a sum
_NODE_WORK = 10  # the charge for a node, besides one for each subset that it filters
_WORK_A_STEP = 2  # of the budget


class CoverState(State):
    parts: int
    twins: int
    """The groups that are just like the one before, as bits."""
    may_be_empty: int
    """Whether a part may have no members."""
    # The `Window` of the splits that are wanted.
    low: int
    high: int
    spread: int
    depth: int
    """How many parts are chosen."""
    work: int
    work_limit: int
    """The `work` at which this turn ends."""


@kernel
def explore(lists: Ints3D, levels: Ints2D, state: CoverState, budget: int) -> int:
    """Search for subsets within the window that cover every group once.

    Returns FOUND when `levels[:depth, CHOSEN]` do, DONE when no others do, SPENT or PAUSED.
    """
    pause = state.work + _WORK_A_STEP * budget
    while state.work < pause:
        if state.work >= state.work_limit:
            return SPENT
        state.work += _NODE_WORK
        depth = state.depth
        level = levels[depth]
        place = level[NEXT]

        # Some part must hold the first group left, and the subsets that do lead the list.
        first_group = level[UNCOVERED] & -level[UNCOVERED]
        if place >= level[LISTED] or not lists[depth, MASKS, place] & first_group:
            if depth == 0:
                return DONE
            state.depth -= 1
            continue

        mask = lists[depth, MASKS, place]
        weight = lists[depth, SUMS, place]
        level[NEXT] = place + 1
        level[CHOSEN] = mask
        child = levels[depth + 1]
        child[UNCOVERED] = level[UNCOVERED] ^ mask
        child[REST] = level[REST] - weight
        child[LEAST] = min(level[LEAST], weight)
        child[GREATEST] = max(level[GREATEST], weight)
        child[LISTED] = 0
        child[NEXT] = 0

        # The part is of no use if it leaves no sum for the others, or takes a twin but not the one before.
        low, high = _possible_sums(child, state, state.parts - depth - 1)
        skipped_twins = ((mask & state.twins) >> 1) & child[UNCOVERED]
        if low > high or skipped_twins:
            continue

        # A child that is neither a split nor can become one keeps its empty list, and so is left at once.
        state.depth += 1
        if child[UNCOVERED] == 0:
            if state.depth == state.parts or (state.may_be_empty and low <= 0 <= high):
                return FOUND
        elif state.depth < state.parts:
            child[LISTED] = _filter(lists[depth], lists[depth + 1], place + 1, level[LISTED], mask, low, high)
            state.work += level[LISTED] - place
    return PAUSED


@inlined
def _possible_sums(level: Ints, state: CoverState, parts_left: int) -> tuple[int, int]:
    """The least and the greatest sum that each of the parts left can have. They cross if there is none."""
    high = min(state.high, level[LEAST] + state.spread)
    if level[LEAST] < state.low or level[GREATEST] > high:
        return 1, 0  # the parts so far are already outside the window
    low = max(state.low, level[GREATEST] - state.spread)
    if parts_left == 0 or max(abs(low), abs(high)) > _LARGEST_PRODUCT // parts_left:
        return low, high

    # Each part has what the others leave of the rest.
    others = parts_left - 1
    return max(low, level[REST] - others * high), min(high, level[REST] - others * low)


@inlined
def _filter(source: Ints, target: Ints, start: int, end: int, taken: int, low: int, high: int) -> int:
    """Copy the subsets of a stretch that miss `taken` and weigh from `low` to `high`; return how many."""
    count = 0
    for place in range(start, end):
        # Branch-free on purpose: every subset is written, and the next overwrites one that fails.
        mask = source[MASKS, at(place)]
        weight = source[SUMS, at(place)]
        target[MASKS, at(count)] = mask
        target[SUMS, at(count)] = weight
        count += ((mask & taken) == 0) & (low <= weight) & (weight <= high)
    return count
