"""The inner loop of the search under dependencies: branch and bound on parametric minimum cuts.

Price weight at λ, and let any item pass part of its gain, as a *flow*, to an item that it needs. What is
left at each item is its *excess*. A choice that obeys the needs is worth at most λ·room plus the positive
excesses, whatever the price and the flows are; they are all integers. A maximum flow gives the least such
bound for one price, and with it the best *closure*: the items that cannot pass excess on to a deficit.
The price is moved until the closures on its two sides straddle the capacity, and an item between the
two is branched on. Flows are kept from node to node, as any is valid.

Prices, flows and bounds are multiplied by `scale`, and so are whole.
"""

from typing import NamedTuple

from tupik.model.arrays import Flags, Floats2D, Ints, Ints2D
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import CHECKPOINT, DONE, FOUND, PAUSED, SPENT
from tupik.runtime.primitives import at, helper, inlined
from tupik.runtime.state import State
from tupik.solvers.rules import flows, probing
from tupik.solvers.rules.flows import CUT_OFF, FREE, LEFT, TAKEN, FlowState, Network

RESTART, ENTER, PRICE, BRANCH, BACKTRACK = range(5)
"""The phases: one to go back to the root, and then those of a node, in their order."""

# The columns of `ClosureTree.levels`.
ITEM = 0  # the item branched on
CHOICE = 1  # LEFT or TAKEN, in the branch being searched
IS_SECOND = 2  # 1 once the other branch is finished
FREE_BEFORE = 3  # how many items were free before the branching
LAST_PRICE = 4  # the price then, from which the second branch starts too
BOUND = 5  # the bound then, which holds for both branches
LEVEL_FIELDS = 6

# The columns of `ClosureTree.pseudocosts`.
LEFT_LOSSES = 0  # the sum of the falls in the bound when the item was left
TAKEN_LOSSES = 1
LEFT_SAMPLES = 2  # how many falls are in that sum
TAKEN_SAMPLES = 3
PSEUDOCOST_FIELDS = 4

_MOST_PRICINGS = 40
"""The prices tried at a node. More come nearer to the least bound, at a maximum flow each."""

_FIRST_STRIDE_SHIFT = 7
_STRIDE_GROWTH = 4
"""Until the capacity is straddled, the price moves by a 128th of itself, and then four times as far each
time. A short stride keeps most of the flow, and a long one gets there in fewer steps.
"""

_LONGEST_GROWING_STRIDE = 1 << 58
"""Keeps the stride within 64 bits."""

_GUESS_DIVISOR = 8
"""An item's gain and flows, over this, count as one sample of its loss: the more, the less they weigh."""

_WORK_PER_STEP = 4
"""The units of work that count as one step of the budget."""


class ClosureTree(NamedTuple):
    """The branchings above the node, and what the search has learned on its way."""

    levels: Ints2D
    """A row for each branching, the root's first."""
    pseudocosts: Floats2D
    """A row for each item."""
    light: Flags
    heavy: Flags
    """Which free items are in the last closure that fitted, and in the last that did not."""
    solution: Ints
    """The choice that is reported."""


class ClosureState(State):
    """Where the search stands between calls of `explore`."""

    target: int
    """What a node must be able to reach."""
    record: int
    """What a closure must beat to be reported; it may be less."""
    stops_at_root: bool
    """Whether to stop before anything is decided."""
    work_limit: int
    """No node is begun once the flows' work has reached this."""
    phase: int
    depth: int
    """The levels above the node."""
    nodes: int
    bound: int
    """The node's bound at the last price."""
    pricings: int
    """The prices tried at this node."""
    stride: int
    """How far the price moves next, while closures are known on one side only."""
    has_light: bool
    """Whether a closure that fits has been found at this node. If so, the next two are its totals."""
    light_value: int
    light_weight: int
    has_heavy: bool
    """Likewise for a closure that does not fit."""
    heavy_value: int
    heavy_weight: int


