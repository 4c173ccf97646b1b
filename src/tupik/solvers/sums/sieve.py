"""Of the loads and rooms in one block of a `join`, the few that may be closer than a gap.

The number line is divided into cells that are wider than the gap. Loads mark the cells where such a room
could lie, rooms outside the marked cells are dropped, and the rest sift the loads likewise. Cells
share buckets, which can keep a number needlessly but never drop one.
"""

from typing import Any, NamedTuple

import numpy as np

from tupik.model.arrays import Bigs, Bytes, Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.pairs import unpacked
from tupik.runtime.primitives import at, helper, inlined, narrow
from tupik.runtime.state import Big, State
from tupik.runtime.watch import Watch

_BUCKETS_PER_SUM = 8
"""A power of two. More buckets keep fewer numbers needlessly, and take more of the cache."""

_SIFTINGS = 2
"""How often each kind is sifted. Each time is a pass over the survivors, and leaves fewer to sort."""

# A cell's number is folded onto itself from this many bits up, and from so many more at each sifting.
_FOLD_BITS = 7
_FOLD_BITS_PER_STAMP = 4


class Runs(NamedTuple):
    """The part of a grid within a block: each `outer[i]` plus each of `inner[starts[i] : stops[i]]`."""

    outer: Bigs
    inner: Bigs
    starts: Ints
    stops: Ints


class _Buffers(NamedTuple):
    """Space for a block's loads and rooms. Each bucket holds the stamp of the last sifting that marked it."""

    loads: Bigs
    rooms: Bigs
    buckets: Bytes


class _Sifting(State):
    """What the kernel is told about a block, and what it reports."""

    gap: Big
    """A load and a room are wanted only if they leave less than this unused."""
    cell_bits: int
    """A cell is 2^cell_bits wide."""
    loads_left: int
    """The loads that survive, at the front of their buffer."""
    rooms_left: int
    """The rooms that survive, likewise."""


class Sieve:
    """One thread's work space, for blocks of up to `limit` loads and as many rooms."""

    def __init__(self, limit: int, load_runs: int, kind: np.dtype[Any], watch: Watch) -> None:
        self._sifting = _Sifting.of(kind)
        self._buffers = _Buffers(
            buckets=watch.empty(_BUCKETS_PER_SUM * limit, np.uint8),
            loads=watch.empty(limit + load_runs, kind),  # each run brings one load from before the block
            rooms=watch.empty(limit, kind),
        )

    def survivors(self, loads: Runs, rooms: Runs, gap: int, sums: int, watch: Watch) -> tuple[Ints, Ints]:
        """The loads and the rooms, of about so many `sums` in all, that may be closer than `gap`.

        They are in no order, and the next call may overwrite them.
        """
        sifting = self._sifting
        buffers = self._buffers
        sifting.gap = gap
        sifting.cell_bits = gap.bit_length() + 1
        buffers.buckets.fill(0)
        watch.call(_sift_block, loads, rooms, sifting, buffers, steps=2 * sums)
        return unpacked(buffers.loads[: sifting.loads_left]), unpacked(buffers.rooms[: sifting.rooms_left])


@kernel
def _sift_block(load_runs: Runs, room_runs: Runs, sifting: _Sifting, buffers: _Buffers) -> None:
    """Leave in the buffers the loads and rooms that may be close enough. One call does a whole block."""
    loads = buffers.loads[: _write_out(load_runs, buffers.loads)]
    rooms = buffers.rooms[: _write_out(room_runs, buffers.rooms)]

    # A room of interest lies a little above a load, and a load a little below a room. Each sifting has a
    # stamp of its own, so the buckets need no clearing in between.
    for stamp in range(1, 2 * _SIFTINGS, 2):
        rooms = rooms[: _sift(rooms, loads, sifting.gap - 1, sifting.cell_bits, buffers.buckets, stamp)]
        loads = loads[: _sift(loads, rooms, 1 - sifting.gap, sifting.cell_bits, buffers.buckets, stamp + 1)]
    sifting.loads_left = len(loads)
    sifting.rooms_left = len(rooms)


@helper
def _write_out(runs: Runs, sums: Ints) -> int:
    """Write the runs one after another into `sums`; return how many sums that makes."""
    count = 0
    for i in range(len(runs.outer)):
        outer = runs.outer[i]
        run = runs.inner[runs.starts[i] : runs.stops[i]]
        target = sums[count:]
        for j in range(len(run)):
            target[j] = outer + run[j]
        count += len(run)
    return count


@helper
def _sift(numbers: Ints, others: Ints, span: int, cell_bits: int, buckets: Ints, stamp: int) -> int:
    """Move to the front the numbers that may lie between one of the others and that plus `span`.

    Returns how many they are.
    """
    mask = len(buckets) - 1
    fold_bits = _FOLD_BITS + _FOLD_BITS_PER_STAMP * stamp

    # A cell is wider than the span, so the cells of its two ends cover it.
    for i in range(len(others)):
        other = others[i]
        buckets[_bucket(other >> cell_bits, fold_bits, mask)] = stamp
        buckets[_bucket((other + span) >> cell_bits, fold_bits, mask)] = stamp

    # Branch-free on purpose, as survival is hard to predict: each number is written, and only some count.
    count = 0
    for i in range(len(numbers)):
        number = numbers[i]
        numbers[at(count)] = number
        count += int(buckets[_bucket(number >> cell_bits, fold_bits, mask)] == stamp)
    return count


@inlined
def _bucket(cell: int, fold_bits: int, mask: int) -> int:
    """Each sifting mixes the bits in its own way, so cells that shared a bucket in one part in the next."""
    word = narrow(cell)
    return at((word ^ (word >> fold_bits)) & mask)
