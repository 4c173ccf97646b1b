"""Flows along the needs between free items, by push and relabel. `closures_kernel` says what they prove.

Arc a says that `tails[a]` needs `heads[a]`. As usual in a residual network, it has two *edges*: 2a runs from
the tail and adds to the flow, and 2a + 1 runs from the head and takes flow back. So edge e belongs to arc
`e >> 1`, runs backward if `e & 1`, and has the reverse `e ^ 1`. A negative excess is a *deficit*.
"""

from typing import NamedTuple

from tupik.model.arrays import Ints
from tupik.runtime.primitives import at, helper, inlined
from tupik.runtime.state import State

LEFT, TAKEN, FREE = range(3)
"""What has been decided about an item."""

CUT_OFF = 1 << 40
"""The label of a free item from which no deficit can be reached: an infinite distance."""

DECIDED = -2
"""The label of an item that is not free. It is no distance, so the flow loops need not read `choices`."""

_SWEEPS = 4
"""The sweeps between two labellings. More save labellings, but push by labels that have gone stale."""


class Network(NamedTuple):
    """The items and their needs, with the flows and the decisions at a node."""

    values: Ints
    weights: Ints
    tails: Ints
    heads: Ints
    starts: Ints
    """Item i has the *entries* from `starts[i]` to `starts[i + 1]` in the next two."""
    edges: Ints
    """An edge that leaves the item."""
    neighbours: Ints
    """The item that it leads to."""
    flows: Ints
    """For each arc; 0 unless both its items are free."""
    excesses: Ints
    """For each free item: its gain, plus the flow that it gets, less the flow that it passes on."""
    choices: Ints
    """LEFT, TAKEN or FREE, for each item."""
    labels: Ints
    """For each item: an estimate of its distance to a deficit, CUT_OFF or DECIDED."""
    free: Ints
    """The items, with the free ones first and the others in the reverse order of their deciding."""
    places: Ints
    """Each item's place in `free`."""
    queue: Ints
    """The items of a breadth-first search."""
    reached_by: Ints
    """For `probing`: the edge between each item and its parent in that search."""
    stamps: Ints
    """For `probing`: the number of the last search that reached each item."""
    verdicts: Ints
    """For `probing`: the choice that each item is proved to need, or FREE."""


class FlowState(State):
    """The numbers that go with a `Network`."""

    scale: int
    """The denominator of prices."""
    price: int
    """The price of a unit of weight, which the excesses are reckoned at."""
    dearest: int
    """The highest price that is tried."""
    most_flow: int
    """A limit on each arc, which keeps all sums within 64 bits."""
    free: int
    """How many items are free."""
    value: int
    room: int
    """The value of the items taken, and what they leave of the capacity, which may be negative."""
    work: int
    """Roughly the array cells touched."""
    cursor: int
    """The place in `free` that was last probed."""
    stamp: int
    """The number of the latest search in `probing`."""


@inlined
def reprice(network: Network, flow: FlowState, price: int) -> None:
    """Change the price, and the excesses with it. The flows stay."""
    rise = price - flow.price
    for item in network.free[: flow.free]:
        network.excesses[at(item)] -= rise * network.weights[at(item)]
    flow.price = price


@helper
def decide(network: Network, flow: FlowState, item: int, choice: int) -> None:
    """Take an item with all that it needs, or leave it with all that need it. Their flows go back."""
    # Items that are retired line up behind the free ones, which makes that stretch a queue.
    place = flow.free
    _retire(network, flow, item, choice)
    while place > flow.free:
        place -= 1
        decided = network.free[at(place)]
        start, end = network.starts[at(decided)], network.starts[at(decided + 1)]
        for entry in range(start, end):
            edge = network.edges[at(entry)]
            arc = at(edge >> 1)
            neighbour = network.neighbours[at(entry)]
            if network.choices[at(neighbour)] == FREE:
                is_needed = (edge & 1) == 0  # otherwise it is the neighbour that needs this item
                network.excesses[at(neighbour)] += -network.flows[arc] if is_needed else network.flows[arc]
                if is_needed == (choice == TAKEN):
                    _retire(network, flow, neighbour, choice)
            network.flows[arc] = 0
        flow.work += 4 + end - start


@inlined
def _retire(network: Network, flow: FlowState, item: int, choice: int) -> None:
    """Record the choice for one item, and move it just behind the free ones."""
    flow.free -= 1
    place = network.places[at(item)]
    last = network.free[at(flow.free)]
    network.free[at(place)] = last
    network.places[at(last)] = place
    network.free[at(flow.free)] = item
    network.places[at(item)] = flow.free

    network.choices[at(item)] = choice
    network.labels[at(item)] = DECIDED
    if choice == TAKEN:
        flow.value += network.values[at(item)]
        flow.room -= network.weights[at(item)]


