"""Good splits: longest first, then pairs of parts dealt again. None of this proves anything."""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from tupik.model.arrays import Ints, integer_array
from tupik.runtime.watch import Watch
from tupik.solvers.partition import balancing_kernel as k
from tupik.solvers.partition.teams import LARGEST, SMALLEST, Splits, Teams
from tupik.solvers.sums import quick

FIRST_TURN = 1 << 18
_LONGEST_TURN = 1 << 24
FEWEST_TO_LEVEL = 10  # groups a part
_CORES = 20, 36


def first_split(splits: Splits) -> None:
    """Give each group, the hardest to place first, to the lightest part that may take it."""
    teams, sets, used = splits.teams, defaultdict(list), set[tuple[int, int]]()
    for place, own in enumerate(teams.apart):
        for group in own:
            sets[group].append(place)
    weights, sizes, homes = (
        teams.weights.tolist(),
        teams.sizes.tolist(),
        np.zeros(len(teams.weights), np.int64),
    )
    is_even = teams.most < sum(sizes)
    order = (
        range(len(weights))
        if teams.is_free
        else sorted(
            range(len(weights)), key=lambda group: (-len(sets.get(group, ())), -sizes[group] * is_even)
        )
    )
    heap = [(0, 0, part) for part in range(teams.parts)]
    for group in order:
        barred = []
        while heap and group in sets and any((own, heap[0][2]) in used for own in sets[group]):
            barred.append(heapq.heappop(heap))
        if not heap:
            return
        size, load, homes[group] = _, _, part = heap[0]
        heapq.heapreplace(heap, (size + sizes[group] * is_even, load + weights[group], part))
        used.update((own, part) for own in sets.get(group, ()))
        for entry in barred:
            heapq.heappush(heap, entry)
    splits.offer(homes)


def turns(splits: Splits, watch: Watch) -> Iterator[int]:
    """Improve for ever, once there is a split. Yields the work of each turn."""
    teams, turn, core = splits.teams, FIRST_TURN, _CORES[0]
    while splits.homes is None:
        yield turn
    rough, random = teams.rough(), np.random.default_rng(0)
    dealing = k.dealing_of(rough, splits.homes, teams.parts, len(teams.apart), watch)
    state = k.DealState.of(fewest=teams.fewest, most=teams.most, record=1 << 62, seed=1)
    state.by_largest, state.by_smallest = int(teams.objective != SMALLEST), int(teams.objective != LARGEST)
    while True:
        state.work_limit, state.enough = state.work + turn, splits.bound >> teams.shift
        watch.drive(k.deal, rough, dealing, state, after=lambda: splits.offer(dealing.best))
        if not splits.proved and len(teams.weights) >= FEWEST_TO_LEVEL * teams.parts:
            splits.offer(_levelled(teams, splits.homes, rough.starts, core, random, watch))
            core, work = min(core + 2, _CORES[1]), teams.parts << core // 2 + 6
            yield work
        splits.work += turn >> 10
        yield turn
        turn = min(2 * turn, _LONGEST_TURN)


def _levelled(
    teams: Teams, homes: Ints, starts: Ints, core: int, random: np.random.Generator, watch: Watch
) -> Ints:
    """Bring one part after another to the mean of those left, by a subset sum of moves to and from the
    next.
    """
    homes, sums, weights = homes.copy(), teams.sums(homes).tolist(), teams.weights
    members, movable = teams.members(homes), np.diff(starts) == 0
    movable &= teams.sizes == 1 if teams.most < teams.sizes.sum() else True
    parts = [part for part in random.permutation(teams.parts).tolist() if len(members[part]) > 1]
    left = sum(sums[part] for part in parts)
    for place, (part, other) in enumerate(pairwise(parts)):
        watch.check()
        own, others = (np.sort(groups[movable[groups]]) for groups in (members[part], members[other]))
        if teams.most < teams.sizes.sum():
            own, others = own[: len(others)], random.permutation(others)[: len(own)]
            moves, gains = np.column_stack((own, others)), weights[others] - weights[own]
        else:
            moves, gains = (
                np.concatenate((own, others))[:, None],
                np.concatenate((-weights[own], weights[others])),
            )
        moves, gains = moves[gains != 0], gains[gains != 0]
        room = left // (len(parts) - place) - sums[part] - int(gains[gains < 0].sum())
        made = quick.fill(integer_array(np.abs(gains)), room, core, watch) != (gains < 0)
        homes[moves[made]] = part + other - homes[moves[made]]
        both, gain = np.concatenate((members[part], members[other])), int(gains[made].sum())
        members[other], sums[other], left = (
            both[homes[both] == other],
            sums[other] - gain,
            left - sums[part] - gain,
        )
    return homes
