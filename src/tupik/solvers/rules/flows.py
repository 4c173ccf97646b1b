"""Flows along the needs between free items, by push and relabel. See `closures_kernel` for what they
prove.
"""

from typing import NamedTuple

from tupik.model.arrays import Flags, Ints
from tupik.runtime.primitives import at, helper, inlined
from tupik.runtime.state import State

LEFT, TAKEN, FREE = range(3)
CUT_OFF = 1 << 40
"""The label of an item from which no deficit can be reached."""

_SWEEPS = 4


class Network(NamedTuple):
    """Arc a says that `tails[a]` needs `heads[a]`. An item's entries are its `arcs`, doubled, plus 1 at
    the head.
    """

    values: Ints
    weights: Ints
    tails: Ints
    heads: Ints
    starts: Ints
    arcs: Ints
    others: Ints
    """The item at the other end of each entry."""
    flows: Ints
    excesses: Ints
    choices: Ints
    labels: Ints
    free: Ints
    """The items, with the free ones first and the others in the reverse order of their deciding."""
    places: Ints
    queue: Ints
    sources: Ints
    stamps: Ints
    sure: Flags


class FlowState(State):
    scale: int
    price: int
    dearest: int
    most_flow: int
    """A limit on each arc, which keeps all sums within 64 bits."""
    free: int
    value: int
    room: int
    work: int
    cursor: int
    stamp: int


@inlined
def reprice(network: Network, flow: FlowState, price: int) -> None:
    for item in network.free[: flow.free]:
        network.excesses[at(item)] -= (price - flow.price) * network.weights[at(item)]
    flow.price = price


@helper
def decide(network: Network, flow: FlowState, item: int, choice: int) -> None:
    """Take an item with all that it needs, or leave it with all that need it. Their flows go back."""
    done = flow.free
    _retire(network, flow, item, choice)
    while done > flow.free:
        done -= 1
        own = network.free[at(done)]
        for entry in range(network.starts[at(own)], network.starts[at(own + 1)]):
            arc, other = network.arcs[at(entry)], network.others[at(entry)]
            if network.choices[at(other)] == FREE:
                network.excesses[at(other)] += network.flows[at(arc >> 1)] * (2 * (arc & 1) - 1)
                if arc & 1 != choice:
                    _retire(network, flow, other, choice)
            network.flows[at(arc >> 1)] = 0
        flow.work += 4 + network.starts[at(own + 1)] - network.starts[at(own)]


@inlined
def _retire(network: Network, flow: FlowState, item: int, choice: int) -> None:
    flow.free -= 1
    place, last = network.places[at(item)], network.free[at(flow.free)]
    network.free[at(place)], network.places[at(last)] = last, place
    network.free[at(flow.free)], network.places[at(item)] = item, flow.free
    network.choices[at(item)], network.labels[at(item)] = choice, -2
    flow.value += choice * network.values[at(item)]
    flow.room -= choice * network.weights[at(item)]


@inlined
def release(network: Network, flow: FlowState, free: int) -> None:
    """Undo the last decisions, until so many items are free."""
    for item in network.free[flow.free : free]:
        own = at(item)
        flow.value -= network.choices[own] * network.values[own]
        flow.room += network.choices[own] * network.weights[own]
        network.choices[own], network.labels[own] = FREE, CUT_OFF
        network.excesses[own] = network.values[own] * flow.scale - network.weights[own] * flow.price
    flow.free = free


@inlined
def _residual(network: Network, flow: FlowState, arc: int) -> int:
    """What the item whose entry this is can pass to the other end."""
    held = network.flows[at(arc >> 1)]
    return held if arc & 1 else flow.most_flow - held  # type: ignore[no-any-return]


@inlined
def _send(network: Network, arc: int, amount: int) -> None:
    network.flows[at(arc >> 1)] += -amount if arc & 1 else amount


@helper
def maximise(network: Network, flow: FlowState, pause: int) -> bool:
    """Label by distance to a deficit, and push in sweeps from far to near, until no excess can move."""
    labels, excesses, queue = network.labels, network.excesses, network.queue
    while flow.work < pause:
        end = 0
        for item in network.free[: flow.free]:
            labels[at(item)], queue[at(end)] = 0 if excesses[at(item)] < 0 else CUT_OFF, item
            end += excesses[at(item)] < 0
        place = last_active = 0
        while place < end:
            item, place = queue[at(place)], place + 1
            last_active = place if excesses[at(item)] > 0 else last_active
            for entry in range(network.starts[at(item)], network.starts[at(item + 1)]):
                other = network.others[at(entry)]
                if labels[at(other)] == CUT_OFF and _residual(network, flow, network.arcs[at(entry)] ^ 1) > 0:
                    labels[at(other)], queue[at(end)], end = labels[at(item)] + 1, other, end + 1
            flow.work += 3 + network.starts[at(item + 1)] - network.starts[at(item)]
        flow.work += flow.free
        if last_active == 0:
            return True
        for _ in range(_SWEEPS):
            moved = False
            for place in range(end - 1, -1, -1):
                if excesses[at(queue[at(place)])] > 0 and labels[at(queue[at(place)])] < CUT_OFF:
                    _discharge(network, flow, queue[at(place)])
                    moved = True
            flow.work += end
            if not moved:
                break
    return False


