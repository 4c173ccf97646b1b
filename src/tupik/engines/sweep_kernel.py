"""The inner loop of refine: one pass over the items, keeping every stage's list of boxes.

A stage sifts the last list twice, without its item and with it, and merges the survivors. The work is
cut into pieces, which any thread may claim from a shared counter. The cuts depend on the list alone,
so the result is the same for any number of threads.
"""

from typing import NamedTuple

from tupik.engines.boxes import (
    FILLED_VALUE,
    FILLED_WEIGHT,
    VALUE,
    WEIGHT,
    Outlook,
    coarsen,
    merge,
    sift,
    thin,
)
from tupik.model.arrays import Flags, Ints
from tupik.model.kernels import PAUSED, at, helper, kernel, last_within, shared_add, shared_read, shared_write

LEFT_OUT, TAKEN = 1, 2
"""Bits of a stage's choices: some box survived without its item, or with it."""

DONE, EMPTY, FULL = range(3)
"""Why `advance` returned: no stage is left, no box is, or the pool is full."""

# Columns of `stages`. The first three are the item: WEIGHT, VALUE, EXCESS.
RANK, GOAL_WEIGHT, GOAL_VALUE, GOAL_EXCESS, GUIDE_FIRST, GUIDE_END, CHOICES, COLUMNS = range(3, 11)

# Entries of `registers`, which only the leading thread writes.
CAPACITY, TARGET, UNIT, WIDTH, PIECE, THINNING, GRAIN = range(7)
STAGE, PIECES, BATCHES, INEXACT, WORK, WAITED, REGISTERS = range(7, 14)

# Entries of `board`, which all threads write, a cache line apart: the threads at work, and counts of
# the stage's batches.
HANDS, UNCLAIMED, APPENDED, BOARD = range(0, 32, 8)

_PATIENCE = 8
"""Idle turns for each box at which the leader sends the others home: the machine has no core to spare."""

BATCH = 32
"""The most pieces that a thread claims at once. Neighbours keep its boxes in its own cache."""


class Scratch(NamedTuple):
    """One thread's room to work: for a piece's survivors, and for grown pieces that wait their turn."""

    sifted: Ints
    grown: Ints
    sizes: Ints


class Sweep(NamedTuple):
    """A pass. Stage s's list is `pool[:, starts[s]:starts[s + 1]]`; stage 0 is the empty packing."""

    stages: Ints
    linear: Ints
    guide: Ints
    pool: Ints
    starts: Ints
    registers: Ints
    board: Ints


@kernel
def advance(sweep: Sweep, scratch: Scratch, leading: bool, budget: int) -> int:
    """Grow batches of pieces. The one leading thread also closes each stage and opens the next."""
    registers, board, waited = sweep.registers, sweep.board, 0
    while budget > 0:
        budget -= 1
        if shared_read(board, UNCLAIMED) > 0:
            unclaimed = shared_add(board, UNCLAIMED, -1)
            if unclaimed > 0:
                budget -= _grow_batch(sweep, scratch, registers[BATCHES] - unclaimed)
        elif not leading:
            if shared_read(board, HANDS) == 1:
                return DONE
        elif shared_read(board, APPENDED) < registers[BATCHES]:
            waited += 1
        elif registers[BATCHES] and _grown_size(sweep) > 2 * registers[WIDTH]:
            budget -= _grown_size(sweep)
            _narrow(sweep)
        else:
            registers[WAITED], waited = registers[WAITED] + waited, 0
            outcome = _next_stage(sweep)
            if outcome != PAUSED:
                return outcome
            budget -= 32 + (sweep.linear.shape[1] >> 4)
            shared_write(board, APPENDED, 0)
            shared_write(board, UNCLAIMED, registers[BATCHES])
    if leading:
        registers[WAITED] += waited
    return PAUSED


@helper
def _next_stage(sweep: Sweep) -> int:
    """Close the stage and cut the next one into batches; PAUSED unless the pass is over."""
    registers, starts = sweep.registers, sweep.starts
    if registers[BATCHES]:
        _steer(registers, _grown_size(sweep))
        registers[STAGE] += 1
    stage = registers[STAGE]
    size = starts[stage + 1] - starts[stage]
    if size == 0 or stage == len(sweep.stages):
        return DONE if size else EMPTY
    if starts[stage + 1] + 2 * size > sweep.pool.shape[1]:
        return FULL
    _decide(sweep.linear, sweep.stages[stage, RANK])
    starts[stage + 2] = starts[stage + 1]
    registers[WORK] += 2 * size
    if registers[WAITED] > _PATIENCE * (registers[WORK] + (1 << 21)):
        shared_write(sweep.board, HANDS, 1)
    pieces, hands = (2 * size - 1) // registers[PIECE] + 1, shared_read(sweep.board, HANDS)
    rounds = (pieces - 1) // (hands * BATCH) + 1
    registers[PIECES], registers[BATCHES] = pieces, min(pieces, hands * rounds)
    return PAUSED


@helper
def _grow_batch(sweep: Sweep, scratch: Scratch, batch: int) -> int:
    """Grow neighbouring pieces, appending them once the earlier batches are in; return the steps."""
    pieces, batches = sweep.registers[PIECES], sweep.registers[BATCHES]
    first, end = batch * pieces // batches, (batch + 1) * pieces // batches
    waiting, choices, piece = 0, 0, first
    while piece < end or waiting:
        if piece < end:
            scratch.sizes[waiting], chosen = _grow(sweep, scratch.sifted, scratch.grown[waiting], piece)
            waiting, choices, piece = waiting + 1, choices | chosen, piece + 1
        if shared_read(sweep.board, APPENDED) == batch:
            for slot in range(waiting):
                _append(sweep, scratch.grown[slot], scratch.sizes[slot])
            waiting = 0
    sweep.stages[sweep.registers[STAGE], CHOICES] |= choices
    steps = (end - first) * sweep.registers[PIECE] if pieces > 1 else 2 * scratch.sizes[0]
    shared_write(sweep.board, APPENDED, batch + 1)
    return steps  # type: ignore[no-any-return]


