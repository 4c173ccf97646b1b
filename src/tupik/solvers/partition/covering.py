"""Few numbers a part: list the subsets whose sums a good split can have, and cover the groups with them.

The window of sums starts narrow and widens, so the first that holds a split is not much wider than the best
split needs (Schreiber, Korf and Moffitt's cached iterative weakening, 2018). Subsets are bits of a word.
"""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.watch import Watch
from tupik.solvers.partition import covering_kernel as k
from tupik.solvers.partition.teams import Splits, Teams

MOST_GROUPS = 62
FIRST_SUBSETS = 200

_MOST_SUBSETS = 1 << 22
_MOST_HALF = 1 << 23
_BYTES_EACH = 100
_TURN = 1 << 22


class Subsets(NamedTuple):
    sums: Ints
    masks: Ints
    sizes: Ints

    def only(self, kept: Ints) -> "Subsets":
        return Subsets(self.sums[kept], self.masks[kept], self.sizes[kept])


def turns(splits: Splits, watch: Watch) -> Iterator[int]:
    """Prove the optimum, unless the subsets are too many. Yields the work of each turn."""
    teams, halves = splits.teams, []
    for start in 0, 1:
        half = yield from _half(teams, start, teams.window(splits.score - 1).high, watch)
        if half is None:
            return
        halves.append(half)
    wanted = FIRST_SUBSETS
    while not splits.proved and wanted <= _MOST_SUBSETS:
        score, firsts, ends = _widest(splits, halves[0], halves[1], wanted)
        yield 40 * len(halves[0].sums)
        if (count := int((ends - firsts).sum())) > _MOST_SUBSETS or not watch.affords(_BYTES_EACH * count):
            return
        lefts = np.repeat(np.arange(len(ends)), ends - firsts)
        rights = np.arange(count) + (ends - np.cumsum(ends - firsts))[lefts]
        subsets = Subsets(*(left[lefts] + right[rights] for left, right in zip(*halves, strict=True)))
        subsets = _allowed(subsets.only(subsets.sizes >= teams.fewest), teams)
        yield from _cover(subsets, score, splits, watch)
        splits.tighten(score + 1)
        wanted = max(wanted, count) * 3 // 2


def _half(teams: Teams, start: int, high: int, watch: Watch) -> Generator[int, None, Subsets | None]:
    """The subsets of every second group that can be part of a sum up to `high`, by rising sum."""
    weights, half = teams.rough().weights, Subsets(*np.zeros((3, 1), np.int64))
    most = high - int(weights[weights < 0].sum())
    for group in range(start, len(weights), 2):
        grown = Subsets(half.sums + weights[group], half.masks | 1 << group, half.sizes + teams.sizes[group])
        grown = _allowed(grown.only(grown.sums <= most), teams)
        if (count := len(half.sums) + len(grown.sums)) > _MOST_HALF or not watch.affords(_BYTES_EACH * count):
            return None
        half = Subsets(*map(np.concatenate, zip(half, grown, strict=True)))
        half = half.only(half.sums.argsort(kind="stable"))
        yield 20 * count
    return half


def _allowed(subsets: Subsets, teams: Teams) -> Subsets:
    kept = subsets.sizes <= teams.most
    for own in teams.apart:
        kept &= np.bitwise_count(subsets.masks & sum(1 << group for group in own)) <= 1
    return subsets if kept.all() else subsets.only(kept)


def _widest(splits: Splits, left: Subsets, right: Subsets, wanted: int) -> tuple[int, Ints, Ints]:
    """A score whose window has about so many subsets; and for each left subset, its partners' stretch."""
    score = splits.score - 1
    while True:
        window = splits.teams.window(score)
        firsts = right.sums.searchsorted(window.low - left.sums[::-1])[::-1]
        ends = np.maximum(right.sums.searchsorted(window.high - left.sums[::-1], "right")[::-1], firsts)
        if (count := int((ends - firsts).sum())) <= 1.3 * wanted or score <= splits.bound:
            return score, firsts, ends
        score = splits.bound + (score - splits.bound) * wanted // count


def _cover(subsets: Subsets, score: int, splits: Splits, watch: Watch) -> Iterator[int]:
    """Offer the best split of this score or less."""
    teams, rough = splits.teams, splits.teams.rough()
    subsets = subsets.only(subsets.masks != 0)
    subsets = subsets.only(np.argsort(subsets.masks & -subsets.masks, kind="stable"))
    depths, count = min(teams.parts, len(rough.weights)) + 1, len(subsets.sums)
    lists = watch.empty((depths, 2, count))
    lists[0, 0], lists[0, 1], levels = subsets.masks, subsets.sums, np.zeros((depths, k.FIELDS), np.int64)
    state = k.CoverState.of(parts=teams.parts, twins=_twins(teams), may_be_empty=int(teams.fewest == 0))
    levels[0] = k.root((1 << len(rough.weights)) - 1, int(rough.weights.sum()), count)
    while not splits.proved:
        window = teams.window(min(score, splits.score - 1))
        (state.low, state.high, state.spread), state.work = window, 0
        outcome = watch.drive(k.explore, lists, levels, state, _TURN)
        splits.work += state.work >> 8
        if outcome == k.EXHAUSTED:
            return
        if outcome == k.FOUND:
            splits.offer(
                (levels[: state.depth, k.MASK] >> np.arange(len(rough.weights))[:, None] & 1).argmax(axis=1)
            )
        yield state.work + 5000


def _twins(teams: Teams) -> int:
    """The groups that are just like the one before."""
    bound = {group for own in teams.apart for group in own}
    alike = (teams.weights[1:] == teams.weights[:-1]) & (teams.sizes[1:] == teams.sizes[:-1])
    return sum(2 << group for group in np.flatnonzero(alike).tolist() if not bound & {group, group + 1})
