"""The inner loop of refine: one pass over the items, keeping every stage's list of boxes.

A stage sifts the last list twice, without its item and with it, and merges the survivors. Long lists
are cut into pieces that can be grown on any thread. The cuts depend on the list alone, so the result
is the same for any number of threads.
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
from tupik.model.kernels import PAUSED, at, helper, kernel, last_within

LEFT_OUT, TAKEN = 1, 2
"""Bits of a stage's choices: some box survived without its item, or with it."""

DONE, EMPTY, LONG, FULL = range(4)
"""Why `advance` returned: no stage is left, no box is, the next list needs pieces, or the pool is full."""

# Columns of `stages`. The first three are the item: WEIGHT, VALUE, EXCESS.
RANK, GOAL_WEIGHT, GOAL_VALUE, GOAL_EXCESS, GUIDE_FIRST, GUIDE_END, CHOICES, COLUMNS = range(3, 11)

# Entries of `registers`.
CAPACITY, TARGET, UNIT, WIDTH, PIECE, THINNING, GRAIN, STAGE, INEXACT, WORK, GROWN, REGISTERS = range(12)


class Sweep(NamedTuple):
    """A pass. Stage s's list is `pool[:, starts[s]:starts[s + 1]]`; stage 0 is the empty packing."""

    stages: Ints
    linear: Ints
    guide: Ints
    pool: Ints
    starts: Ints
    registers: Ints


@kernel
def advance(sweep: Sweep, scratch: Ints, pieces: Ints, budget: int) -> int:
    """Run stages. After LONG, the caller has `grow` fill `pieces`, and calls again."""
    registers, starts = sweep.registers, sweep.starts
    while budget > 0:
        stage = registers[STAGE]
        size = starts[stage + 1] - starts[stage]
        if size == 0 or stage == len(sweep.stages):
            return DONE if size else EMPTY
        count = (2 * size - 1) // registers[PIECE] + 1
        if not registers[GROWN]:
            if starts[stage + 1] + 2 * size > sweep.pool.shape[1]:
                return FULL
            budget -= _decide(sweep.linear, sweep.stages[stage, RANK])
            registers[GROWN] = 1
            if count > 1:
                return LONG
            _grow(sweep, scratch, pieces, 0, count)
        starts[stage + 2] = _narrow(sweep, starts[stage + 1], _gather(sweep, pieces, count))
        registers[STAGE], registers[GROWN] = stage + 1, 0
        registers[WORK] += 2 * size
        budget -= 2 * size + 32
    return PAUSED


@kernel
def grow(sweep: Sweep, scratch: Ints, pieces: Ints, first: int, end: int) -> None:
    """Grow the pieces from `first` up to `end` of the current stage."""
    _grow(sweep, scratch, pieces, first, end)


@helper
def _grow(sweep: Sweep, scratch: Ints, pieces: Ints, first: int, end: int) -> None:
    """Each piece goes where it would if nothing before it were dropped; `pieces` gets its end and choices."""
    pool, registers = sweep.pool, sweep.registers
    stage = registers[STAGE]
    start, stop = sweep.starts[stage], sweep.starts[stage + 1]
    item, outlook = sweep.stages[stage], _outlook(sweep)
    for piece in range(first, end):
        before = piece * registers[PIECE]
        upto = min(before + registers[PIECE], 2 * (stop - start))
        low = _without_item(pool[WEIGHT], start, stop, item[WEIGHT], before)
        high = _without_item(pool[WEIGHT], start, stop, item[WEIGHT], upto)
        none = item[WEIGHT] * 0
        middle = sift(pool, start + low, start + high, (none, none, none), outlook, scratch, none)
        shift = item[0], item[1], item[2]
        sifted = sift(pool, start + before - low, start + upto - high, shift, outlook, scratch, middle + 1)
        pieces[piece, 0] = merge(scratch, middle, sifted, _joining_grain(registers), pool, stop + before)
        pieces[piece, 1] = LEFT_OUT * (middle > 0) + TAKEN * (sifted > middle + 1)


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
def _gather(sweep: Sweep, pieces: Ints, count: int) -> int:
    """Close the gaps between the pieces; return the list's end."""
    pool, registers = sweep.pool, sweep.registers
    start = end = sweep.starts[registers[STAGE] + 1]
    for piece in range(count):
        first, stop = start + piece * registers[PIECE], pieces[piece, 0]
        sweep.stages[registers[STAGE], CHOICES] |= pieces[piece, 1]
        while first < stop and end > start and _joins(pool, end - 1, first, _joining_grain(registers)):
            coarsen(pool, end - 1, first, first + 1, _joining_grain(registers))
            first += 1
        if end < first:
            for row in range(3):
                source, target = pool[row, first:stop], pool[row, end:]
                for i in range(stop - first):
                    target[i] = source[i]
        end += stop - first
    return end  # type: ignore[no-any-return]


@helper
def _joining_grain(registers: Ints) -> int:
    """A thinned pass joins nothing, so that its boxes stay real packings."""
    return 1 if registers[THINNING] else registers[GRAIN]  # type: ignore[no-any-return]


@helper
def _joins(pool: Ints, last: int, box: int, grain: int) -> bool:
    return bool(pool[WEIGHT, box] - grain < pool[WEIGHT, last] or pool[VALUE, box] <= pool[VALUE, last])


@helper
def _narrow(sweep: Sweep, start: int, end: int) -> int:
    """Hold the list near its width, and set the next stage's grain; return the list's end."""
    registers = sweep.registers
    width, grain = registers[WIDTH], registers[GRAIN]
    applied = grain == 1 or not registers[THINNING]
    while not applied or end - start > 2 * width:
        grain = min(2 * grain, registers[CAPACITY] + 1) if applied else grain
        applied, registers[INEXACT] = True, 1
        if registers[THINNING]:
            end = thin(sweep.pool, start, end, _outlook(sweep), registers[UNIT], grain)
        else:
            end = coarsen(sweep.pool, start, start + 1, end, grain)
    if grain > 1 and end - start > width:
        grain = min(grain + (grain + 3) // 4, registers[CAPACITY] + 1)
    elif 2 * (end - start) < width:
        grain -= (grain + 2) // 4
    registers[GRAIN] = grain
    return end


@helper
def _decide(linear: Ints, rank: int) -> int:
    """Take an item out of the linear table's sums; return the steps taken."""
    for own, filled in ((WEIGHT, FILLED_WEIGHT), (VALUE, FILLED_VALUE)):
        amount, sums = linear[own, rank], linear[filled, rank + 1 :]
        for i in range(len(sums)):
            sums[i] -= amount
    return linear.shape[1] >> 4  # type: ignore[no-any-return]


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
