"""The inner loop of assigning: a depth-first search over each group's part.

A branch ends when a part must pass the window, or what is left cannot bring all parts up to it. Parts that
are alike so far are interchangeable, so only the first is tried. With a mix, a group also goes in no earlier
part than its twin before it. Both hold of the split that comes first among its equals, so that one is met.
"""

from typing import NamedTuple

from tupik.model.arrays import Flags, Flags2D, Ints, Ints2D
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import DONE, FOUND, PAUSED, SPENT
from tupik.runtime.primitives import at, inlined
from tupik.runtime.state import State
from tupik.solvers.partition.teams import RoughTeams

UNPLACED = -1
"""The home of a group that is in no part. It comes just before the first part to try."""

# What is charged as work for each move, by which the engines share their turns.
_MOVE_WORK = 8
_PART_WORK = 2  # and this for each part


class Remainders(NamedTuple):
    """Totals of the groups from each on."""

    gains: Ints
    """Of their positive weights."""
    losses: Ints
    """Of their negative weights."""
    members: Ints


class Assignment(NamedTuple):
    """A split of the first so many groups."""

    homes: Ints
    """Each group's part, or `UNPLACED`."""
    sums: Ints
    """Each part's weight."""
    sizes: Ints
    """Each part's members."""
    holds_set: Flags2D
    """For each set that is kept apart, the parts that hold one of it."""


class Quotas(NamedTuple):
    """The mix. Each part ends with a label's floor, or with one of its extras besides.

    So if no part takes more than that, and no more extras are taken than there are, none can end short.
    """

    floors: Ints
    extras: Ints
    """For each label, those that no part has taken yet."""
    counts: Ints2D
    """For each label, its members in each part."""
    is_twin: Flags
    """Whether each group is just like the one before."""


class AssignState(State):
    # The `Window` of a better split.
    low: int
    high: int
    spread: int
    # The limits on a part's members.
    fewest: int
    most: int
    sizes_matter: int
    """Whether two parts need equal sizes, besides equal sums, to be alike."""
    only_empty_are_alike: int
    """Whether a part with any member is unlike every other."""
    is_mixed: int
    """Whether there are `Quotas`."""
    bounds_each_part: int
    """Whether to use `_is_within_reach`."""
    group: int
    """The group to move next; -1 when the search is exhausted."""
    work: int
    work_limit: int
    """This turn ends when `work` passes it."""


@kernel
def explore(
    rough: RoughTeams,
    remainders: Remainders,
    assignment: Assignment,
    quotas: Quotas,
    state: AssignState,
    budget: int,
) -> int:
    """Search for a split within the window.

    Returns FOUND when `assignment.homes` is one, DONE when there is no other, SPENT or PAUSED.
    """
    pause = state.work + budget
    parts = len(assignment.sums)
    while state.work < pause:
        group = state.group
        if group < 0:
            return DONE
        if state.work > state.work_limit:
            return SPENT
        state.work += _MOVE_WORK + _PART_WORK * parts

        # A group's home is also its place in the search: it moves on to the next part that may take it.
        part = assignment.homes[group]
        if part != UNPLACED:
            _tally(rough, assignment, group, part, -1)
            if state.is_mixed:
                _tally_labels(rough, quotas, group, part, -1)
        part += 1
        if state.is_mixed and quotas.is_twin[group]:
            part = max(part, assignment.homes[group - 1])
        while part < parts and not _may_take(rough, remainders, assignment, quotas, state, group, part):
            part += 1
        if part == parts:
            assignment.homes[group] = UNPLACED
            state.group = group - 1
            continue
        assignment.homes[group] = part
        _tally(rough, assignment, group, part, 1)

        # Unless the search goes down from here, the same group moves again.
        if state.is_mixed and not _tally_labels(rough, quotas, group, part, 1):
            continue
        if state.bounds_each_part and not _is_within_reach(remainders, assignment, state, group + 1):
            continue
        if _is_hopeful(remainders, assignment, state, group + 1):
            if group + 1 == len(assignment.homes):
                return FOUND
            state.group += 1
    return PAUSED


