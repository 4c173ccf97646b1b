"""A local search for a way to pack all the pieces into given bins. It proves nothing.

Where bins hold three pieces or more, it finds a tight packing far sooner than the linear programme does.
"""

import math
from collections import Counter
from collections.abc import Generator
from operator import mul

import numpy as np

from tupik.model.arrays import NARROW, Ints
from tupik.runtime.outcomes import FOUND
from tupik.runtime.watch import Watch
from tupik.solvers.common.reduction import total
from tupik.solvers.patterns.order import Cut, Cuts, Order
from tupik.solvers.patterns.resplitting_kernel import MOST_MOVED, Bins, ResplitState, resplit

MOST_PIECES = 3000
"""Each piece is handled by itself, while the linear programme cuts a pattern many times at once."""

_TURN = 1 << 18

_PIECE_WORK = 2000
"""The charge for the Python that gives a piece its first bin."""

_BRIEF_WORK = 4
_MOST_BRIEF_WORK = 1 << 27
"""A brief search has so much for the cube of the number of sizes: a small part of a linear programme's."""


def briefly(demands: Ints, counts: Ints, order: Order, watch: Watch) -> Generator[int, None, Cuts | None]:
    """`packing`, for so little work that it is worth a try before the linear programme."""
    work = min(_BRIEF_WORK * int(np.count_nonzero(demands)) ** 3, _MOST_BRIEF_WORK)
    if work < _TURN + _PIECE_WORK * demands.sum():
        return None
    return (yield from packing(demands, counts, order, watch, work))


def packing(
    demands: Ints, counts: Ints, order: Order, watch: Watch, most_work: float = math.inf
) -> Generator[int, None, Cuts | None]:
    """Cuts of so many copies from so many bins of each stock, if any are found. Yields its work."""
    pieces = int(demands.sum())
    room = sum(map(mul, order.capacities, counts.tolist()))
    if not (1 < counts.sum() <= pieces <= MOST_PIECES and total(order.sizes, demands) <= room < NARROW // 2):
        return None
    watch.check()
    stocks = np.repeat(np.arange(len(counts)), counts)
    bins = _best_fit(demands, order, stocks, watch)
    yield _PIECE_WORK * pieces

    state = ResplitState.of(seed=1, work_limit=_TURN)
    while watch.drive(resplit, bins, state) != FOUND:
        if state.work > most_work:
            return None
        state.work_limit = state.work + _TURN
        yield _TURN
        watch.check()

    cuts = []
    for stock, members, length in zip(stocks.tolist(), bins.members, bins.lengths.tolist(), strict=True):
        copies = Counter(members[:length].tolist())
        cuts.append((Cut(stock, tuple(sorted(copies.items()))), 1))
    return cuts


def _best_fit(demands: Ints, order: Order, stocks: Ints, watch: Watch) -> Bins:
    """Longest first, each piece in the fullest bin that holds it, or else in the emptiest."""
    rooms = np.array([order.capacities[stock] for stock in stocks.tolist()], np.int64)
    sizes = np.where(demands > 0, order.sizes, 0).astype(np.int64)
    contents: list[list[int]] = [[] for _ in stocks]
    for item in np.repeat(np.arange(len(sizes)), demands).tolist():
        rooms_after = rooms - sizes[item]
        home = rooms_after.view(np.uint64).argmin()  # as which, the negative ones are the greatest
        if rooms_after[home] < 0:
            home = rooms.argmax()
        rooms[home] = rooms_after[home]
        contents[home].append(item)

    lengths = np.array([len(items) for items in contents])
    members = watch.zeros((len(stocks), int(lengths.max()) + 2 * MOST_MOVED))
    for row, items in zip(members, contents, strict=True):
        row[: len(items)] = items
    return Bins(
        sizes=sizes,
        members=members,
        lengths=lengths,
        rooms=rooms,
        penalties=np.ones(len(stocks)),
        moved=np.zeros(MOST_MOVED, np.int64),
        totals=np.zeros(1 << MOST_MOVED, np.int64),
    )
