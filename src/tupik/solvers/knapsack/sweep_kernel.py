"""The inner loop of refine: one pass over the items, which builds a diagram layer by layer.

A stage prunes the last layer twice, without its item and with it, and merges the survivors. The work
is cut into pieces, which any thread may claim from a shared counter. The cuts depend on the layer
alone, so the result is the same for any number of threads.

Only a stage that ends a block of items is pruned by the guide, and only its layer is kept.
"""

from typing import NamedTuple

from tupik.model.arrays import Flags, Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import PAUSED
from tupik.runtime.primitives import (
    at,
    helper,
    last_within,
    lowest_bit,
    narrow,
    shared_add,
    shared_read,
    shared_write,
)
from tupik.runtime.state import Big, State
from tupik.solvers.knapsack.layers import (
    FILLED_VALUE,
    FILLED_WEIGHT,
    ROWS,
    VALUE,
    WEIGHT,
    Completions,
    coarsen,
    merge,
    prune,
    restrict,
)

LEFT_OUT, TAKEN = 1, 2
"""Bits of a stage's choices: some node survived without its item, or with it."""

DONE, EMPTY, FULL = range(3)
"""Why `advance` returned: no stage is left, no node is, or the pool is full."""

# Columns of `stages`. The item comes first and then the goal, each in the rows' order.
GOAL = ROWS
RANK, GUIDE_FIRST, GUIDE_END, CHOICES, COLUMNS = range(2 * ROWS, 2 * ROWS + 5)

# Entries of `shared`, which all threads write, a cache line apart: the threads at work, and counts of
# the stage's batches.
THREADS, UNCLAIMED, APPENDED, SHARED_CELLS = range(0, 32, 8)

_PATIENCE = 8
"""Idle turns for each node at which the leader sends the others home: the machine has no core to spare."""

BATCH = 32
"""The most pieces that a thread claims at once. Neighbours keep its nodes in its own cache."""


class PassState(State):
    """A pass's settings and its place. Only the leading thread writes them."""

    capacity: Big
    target: Big
    unit: Big
    most_units: Big
    """So many units of value can be held as a reduced cost."""
    width: int
    piece: int
    restricted: int
    grain: Big
    """Nodes nearer in weight than this are merged, or in a restricted pass compete."""
    finest: Big
    """The least that the grain may be."""
    coarsest: Big
    """The most that it has been."""
    stage: int
    block: int
    """The first stage of the block."""
    pieces: int
    batches: int
    inexact: int
    work: int
    waited: int


class Scratch(NamedTuple):
    """One thread's room to work: for a piece's survivors, and for grown pieces that wait their turn."""

    survivors: Ints
    grown: Ints
    sizes: Ints


class Sweep(NamedTuple):
    """A pass. Stage s's list is `pool[:, starts[s]:starts[s + 1]]`; stage 0 is the empty packing."""

    stages: Ints
    linear: Ints
    guide: Ints
    pool: Ints
    starts: Ints
    state: PassState
    shared: Ints


@kernel
def advance(sweep: Sweep, scratch: Scratch, leading: bool, budget: int) -> int:
    """Grow batches of pieces. The one leading thread also closes each stage and opens the next."""
    state, shared, waited = sweep.state, sweep.shared, 0
    while budget > 0:
        budget -= 1
        if shared_read(shared, UNCLAIMED) > 0:
            unclaimed = shared_add(shared, UNCLAIMED, -1)
            if unclaimed > 0:
                budget -= _grow_batch(sweep, scratch, state.batches - unclaimed)
        elif not leading:
            if shared_read(shared, THREADS) == 1:
                return DONE
        elif shared_read(shared, APPENDED) < state.batches:
            waited += 1
        elif state.batches and _grown_size(sweep) > 2 * state.width:
            budget -= _grown_size(sweep)
            _narrow(sweep)
        else:
            state.waited, waited = state.waited + waited, 0
            outcome = _next_stage(sweep)
            if outcome != PAUSED:
                return outcome
            budget -= 32 + (sweep.linear.shape[1] >> 4)
            shared_write(shared, APPENDED, 0)
            shared_write(shared, UNCLAIMED, state.batches)
    if leading:
        state.waited += waited
    return PAUSED