@kernel
def explore(network: Network, flow: FlowState, tree: ClosureTree, state: ClosureState, budget: int) -> int:
    """Search until there is something to report.

    FOUND: `tree.solution` fits and beats the record. DONE: no node is left. CHECKPOINT: the root is bounded,
    and `state.stops_at_root` is set. SPENT: the work has reached its limit. PAUSED: the budget ran out.
    """
    pause_at = flow.work + _WORK_PER_STEP * budget
    while flow.work < pause_at:
        if state.phase == RESTART:
            # What the last search decided held only for its own target.
            flows.release(network, flow, len(network.free))
            state.phase = ENTER

        elif state.phase == ENTER:
            if flow.work >= state.work_limit:
                return SPENT
            # The price starts where it stands, since a node is much like the one before.
            state.nodes += 1
            state.pricings = 0
            state.stride = (flow.price >> _FIRST_STRIDE_SHIFT) + 1
            state.has_light = False
            state.has_heavy = False
            state.phase = PRICE if flow.room >= 0 else BACKTRACK

        elif state.phase == PRICE:
            # One price each time round. Every closure that fits is a choice, and may be a record.
            if not flows.maximise(network, flow, pause_at):
                return PAUSED
            fits, is_new = _read_closure(network, flow, tree, state)
            value = flow.value + state.light_value
            is_record = fits and value > state.record and _write_solution(network, tree)
            _move_price(network, flow, tree, state, fits, is_new)
            if is_record:
                state.record = value
                return FOUND

        elif state.phase == BRANCH:
            if state.stops_at_root:
                return CHECKPOINT
            # What is decided at the root holds for the whole search, so it is worth more work there.
            gap = state.bound - state.target * flow.scale
            probing.decide_by_probing(network, flow, gap, state.depth == 0)
            _branch(network, flow, tree, state)

        else:
            # BACKTRACK, to the deepest branching whose second branch can still reach the target.
            while state.depth:
                level = tree.levels[state.depth - 1]
                if not level[IS_SECOND] and level[BOUND] >= state.target * flow.scale:
                    break
                state.depth -= 1
            if state.depth == 0:
                return DONE
            level = tree.levels[state.depth - 1]
            flows.release(network, flow, level[FREE_BEFORE])
            flows.reprice(network, flow, level[LAST_PRICE])
            level[IS_SECOND] = True
            level[CHOICE] = LEFT if level[CHOICE] == TAKEN else TAKEN
            flows.decide(network, flow, level[ITEM], level[CHOICE])
            state.phase = ENTER
    return PAUSED


@inlined
def _read_closure(
    network: Network, flow: FlowState, tree: ClosureTree, state: ClosureState
) -> tuple[bool, bool]:
    """After a maximum flow: take its bound, and keep its closure as the light or the heavy one.

    Returns whether the closure fits, and whether its weight differs from that of the one it replaces.
    """
    bound = flow.value * flow.scale + flow.price * flow.room
    value = 0
    weight = 0
    for item in network.free[: flow.free]:
        bound += max(network.excesses[at(item)], 0)
        if network.labels[at(item)] == CUT_OFF:
            value += network.values[at(item)]
            weight += network.weights[at(item)]
    state.bound = bound

    fits = weight <= flow.room
    if fits:
        is_new = not state.has_light or weight != state.light_weight
        state.has_light = True
        state.light_value, state.light_weight = value, weight
    else:
        is_new = not state.has_heavy or weight != state.heavy_weight
        state.has_heavy = True
        state.heavy_value, state.heavy_weight = value, weight
    closure = tree.light if fits else tree.heavy
    for item in network.free[: flow.free]:
        closure[at(item)] = network.labels[at(item)] == CUT_OFF
    flow.work += 2 * flow.free
    return fits, is_new


