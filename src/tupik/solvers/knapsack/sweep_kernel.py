"""The inner loop of refine: one pass over the items, which builds a diagram layer by layer.

A stage prunes the last layer twice, without its item and with it, and merges the survivors. The work
is cut into pieces, which any thread may claim from a shared counter. The cuts depend on the layer
alone, so the result is the same for any number of threads.

Only a stage that ends a block of items is pruned by the guide, and only its layer is kept.
"""

from tupik.model.arrays import Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import DONE, FULL, GO_ON, PAUSED
from tupik.runtime.primitives import at, helper, narrow, shared_add, shared_read, shared_write
from tupik.solvers.knapsack.layers import (
    FILLED_VALUE,
    FILLED_WEIGHT,
    LOCAL,
    REDUCED,
    ROWS,
    VALUE,
    WEIGHT,
    Completions,
    coarsen,
    merge,
    prune,
    restrict,
)
from tupik.solvers.knapsack.sweep_state import (
    APPENDED,
    BATCH,
    CHOICES,
    GOAL,
    GUIDE_END,
    GUIDE_FIRST,
    LEFT_OUT,
    RANK,
    TAKEN,
    THREADS,
    UNCLAIMED,
    PassState,
    Scratch,
    Sweep,
)

_PATIENCE = 8
"""Idle turns for each node at which the leader sends the others home: the machine has no core to spare."""

_GRACE = 1 << 21
"""Nodes that the leader's patience starts with, so that a slow start does not end the sharing."""

_STAGE_STEPS = 32
"""What opening a stage is charged against the budget, besides its update of the linear table."""


@kernel
def advance(sweep: Sweep, scratch: Scratch, leading: bool, budget: int) -> int:
    """Grow batches of pieces. The one leading thread also closes each stage and opens the next.

    The leader returns DONE when no stage or no node is left, FULL when the pool is, or PAUSED.
    An assistant returns DONE when it is sent home, or PAUSED.
    """
    state = sweep.state
    shared = sweep.shared
    waited = 0
    while budget > 0:
        budget -= 1
        if shared_read(shared, UNCLAIMED) > 0:
            # Another thread may have been quicker, so it is the subtraction that claims a batch.
            unclaimed = shared_add(shared, UNCLAIMED, -1)
            if unclaimed > 0:
                budget -= _grow_batch(sweep, scratch, state.batches - unclaimed)
        elif not leading:
            if shared_read(shared, THREADS) == 1:
                return DONE
        elif shared_read(shared, APPENDED) < state.batches:
            # Others are still growing their batches.
            waited += 1
        elif state.batches and _grown_size(sweep) > 2 * state.width:
            # The layer is whole, but too wide. This recurs until it is narrow enough.
            budget -= _grown_size(sweep)
            _double_grain(sweep)
        else:
            state.waited += waited
            waited = 0
            outcome = _next_stage(sweep)
            if outcome != GO_ON:
                return outcome
            budget -= _STAGE_STEPS + (sweep.linear.shape[1] >> 4)
            # UNCLAIMED goes last, because it sets the other threads going.
            shared_write(shared, APPENDED, 0)
            shared_write(shared, UNCLAIMED, state.batches)
    if leading:
        state.waited += waited
    return PAUSED


@helper
def _next_stage(sweep: Sweep) -> int:
    """Close the stage and cut the next one into batches. Returns DONE, FULL, or GO_ON."""
    state = sweep.state
    starts = sweep.starts
    if state.batches:  # before the first stage there is none to close
        _steer(state, _grown_size(sweep))
        if sweep.stages[state.stage, GUIDE_FIRST] < sweep.stages[state.stage, GUIDE_END]:
            _end_block(sweep)
        state.stage += 1

    stage = state.stage
    size = starts[stage + 1] - starts[stage]
    if size == 0 or stage == len(sweep.stages):
        return DONE
    if starts[stage + 1] + 2 * size > sweep.pool.shape[1]:
        return FULL
    _decide(sweep.linear, narrow(sweep.stages[stage, RANK]))
    starts[stage + 2] = starts[stage + 1]  # the new layer is empty so far
    state.work += 2 * size

    if state.waited > _PATIENCE * (state.work + _GRACE):
        shared_write(sweep.shared, THREADS, 1)
    # Every thread gets as many batches as the others, and no batch has more than BATCH pieces.
    pieces = (2 * size - 1) // state.piece + 1
    threads = shared_read(sweep.shared, THREADS)
    batches_each = (pieces - 1) // (threads * BATCH) + 1
    state.pieces = pieces
    state.batches = min(pieces, threads * batches_each)
    return GO_ON


@helper
def _end_block(sweep: Sweep) -> None:
    """Move the new layer down over the block's earlier ones, which are then empty."""
    state = sweep.state
    starts = sweep.starts
    pool = sweep.pool
    new_start = starts[state.block_start + 1]
    old_start = starts[state.stage + 1]
    size = _grown_size(sweep)
    if new_start < old_start:
        for row in range(ROWS):
            source, target = pool[row, old_start:], pool[row, new_start:]
            for node in range(size):
                target[node] = source[node]
        for layer in range(state.block_start + 2, state.stage + 2):
            starts[layer] = new_start
        starts[state.stage + 2] = new_start + size
    state.block_start = state.stage + 1


