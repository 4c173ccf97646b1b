"""Deciding items under dependencies without branching, by what a maximum flow can be made to show.

To leave an item that has an excess, or to take one that has a deficit, lowers the bound by as much. If that
is more than the *gap* between the bound and the target, the item is decided. An item may first *gather* the
excesses or deficits of others on its side of the cut. That only moves them, so the bound stays as it is.
"""

from tupik.runtime.primitives import at, helper, inlined
from tupik.solvers.rules.flows import (
    CUT_OFF,
    DECIDED,
    FREE,
    LEFT,
    TAKEN,
    FlowState,
    Network,
    decide,
    residual,
    send,
)

_THOROUGH_WORK = 1 << 24
_WORK_EACH_ITEM = 8
"""The work allowed for gathering: in all if it is thorough, and otherwise for each free item. More decides
more items, but makes each node dearer.
"""

_REWARD = 100
"""The further work allowed for each item that gathering decides, so that it goes on while it pays."""


@helper
def decide_by_probing(network: Network, flow: FlowState, gap: int, is_thorough: bool) -> None:
    """After a maximum flow: decide the items that can gather more excess, or more deficit, than the gap."""
    count = flow.free
    verdicts = network.verdicts
    for item in network.free[:count]:
        verdicts[at(item)] = FREE
        if abs(network.excesses[at(item)]) > gap:
            verdicts[at(item)] = _side_of(network, item)

    # The cursor goes round from node to node, so that all items get a turn however little work is allowed.
    work_limit = flow.work + (_THOROUGH_WORK if is_thorough else _WORK_EACH_ITEM * count)
    for _ in range(count):
        flow.cursor = flow.cursor + 1 if flow.cursor + 1 < count else 0
        if flow.work > work_limit:
            break
        item = network.free[at(flow.cursor)]
        if verdicts[at(item)] == FREE and _gathers(network, flow, item, gap):
            verdicts[at(item)] = _side_of(network, item)
            work_limit += _REWARD

    # Deciding changes the flows and the order of the free items, so it comes last, and reads a copy.
    for place in range(count):
        network.queue[place] = network.free[place]
    for item in network.queue[:count]:
        if verdicts[at(item)] != FREE and network.choices[at(item)] == FREE:
            decide(network, flow, item, verdicts[at(item)])
    flow.work += 3 * count


@inlined
def _side_of(network: Network, item: int) -> int:
    """The choice that the best closure makes for a free item."""
    return TAKEN if network.labels[at(item)] == CUT_OFF else LEFT


@inlined
def _gathers(network: Network, flow: FlowState, item: int, gap: int) -> bool:
    """Draw to an item, by shortest paths on its own side of the cut; True once it has more than the gap.

    Inside the closure it draws excesses, and outside it deficits. `sign` makes either count as positive.
    """
    labels = network.labels
    excesses = network.excesses
    queue = network.queue
    is_inside = labels[at(item)] == CUT_OFF
    sign = 1 if is_inside else -1
    while sign * excesses[at(item)] <= gap:
        # A breadth-first search from the item. Drawing fills edges and opens others, so it may be repeated.
        flow.stamp += 1
        network.stamps[at(item)] = flow.stamp
        queue[0] = item
        place = 0
        end = 1
        has_drawn = False
        while place < end and sign * excesses[at(item)] <= gap:
            donor = queue[at(place)]
            place += 1
            if donor != item and sign * excesses[at(donor)] > 0:
                wanted = min(sign * excesses[at(donor)], gap + 1 - sign * excesses[at(item)])
                amount = _send_along_path(network, flow, donor, item, wanted)
                excesses[at(donor)] -= sign * amount
                excesses[at(item)] += sign * amount
                has_drawn |= amount > 0

            first_entry, end_entry = network.starts[at(donor)], network.starts[at(donor + 1)]
            for entry in range(first_entry, end_entry):
                neighbour = network.neighbours[at(entry)]
                label = labels[at(neighbour)]
                is_on_side = label != DECIDED and (label == CUT_OFF) == is_inside
                if not is_on_side or network.stamps[at(neighbour)] == flow.stamp:
                    continue
                # An excess flows toward the item. A deficit is drawn by a flow away from it.
                outward = network.edges[at(entry)]
                edge = outward ^ 1 if is_inside else outward
                if residual(network, flow, edge) > 0:
                    network.stamps[at(neighbour)] = flow.stamp
                    network.reached_by[at(neighbour)] = edge
                    queue[at(end)] = neighbour
                    end += 1
            flow.work += 4 + end_entry - first_entry
        if not has_drawn:
            return False
    return True


@inlined
def _send_along_path(network: Network, flow: FlowState, donor: int, item: int, wanted: int) -> int:
    """Send what fits of `wanted` along the search's path between a donor and the item; return how much."""
    amount = wanted
    step = donor
    while step != item:
        edge = network.reached_by[at(step)]
        amount = min(amount, residual(network, flow, edge))
        step = network.tails[at(edge >> 1)] + network.heads[at(edge >> 1)] - step  # the edge's other end
    if amount == 0:
        return 0

    step = donor
    while step != item:
        edge = network.reached_by[at(step)]
        send(network, edge, amount)
        step = network.tails[at(edge >> 1)] + network.heads[at(edge >> 1)] - step
    return amount
