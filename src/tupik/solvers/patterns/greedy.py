"""First fit decreasing, a pattern at a time, so that a large order costs no more than its sizes."""

from bisect import bisect_left
from fractions import Fraction

from tupik.runtime.watch import Watch
from tupik.solvers.patterns.order import Cut, Cuts, Node, Order

_CUTS_BETWEEN_CHECKS = 4096


def completed(node: Node, order: Order, watch: Watch) -> Node:
    """The node with as much as first fit can add. Each cut is from the stock that costs least for its
    load.
    """
    left, counts = node.demands.tolist(), node.counts.tolist()
    items = node.demands.nonzero()[0].tolist()
    keys = (-order.sizes[items]).tolist()
    cuts: Cuts = []
    while items:
        if (best := _next_cut(order, counts, items, keys, left)) is None:
            break
        times = min(counts[best.stock], *(left[item] // copies for item, copies in best.pieces))
        counts[best.stock] -= times
        for item, copies in best.pieces:
            left[item] -= copies * times
            if not left[item]:
                place = bisect_left(items, item)
                del items[place], keys[place]
        cuts.append((best, times))
        if len(cuts) % _CUTS_BETWEEN_CHECKS == 0:
            watch.check()
    return node.cutting(cuts, order)


def _next_cut(
    order: Order, counts: list[int], items: list[int], keys: list[int], left: list[int]
) -> Cut | None:
    """A cut with the longest piece that any stock still holds. Of equally cheap ones, that with least
    waste.
    """
    choices = []
    for stock in (stock for stock, count in enumerate(counts) if count):
        pieces, load = _fill(order.capacities[stock], items, keys, left)
        if load:
            rate = Fraction(order.costs[stock], load) if len(counts) > 1 else 0
            choices.append((pieces[0][0], rate, order.capacities[stock] - load, Cut(stock, pieces)))
    return min(choices)[-1] if choices else None


def _fill(
    capacity: int, items: list[int], keys: list[int], left: list[int]
) -> tuple[tuple[tuple[int, int], ...], int]:
    """Take the longest pieces that fit. `keys` are the negated sizes of `items`."""
    pieces, room, place = [], capacity, -1
    while (place := bisect_left(keys, -room, place + 1)) < len(items):
        copies = min(left[items[place]], room // -keys[place])
        pieces.append((items[place], copies))
        room += copies * keys[place]
    return tuple(pieces), capacity - room
