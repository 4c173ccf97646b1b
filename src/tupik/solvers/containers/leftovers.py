"""Gathering a plan's waste: pieces move out of its emptiest bin, so that one long leftover can be kept.

This proves nothing. Each limit here trades the length of that leftover for time.
"""

from collections import Counter
from typing import NamedTuple

from tupik.solvers.patterns.order import Cut, Cuts, Order

_ROUNDS = 8
"""The most trades that are made."""

_PARTNERS = 16
"""How many of the next emptiest patterns are tried in a round."""

_MOST_LOADS = 400
"""When a bin's possible loads pass this number, every other one is forgotten."""

_MOST_COPIES = 40
"""The most copies of one item that are tried in a bin."""


class _Trade(NamedTuple):
    """Two bins packed afresh: `partner` becomes `fuller`, and the emptiest becomes `emptier`."""

    partner: Cut
    fuller: Cut
    emptier: Cut
    gain: int
    """The length that moves."""


def gathered(cuts: Cuts, order: Order) -> Cuts:
    """A plan with the same bins, whose emptiest is emptier if that is easily done.

    In each round, the emptiest is packed afresh with the bin that takes most from it.
    """
    plan = Counter(dict(cuts))
    rooms = {cut: order.capacities[cut.stock] - cut.load(order.sizes) for cut in plan}
    for _ in range(_ROUNDS):
        ranked = sorted(plan, key=lambda cut: -rooms[cut])[: _PARTNERS + 1]
        emptiest = ranked[0]
        # The emptiest pattern can be its own partner, if two bins have it.
        partners = ranked if plan[emptiest] > 1 else ranked[1:]
        trades = [_trade(cut, rooms[cut], emptiest, order) for cut in partners if rooms[cut]]
        useful = [trade for trade in trades if trade.gain > 0 and trade.emptier.pieces]
        if not useful:
            break

        best = max(useful, key=lambda trade: trade.gain)
        rooms[best.fuller] = rooms[best.partner] - best.gain
        rooms[best.emptier] = rooms[emptiest] + best.gain
        plan = plan - Counter([best.partner, emptiest]) + Counter([best.fuller, best.emptier])
    return list(plan.items())


def _trade(partner: Cut, room: int, emptiest: Cut, order: Order) -> _Trade:
    """Fill the partner's bin, which has `room` to spare, from the pieces of both. The other gets the rest."""
    pool = Counter(dict(partner.pieces)) + Counter(dict(emptiest.pieces))
    capacity = order.capacities[partner.stock]

    # Subset sum, a copy at a time. Each load keeps the first items that made it.
    reached: dict[int, tuple[int, ...]] = {0: ()}
    for item, copies in sorted(pool.items()):
        size = int(order.sizes[item])
        for _ in range(min(copies, _MOST_COPIES)):
            grown = {
                load + size: (*items, item) for load, items in reached.items() if load + size <= capacity
            }
            reached = grown | reached
            if len(reached) > _MOST_LOADS:
                reached = {load: reached[load] for load in sorted(reached)[::-2]}

    fullest = max(reached)
    kept = Counter(reached[fullest])
    return _Trade(
        partner=partner,
        fuller=Cut(partner.stock, tuple(sorted(kept.items()))),
        emptier=Cut(emptiest.stock, tuple(sorted((pool - kept).items()))),
        gain=room - (capacity - fullest),
    )