@helper
def _grow_batch(sweep: Sweep, scratch: Scratch, batch: int) -> int:
    """Grow neighbouring pieces, appending them once the earlier batches are in; return the steps."""
    pieces = sweep.state.pieces
    batches = sweep.state.batches
    first, end = batch * pieces // batches, (batch + 1) * pieces // batches
    piece = first
    waiting = 0
    choices = 0
    # A thread whose turn to append has not come goes on growing. Only with all grown does it spin.
    while piece < end or waiting:
        if piece < end:
            size, piece_choices = _grow(sweep, scratch.survivors, scratch.grown[waiting], piece)
            scratch.sizes[waiting] = size
            choices |= piece_choices
            waiting += 1
            piece += 1
        if shared_read(sweep.shared, APPENDED) == batch:
            for slot in range(waiting):
                _append(sweep, scratch.grown[slot], scratch.sizes[slot])
            waiting = 0

    # It is still this batch's turn, so no other thread writes the choices.
    sweep.stages[sweep.state.stage, CHOICES] |= choices
    steps = (end - first) * sweep.state.piece if pieces > 1 else 2 * scratch.sizes[0]
    shared_write(sweep.shared, APPENDED, batch + 1)
    return steps


@helper
def _grow(sweep: Sweep, survivors: Ints, grown: Ints, piece: int) -> tuple[int, int]:
    """Grow one piece of the stage's layer into `grown`; return its size and its choices."""
    pool = sweep.pool
    state = sweep.state
    stage = state.stage
    start, stop = sweep.starts[stage], sweep.starts[stage + 1]
    item = sweep.stages[stage]
    completions = _completions(sweep)

    # Think of the layer and its shifted copy as merged. The piece is a stretch of that, with a part in each.
    piece_start = piece * state.piece
    piece_end = min(piece_start + state.piece, 2 * (stop - start))
    out_start = _without_item(pool[WEIGHT], start, stop, item[WEIGHT], piece_start)
    out_end = _without_item(pool[WEIGHT], start, stop, item[WEIGHT], piece_end)
    in_start, in_end = piece_start - out_start, piece_end - out_end

    # These zeros have the types of the numbers that they stand beside, so `prune` is compiled only once.
    zero = item[WEIGHT] * 0
    front = 0 * piece
    no_shift = zero, zero, zero, zero
    shift = item[WEIGHT], item[VALUE], item[REDUCED], item[LOCAL]
    middle = prune(pool, start + out_start, start + out_end, no_shift, completions, survivors, front)
    end = prune(pool, start + in_start, start + in_end, shift, completions, survivors, middle + 1)

    size = merge(survivors, middle, end, _merging_grain(state), grown)
    if state.restricted and state.grain > 1 and size:
        size = restrict(grown, front, size, completions, state.unit, state.most_units, state.grain)
    choices = 0
    if middle > 0:
        choices |= LEFT_OUT
    if end > middle + 1:
        choices |= TAKEN
    return size, choices


@helper
def _without_item(weights: Ints, start: int, stop: int, shift: int, lightest: int) -> int:
    """How many of the `lightest` nodes in a layer and its shifted copy are from the layer itself."""
    # At least half are, since each node is lighter than its own copy.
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
    """Put a piece behind the earlier ones."""
    pool = sweep.pool
    stage = sweep.state.stage
    grain = _merging_grain(sweep.state)
    start, end = sweep.starts[stage + 1], sweep.starts[stage + 2]

    # Its first nodes may merge with their last. They go one by one, until one stands apart.
    first = 0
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
    """The nodes in the layer that the stage is making."""
    stage = sweep.state.stage
    return sweep.starts[stage + 2] - sweep.starts[stage + 1]  # type: ignore[no-any-return]


@helper
def _double_grain(sweep: Sweep) -> None:
    """Go over a layer that has outgrown its width with twice the grain."""
    state = sweep.state
    start, end = sweep.starts[state.stage + 1], sweep.starts[state.stage + 2]
    grain = min(2 * state.grain, state.capacity + 1)
    if state.restricted:
        end = restrict(sweep.pool, start, end, _completions(sweep), state.unit, state.most_units, grain)
    else:
        end = coarsen(sweep.pool, start, start + 1, end, grain)
    sweep.starts[state.stage + 2] = end
    state.grain = grain
    state.inexact = 1


@helper
def _steer(state: PassState, size: int) -> None:
    """Nudge the grain by a quarter, to keep the next layers near the width. An exact pass stays exact."""
    grain = state.grain
    if grain > 1 and size > state.width:
        state.grain = min(grain + ((grain + 3) >> 2), state.capacity + 1)
    elif 2 * size < state.width:
        state.grain = max(grain - ((grain + 2) >> 2), state.finest)
    state.coarsest = max(state.coarsest, grain)


@helper
def _decide(linear: Ints, rank: int) -> None:
    """Take an item out of the linear table's sums."""
    for item_row, sum_row in ((WEIGHT, FILLED_WEIGHT), (VALUE, FILLED_VALUE)):
        amount = linear[item_row, rank]
        sums = linear[sum_row, rank + 1 :]
        for worse in range(len(sums)):
            sums[worse] -= amount


@helper
def _completions(sweep: Sweep) -> Completions:
    """What the items after the stage's can still add."""
    state = sweep.state
    stage = sweep.stages[state.stage]
    return Completions(
        linear=sweep.linear,
        capacity=state.capacity,
        target=state.target,
        guide=sweep.guide,
        first=narrow(stage[GUIDE_FIRST]),
        end=narrow(stage[GUIDE_END]),
        goal=(stage[GOAL + WEIGHT], stage[GOAL + VALUE], stage[GOAL + REDUCED], stage[GOAL + LOCAL]),
    )
