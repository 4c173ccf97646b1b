"""The inner loop of the search under dependencies: branch and bound on parametric minimum cuts.

Price weight at λ, and let any item pass part of its gain, as a *flow*, to an item that it needs. What is
left at each item is its *excess*. A choice that obeys the needs is worth at most λ·room plus the positive
excesses, whatever the price and the flows are; they are all integers. A maximum flow gives the least such
bound for one price, and with it the best *closure*: the items that cannot pass excess on to a deficit.
The price is moved until the closures on its two sides straddle the capacity, and an item between the
two is branched on. Flows are kept from node to node, as any is valid.
"""

from typing import NamedTuple

from tupik.model.arrays import Flags, Floats, Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import PAUSED
from tupik.runtime.primitives import at, helper, inlined
from tupik.runtime.state import State
from tupik.solvers.rules import flows
from tupik.solvers.rules.flows import FREE, LEFT, TAKEN, FlowState, Network

EXHAUSTED, FOUND = range(2)
ITEM, SECOND, CHOICE, FREE_BEFORE, PRICE, BOUND, LEVEL_FIELDS = range(7)
RESTART, ENTER, PRICING, FIXING, RETURN = range(5)

_PRICINGS = 40


class Path(NamedTuple):
    levels: Ints
    losses: Floats
    """Pseudocosts, by item and choice: the losses of bound, and how many were seen."""
    light: Flags
    heavy: Flags
    """The closures on either side of the capacity."""
    solution: Ints


class ClosureState(State):
    target: int
    """What a node must be able to reach."""
    record: int
    """What a closure must beat to be reported; it may be less."""
    stops_at_root: int
    phase: int
    depth: int
    nodes: int
    pricings: int
    stride: int
    bound: int
    light_value: int
    light_weight: int
    heavy_value: int
    heavy_weight: int
    usual_loss: float


@kernel
def explore(network: Network, flow: FlowState, path: Path, state: ClosureState, budget: int) -> int:
    """Go on until a closure that fits beats the record, or no node is left."""
    pause = flow.work + 4 * budget
    while flow.work < pause:
        if state.phase == RESTART:
            flows.release(network, flow, len(network.free))
            state.phase = ENTER
        elif state.phase == ENTER:
            state.phase, state.nodes = PRICING if flow.room >= 0 else RETURN, state.nodes + 1
            state.pricings, state.stride, state.light_weight, state.heavy_weight = (
                0,
                (flow.price >> 7) + 1,
                -1,
                -1,
            )
        elif state.phase == PRICING:
            if not flows.maximise(network, flow, pause):
                return PAUSED
            if _judge_price(network, flow, path, state):
                return FOUND
        elif state.phase == FIXING:
            if state.stops_at_root:
                return EXHAUSTED
            flows.fix_by_probing(network, flow, state.bound - state.target * flow.scale, state.depth == 0)
            _branch(network, flow, path, state)
        else:
            while state.depth and (
                path.levels[state.depth - 1, SECOND]
                or path.levels[state.depth - 1, BOUND] < state.target * flow.scale
            ):
                state.depth -= 1
            if state.depth == 0:
                return EXHAUSTED
            level = path.levels[state.depth - 1]
            flows.release(network, flow, level[FREE_BEFORE])
            flows.reprice(network, flow, level[PRICE])
            level[SECOND], level[CHOICE], state.phase = 1, TAKEN - level[CHOICE], ENTER
            flows.decide(network, flow, level[ITEM], level[CHOICE])
    return PAUSED


