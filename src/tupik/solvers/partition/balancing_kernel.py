"""The inner loop of balancing: a few groups from an extreme part and another are dealt again in the best way.

Each part keeps its groups in a queue, so that all get their turn. When nothing has improved for a while,
two parts are dealt unevenly on purpose.
"""

from typing import NamedTuple

from tupik.model.arrays import Flags2D, Ints, Ints2D
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import DONE, PAUSED, SPENT
from tupik.runtime.primitives import at, inlined, lowest_bit, random_below
from tupik.runtime.state import State
from tupik.solvers.partition.teams import RoughTeams

# The columns of `Dealing.parts`.
SUM = 0  # the part's weight
SIZE = 1  # its members
HEAD = 2  # the first group in its queue, or `NO_GROUP`
TAIL = 3  # the last, if there is any
PART_COLUMNS = 4

NO_GROUP = -1

FAR = 1 << 62
"""Beyond any score, and any difference of two sums."""

DRAWN = 5
"""The groups that are drawn from each of two parts. One more would give four times the deals to try."""

MOST_DRAWN = 8
"""A mix forbids most deals, so there the hands grow from turn to turn, up to so many groups a part."""

# After so many deals without a gain, one is made uneven. Sooner would undo more, and later would idle more.
_PATIENCE = 10
_PATIENCE_A_PART = 4

_MOST_HALVINGS = 4
"""An uneven deal leans by a group's weight, halved up to so many times: some upsets are large, some small."""

_DEAL_WORK = 40  # the charge for a deal, besides the parts and the ways that it looks at


class Dealing(NamedTuple):
    """The split that is being improved."""

    parts: Ints2D
    """A row for each part: `SUM`, `SIZE`, `HEAD` and `TAIL`."""
    following: Ints
    """For each group, the next in its part's queue, or `NO_GROUP`."""
    homes: Ints
    best_homes: Ints
    """The split whose score is the state's `record`."""
    hand: Ints
    """Scratch: the groups that have been drawn, and are in no part."""
    holds_set: Flags2D
    """For each set that is kept apart, the parts that hold one of it."""
    label_counts: Ints2D
    """For each label, its members in each part. A group in the hand counts where the deal would put it."""


class DealState(State):
    # The limits on a part's members.
    fewest: int
    most: int
    # Which of the extreme sums are in the score. The spread has both.
    scores_largest: int
    scores_smallest: int
    drawn: int
    """The groups to draw from each part."""
    record: int
    """The least score so far, in rough weights."""
    enough: int
    """A bound on that score: a record that meets it ends the search."""
    idle: int
    """Deals since one brought its two parts nearer, or was made uneven."""
    seed: int
    """The state of `random_below`."""
    work: int
    work_limit: int
    """The `work` at which this turn ends."""


@kernel
def deal(rough: RoughTeams, dealing: Dealing, state: DealState, budget: int) -> int:
    """Deal pairs of parts again, and keep the best split.

    Returns DONE when the record is low enough, SPENT or PAUSED.
    """
    parts = dealing.parts
    pause = state.work + budget
    while state.work < pause:
        # The scan for the extreme parts starts anywhere, so that it is not always the same that wins a tie.
        any_part = random_below(state, len(parts))
        heaviest = lightest = any_part
        for step in range(len(parts)):
            # Branch-free on purpose, the wrap round the end included.
            part = any_part + step - len(parts) * (any_part + step >= len(parts))
            heaviest = part if parts[at(part), SUM] > parts[at(heaviest), SUM] else heaviest
            lightest = part if parts[at(part), SUM] < parts[at(lightest), SUM] else lightest

        # A deal can make the split worse, so the best is copied aside.
        score = 0
        if state.scores_largest:
            score += parts[heaviest, SUM]
        if state.scores_smallest:
            score -= parts[lightest, SUM]
        if score < state.record:
            state.record = score
            state.work += len(dealing.homes) >> 2
            for group in range(len(dealing.homes)):
                dealing.best_homes[group] = dealing.homes[group]
        if state.record <= state.enough:
            state.work = max(state.work, state.work_limit)
            return DONE
        if state.work >= state.work_limit:
            return SPENT

        # Only the extreme parts set the score, but a deal between two others gives them new partners.
        choice = random_below(state, 3)
        if choice == 0:
            part = heaviest
        elif choice == 1:
            part = lightest
        else:
            part = any_part
        lean = 0
        if state.idle > _PATIENCE + _PATIENCE_A_PART * len(parts):
            any_weight = rough.weights[random_below(state, len(dealing.homes))]
            lean = any_weight >> random_below(state, _MOST_HALVINGS + 1)
            state.idle = 0
        other = (part + 1 + random_below(state, len(parts) - 1)) % len(parts)

        gap_before = abs(parts[part, SUM] - parts[other, SUM])
        _deal_pair(rough, dealing, state, part, other, lean)
        gap = abs(parts[part, SUM] - parts[other, SUM])
        state.idle = 0 if gap < gap_before else state.idle + 1
        state.work += _DEAL_WORK + len(parts)
    return PAUSED


