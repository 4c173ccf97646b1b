"""Few numbers a part: list the subsets whose sums a good split can have, and cover the groups with them.

The window of sums starts narrow and widens, so the first that holds a split is not much wider than the best
split needs (Schreiber, Korf and Moffitt's cached iterative weakening, 2018). A subset is joined from two
*halves*: one of the groups at even places, and one of those at odd places. The loop is in `covering_kernel`.
"""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.outcomes import DONE, FOUND
from tupik.runtime.watch import Watch
from tupik.solvers.partition.covering_kernel import (
    CHOSEN,
    FAR,
    GREATEST,
    LEAST,
    LEVEL_COLUMNS,
    LIST_ROWS,
    LISTED,
    MASKS,
    REST,
    SUMS,
    UNCOVERED,
    CoverState,
    explore,
)
from tupik.solvers.partition.teams import Splits, Teams

MOST_GROUPS = 62
"""Subsets are bits of a word."""

FIRST_SUBSETS = 200
"""About how many the first window holds. A narrow window is quick to search, but may hold no split."""

_GROWTH_PERCENT = 150
"""Each window's subsets, of the last's. Slow growth repeats more search, and fast growth overshoots more."""

_TOLERANCE = 1.3
"""A window may hold so many times the subsets wanted. A closer fit would take more passes over the halves."""

# With more subsets than these, in a window or in a half, the engine drops out rather than take the memory.
_MOST_SUBSETS = 1 << 22
_MOST_IN_HALF = 1 << 23
_BYTES_A_SUBSET = 100

_TURN = 1 << 22
"""The work of a turn. A longer one costs less Python, and keeps the other engines waiting."""

# What is charged as work outside the kernel, by which the engines share their turns.
_LISTING_WORK = 20  # for each subset of a half, each time that it grows
_FITTING_WORK = 40  # for each subset of the left half, each time that a window is chosen
_CALL_WORK = 5000  # for the Python around each turn

_WORK_A_NODE = 256
"""So much of the kernel's work counts as one in the result's `work`."""


class Subsets(NamedTuple):
    """Subsets of the groups: each one's rough weight, its groups as bits, and its members."""

    sums: Ints
    masks: Ints
    sizes: Ints

    def only(self, kept: Ints) -> "Subsets":
        """Those at these positions, or with these flags."""
        return Subsets(self.sums[kept], self.masks[kept], self.sizes[kept])


class _Partners(NamedTuple):
    """For each subset of the left half, the stretch of the right half that brings it within a window."""

    firsts: Ints
    ends: Ints
    total: int
    """The length of all the stretches together."""


def turns(splits: Splits, watch: Watch) -> Iterator[int]:
    """Prove the optimum, unless the subsets are too many. Yields the work of each turn."""
    teams = splits.teams
    left = yield from _half(splits, 0, watch)
    if left is None:
        return
    right = yield from _half(splits, 1, watch)
    if right is None:
        return

    wanted = FIRST_SUBSETS
    while not splits.proved and wanted <= _MOST_SUBSETS:
        score, partners = _widest(splits, left, right, wanted)
        yield _FITTING_WORK * len(left.sums)
        if partners.total > _MOST_SUBSETS or not watch.affords(_BYTES_A_SUBSET * partners.total):
            return
        subsets = _joined(left, right, partners)
        subsets = _allowed(_filled(subsets, teams), teams)
        yield from _cover(subsets, score, splits, watch)
        splits.tighten(score + 1)
        wanted = max(wanted, partners.total) * _GROWTH_PERCENT // 100


def _half(splits: Splits, first_group: int, watch: Watch) -> Generator[int, None, Subsets | None]:
    """The subsets of every second group that can be in a part of a better split, by rising sum.

    Yields the work of each step, and returns None if they are too many.
    """
    teams = splits.teams
    weights = teams.rough().weights
    # Negative groups can bring a heavier subset back into the window.
    heaviest = splits.window(splits.score - 1).high - int(weights[weights < 0].sum())
    half = Subsets(*np.zeros((3, 1), np.int64))  # the empty one alone
    for group in range(first_group, len(weights), 2):
        grown = Subsets(
            sums=half.sums + weights[group],
            masks=half.masks | (1 << group),
            sizes=half.sizes + teams.sizes[group],
        )
        grown = _allowed(grown.only(grown.sums <= heaviest), teams)
        count = len(half.sums) + len(grown.sums)
        if count > _MOST_IN_HALF or not watch.affords(_BYTES_A_SUBSET * count):
            return None
        half = Subsets(*map(np.concatenate, zip(half, grown, strict=True)))
        half = half.only(half.sums.argsort(kind="stable"))
        yield _LISTING_WORK * count
    return half


