"""The load closest below a room, where loads and rooms are far too many to store.

Each kind is a grid: every sum of an outer and an inner number. The number line is cut into blocks
that hold few enough of both to stay in the cache. Within a block, the sums with one outer number are
a run of the sorted inner list, so they are written out without a heap. The load just before each
run comes along, so no pair is lost across a cut.

Only a pair closer than the best so far matters. `sieve` drops nearly all of a block's other loads and
rooms, and the few survivors are sorted.
"""

from collections.abc import Iterator
from functools import partial
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np

from tupik.model.arrays import Bigs, Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.pairs import packed
from tupik.runtime.primitives import last_within
from tupik.runtime.watch import Watch
from tupik.solvers.sums.sieve import Runs, Sieve
from tupik.solvers.sums.task import Task

BLOCK = 1 << 16
"""The most loads, and the most rooms, in a block, unless the outer lists are long. It suits the cache."""

_WIDE_BLOCK_DIVISOR = 8
"""Python integers are interpreted, so their blocks are so many times smaller: the clock is read as often."""

_LEAST_MEAN_RUN = 8
"""A full block has at least so many sums for each outer number, to repay the start of each run."""

_BATCH_SUMS = 1 << 21
"""The sums between looks at the clock. It is the same for any number of threads, and so is the search."""

_MOST_THREADS = 8
"""Each thread needs a sieve of its own."""

# The memory that a thread needs for each sum of a block.
_BYTES_A_SUM = 64
_WIDE_BYTES_A_SUM = 320

_BISECTION_STEPS = 20
"""About the steps of one search in an inner list."""


class Pair(NamedTuple):
    """A load that fits a room. Of two pairs, the lesser leaves less unused."""

    unused: int
    load: int
    room: int


class Grid(NamedTuple):
    """The sums `outer[i] + inner[j]`. The inner numbers rise strictly."""

    outer: Bigs
    inner: Bigs

    def in_cells(self, kind: np.dtype[Any]) -> "Grid":
        """The same grid, as kernels take it."""
        return Grid(packed(self.outer, kind), packed(self.inner, kind))

    def below(self, point: int, watch: Watch) -> Ints:
        """For each outer number, how many of its sums lie below `point`."""
        has_128_bits = self.inner.dtype.names is not None
        if not has_128_bits:
            return self.inner.searchsorted(point - self.outer)
        # NumPy cannot subtract such numbers, and a kernel takes one only in an array.
        point_cell = packed(np.array([point], object), self.inner.dtype)
        counts = np.empty(len(self.outer), np.int64)
        watch.call(_count_below, self, point_cell, counts, steps=_BISECTION_STEPS * len(counts))
        return counts


class _Cut(NamedTuple):
    """A point of the number line, and the loads and rooms below it: by outer number, and in all."""

    point: int
    loads: Ints
    rooms: Ints
    load_count: int
    room_count: int


class _Block(NamedTuple):
    """The stretch of the number line from one cut up to another."""

    low: _Cut
    high: _Cut

    def counts(self) -> tuple[int, int]:
        """How many loads it holds, and how many rooms."""
        return self.high.load_count - self.low.load_count, self.high.room_count - self.low.room_count