@inlined
def _deal_pair(
    rough: RoughTeams, dealing: Dealing, state: DealState, part: int, other: int, lean: int
) -> None:
    """Draw from both parts, and deal so that `part` outweighs `other` by as near to `lean` as is allowed.

    A deal is a mask of the hand, in which a set bit gives a group to `part`.
    """
    parts = dealing.parts
    hand = dealing.hand
    from_part = _draw(rough, dealing, part, 0, state.drawn)
    in_hand = _draw(rough, dealing, other, from_part, state.drawn)

    # The first deal gives the whole hand to `other`. `miss` is how far the difference is from `lean`.
    mask = 0
    miss = parts[part, SUM] - parts[other, SUM] - lean
    size = parts[part, SIZE]
    joint_size = parts[part, SIZE] + parts[other, SIZE]
    for place in range(in_hand):
        miss -= rough.weights[hand[place]]
        joint_size += rough.sizes[hand[place]]

    # The sizes of `part` that leave both parts within their limits.
    fewest = max(state.fewest, joint_size - state.most)
    most = min(state.most, joint_size - state.fewest)

    # The mix held before the draw, so only the labels in the hand can be uneven.
    is_mixed = len(rough.labels) > 0 and in_hand > 0
    uneven = 0
    if is_mixed:
        for place in range(from_part):
            uneven += _shift_labels(rough, dealing, hand[place], part, other, -1)

    chosen = (1 << from_part) - 1  # as they were
    least_miss = FAR
    ties = 0
    for step in range(1, (1 << in_hand) + 1):
        is_contender = abs(miss) <= least_miss and fewest <= size <= most
        if is_contender and uneven == 0 and _keeps_apart(rough, dealing, in_hand, mask, part, other):
            # Equal deals have equal chances, so the split keeps moving even where it cannot improve.
            ties = ties + 1 if abs(miss) == least_miss else 1
            least_miss = abs(miss)
            if random_below(state, ties) == 0:
                chosen = mask

        # In Gray code the next deal moves one group. The move after the last is idle, but stays in the hand.
        place = min(lowest_bit(step), max(in_hand - 1, 0))
        mask ^= 1 << place
        sign = 2 * (mask >> place & 1) - 1  # branch-free on purpose: 1 if it moves to `part`, else -1
        miss += 2 * sign * rough.weights[at(hand[at(place)])]
        size += sign * rough.sizes[at(hand[at(place)])]
        if is_mixed:
            uneven += _shift_labels(rough, dealing, hand[at(place)], part, other, sign)

    for place in range(in_hand):
        if is_mixed and (mask ^ chosen) >> place & 1:
            _shift_labels(rough, dealing, hand[place], part, other, 2 * (chosen >> place & 1) - 1)
        _put(rough, dealing, hand[place], part if chosen >> place & 1 else other)
    state.work += 1 << in_hand


@inlined
def _shift_labels(rough: RoughTeams, dealing: Dealing, group: int, part: int, other: int, sign: int) -> int:
    """Count the group's labels from `other` to `part` if `sign` is 1, and back if that is -1.

    Returns how many more labels are then uneven between the two. They share what they did before, so a label
    that is even between them is even among all the parts.
    """
    counts = dealing.label_counts
    change = 0
    for entry in range(rough.first_label[at(group)], rough.first_label[at(group + 1)]):
        label = at(rough.labels[at(entry)])
        lead = counts[label, at(part)] - counts[label, at(other)]
        change += int(abs(lead + 2 * sign) > 1) - int(abs(lead) > 1)
        counts[label, at(part)] += sign
        counts[label, at(other)] -= sign
    return change


@inlined
def _draw(rough: RoughTeams, dealing: Dealing, part: int, in_hand: int, drawn: int) -> int:
    """Move groups from the front of a part's queue into the hand; return how many that then holds."""
    row = dealing.parts[part]
    end = in_hand + drawn
    while in_hand < end and row[HEAD] != NO_GROUP:
        group = row[HEAD]
        row[HEAD] = dealing.following[group]
        dealing.hand[in_hand] = group
        in_hand += 1
        _tally(rough, dealing, group, part, -1)
    return in_hand


@inlined
def _put(rough: RoughTeams, dealing: Dealing, group: int, part: int) -> None:
    """Put a group at the back of a part's queue."""
    row = dealing.parts[part]
    if row[HEAD] == NO_GROUP:
        row[HEAD] = group
    else:
        dealing.following[row[TAIL]] = group
    row[TAIL] = group
    dealing.following[group] = NO_GROUP
    dealing.homes[group] = part
    _tally(rough, dealing, group, part, 1)


@inlined
def _tally(rough: RoughTeams, dealing: Dealing, group: int, part: int, sign: int) -> None:
    """Count the group into the part if `sign` is 1, and out of it if that is -1."""
    dealing.parts[part, SUM] += sign * rough.weights[group]
    dealing.parts[part, SIZE] += sign * rough.sizes[group]
    for entry in range(rough.first_set[group], rough.first_set[group + 1]):
        dealing.holds_set[rough.sets[entry], part] = sign > 0


@inlined
def _keeps_apart(rough: RoughTeams, dealing: Dealing, in_hand: int, mask: int, part: int, other: int) -> bool:
    """Whether a deal leaves both parts with one group at most from each set."""
    if len(rough.sets) == 0:
        return True
    for place in range(in_hand):
        group = dealing.hand[place]
        side = mask >> place & 1
        home = part if side else other
        for entry in range(rough.first_set[group], rough.first_set[group + 1]):
            # A rival may have stayed in that part, or be dealt to it from the hand.
            if dealing.holds_set[rough.sets[entry], home]:
                return False
            for earlier in range(place):
                dealt = dealing.hand[earlier]
                for dealt_entry in range(rough.first_set[dealt], rough.first_set[dealt + 1]):
                    if rough.sets[dealt_entry] == rough.sets[entry] and (mask >> earlier & 1) == side:
                        return False
    return True