@helper
def _next_stage(sweep: Sweep) -> int:
    """Close the stage and cut the next one into batches; PAUSED unless the pass is over."""
    state, starts = sweep.state, sweep.starts
    if state.batches:
        _steer(state, _grown_size(sweep))
        if sweep.stages[state.stage, GUIDE_FIRST] < sweep.stages[state.stage, GUIDE_END]:
            _end_block(sweep)
        state.stage += 1
    stage = state.stage
    size = starts[stage + 1] - starts[stage]
    if size == 0 or stage == len(sweep.stages):
        return DONE if size else EMPTY
    if starts[stage + 1] + 2 * size > sweep.pool.shape[1]:
        return FULL
    _decide(sweep.linear, narrow(sweep.stages[stage, RANK]))
    starts[stage + 2] = starts[stage + 1]
    state.work += 2 * size
    if state.waited > _PATIENCE * (state.work + (1 << 21)):
        shared_write(sweep.shared, THREADS, 1)
    pieces, threads = (2 * size - 1) // state.piece + 1, shared_read(sweep.shared, THREADS)
    rounds = (pieces - 1) // (threads * BATCH) + 1
    state.pieces, state.batches = pieces, min(pieces, threads * rounds)
    return PAUSED


@helper
def _end_block(sweep: Sweep) -> None:
    """Move the new layer down over the block's earlier ones, which are then empty."""
    state, starts, pool = sweep.state, sweep.starts, sweep.pool
    base, start, size = starts[state.block + 1], starts[state.stage + 1], _grown_size(sweep)
    if base < start:
        for row in range(ROWS):
            source, target = pool[row, start:], pool[row, base:]
            for node in range(size):
                target[node] = source[node]
        for layer in range(state.block + 2, state.stage + 2):
            starts[layer] = base
        starts[state.stage + 2] = base + size
    state.block = state.stage + 1


@helper
def _grow_batch(sweep: Sweep, scratch: Scratch, batch: int) -> int:
    """Grow neighbouring pieces, appending them once the earlier batches are in; return the steps."""
    pieces, batches = sweep.state.pieces, sweep.state.batches
    first, end = batch * pieces // batches, (batch + 1) * pieces // batches
    waiting, choices, piece = 0, 0, first
    while piece < end or waiting:
        if piece < end:
            scratch.sizes[waiting], chosen = _grow(sweep, scratch.survivors, scratch.grown[waiting], piece)
            waiting, choices, piece = waiting + 1, choices | chosen, piece + 1
        if shared_read(sweep.shared, APPENDED) == batch:
            for slot in range(waiting):
                _append(sweep, scratch.grown[slot], scratch.sizes[slot])
            waiting = 0
    sweep.stages[sweep.state.stage, CHOICES] |= choices
    steps = (end - first) * sweep.state.piece if pieces > 1 else 2 * scratch.sizes[0]
    shared_write(sweep.shared, APPENDED, batch + 1)
    return steps


@helper
def _grow(sweep: Sweep, survivors: Ints, grown: Ints, piece: int) -> tuple[int, int]:
    """Grow one piece of the stage's list; return its size and its choices."""
    pool, state = sweep.pool, sweep.state
    stage = state.stage
    start, stop = sweep.starts[stage], sweep.starts[stage + 1]
    item, completions = sweep.stages[stage], _completions(sweep)
    before = piece * state.piece
    upto = min(before + state.piece, 2 * (stop - start))
    low = _without_item(pool[WEIGHT], start, stop, item[WEIGHT], before)
    high = _without_item(pool[WEIGHT], start, stop, item[WEIGHT], upto)
    none, first, shift = item[WEIGHT] * 0, 0 * piece, (item[0], item[1], item[2], item[3])
    middle = prune(pool, start + low, start + high, (none, none, none, none), completions, survivors, first)
    end = prune(pool, start + before - low, start + upto - high, shift, completions, survivors, middle + 1)
    size = merge(survivors, middle, end, _merging_grain(state), grown)
    if state.restricted and state.grain > 1 and size:
        size = restrict(grown, first, size, completions, state.unit, state.most_units, state.grain)
    return size, LEFT_OUT * int(middle > 0) + TAKEN * int(end > middle + 1)


