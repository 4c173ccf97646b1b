"""Gathering a plan's waste: pieces move out of its emptiest bin, so that one long leftover can be kept."""

from collections import Counter

from tupik.solvers.patterns.order import Cut, Cuts, Order

_ROUNDS = 8
_PARTNERS = 16
_MOST_TOTALS = 400
_MOST_COPIES = 40


def gathered(cuts: Cuts, order: Order) -> Cuts:
    """A plan with the same bins. In each round the emptiest is packed afresh with the one that takes
    most from it.
    """
    plan = Counter(dict(cuts))
    rooms = {cut: order.capacities[cut.stock] - cut.load(order.sizes) for cut in plan}
    for _ in range(_ROUNDS):
        emptiest, *_ = ranked = sorted(plan, key=lambda cut: -rooms[cut])[: _PARTNERS + 1]
        partners = [cut for cut in ranked if rooms[cut] and plan[cut] > (cut == emptiest)]
        trades = [(cut, *_repacked(cut, emptiest, order)) for cut in partners]
        gains = {trade: rooms[trade[0]] - trade[1] for trade in trades if trade[3].pieces}
        if max(gains.values(), default=0) <= 0:
            break
        partner, room, fuller, emptier = trade = max(gains, key=gains.__getitem__)
        rooms |= {fuller: room, emptier: rooms[emptiest] + gains[trade]}
        plan = plan - Counter([partner, emptiest]) + Counter([fuller, emptier])
    return list(plan.items())


def _repacked(cut: Cut, other: Cut, order: Order) -> tuple[int, Cut, Cut]:
    """The room left in the first bin once it is filled from the pieces of both, and the two bins then."""
    pool, capacity = Counter(dict(cut.pieces)) + Counter(dict(other.pieces)), order.capacities[cut.stock]
    reached: dict[int, tuple[int, ...]] = {0: ()}
    for item, copies in sorted(pool.items()):
        size = int(order.sizes[item])
        for _ in range(min(copies, _MOST_COPIES)):
            reached = {
                load + size: (*items, item) for load, items in reached.items() if load + size <= capacity
            } | reached
            if len(reached) > _MOST_TOTALS:
                reached = {load: reached[load] for load in sorted(reached)[::-2]}
    kept = Counter(reached[load := max(reached)])
    return (
        capacity - load,
        Cut(cut.stock, tuple(sorted(kept.items()))),
        Cut(other.stock, tuple(sorted((pool - kept).items()))),
    )