@inlined
def _discharge(network: Network, flow: FlowState, item: int) -> None:
    """Fill the neighbours' deficits, and pass the rest towards others."""
    labels, excesses, own = network.labels, network.excesses, at(item)
    start, end = network.starts[own], network.starts[at(item + 1)]
    while excesses[own] > 0 and labels[own] < CUT_OFF:
        nearest, way = CUT_OFF, -1
        for entry in range(start, end):
            other = at(network.others[at(entry)])
            if labels[other] >= 0:
                arc = network.arcs[at(entry)]
                residual = _residual(network, flow, arc)
                amount = min(residual, excesses[own], -excesses[other])
                if amount > 0:
                    _send(network, arc, amount)
                    excesses[own], excesses[other], residual = (
                        excesses[own] - amount,
                        excesses[other] + amount,
                        residual - amount,
                    )
                if residual > 0 and labels[other] < nearest:
                    nearest, way = labels[other], entry
        flow.work += 2 * (end - start)
        if excesses[own] > 0:
            labels[own] = min(nearest + 1, CUT_OFF)
            if way >= 0:
                amount = min(_residual(network, flow, network.arcs[at(way)]), excesses[own])
                _send(network, network.arcs[at(way)], amount)
                excesses[own] -= amount
                excesses[at(network.others[at(way)])] += amount


@helper
def fix_by_probing(network: Network, flow: FlowState, gap: int, is_thorough: bool) -> None:
    """Decide each item that can gather more excess, or more deficit, than the gap.

    Gathering only moves a surplus or a deficit from item to item, so the bound stays as it is, and to
    decide the item against its excess would lower that by more than the gap. Probing stops
    when it does not pay.
    """
    limit, count, sure = flow.work + (1 << 24 if is_thorough else 8 * flow.free), flow.free, network.sure
    for item in network.free[:count]:
        sure[at(item)] = abs(network.excesses[at(item)]) > gap
    for _ in range(count):
        flow.cursor = flow.cursor + 1 if flow.cursor + 1 < count else 0
        item = network.free[at(flow.cursor)]
        if flow.work > limit:
            break
        if not sure[at(item)] and _gathers(network, flow, item, gap):
            sure[at(item)], limit = True, limit + 100
    for place in range(count):
        network.queue[place] = network.free[place]
        network.sources[place] = network.labels[at(network.free[place])] == CUT_OFF
    for place in range(count):
        item = network.queue[place]
        if sure[at(item)] and network.choices[at(item)] == FREE:
            decide(network, flow, item, network.sources[place])
    flow.work += 3 * count


@inlined
def _gathers(network: Network, flow: FlowState, item: int, gap: int) -> bool:
    """Draw to an item, by shortest paths on its own side of the cut, until it has more than the gap."""
    labels, excesses, queue, sources = network.labels, network.excesses, network.queue, network.sources
    is_in = labels[at(item)] == CUT_OFF
    sign = 1 if is_in else -1
    while sign * excesses[at(item)] <= gap:
        flow.stamp += 1
        queue[0], network.stamps[at(item)], place, end, has_drawn = item, flow.stamp, 0, 1, False
        while place < end and sign * excesses[at(item)] <= gap:
            own, place = queue[at(place)], place + 1
            if own != item and sign * excesses[at(own)] > 0:
                amount, step = min(sign * excesses[at(own)], gap + 1 - sign * excesses[at(item)]), own
                while step != item:
                    arc = sources[at(step)]
                    amount = min(amount, _residual(network, flow, arc))
                    step = network.tails[at(arc >> 1)] + network.heads[at(arc >> 1)] - step
                step = own if amount else item
                while step != item:
                    _send(network, sources[at(step)], amount)
                    step = (
                        network.tails[at(sources[at(step)] >> 1)]
                        + network.heads[at(sources[at(step)] >> 1)]
                        - step
                    )
                excesses[at(own)] -= sign * amount
                excesses[at(item)] += sign * amount
                has_drawn |= amount > 0
            for entry in range(network.starts[at(own)], network.starts[at(own + 1)]):
                other, arc = network.others[at(entry)], network.arcs[at(entry)] ^ is_in
                on_side = labels[at(other)] >= 0 and (labels[at(other)] == CUT_OFF) == is_in
                if on_side and network.stamps[at(other)] != flow.stamp and _residual(network, flow, arc) > 0:
                    network.stamps[at(other)], sources[at(other)], queue[at(end)], end = (
                        flow.stamp,
                        arc,
                        other,
                        end + 1,
                    )
            flow.work += 4 + network.starts[at(own + 1)] - network.starts[at(own)]
        if not has_drawn:
            return False
    return True