def closer_pairs(loads: Grid, rooms: Grid, task: Task) -> Iterator[Pair]:
    """Pairs that leave less unused than the task's best subset. The caller offers each to the task."""
    if len(loads.outer) == len(rooms.outer) == 1:  # two sorted lists, which need no blocks
        pair = _closest(loads.outer + loads.inner, rooms.outer + rooms.inner)
        if pair is not None and pair.unused < task.capacity - task.to_beat:
            yield pair
        return

    watch = task.watch
    kind = watch.cells_for(task.weights, task.weights)
    is_wide = kind.hasobject
    limit = _block_limit(max(len(loads.outer), len(rooms.outer)), is_wide, watch)
    sieves = _sieves(limit, len(loads.outer), kind, watch)

    # No room below the least load is of use, and no load above the greatest room.
    start = int(loads.outer.min() + loads.inner[0])
    end = int(rooms.outer.max() + rooms.inner[-1]) + 1
    loads = loads.in_cells(kind)
    rooms = rooms.in_cells(kind)
    blocks = _blocks(loads, rooms, start, end, limit, watch)

    largest_batch = 1 if is_wide else max(_BATCH_SUMS // limit, 1)
    batch_size = 1  # the first block goes alone: the gap that it leaves lets the others sift well
    while not task.done:
        batch = list(islice(blocks, batch_size))
        if not batch:
            return
        gap = task.capacity - task.to_beat
        shares = [(sieve, batch[thread :: len(sieves)]) for thread, sieve in enumerate(sieves[: len(batch)])]
        pairs_by_share = watch.map(partial(_search_share, loads, rooms, gap, watch), shares)
        task.interleaver.count(sum(sum(block.counts()) for block in batch))

        # The least pair is the same however the blocks were shared out.
        pair = min(chain.from_iterable(pairs_by_share), default=None)
        if pair is not None and pair.unused < gap:
            yield pair
        batch_size = min(2 * batch_size, largest_batch)


def _block_limit(outer_count: int, is_wide: bool, watch: Watch) -> int:
    """The most loads or rooms in a block: a power of two, so large that runs are long if memory allows."""
    # Each outer number may have a sum at the same point, and a point cannot be cut.
    least = 1 << outer_count.bit_length()
    if is_wide:
        limit = max(BLOCK // _WIDE_BLOCK_DIVISOR, least)
        bytes_a_sum = _WIDE_BYTES_A_SUM
    else:
        limit = max(BLOCK, _LEAST_MEAN_RUN * least)
        bytes_a_sum = _BYTES_A_SUM
    while limit > least and not watch.affords(bytes_a_sum * limit):
        limit //= 2
    return limit


def _sieves(limit: int, load_runs: int, kind: np.dtype[Any], watch: Watch) -> list[Sieve]:
    """A sieve for each thread, as far as memory allows."""
    sieves = [Sieve(limit, load_runs, kind, watch)]
    if kind.hasobject:  # the interpreter runs one thread at a time
        return sieves
    while len(sieves) < min(watch.threads, _MOST_THREADS) and watch.affords(_BYTES_A_SUM * limit):
        sieves.append(Sieve(limit, load_runs, kind, watch))
    return sieves


def _blocks(loads: Grid, rooms: Grid, start: int, end: int, limit: int, watch: Watch) -> Iterator[_Block]:
    """Halve the line until each piece fits. The denser half goes first: an exact hit is likelier there."""

    def cut(point: int) -> _Cut:
        lower_loads = loads.below(point, watch)
        lower_rooms = rooms.below(point, watch)
        return _Cut(
            point=point,
            loads=lower_loads,
            rooms=lower_rooms,
            load_count=int(lower_loads.sum()),
            room_count=int(lower_rooms.sum()),
        )

    pending = [_Block(cut(start), cut(end))]
    while pending:
        watch.check()
        block = pending.pop()
        load_count, room_count = block.counts()
        if room_count <= 0:
            continue
        if max(load_count, room_count) <= limit:
            yield block
        else:
            middle = cut((block.low.point + block.high.point) // 2)
            halves = _Block(block.low, middle), _Block(middle, block.high)
            pending += sorted(halves, key=lambda half: min(half.counts()))


def _search_share(
    loads: Grid, rooms: Grid, gap: int, watch: Watch, share: tuple[Sieve, list[_Block]]
) -> list[Pair]:
    """The closest pair of each block in a thread's share; it may be missed unless it is closer than `gap`."""
    sieve, blocks = share
    pairs = []
    for block in blocks:
        low, high = block
        one_load_earlier = np.maximum(low.loads - 1, 0)
        load_runs = Runs(loads.outer, loads.inner, starts=one_load_earlier, stops=high.loads)
        room_runs = Runs(rooms.outer, rooms.inner, starts=low.rooms, stops=high.rooms)
        near_loads, near_rooms = sieve.survivors(load_runs, room_runs, gap, sum(block.counts()), watch)
        near_loads.sort()
        near_rooms.sort()
        pair = _closest(near_loads, near_rooms)
        if pair is not None:
            pairs.append(pair)
    return pairs


def _closest(loads: Ints, rooms: Ints) -> Pair | None:
    """The load and room, both from sorted lists, that leave the least unused."""
    tightest_rooms = rooms.searchsorted(loads)
    fitting = tightest_rooms.searchsorted(len(rooms))  # the loads from here on exceed every room
    if fitting == 0:
        return None
    best = (rooms[tightest_rooms[:fitting]] - loads[:fitting]).argmin()
    load = int(loads[best])
    room = int(rooms[tightest_rooms[best]])
    return Pair(room - load, load, room)


@kernel
def _count_below(grid: Grid, point_cell: Bigs, counts: Ints) -> None:
    """`Grid.below` for numbers of 128 bits: a bisection of the inner list for each outer number."""
    for i in range(len(counts)):
        greatest_inner = point_cell[0] - grid.outer[i] - 1
        counts[i] = last_within(grid.inner, 0, len(grid.inner), greatest_inner) + 1