@inlined
def release(network: Network, flow: FlowState, free: int) -> None:
    """Undo the last decisions, until so many items are free. Those come back with no flow."""
    for item in network.free[flow.free : free]:
        index = at(item)
        if network.choices[index] == TAKEN:
            flow.value -= network.values[index]
            flow.room += network.weights[index]
        network.choices[index] = FREE
        network.labels[index] = CUT_OFF
        network.excesses[index] = network.values[index] * flow.scale - network.weights[index] * flow.price
    flow.free = free


@inlined
def residual(network: Network, flow: FlowState, edge: int) -> int:
    """How much more an edge can carry."""
    carried: int = network.flows[at(edge >> 1)]
    return carried if edge & 1 else flow.most_flow - carried


@inlined
def send(network: Network, edge: int, amount: int) -> None:
    """Send flow along an edge. The excesses are the caller's to change."""
    network.flows[at(edge >> 1)] += -amount if edge & 1 else amount


@helper
def maximise(network: Network, flow: FlowState, pause_at: int) -> bool:
    """Push until no excess can reach a deficit; False if the work reaches `pause_at` first.

    After True, the items labelled CUT_OFF are the best closure.
    """
    labels = network.labels
    excesses = network.excesses
    queue = network.queue
    while flow.work < pause_at:
        # The deficits are at distance 0. Branch-free on purpose: each item is written, but only they stay.
        end = 0
        for item in network.free[: flow.free]:
            has_deficit = excesses[at(item)] < 0
            labels[at(item)] = 0 if has_deficit else CUT_OFF
            queue[at(end)] = item
            end += has_deficit
        flow.work += flow.free

        # Label the others by a breadth-first search against the edges, which also orders them by distance.
        can_push = False
        place = 0
        while place < end:
            item = queue[at(place)]
            place += 1
            can_push |= excesses[at(item)] > 0
            first_entry, end_entry = network.starts[at(item)], network.starts[at(item + 1)]
            for entry in range(first_entry, end_entry):
                neighbour = network.neighbours[at(entry)]
                if labels[at(neighbour)] != CUT_OFF:
                    continue
                if residual(network, flow, network.edges[at(entry)] ^ 1) > 0:
                    labels[at(neighbour)] = labels[at(item)] + 1
                    queue[at(end)] = neighbour
                    end += 1
            flow.work += 3 + end_entry - first_entry
        if not can_push:
            return True

        # Sweep from far to near, so that an excess can travel its whole way in one sweep.
        for _ in range(_SWEEPS):
            has_pushed = False
            for place in range(end - 1, -1, -1):
                item = queue[at(place)]
                if excesses[at(item)] > 0 and labels[at(item)] < CUT_OFF:
                    _discharge(network, flow, item)
                    has_pushed = True
            flow.work += end
            if not has_pushed:
                break
    return False


@inlined
def _discharge(network: Network, flow: FlowState, item: int) -> None:
    """Move an item's excess on, until it has none or is cut off."""
    labels = network.labels
    excesses = network.excesses
    index = at(item)
    start, end = network.starts[index], network.starts[at(item + 1)]
    while excesses[index] > 0 and labels[index] < CUT_OFF:
        # Fill the neighbours' own deficits, and meanwhile find the open edge that leads nearest to others.
        nearest_label = CUT_OFF
        nearest_entry = -1
        for entry in range(start, end):
            neighbour = at(network.neighbours[at(entry)])
            if labels[neighbour] == DECIDED:
                continue
            edge = network.edges[at(entry)]
            capacity = residual(network, flow, edge)
            amount = min(capacity, excesses[index], -excesses[neighbour])
            if amount > 0:
                send(network, edge, amount)
                excesses[index] -= amount
                excesses[neighbour] += amount
                capacity -= amount
            if capacity > 0 and labels[neighbour] < nearest_label:
                nearest_label = labels[neighbour]
                nearest_entry = entry
        flow.work += 2 * (end - start)

        # Relabel, and push what is left along that edge.
        if excesses[index] > 0:
            labels[index] = min(nearest_label + 1, CUT_OFF)
            if nearest_entry >= 0:
                edge = network.edges[at(nearest_entry)]
                amount = min(residual(network, flow, edge), excesses[index])
                send(network, edge, amount)
                excesses[index] -= amount
                excesses[at(network.neighbours[at(nearest_entry)])] += amount
