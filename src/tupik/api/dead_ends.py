"""Dead ends: the packings to which no further item can be added."""

import operator
import random
from collections.abc import Iterator, Sequence
from numbers import Integral
from typing import NamedTuple

from tupik.model.arrays import Ints
from tupik.model.errors import InputError, LimitError
from tupik.model.numbers import Numbers, Scalar, column, copies, rational, whole
from tupik.runtime.watch import Watch
from tupik.solvers.dead_ends import listing, ranking
from tupik.solvers.dead_ends.stock import Control, Layout, chunks, refuse_negative

Selected = tuple[int, ...]

# Where counting is dear, a lower rank is reached by listing up to it. More makes such walks longer.
_WALKED_RANKS = 1 << 16

# The memory that is allowed for a sample and for a shard: so much for each, and so much more for each item.
_SAMPLE_BYTES = 128
_SAMPLE_BYTES_PER_ITEM = 16
_SHARD_BYTES = 256
_SHARD_BYTES_PER_ITEM = 24

# A draw counts as so many cells beside its row's, which keeps a block short even if there are few items.
_CELLS_PER_DRAW = 32


def dead_ends(
    weights: Numbers,
    capacity: Scalar,
    *,
    quantities: Numbers | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
) -> "DeadEnds":
    """The packings within `capacity` that leave no room for any item left out, in the paper's order.

    Nothing is listed or counted until it is asked for. With `quantities`, copies of an item are not
    told apart, so each pattern comes once. The limits hold for each listing, count, rank or sample
    from its own start; passing one raises `LimitError`.

    >>> ends = dead_ends([7, 5, 3, 2], 9)
    >>> list(ends)
    [(0, 3), (1, 2), (1, 3), (2, 3)]
    >>> ends.count(), ends[-1]
    (4, (2, 3))
    >>> list(dead_ends([5, 3], 11, quantities=[9, 9]))
    [(0, 0), (0, 1, 1), (1, 1, 1)]
    """
    limits = _Limits(time_limit, memory_limit, threads)
    limits.watch()  # refuses a bad limit now, not at the first listing
    weight_column = column(weights, "weights")
    refuse_negative(weight_column)
    units, scale = weight_column
    counts = None if quantities is None else copies(quantities, len(units))
    room = scale.floor(rational(capacity, "capacity"))
    layout = Layout.of(units, counts, max(room, 0))
    first = layout.stock.first() if room >= 0 else None
    return DeadEnds(layout, first, None, limits)


class _Limits(NamedTuple):
    """The limits given to `dead_ends`."""

    time_limit: float | None
    memory_limit: int | None
    threads: int | None

    def watch(
        self, time_limit: float | None = None, memory_limit: int | None = None, threads: int | None = None
    ) -> Watch:
        """A watch that starts now, with these limits but for any that is given anew."""
        return Watch(
            self.time_limit if time_limit is None else time_limit,
            self.memory_limit if memory_limit is None else memory_limit,
            self.threads if threads is None else threads,
        )


class Shard:
    """A contiguous run of dead ends. It can be pickled, and gone through any number of times."""

    def __init__(self, layout: Layout, start: Control | None, stop: Control | None, limits: _Limits) -> None:
        self._layout = layout
        self._start = start  # the first dead end, or None if there are none at all
        self._stop = stop  # the first that is left out, or None to run to the end
        self._limits = limits

    def __iter__(self) -> Iterator[Selected]:
        """Each dead end as its ascending positions, once for each copy taken."""
        watch = self._limits.watch()
        for block in self._blocks(watch):
            yield from listing.selections(block, watch)

    def __bool__(self) -> bool:
        return self._start is not None and self._start != self._stop

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self._item_count} items>"

    def blocks(
        self, *, time_limit: float | None = None, memory_limit: int | None = None, threads: int | None = None
    ) -> Iterator[Ints]:
        """The same dead ends as arrays: a row a packing, a column an item, a cell the copies taken.

        The type is the smallest signed one that holds the copies. Each block is the caller's to keep.

        >>> import numpy as np
        >>> np.vstack(list(dead_ends([2, 5, 3], 5).blocks()))
        array([[0, 1, 0],
               [1, 0, 1]], dtype=int8)
        """
        return self._blocks(self._limits.watch(time_limit, memory_limit, threads))

    @property
    def _item_count(self) -> int:
        return len(self._layout.base)

    def _blocks(self, watch: Watch) -> Iterator[Ints]:
        if self._start is not None:
            yield from listing.blocks(self._layout, self._start, self._stop, watch)


