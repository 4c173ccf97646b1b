"""The load closest below a room, where loads and rooms are far too many to store.

Each kind is a grid: every sum of an outer and an inner number. The number line is cut into blocks
that hold few enough of both to stay in the cache. Within a block, the sums with one outer number are
a run of the sorted inner list, so they are written out without a heap. The load just before each
run comes along, so no pair is lost across a cut.

Only a pair closer than the best so far matters. Loads mark the cells of the line where such a room
could lie, rooms outside the marked cells are dropped, and the rest sift the loads likewise. Cells
share buckets, which can keep a number needlessly but never drop one. The few survivors are sorted.
"""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.pairs import packed, unpacked
from tupik.runtime.primitives import at, helper, inlined, last_within, narrow
from tupik.runtime.state import Big, State
from tupik.runtime.watch import Watch
from tupik.solvers.sums.task import Task

BLOCK = 1 << 16
"""The most loads, and the most rooms, in a block."""

_BUCKETS_PER_SUM = 8
_SIFTINGS = 2
_BATCH_SUMS = 1 << 21  # between looks at the clock; the same for any number of threads
_MOST_THREADS = 8

Pair = tuple[int, int]
"""A load and a room."""


class Grid(NamedTuple):
    """The sums `outer[i] + inner[j]`. The inner numbers rise strictly."""

    outer: Ints
    inner: Ints

    def below(self, point: int, watch: Watch) -> Ints:
        """For each outer number, how many of its sums lie below `point`."""
        if not self.inner.dtype.names:
            return self.inner.searchsorted(point - self.outer)
        counts = np.empty(len(self.outer), np.int64)
        watch.call(
            _count_below,
            self,
            packed(np.array([point], object), self.inner.dtype),
            counts,
            steps=20 * len(counts),
        )
        return counts


class _Cut(NamedTuple):
    """A point of the number line, and the loads and rooms below it: by outer number, and in all."""

    point: int
    loads: Ints
    rooms: Ints
    load_count: int
    room_count: int


class _Runs(NamedTuple):
    """The part of a grid within a block."""

    outer: Ints
    inner: Ints
    starts: Ints
    stops: Ints


class _Buffers(NamedTuple):
    """One thread's work space."""

    loads: Ints
    rooms: Ints
    buckets: Ints


class _Sieve(State):
    """Pairs closer than `gap` are wanted, and a cell is 2^shift wide. So many `loads` and `rooms` are
    left.
    """

    gap: Big
    shift: int
    loads: int
    rooms: int