@inlined
def _judge_price(network: Network, flow: FlowState, path: Path, state: ClosureState) -> bool:
    """After a maximum flow: take its bound and its closure, and choose the next price. True for a record."""
    state.bound, value, weight = flow.value * flow.scale + flow.price * flow.room, 0, 0
    for item in network.free[: flow.free]:
        state.bound += max(network.excesses[at(item)], 0)
        if network.labels[at(item)] == flows.CUT_OFF:
            value, weight = value + network.values[at(item)], weight + network.weights[at(item)]
    fits, known = weight <= flow.room, weight in (state.light_weight, state.heavy_weight)
    side = path.light if fits else path.heavy
    for item in network.free[: flow.free]:
        side[at(item)] = network.labels[at(item)] == flows.CUT_OFF
    if fits:
        state.light_value, state.light_weight = value, weight
    else:
        state.heavy_value, state.heavy_weight = value, weight
    is_record = fits and flow.value + value > state.record and _write_solution(network, path)
    state.record = flow.value + value if is_record else state.record
    state.pricings, price = state.pricings + 1, flow.price
    if min(state.light_weight, state.heavy_weight) < 0:
        price, state.stride = (
            price - state.stride if fits else price + state.stride,
            4 * min(state.stride, 1 << 58),
        )
    elif not known:
        rise, run = state.heavy_value - state.light_value, state.heavy_weight - state.light_weight
        price = (rise * flow.scale + run - 1) // run
    price = min(max(price, 0), flow.dearest)
    if state.bound < state.target * flow.scale or price == flow.price or state.pricings == _PRICINGS:
        state.phase = RETURN if state.bound < state.target * flow.scale else FIXING
        _learn(path, state)
    else:
        flows.reprice(network, flow, price)
    flow.work += 2 * flow.free
    return is_record


@helper
def _write_solution(network: Network, path: Path) -> bool:
    """Write down the light closure; False if the flow was cut short by its limit, and so gave none."""
    for item in range(len(path.solution)):
        path.solution[item] = path.light[item] if network.choices[item] == FREE else network.choices[item]
    for arc in range(len(network.flows)):
        if path.solution[network.tails[arc]] > path.solution[network.heads[arc]]:
            return False
    return True


@inlined
def _learn(path: Path, state: ClosureState) -> None:
    if state.depth:
        level = path.levels[state.depth - 1]
        loss = float(max(level[BOUND] - state.bound, 0))
        path.losses[level[ITEM], level[CHOICE]] += loss
        path.losses[level[ITEM], 2 + level[CHOICE]] += 1
        state.usual_loss += (loss - state.usual_loss) / 16


@inlined
def _branch(network: Network, flow: FlowState, path: Path, state: ClosureState) -> None:
    """Branch on the item between the two closures that most flow passes through, or that lost most before."""
    chosen, highest, straddles = -1, -1.0, min(state.light_weight, state.heavy_weight) >= 0
    for item in network.free[: flow.free]:
        score = 0.0
        if not straddles or path.heavy[at(item)] != path.light[at(item)]:
            score = _promise(network, flow, path, state, item)
        if score > highest:
            chosen, highest = item, score
    flow.work += 2 * flow.free
    state.phase = RETURN
    if chosen < 0:
        state.phase = ENTER if flow.room >= 0 and flow.value > state.record else RETURN
    elif flow.room >= 0:
        level, room = path.levels[state.depth], flow.room
        is_heavy = straddles and 2 * room >= state.light_weight + state.heavy_weight
        level[ITEM], level[SECOND], level[CHOICE] = chosen, 0, TAKEN if is_heavy else LEFT
        level[FREE_BEFORE], level[PRICE], level[BOUND] = flow.free, flow.price, state.bound
        state.depth, state.phase = state.depth + 1, ENTER
        flows.decide(network, flow, chosen, level[CHOICE])


@inlined
def _promise(network: Network, flow: FlowState, path: Path, state: ClosureState, item: int) -> float:
    through = 0
    for entry in range(network.starts[at(item)], network.starts[at(item + 1)]):
        through += network.flows[at(network.arcs[at(entry)] >> 1)]
    guess = (
        float(through + abs(network.values[at(item)] * flow.scale - network.weights[at(item)] * flow.price))
        / 8
        + 1
    )
    losses = path.losses[at(item)]
    return float((losses[0] + guess) / (losses[2] + 1) * (losses[1] + guess) / (losses[3] + 1))