@inlined
def _may_take(
    rough: RoughTeams,
    remainders: Remainders,
    assignment: Assignment,
    quotas: Quotas,
    state: AssignState,
    group: int,
    part: int,
) -> bool:
    """Whether the window and the rules let the part take the group, and no earlier part is like it."""
    sums = assignment.sums
    sizes = assignment.sizes
    least_final_sum = sums[part] + rough.weights[group] + remainders.losses[group + 1]
    if least_final_sum > state.high or sizes[part] + rough.sizes[group] > state.most:
        return False
    for entry in range(rough.first_set[group], rough.first_set[group + 1]):
        if assignment.holds_set[rough.sets[entry], part]:
            return False

    if state.only_empty_are_alike and sizes[part] > 0:
        return True
    state.work += part
    for earlier in range(part):
        is_alike = sums[earlier] == sums[part] and (sizes[earlier] == sizes[part] or not state.sizes_matter)
        if is_alike and (not state.is_mixed or _have_same_labels(quotas, earlier, part)):
            return False
    return True


@inlined
def _have_same_labels(quotas: Quotas, part: int, other: int) -> bool:
    for label in range(len(quotas.floors)):
        if quotas.counts[label, part] != quotas.counts[label, other]:
            return False
    return True


@inlined
def _tally_labels(rough: RoughTeams, quotas: Quotas, group: int, part: int, sign: int) -> bool:
    """`_tally` for the group's labels. Returns whether each can then still be shared out evenly."""
    is_even = True
    for entry in range(rough.first_label[group], rough.first_label[group + 1]):
        label = rough.labels[entry]
        excess_before = max(quotas.counts[label, part] - quotas.floors[label], 0)
        quotas.counts[label, part] += sign
        excess = max(quotas.counts[label, part] - quotas.floors[label], 0)
        quotas.extras[label] -= excess - excess_before
        if excess > 1 or quotas.extras[label] < 0:
            is_even = False
    return is_even


@inlined
def _is_within_reach(
    remainders: Remainders, assignment: Assignment, state: AssignState, next_group: int
) -> bool:
    """Whether each part can end in the window, filled with the lightest groups left or with the heaviest.

    This needs groups of one member and no negative weight, so that the heaviest come first.
    """
    gains = remainders.gains
    groups = len(assignment.homes)
    largest = state.low
    smallest = state.high
    for part in range(len(assignment.sums)):
        needed = max(state.fewest - assignment.sizes[part], 0)
        room = state.most - assignment.sizes[part]
        lightest = gains[max(groups - needed, next_group)]
        heaviest = gains[next_group] - gains[min(next_group + room, groups)]
        largest = max(largest, assignment.sums[part] + lightest)
        smallest = min(smallest, assignment.sums[part] + heaviest)
    return bool(largest <= state.high and smallest >= state.low and largest - smallest <= state.spread)


@inlined
def _tally(rough: RoughTeams, assignment: Assignment, group: int, part: int, sign: int) -> None:
    """Count the group into the part if `sign` is 1, and out of it if that is -1."""
    assignment.sums[at(part)] += sign * rough.weights[at(group)]
    assignment.sizes[at(part)] += sign * rough.sizes[at(group)]
    for entry in range(rough.first_set[group], rough.first_set[group + 1]):
        assignment.holds_set[rough.sets[entry], part] = sign > 0


@inlined
def _is_hopeful(remainders: Remainders, assignment: Assignment, state: AssignState, next_group: int) -> bool:
    """Whether the groups from `next_group` on can bring every part up to the window and to its size."""
    sums = assignment.sums

    # The largest sum ends no lower than this, and every other must come within the spread of it.
    largest = sums[0]
    for part in range(len(sums)):
        largest = max(largest, sums[part])
    largest += remainders.losses[next_group]
    low = max(state.low, largest - state.spread)

    spare_weight = remainders.gains[next_group]
    spare_members = remainders.members[next_group]
    for part in range(len(sums)):
        shortfall = max(low - sums[part], 0)
        spare_weight = max(spare_weight - shortfall, -1)  # so that many shortfalls cannot overflow
        spare_members -= max(state.fewest - assignment.sizes[part], 0)
    return bool(spare_weight >= 0 and spare_members >= 0 and largest <= state.high)