class DeadEnds(Shard):
    """What `dead_ends` returns: go through it, or count, index, sample or shard it without listing.

    It has no `len`, since counts soon outgrow what `len` may return. Each method's limits replace
    those given to `dead_ends`.
    """

    # Each is made when it is first needed.
    _census: ranking.Census | None = None
    _count: int | None = None

    def count(
        self, *, time_limit: float | None = None, memory_limit: int | None = None, threads: int | None = None
    ) -> int:
        """The exact number of dead ends, in O(n·capacity) or about 2^(n/2) steps, whichever is less.

        >>> dead_ends(range(1, 101), 2525).count()
        3461726762703544090264111068
        """
        return self._counted(self._limits.watch(time_limit, memory_limit, threads))

    def __getitem__(self, rank: int) -> Selected:
        """The dead end at `rank`, from 0; a negative rank counts from the end."""
        rank = operator.index(rank)
        watch = self._limits.watch()
        if self._count is None and 0 <= rank < _WALKED_RANKS and not self._is_cheap(watch):
            row = self._row_by_listing(rank, watch)
        else:
            row = self._row_by_counting(rank, watch)
        if row is None:
            raise IndexError("there is no dead end of that rank")
        return next(listing.selections(row, watch))

    def sample(
        self,
        k: int,
        seed: int | None = None,
        *,
        time_limit: float | None = None,
        memory_limit: int | None = None,
        threads: int | None = None,
    ) -> list[Selected]:
        """`k` independent draws, each exactly uniform, so a dead end may come more than once.

        The same `seed` gives the same draws.
        """
        watch = self._limits.watch(time_limit, memory_limit, threads)
        draws = whole(k, "k", 0)
        if not watch.affords(draws * (_SAMPLE_BYTES + _SAMPLE_BYTES_PER_ITEM * self._item_count)):
            raise LimitError(f"{k:,} samples would pass the memory limit")
        blocks = self._sampled_blocks(draws, seed, watch)
        return [selected for block in blocks for selected in listing.selections(block, watch)]

    def shards(
        self,
        n: int,
        *,
        time_limit: float | None = None,
        memory_limit: int | None = None,
        threads: int | None = None,
    ) -> list[Shard]:
        """`n` picklable runs that together are the whole listing, in order; some may be empty.

        Where counting is quick their sizes differ by one at most. Otherwise they are cut by prefix, and
        only roughly even. The cuts are the same on every machine.

        >>> [list(shard) for shard in dead_ends([7, 5, 3, 2], 9).shards(2)]
        [[(0, 3), (1, 2)], [(1, 3), (2, 3)]]
        """
        watch = self._limits.watch(time_limit, memory_limit, threads)
        n = whole(n, "the number of shards", 1)
        if not watch.affords(n * (_SHARD_BYTES + _SHARD_BYTES_PER_ITEM * self._item_count)):
            raise LimitError(f"{n:,} shards would pass the memory limit")
        if n == 1 or not self:
            starts = [self._start] * n
        else:
            starts = [tuple(control) for control in self._cuts(n, watch).tolist()]
        stops = [*starts[1:], None]
        runs = zip(starts, stops, strict=True)
        return [Shard(self._layout, start, stop, self._limits) for start, stop in runs]

    def __getstate__(self) -> dict[str, object]:
        """All but the census, which may be large and can be taken again."""
        return {name: value for name, value in vars(self).items() if name != "_census"}

    def _sampled_blocks(self, k: int, seed: int | None, watch: Watch | None = None) -> Iterator[Ints]:
        """The draws of `sample`, in the form of `blocks`."""
        watch = watch or self._limits.watch()
        if seed is not None and not isinstance(seed, Integral):
            raise InputError(f"seed must be a whole number, not {seed!r}")
        if k and not self:
            raise InputError("there are no dead ends to sample: the capacity is negative")
        chance = random.Random(None if seed is None else int(seed))
        draws_per_block = listing.BLOCK_CELLS // (self._item_count + _CELLS_PER_DRAW) + 1
        for part in chunks(0, k, watch, draws_per_block):
            total = self._counted(watch)
            ranks = [chance.randrange(total) for _ in range(part.start, part.stop)]
            yield self._layout.rows(self._unrank(ranks, watch))

    def _cuts(self, shards: int, watch: Watch) -> Ints:
        """The control at which each shard starts."""
        if not self._is_cheap(watch):
            return ranking.guess_cuts(self._layout.stock, shards, watch)
        total = self._counted(watch)
        return self._unrank([total * shard // shards for shard in range(shards)], watch)

    def _is_cheap(self, watch: Watch) -> bool:
        """Whether counting is quick."""
        return ranking.is_cheap(self._layout.stock, watch)

    def _row_by_listing(self, rank: int, watch: Watch) -> Ints | None:
        """The dead end at `rank` as a block of one row; None if there is none."""
        for block in self._blocks(watch):
            if rank < len(block):
                return block[rank : rank + 1]
            rank -= len(block)
        return None

    def _row_by_counting(self, rank: int, watch: Watch) -> Ints | None:
        """Like `_row_by_listing`, for a rank that may be large or negative."""
        total = self._counted(watch)
        if not -total <= rank < total:
            return None
        return self._layout.rows(self._unrank([rank % total], watch))

    def _counted(self, watch: Watch) -> int:
        if self._count is None:
            self._count = self._taken_census(watch).count(watch) if self else 0
        return self._count

    def _unrank(self, ranks: Sequence[int], watch: Watch) -> Ints:
        """The control of the dead end at each rank."""
        layers = self._taken_census(watch).layers(watch)
        return ranking.unrank(self._layout.stock, layers, ranks, self._counted(watch), watch)

    def _taken_census(self, watch: Watch) -> ranking.Census:
        if self._census is None:
            self._census = ranking.take_census(self._layout.stock, watch)
        return self._census