@helper
def _without_item(weights: Ints, start: int, stop: int, shift: int, lightest: int) -> int:
    """How many of the `lightest` nodes in a list and its shifted copy are from the list itself."""
    low, high = (lightest + 1) >> 1, min(lightest, stop - start)
    while low < high:
        middle = (low + high) >> 1
        if weights[at(start + middle)] <= weights[at(start + lightest - middle - 1)] + shift:
            low = middle + 1
        else:
            high = middle
    return low


@helper
def _append(sweep: Sweep, grown: Ints, size: int) -> None:
    """Put a piece behind the earlier ones. Its first nodes may merge with their last."""
    pool, stage, grain = sweep.pool, sweep.state.stage, _merging_grain(sweep.state)
    start, end, first = sweep.starts[stage + 1], sweep.starts[stage + 2], 0
    while first < size and end > start:
        for row in range(ROWS):
            pool[row, end] = grown[row, first]
        if coarsen(pool, end - 1, end, end + 1, grain) > end:
            break
        first += 1
    for row in range(ROWS):
        source, target = grown[row, first:size], pool[row, end:]
        for node in range(size - first):
            target[node] = source[node]
    sweep.starts[stage + 2] = end + size - first


@helper
def _merging_grain(state: PassState) -> int:
    """A restricted pass merges no nodes, so that its nodes stay real packings."""
    return 1 if state.restricted else state.grain


@helper
def _grown_size(sweep: Sweep) -> int:
    stage = sweep.state.stage
    return sweep.starts[stage + 2] - sweep.starts[stage + 1]  # type: ignore[no-any-return]


@helper
def _narrow(sweep: Sweep) -> None:
    """Go over a list that has outgrown its width with twice the grain."""
    state = sweep.state
    start, end = sweep.starts[state.stage + 1], sweep.starts[state.stage + 2]
    grain = min(2 * state.grain, state.capacity + 1)
    if state.restricted:
        end = restrict(sweep.pool, start, end, _completions(sweep), state.unit, state.most_units, grain)
    else:
        end = coarsen(sweep.pool, start, start + 1, end, grain)
    state.grain, state.inexact, sweep.starts[state.stage + 2] = grain, 1, end


@helper
def _steer(state: PassState, size: int) -> None:
    """Nudge the grain so that the next lists stay near the width. An exact pass stays exact."""
    width, grain = state.width, state.grain
    if grain > 1 and size > width:
        state.grain = min(grain + ((grain + 3) >> 2), state.capacity + 1)
    elif 2 * size < width:
        state.grain = max(grain - ((grain + 2) >> 2), state.finest)
    state.coarsest = max(state.coarsest, grain)


@helper
def _decide(linear: Ints, rank: int) -> None:
    """Take an item out of the linear table's sums."""
    for own, filled in ((WEIGHT, FILLED_WEIGHT), (VALUE, FILLED_VALUE)):
        amount, sums = linear[own, rank], linear[filled, rank + 1 :]
        for i in range(len(sums)):
            sums[i] -= amount


@helper
def _completions(sweep: Sweep) -> Completions:
    state = sweep.state
    stage = sweep.stages[state.stage]
    goal = stage[GOAL], stage[GOAL + 1], stage[GOAL + 2], stage[GOAL + 3]
    return Completions(
        sweep.linear,
        state.capacity,
        state.target,
        sweep.guide,
        narrow(stage[GUIDE_FIRST]),
        narrow(stage[GUIDE_END]),
        goal,
    )


@kernel
def trace(items: Ints, pool: Ints, starts: Ints, taken: Flags) -> None:
    """Walk back from the last node: in each block, find the items that lead to it from the layer before."""
    end = len(taken)
    weight, value = pool[WEIGHT, starts[end + 1] - 1], pool[VALUE, starts[end + 1] - 1]
    for first in range(end - 1, -1, -1):
        if starts[first] == starts[first + 1]:
            continue
        for tried in range(1, (1 << end - first) + 1):
            node = last_within(pool[WEIGHT], starts[first], starts[first + 1], weight)
            if node >= starts[first] and pool[WEIGHT, node] == weight and pool[VALUE, node] == value:
                break
            stage = first + lowest_bit(tried)  # the Gray code: each subset differs from the last in one item
            sign, taken[stage] = 1 if taken[stage] else -1, not taken[stage]
            weight, value = weight + sign * items[WEIGHT, stage], value + sign * items[VALUE, stage]
        end = first
