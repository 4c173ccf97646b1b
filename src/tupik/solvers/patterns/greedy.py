"""First fit decreasing, a pattern at a time, so that a large order costs no more than its sizes."""

from bisect import bisect_left
from fractions import Fraction

from tupik.runtime.watch import Watch
from tupik.solvers.patterns.order import Cut, Cuts, Node, Order, Pieces

_CUTS_BETWEEN_CHECKS = 4096
"""A plan of fewer patterns is always finished, so that even a search with no time has an answer."""


def completed(node: Node, order: Order, watch: Watch) -> Node:
    """The node with as much as first fit can add."""
    left = node.demands.tolist()
    counts = node.counts.tolist()
    # The items still wanted, longest first. Their negated sizes rise, as bisection needs.
    items = node.demands.nonzero()[0].tolist()
    negated_sizes = (-order.sizes[items]).tolist()

    cuts: Cuts = []
    while items:
        cut = _next_cut(order, counts, items, negated_sizes, left)
        if cut is None:
            break
        times = min(counts[cut.stock], *(left[item] // copies for item, copies in cut.pieces))
        counts[cut.stock] -= times
        for item, copies in cut.pieces:
            left[item] -= copies * times
            if not left[item]:
                place = bisect_left(items, item)
                del items[place]
                del negated_sizes[place]
        cuts.append((cut, times))
        if len(cuts) % _CUTS_BETWEEN_CHECKS == 0:
            watch.check()
    return node.cutting(cuts, order)


def _next_cut(
    order: Order, counts: list[int], items: list[int], negated_sizes: list[int], left: list[int]
) -> Cut | None:
    """A cut with the longest piece that any stock still holds; None if no piece fits.

    It is from the stock that costs least for its load, and of equally cheap ones, that with least waste.
    """
    choices = []
    for stock, count in enumerate(counts):
        if not count:
            continue
        pieces, load = _fill(order.capacities[stock], items, negated_sizes, left)
        if not load:
            continue
        longest_item = pieces[0][0]
        rate = Fraction(order.costs[stock], load) if len(counts) > 1 else 0  # one stock needs no fraction
        waste = order.capacities[stock] - load
        choices.append((longest_item, rate, waste, Cut(stock, pieces)))
    return min(choices)[-1] if choices else None


def _fill(capacity: int, items: list[int], negated_sizes: list[int], left: list[int]) -> tuple[Pieces, int]:
    """Take the longest pieces that fit. Return them, and their load."""
    pieces = []
    room = capacity
    place = bisect_left(negated_sizes, -room)
    while place < len(items):
        item = items[place]
        size = -negated_sizes[place]
        copies = min(left[item], room // size)
        pieces.append((item, copies))
        room -= copies * size
        place = bisect_left(negated_sizes, -room, place + 1)
    return tuple(pieces), capacity - room
