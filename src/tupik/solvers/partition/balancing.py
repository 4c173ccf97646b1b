"""Good splits: longest first, then pairs of parts dealt again. None of this proves anything.

The loop of dealing is in `balancing_kernel`.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from tupik.model.arrays import Ints, integer_array
from tupik.runtime.watch import Watch
from tupik.solvers.partition.balancing_kernel import (
    DRAWN,
    FAR,
    HEAD,
    MOST_DRAWN,
    NO_GROUP,
    PART_COLUMNS,
    SIZE,
    SUM,
    TAIL,
    Dealing,
    DealState,
    deal,
)
from tupik.solvers.partition.teams import LARGEST, SMALLEST, RoughTeams, Splits, Teams
from tupik.solvers.sums import quick

# Turns double in work. Short ones let the quickest engine end an easy search, and long ones cost less Python.
FIRST_TURN = 1 << 18
_LONGEST_TURN = 1 << 24

FEWEST_TO_LEVEL = 10
"""Levelling needs so many groups a part. With fewer, a deal already draws most of what two parts hold."""

# Levelling solves subset sums on a core of so many moves. Two more come nearer, for twice the work.
_FIRST_CORE = 20
_CORE_GROWTH = 2
_LARGEST_CORE = 36

_HALF_SUM_WORK = 64
"""The charge for levelling a part, for each subset of half its core."""

_WORK_A_NODE = 1024
"""So much of the kernel's work counts as one in the result's `work`."""

_MOST_FAILURES_CHARGED = 8


def first_split(splits: Splits) -> None:
    """Give each group, the hardest to place first, to the lightest part that may take it.

    If sizes are limited, the parts with the fewest members come first. This may find no allowed split.
    """
    teams = splits.teams
    weights = teams.weights.tolist()
    sizes = teams.sizes.tolist()
    if teams.most >= sum(sizes):
        sizes = [0] * len(sizes)  # no part can have too many, so members are not counted
    sets_of = defaultdict(list)
    for number, rivals in enumerate(teams.apart):
        for group in rivals:
            sets_of[group].append(number)
    order = list(range(len(weights)))
    if not teams.is_free:
        order.sort(key=lambda group: (-len(sets_of.get(group, ())), -sizes[group]))

    homes = np.zeros(len(weights), np.int64)
    heap = [(0, 0, part) for part in range(teams.parts)]  # each part's size, weight and number
    held: set[tuple[int, int]] = set()  # a set, and a part that holds one of it
    for group in order:
        sets = sets_of.get(group, ())
        barred = []
        while heap and sets and any((number, heap[0][2]) in held for number in sets):
            barred.append(heapq.heappop(heap))
        if not heap:
            return
        size, weight, part = heap[0]
        homes[group] = part
        heapq.heapreplace(heap, (size + sizes[group], weight + weights[group], part))
        for number in sets:
            held.add((number, part))
        for entry in barred:
            heapq.heappush(heap, entry)
    splits.offer(homes)


def turns(splits: Splits, watch: Watch) -> Iterator[int]:
    """Improve for ever, once there is a split. Yields the work of each turn."""
    teams = splits.teams
    turn = FIRST_TURN
    while splits.homes is None:
        yield turn

    rough = teams.rough()
    dealing = _dealing_of(teams, rough, splits.homes, watch)
    state = DealState.of(
        fewest=teams.fewest,
        most=teams.most,
        scores_largest=teams.objective != SMALLEST,
        scores_smallest=teams.objective != LARGEST,
        drawn=DRAWN,
        record=FAR,
        seed=1,
    )
    random = np.random.default_rng(0)
    core = _FIRST_CORE
    failures = 0
    while True:
        state.work_limit = state.work + turn
        state.enough = splits.bound >> teams.shift
        watch.drive(deal, rough, dealing, state, after=lambda: splits.offer(dealing.best_homes))
        if not splits.proved and len(teams.weights) >= FEWEST_TO_LEVEL * teams.parts:
            score = splits.score
            splits.offer(_levelled(teams, rough, splits.homes, core, random, watch))
            # The longer levelling has failed, the more it is charged: a proof is then what is lacking.
            failures = 0 if splits.score < score else min(failures + 1, _MOST_FAILURES_CHARGED)
            yield teams.parts * _HALF_SUM_WORK * 2 ** (core // 2) * (1 + failures // 2)
            core = min(core + _CORE_GROWTH, _LARGEST_CORE)
        splits.work += turn // _WORK_A_NODE
        yield turn
        turn = min(2 * turn, _LONGEST_TURN)
        if teams.mix:
            state.drawn = state.drawn + 1 if state.drawn < MOST_DRAWN else DRAWN


def _dealing_of(teams: Teams, rough: RoughTeams, homes: Ints, watch: Watch) -> Dealing:
    """A split in the kernel's form."""
    parts = np.zeros((teams.parts, PART_COLUMNS), np.int64)
    np.add.at(parts[:, SUM], homes, rough.weights)
    np.add.at(parts[:, SIZE], homes, rough.sizes)

    # Sorted by part, the groups are the queues laid end to end.
    queued = np.argsort(homes, kind="stable")
    is_tail = np.append(np.diff(homes[queued]) != 0, True)
    heads = queued[np.roll(is_tail, 1)]
    tails = queued[is_tail]
    following = np.empty(len(homes), np.int64)
    following[queued[:-1]] = queued[1:]
    following[tails] = NO_GROUP
    parts[:, HEAD] = NO_GROUP
    parts[homes[heads], HEAD] = heads
    parts[homes[tails], TAIL] = tails

    holds_set = watch.zeros((len(teams.apart), teams.parts), np.bool_)
    holds_set[rough.sets, np.repeat(homes, np.diff(rough.first_set))] = True
    label_counts = watch.zeros((len(teams.mix), teams.parts), np.int64)
    np.add.at(label_counts, (rough.labels, np.repeat(homes, np.diff(rough.first_label))), 1)
    return Dealing(
        parts=parts,
        following=following,
        homes=homes.copy(),
        best_homes=homes.copy(),
        hand=np.zeros(2 * MOST_DRAWN, np.int64),
        holds_set=holds_set,
        label_counts=label_counts,
    )