@helper
def _grow(sweep: Sweep, sifted: Ints, grown: Ints, piece: int) -> tuple[int, int]:
    """Grow one piece of the stage's list; return its size and its choices."""
    pool, registers = sweep.pool, sweep.registers
    stage = registers[STAGE]
    start, stop = sweep.starts[stage], sweep.starts[stage + 1]
    item, outlook = sweep.stages[stage], _outlook(sweep)
    before = piece * registers[PIECE]
    upto = min(before + registers[PIECE], 2 * (stop - start))
    low = _without_item(pool[WEIGHT], start, stop, item[WEIGHT], before)
    high = _without_item(pool[WEIGHT], start, stop, item[WEIGHT], upto)
    none, shift = item[WEIGHT] * 0, (item[0], item[1], item[2])
    middle = sift(pool, start + low, start + high, (none, none, none), outlook, sifted, none)
    end = sift(pool, start + before - low, start + upto - high, shift, outlook, sifted, middle + 1)
    size = merge(sifted, middle, end, _joining_grain(registers), grown)
    if registers[THINNING] and registers[GRAIN] > 1 and size:
        size = thin(grown, none, size, outlook, registers[UNIT], registers[GRAIN])
    return size, LEFT_OUT * int(middle > 0) + TAKEN * int(end > middle + 1)


@helper
def _without_item(weights: Ints, start: int, stop: int, shift: int, lightest: int) -> int:
    """How many of the `lightest` boxes in a list and its shifted copy are from the list itself."""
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
    """Put a piece behind the earlier ones. Its first boxes may join their last."""
    pool, stage, grain = sweep.pool, sweep.registers[STAGE], _joining_grain(sweep.registers)
    start, end, first = sweep.starts[stage + 1], sweep.starts[stage + 2], 0
    while first < size and end > start:
        for row in range(3):
            pool[row, end] = grown[row, first]
        if coarsen(pool, end - 1, end, end + 1, grain) > end:
            break
        first += 1
    for row in range(3):
        source, target = grown[row, first:size], pool[row, end:]
        for box in range(size - first):
            target[box] = source[box]
    sweep.starts[stage + 2] = end + size - first


@helper
def _joining_grain(registers: Ints) -> int:
    """A thinned pass joins nothing, so that its boxes stay real packings."""
    return 1 if registers[THINNING] else registers[GRAIN]


@helper
def _grown_size(sweep: Sweep) -> int:
    stage = sweep.registers[STAGE]
    return sweep.starts[stage + 2] - sweep.starts[stage + 1]  # type: ignore[no-any-return]


@helper
def _narrow(sweep: Sweep) -> None:
    """Go over a list that has outgrown its width with twice the grain."""
    registers = sweep.registers
    start, end = sweep.starts[registers[STAGE] + 1], sweep.starts[registers[STAGE] + 2]
    grain = min(2 * registers[GRAIN], registers[CAPACITY] + 1)
    if registers[THINNING]:
        end = thin(sweep.pool, start, end, _outlook(sweep), registers[UNIT], grain)
    else:
        end = coarsen(sweep.pool, start, start + 1, end, grain)
    registers[GRAIN], registers[INEXACT], sweep.starts[registers[STAGE] + 2] = grain, 1, end


@helper
def _steer(registers: Ints, size: int) -> None:
    """Nudge the grain so that the next lists stay near the width. An exact pass stays exact."""
    width, grain = registers[WIDTH], registers[GRAIN]
    if grain > 1 and size > width:
        registers[GRAIN] = min(grain + (grain + 3) // 4, registers[CAPACITY] + 1)
    elif 2 * size < width:
        registers[GRAIN] = grain - (grain + 2) // 4


@helper
def _decide(linear: Ints, rank: int) -> None:
    """Take an item out of the linear table's sums."""
    for own, filled in ((WEIGHT, FILLED_WEIGHT), (VALUE, FILLED_VALUE)):
        amount, sums = linear[own, rank], linear[filled, rank + 1 :]
        for i in range(len(sums)):
            sums[i] -= amount


@helper
def _outlook(sweep: Sweep) -> Outlook:
    registers = sweep.registers
    stage = sweep.stages[registers[STAGE]]
    goal = stage[GOAL_WEIGHT], stage[GOAL_VALUE], stage[GOAL_EXCESS]
    return Outlook(
        sweep.linear,
        registers[CAPACITY],
        registers[TARGET],
        sweep.guide,
        stage[GUIDE_FIRST],
        stage[GUIDE_END],
        goal,
    )


@kernel
def trace(items: Ints, pool: Ints, starts: Ints, taken: Flags) -> None:
    """Walk back from the last box: a stage took its item unless the list before it has the same box."""
    last = starts[len(taken) + 1] - 1
    weight, value = pool[WEIGHT, last], pool[VALUE, last]
    for stage in range(len(taken) - 1, -1, -1):
        box = last_within(pool[WEIGHT], starts[stage], starts[stage + 1], weight)
        if box < starts[stage] or pool[WEIGHT, box] != weight or pool[VALUE, box] != value:
            taken[stage] = True
            weight, value = weight - items[WEIGHT, stage], value - items[VALUE, stage]