def _allowed(subsets: Subsets, teams: Teams) -> Subsets:
    """Those without too many members, in all or of a label, and without two groups that must be apart."""
    kept = subsets.sizes <= teams.most
    for rivals in teams.apart:
        rival_bits = sum(1 << group for group in rivals)
        kept &= np.bitwise_count(subsets.masks & rival_bits) <= 1
    for bearers in teams.mix:
        kept &= _label_counts(subsets, bearers) <= -(-len(bearers) // teams.parts)
    return subsets if kept.all() else subsets.only(kept)


def _filled(subsets: Subsets, teams: Teams) -> Subsets:
    """Those with enough members, in all and of each label."""
    subsets = subsets.only(subsets.sizes >= teams.fewest)
    for bearers in teams.mix:
        subsets = subsets.only(_label_counts(subsets, bearers) >= len(bearers) // teams.parts)
    return subsets


def _label_counts(subsets: Subsets, bearers: Ints) -> Ints:
    """How many members of each subset have a label."""
    in_group = np.bincount(bearers)
    counts = np.zeros(len(subsets.masks), np.int64)
    for amount in set(in_group.tolist()) - {0}:
        bits = sum(1 << group for group in np.flatnonzero(in_group == amount).tolist())
        counts += np.int64(amount) * np.bitwise_count(subsets.masks & bits)
    return counts


def _widest(splits: Splits, left: Subsets, right: Subsets, wanted: int) -> tuple[int, _Partners]:
    """A score whose window has about so many subsets, or fewer; and the halves that make them."""
    falling_sums = left.sums[::-1]  # so that the sums that are searched for rise
    score = splits.score - 1
    while True:
        window = splits.window(score)
        firsts = right.sums.searchsorted(window.low - falling_sums)[::-1]
        ends = right.sums.searchsorted(window.high - falling_sums, "right")[::-1]
        ends = np.maximum(ends, firsts)
        count = int((ends - firsts).sum())
        if count <= _TOLERANCE * wanted or score <= splits.bound:
            return score, _Partners(firsts, ends, count)
        # Guess that the count is in proportion to the score's height above the bound.
        score = splits.bound + (score - splits.bound) * wanted // count


def _joined(left: Subsets, right: Subsets, partners: _Partners) -> Subsets:
    """Each subset of the left half with each of its partners."""
    lengths = partners.ends - partners.firsts
    lefts = np.repeat(np.arange(len(lengths)), lengths)
    # The stretches are laid end to end, so a place in the result is at a fixed offset from its partner.
    offsets = partners.ends - np.cumsum(lengths)
    rights = np.arange(partners.total) + offsets[lefts]
    return Subsets(
        sums=left.sums[lefts] + right.sums[rights],
        masks=left.masks[lefts] | right.masks[rights],
        sizes=left.sizes[lefts] + right.sizes[rights],
    )


def _cover(subsets: Subsets, score: int, splits: Splits, watch: Watch) -> Iterator[int]:
    """Offer the best split of this score or less. Yields the work of each turn."""
    teams = splits.teams
    lists, levels = _at_root(subsets, teams, watch)
    may_be_empty = teams.fewest == 0 and all(len(bearers) < teams.parts for bearers in teams.mix)
    state = CoverState.of(parts=teams.parts, twins=_twins(teams), may_be_empty=may_be_empty, work_limit=_TURN)
    while not splits.proved:
        state.low, state.high, state.spread = splits.window(min(score, splits.score - 1))
        state.work = 0
        outcome = watch.drive(explore, lists, levels, state)
        splits.work += state.work // _WORK_A_NODE
        if outcome == DONE:
            return
        if outcome == FOUND:
            groups = np.arange(len(teams.weights))
            is_in_part = (levels[: state.depth, CHOSEN] >> groups[:, None]) & 1
            splits.offer(is_in_part.argmax(axis=1))
        yield state.work + _CALL_WORK


def _at_root(subsets: Subsets, teams: Teams, watch: Watch) -> tuple[Ints, Ints]:
    """The kernel's `lists` and `levels`, with no part chosen."""
    weights = teams.rough().weights
    depths = min(teams.parts, len(weights)) + 1

    subsets = subsets.only(subsets.masks != 0)
    first_groups = subsets.masks & -subsets.masks
    subsets = subsets.only(np.argsort(first_groups, kind="stable"))
    lists = watch.empty((depths, LIST_ROWS, len(subsets.sums)))
    lists[0, MASKS] = subsets.masks
    lists[0, SUMS] = subsets.sums

    levels = np.zeros((depths, LEVEL_COLUMNS), np.int64)
    levels[0, UNCOVERED] = (1 << len(weights)) - 1
    levels[0, REST] = weights.sum()
    levels[0, LEAST] = FAR
    levels[0, GREATEST] = -FAR
    levels[0, LISTED] = len(subsets.sums)
    return lists, levels


def _twins(teams: Teams) -> int:
    """The groups that are just like the one before, as bits. A group in a set is like no other."""
    in_sets = {group for rivals in teams.apart for group in rivals}
    is_like_next = teams.twins()[1:]
    twins = 0
    for group in np.flatnonzero(is_like_next).tolist():
        if group not in in_sets and group + 1 not in in_sets:
            twins |= 1 << (group + 1)
    return twins