def _levelled(
    teams: Teams, rough: RoughTeams, homes: Ints, core: int, random: np.random.Generator, watch: Watch
) -> Ints:
    """The split with one part after another brought near the mean of those left.

    Each part is levelled by a subset sum of moves to and from the next. This uses the exact weights.
    """
    homes = homes.copy()
    sums = teams.sums(homes).tolist()
    groups_of = teams.members(homes)

    # No move may break a rule. So a group in a set stays put, and limited sizes allow only even swaps.
    keeps_sizes = teams.most < teams.sizes.sum()
    is_movable = np.diff(rough.first_set) == 0
    if keeps_sizes:
        is_movable &= teams.sizes == 1
    kinds = teams.kinds() if teams.mix else None  # a mix allows only swaps within a kind

    parts = [part for part in random.permutation(teams.parts).tolist() if len(groups_of[part]) > 1]
    weight_left = sum(sums[part] for part in parts)
    for levelled, (part, next_part) in enumerate(pairwise(parts)):
        watch.check()
        leaving = np.sort(groups_of[part][is_movable[groups_of[part]]])
        coming = np.sort(groups_of[next_part][is_movable[groups_of[next_part]]])
        if kinds is None:
            moves, gains = _moves(teams.weights, leaving, coming, keeps_sizes, random)
        else:
            moves, gains = _swaps_in_kind(teams.weights, leaving, random.permutation(coming), kinds)

        # Start with every losing move made. To undo one is then a gain, so all the numbers are positive.
        is_loss = gains < 0
        mean = weight_left // (len(parts) - levelled)
        room = mean - sums[part] - int(gains[is_loss].sum())
        is_made = quick.fill(integer_array(np.abs(gains)), room, core, watch) != is_loss

        moved = moves[is_made]
        homes[moved] = part + next_part - homes[moved]  # each goes to the other of the two
        gain = int(gains[is_made].sum())
        both = np.concatenate((groups_of[part], groups_of[next_part]))
        groups_of[next_part] = both[homes[both] == next_part]
        sums[next_part] -= gain
        weight_left -= sums[part] + gain
    return homes


def _swaps_in_kind(weights: Ints, leaving: Ints, coming: Ints, kinds: Ints) -> tuple[Ints, Ints]:
    """`_moves`, of which each swaps two groups of one kind."""
    waiting = defaultdict(list)
    for group in coming.tolist():
        waiting[kinds[group]].append(group)
    swaps = [(group, waiting[kinds[group]].pop()) for group in leaving.tolist() if waiting[kinds[group]]]
    moves = np.array(swaps, np.int64).reshape(-1, 2)
    gains = weights[moves[:, 1]] - weights[moves[:, 0]]
    changes_sum = gains != 0
    return moves[changes_sum], gains[changes_sum]


def _moves(
    weights: Ints, leaving: Ints, coming: Ints, keeps_sizes: bool, random: np.random.Generator
) -> tuple[Ints, Ints]:
    """The moves that change a part's sum: a row of the groups that cross in each, and what the part gains."""
    if keeps_sizes:
        swaps = min(len(leaving), len(coming))
        leaving = leaving[:swaps]
        coming = random.permutation(coming)[:swaps]
        moves = np.column_stack((leaving, coming))
        gains = weights[coming] - weights[leaving]
    else:
        moves = np.concatenate((leaving, coming))[:, None]
        gains = np.concatenate((-weights[leaving], weights[coming]))
    changes_sum = gains != 0
    return moves[changes_sum], gains[changes_sum]