def closer_pairs(loads: Grid, rooms: Grid, task: Task) -> Iterator[Pair]:
    """Pairs that leave less unused than the task's best subset. The caller offers each to the task."""
    if len(loads.outer) == len(rooms.outer) == 1:
        pair = _closest(loads.outer + loads.inner, rooms.outer + rooms.inner)
        yield from _improving([pair], task)
        return
    watch, kind = task.watch, task.watch.cells_for(task.weights, task.weights)
    wide = kind.hasobject
    limit = _block_limit(max(len(loads.outer), len(rooms.outer)), wide, watch)
    lanes = [_buffers(limit, loads, kind, watch)]
    while not wide and len(lanes) < min(watch.threads, _MOST_THREADS) and watch.affords(64 * limit):
        lanes.append(_buffers(limit, loads, kind, watch))
    load_cells, room_cells = (Grid(*(packed(numbers, kind) for numbers in grid)) for grid in (loads, rooms))
    span = int(loads.outer.min() + loads.inner[0]), int(rooms.outer.max() + rooms.inner[-1]) + 1
    blocks = _blocks(load_cells, room_cells, span, limit, watch)
    size = 1  # the first block goes alone: the gap that it leaves lets the others sift well
    while not task.done and (batch := list(islice(blocks, size))):
        shares = [(lane, batch[i :: len(lanes)]) for i, lane in enumerate(lanes[: len(batch)])]
        pairs = watch.map(partial(_search, load_cells, room_cells, task.capacity - task.found, watch), shares)
        task.interleaver.count(sum(sum(_sizes(*block)) for block in batch))
        yield from _improving([pair for share in pairs for pair in share], task)
        size = 1 if wide else min(2 * size, max(_BATCH_SUMS // limit, 1))


def _improving(pairs: list[Pair | None], task: Task) -> list[Pair]:
    """The best of the pairs, whatever their order, if it beats the task's best subset."""
    ranked = [(room - load, load, room) for load, room in filter(None, pairs)]
    return [min(ranked)[1:]] if ranked and min(ranked)[0] < task.capacity - task.found else []


def _block_limit(outer_count: int, wide: bool, watch: Watch) -> int:
    """A power of two: large enough that runs are long, if memory allows."""
    least = 1 << outer_count.bit_length()
    limit = max(BLOCK // 8, least) if wide else max(BLOCK, 8 * least)
    while limit > least and not watch.affords((320 if wide else 64) * limit):
        limit //= 2
    return limit


def _buffers(limit: int, loads: Grid, kind: np.dtype[Any], watch: Watch) -> _Buffers:
    buckets = watch.empty(_BUCKETS_PER_SUM * limit, np.uint8)
    return _Buffers(watch.empty(limit + len(loads.outer), kind), watch.empty(limit, kind), buckets)


def _blocks(loads: Grid, rooms: Grid, span: Pair, limit: int, watch: Watch) -> Iterator[tuple[_Cut, _Cut]]:
    """Halve the line until each piece fits. The denser half goes first: an exact hit is likelier there."""

    def cut(point: int) -> _Cut:
        lower_loads, lower_rooms = loads.below(point, watch), rooms.below(point, watch)
        return _Cut(point, lower_loads, lower_rooms, int(lower_loads.sum()), int(lower_rooms.sum()))

    pending = [(cut(span[0]), cut(span[1]))]
    while pending:
        watch.check()
        low, high = pending.pop()
        load_count, room_count = _sizes(low, high)
        if room_count <= 0:
            continue
        if max(load_count, room_count) <= limit:
            yield low, high
        else:
            middle = cut((low.point + high.point) // 2)
            pending += sorted([(low, middle), (middle, high)], key=lambda block: min(_sizes(*block)))


def _sizes(low: _Cut, high: _Cut) -> tuple[int, int]:
    return high.load_count - low.load_count, high.room_count - low.room_count


def _search(
    loads: Grid, rooms: Grid, gap: int, watch: Watch, share: tuple[_Buffers, list[tuple[_Cut, _Cut]]]
) -> list[Pair | None]:
    """The closest pair of each block in a thread's share; it may be missed unless it is closer than `gap`."""
    buffers, blocks = share
    sieve = _Sieve.of(loads.inner.dtype, gap=gap, shift=gap.bit_length() + 1)
    pairs = []
    for low, high in blocks:
        load_runs = _Runs(*loads, np.maximum(low.loads - 1, 0), high.loads)
        room_runs = _Runs(*rooms, low.rooms, high.rooms)
        buffers.buckets.fill(0)
        steps = 2 * sum(_sizes(low, high))
        watch.call(_sift_block, load_runs, room_runs, sieve, buffers, steps=steps)
        near_loads, near_rooms = (
            unpacked(buffers.loads[: sieve.loads]),
            unpacked(buffers.rooms[: sieve.rooms]),
        )
        near_loads.sort()
        near_rooms.sort()
        pairs.append(_closest(near_loads, near_rooms))
    return pairs


def _closest(loads: Ints, rooms: Ints) -> Pair | None:
    """The load and room, both from sorted lists, that leave the least unused."""
    above = rooms.searchsorted(loads)
    above = above[: above.searchsorted(len(rooms))]
    if len(above) == 0:
        return None
    best = (rooms[above] - loads[: len(above)]).argmin()
    return int(loads[best]), int(rooms[above[best]])


@kernel
def _count_below(grid: Grid, point: Ints, counts: Ints) -> None:
    for i in range(len(counts)):
        counts[i] = last_within(grid.inner, 0, len(grid.inner), point[0] - grid.outer[i] - 1) + 1


@kernel
def _sift_block(load_runs: _Runs, room_runs: _Runs, sieve: _Sieve, buffers: _Buffers) -> None:
    """Leave in the buffers the loads and rooms that may be close enough."""
    loads = buffers.loads[: _write_out(load_runs, buffers.loads)]
    rooms = buffers.rooms[: _write_out(room_runs, buffers.rooms)]
    for stamp in range(1, 2 * _SIFTINGS, 2):
        rooms = rooms[: _sift(rooms, loads, sieve.gap - 1, sieve.shift, buffers.buckets, stamp)]
        loads = loads[: _sift(loads, rooms, 1 - sieve.gap, sieve.shift, buffers.buckets, stamp + 1)]
    sieve.loads, sieve.rooms = len(loads), len(rooms)


@helper
def _write_out(runs: _Runs, sums: Ints) -> int:
    count = 0
    for i in range(len(runs.outer)):
        outer, run, target = runs.outer[i], runs.inner[runs.starts[i] : runs.stops[i]], sums[count:]
        for j in range(len(run)):
            target[j] = outer + run[j]
        count += len(run)
    return count


@inlined
def _bucket(cell: int, mixer: int, mask: int) -> int:
    """Each sifting mixes the bits in its own way, so cells that shared a bucket in one part in the next."""
    word = narrow(cell)
    return at((word ^ word >> mixer) & mask)


@helper
def _sift(numbers: Ints, others: Ints, span: int, shift: int, buckets: Ints, stamp: int) -> int:
    """Move to the front the numbers that may lie between one of the others and that plus `span`."""
    mask, mixer = len(buckets) - 1, 7 + 4 * stamp
    for i in range(len(others)):
        other = others[i]
        buckets[_bucket(other >> shift, mixer, mask)] = stamp
        buckets[_bucket((other + span) >> shift, mixer, mask)] = stamp
    count = 0
    for i in range(len(numbers)):
        number = numbers[i]
        numbers[at(count)] = number
        count += int(buckets[_bucket(number >> shift, mixer, mask)] == stamp)
    return count