@inlined
def _move_price(
    network: Network, flow: FlowState, tree: ClosureTree, state: ClosureState, fits: bool, is_new: bool
) -> None:
    """Set the next price to try. If there is none, or no need for one, go on to the next phase."""
    price = flow.price
    if not (state.has_light and state.has_heavy):
        # Look for a closure on the other side of the capacity.
        price += -state.stride if fits else state.stride
        state.stride = _STRIDE_GROWTH * min(state.stride, _LONGEST_GROWING_STRIDE)
    elif is_new:
        # The price at which the two closures gain alike, rounded up.
        rise = state.heavy_value - state.light_value
        run = state.heavy_weight - state.light_weight
        price = (rise * flow.scale + run - 1) // run
    price = min(max(price, 0), flow.dearest)

    state.pricings += 1
    is_ruled_out = state.bound < state.target * flow.scale
    if is_ruled_out or price == flow.price or state.pricings == _MOST_PRICINGS:
        _update_pseudocost(tree, state)
        state.phase = BACKTRACK if is_ruled_out else BRANCH
    else:
        flows.reprice(network, flow, price)


@helper
def _write_solution(network: Network, tree: ClosureTree) -> bool:
    """Write down the light closure; False if the flow was cut short by its limit, and so gave none."""
    for item in range(len(tree.solution)):
        choice = network.choices[item]
        tree.solution[item] = tree.light[item] if choice == FREE else choice == TAKEN
    for arc in range(len(network.flows)):
        if tree.solution[network.tails[arc]] > tree.solution[network.heads[arc]]:
            return False
    return True


@inlined
def _update_pseudocost(tree: ClosureTree, state: ClosureState) -> None:
    """Add what the last branching took off the bound to its item's pseudocost."""
    if state.depth:
        level = tree.levels[state.depth - 1]
        pseudocost = tree.pseudocosts[level[ITEM]]
        is_taken = level[CHOICE] == TAKEN
        pseudocost[TAKEN_LOSSES if is_taken else LEFT_LOSSES] += float(max(level[BOUND] - state.bound, 0))
        pseudocost[TAKEN_SAMPLES if is_taken else LEFT_SAMPLES] += 1


@inlined
def _branch(network: Network, flow: FlowState, tree: ClosureTree, state: ClosureState) -> None:
    """Branch on the item between the two closures that most flow passes through, or that lost most before."""
    straddles = state.has_light and state.has_heavy
    chosen = -1
    best_score = -1.0
    for item in network.free[: flow.free]:
        score = 0.0
        if not straddles or tree.heavy[at(item)] != tree.light[at(item)]:
            score = _score(network, flow, tree, item)
        if score > best_score:
            chosen = item
            best_score = score
    flow.work += 2 * flow.free

    if flow.room < 0:  # probing has taken more than fits
        state.phase = BACKTRACK
        return
    if chosen < 0:  # probing has decided all, and to enter the node again reports that choice
        state.phase = ENTER if flow.value > state.record else BACKTRACK
        return

    # The first branch follows whichever closure is nearer to the capacity.
    heavy_is_nearer = straddles and 2 * flow.room >= state.light_weight + state.heavy_weight
    level = tree.levels[state.depth]
    level[ITEM] = chosen
    level[CHOICE] = TAKEN if heavy_is_nearer else LEFT
    level[IS_SECOND] = False
    level[FREE_BEFORE] = flow.free
    level[LAST_PRICE] = flow.price
    level[BOUND] = state.bound
    state.depth += 1
    flows.decide(network, flow, chosen, level[CHOICE])
    state.phase = ENTER


@inlined
def _score(network: Network, flow: FlowState, tree: ClosureTree, item: int) -> float:
    """The product of the mean losses of an item's two branches, each with a guess as one more sample."""
    flow_through = 0
    for entry in range(network.starts[at(item)], network.starts[at(item + 1)]):
        flow_through += network.flows[at(network.edges[at(entry)] >> 1)]
    gain = network.values[at(item)] * flow.scale - network.weights[at(item)] * flow.price
    guess = float(flow_through + abs(gain)) / _GUESS_DIVISOR + 1

    seen = tree.pseudocosts[at(item)]
    left_loss = (seen[LEFT_LOSSES] + guess) / (seen[LEFT_SAMPLES] + 1)
    return float(left_loss * (seen[TAKEN_LOSSES] + guess) / (seen[TAKEN_SAMPLES] + 1))
