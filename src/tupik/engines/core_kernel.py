"""The inner loop of the expanding core.

A *state* is the greedy fill with some core items flipped: put in if they were out, or the reverse.
The list holds states by rising weight and rising value, since any other is dominated. Each stage
flips one more item, from the two sides of the break item in turn.

Two prunings, both safe because items beyond the core are no better than the next one on each side:

- A state with room to spare gains at most the next outside ratio for each unit of it, and an
  overweight one loses at least the next inside ratio. If that cannot reach the target, it is dropped.
- Flipping an item costs its distance from the break ratio. If the linear bound less that cost
  cannot reach the target, the item is never flipped.
"""

from tupik.engines.shelf import (
    INSIDE,
    ORIGIN,
    OUTSIDE,
    SPAN_END,
    SPAN_START,
    VALUE,
    WEIGHT,
    partition,
    push,
    slot,
)
from tupik.model.arrays import Ints
from tupik.model.kernels import PAUSED, at, choose, helper, kernel, product_at_least

FLIPS = 2
"""The third row of a state list, after VALUE and WEIGHT: bit `stage % history` says if that stage flipped."""

PROVED, SPENT, FULL, CHECKPOINT = range(4)
"""Why `expand` returned: the search is over, its work is, a list needs room, or the flips need saving."""

# Entries of `registers`. The caller sets these,
CAPACITY, FILL_ROOM, FILL_VALUE, BREAK_VALUE, BREAK_WEIGHT, STEP, HISTORY = range(7)
BOUND, TARGET, WORK_LIMIT, NEXT_PAIRING, SIZE = range(7, 12)
# these are the search's place,
STAGE, SAVED_STAGE, WORK, SIDE, FLIP_VALUE, FLIP_WEIGHT = range(12, 18)
GAIN_VALUE, GAIN_WEIGHT, LOSS_VALUE, LOSS_WEIGHT = range(18, 22)
MERGING, LIGHT, HEAVY, KEPT, TOP_VALUE = range(22, 27)
# and these are its best packing: a state of some stage, and perhaps one item beyond the core.
FOUND, FOUND_STAGE, FOUND_WEIGHT, FOUND_FLIPS, FOUND_EXTRA, REGISTERS = range(27, 33)


@kernel
def expand(items: Ints, marks: Ints, even: Ints, odd: Ints, core: Ints, registers: Ints, budget: int) -> int:
    """Run stages. The list is in `even` or `odd` by the stage's parity; `core` logs each stage's item."""
    while budget > 0:
        states, grown = (odd, even) if registers[STAGE] & 1 else (even, odd)
        if not registers[MERGING]:
            outcome = _reason_to_stop(states, grown, registers)
            if outcome != PAUSED:
                return outcome
            if registers[WORK] >= registers[NEXT_PAIRING]:
                budget -= _pair(items, marks, states, registers)
                continue
            if not _next_item(items, marks, core, registers):
                return PROVED
        budget -= 16 + _merge(states, grown, registers, budget)
        if not registers[MERGING]:
            _record(grown, registers, _heaviest_within(grown, registers[SIZE], registers[CAPACITY]), 0, -1)
    return PAUSED


@helper
def _reason_to_stop(states: Ints, grown: Ints, registers: Ints) -> int:
    if registers[SIZE] == 0 or registers[TARGET] > registers[BOUND]:
        return PROVED
    if registers[WORK] >= registers[WORK_LIMIT]:
        return SPENT
    if registers[STAGE] == registers[SAVED_STAGE] + registers[HISTORY]:
        return CHECKPOINT
    if grown.shape[1] <= 2 * registers[SIZE]:
        return FULL
    return PAUSED


@helper
def _next_item(items: Ints, marks: Ints, core: Ints, registers: Ints) -> bool:
    """Take the next item off the shelf and set up its merge; false if there is none."""
    side = registers[SIDE] = 1 - registers[SIDE]
    item = _nearest(items, marks, registers, side)
    if item < 0:
        side = 1 - side
        item = _nearest(items, marks, registers, side)
        if item < 0:
            return False
    marks[side] -= 1
    sign = 2 * side - 1
    core[registers[STAGE]] = items[ORIGIN, item]
    registers[FLIP_VALUE], registers[FLIP_WEIGHT] = sign * items[VALUE, item], sign * items[WEIGHT, item]
    # With nothing left on a side, room is worth nothing, and excess weight cannot be shed at any price.
    item = _nearest(items, marks, registers, OUTSIDE)
    registers[GAIN_VALUE] = 0 if item < 0 else items[VALUE, item]
    registers[GAIN_WEIGHT] = 1 if item < 0 else items[WEIGHT, item]
    item = _nearest(items, marks, registers, INSIDE)
    registers[LOSS_VALUE] = 1 if item < 0 else items[VALUE, item]
    registers[LOSS_WEIGHT] = 0 if item < 0 else items[WEIGHT, item]
    registers[LIGHT] = registers[HEAVY] = registers[KEPT] = 0
    registers[MERGING], registers[TOP_VALUE] = 1, -1
    return True


@helper
def _nearest(items: Ints, marks: Ints, registers: Ints, side: int) -> int:
    """Sort a side until its top span is one item worth flipping, and return it; -1 if there is none."""
    while marks[side] > 0:
        marks[side] -= 1
        column = slot(items, side, marks[side])
        start = items[SPAN_START, column]
        end = _keep_hopeful(items, registers, 2 * side - 1, start, items[SPAN_END, column])
        if end - start == 1:
            push(items, marks, side, start, end)
            return start  # type: ignore[no-any-return]
        if end > start:
            pivot = partition(items, start, end)
            far, near = ((start, pivot), (pivot + 1, end))
            if side == OUTSIDE:
                far, near = near, far
            for span in (far, (pivot, pivot + 1), near):
                push(items, marks, side, span[0], span[1])
    return -1


@helper
def _keep_hopeful(items: Ints, registers: Ints, sign: int, start: int, end: int) -> int:
    """Drop the items whose flip cannot reach the target; return the span's new end."""
    room, lacking = registers[FILL_ROOM], registers[TARGET] - registers[FILL_VALUE]
    break_value, break_weight = registers[BREAK_VALUE], registers[BREAK_WEIGHT]
    kept = start
    for i in range(start, end):
        value, weight, origin = items[VALUE, at(i)], items[WEIGHT, at(i)], items[ORIGIN, at(i)]
        items[VALUE, at(kept)], items[WEIGHT, at(kept)], items[ORIGIN, at(kept)] = value, weight, origin
        kept += product_at_least(room - sign * weight, break_value, lacking - sign * value, break_weight)
    return kept


@helper
def _merge(states: Ints, grown: Ints, registers: Ints, budget: int) -> int:
    """Merge the list with its flipped copy, for `budget` steps at most, without a branch on the data."""
    size, capacity, target = registers[SIZE], registers[CAPACITY], registers[TARGET]
    gain_value, gain_weight = registers[GAIN_VALUE], registers[GAIN_WEIGHT]
    loss_value, loss_weight = registers[LOSS_VALUE], registers[LOSS_WEIGHT]
    # Of the two copies one is lighter, by `more_weight`. Which of them is the flipped one varies.
    more_value, more_weight = abs(registers[FLIP_VALUE]), abs(registers[FLIP_WEIGHT])
    base_value, base_weight = min(registers[FLIP_VALUE], 0), min(registers[FLIP_WEIGHT], 0)
    bit = 1 << registers[STAGE] - registers[SAVED_STAGE]
    heavy_flip = bit if registers[FLIP_WEIGHT] > 0 else 0
    states[WEIGHT, size] = states[WEIGHT, size - 1] + more_weight + 1  # the light copy's end loses every race
    light, heavy, kept, top = registers[LIGHT], registers[HEAVY], registers[KEPT], registers[TOP_VALUE]
    last_weight = grown[WEIGHT, kept - 1] if kept else -1
    steps = min(2 * size - light - heavy, budget)
    for _ in range(steps):
        light_weight, heavy_weight = states[WEIGHT, at(light)], states[WEIGHT, at(heavy)] + more_weight
        is_heavy = heavy_weight < light_weight
        source = at(choose(is_heavy, heavy, light))
        weight = min(light_weight, heavy_weight) + base_weight
        value = states[VALUE, source] + base_value + choose(is_heavy, more_value, 0)
        flips = states[FLIPS, source] & ~bit | choose(is_heavy, heavy_flip, bit - heavy_flip)
        heavy += is_heavy
        light += not is_heavy
        fits = weight <= capacity
        rate_value, rate_weight = choose(fits, gain_value, loss_value), choose(fits, gain_weight, loss_weight)
        keep = (value > top) & product_at_least(capacity - weight, rate_value, target - value, rate_weight)
        top = max(top, value)
        kept -= keep & (weight == last_weight)
        grown[VALUE, at(kept)], grown[WEIGHT, at(kept)], grown[FLIPS, at(kept)] = value, weight, flips
        kept += keep
        last_weight = choose(keep, weight, last_weight)
    registers[LIGHT], registers[HEAVY], registers[KEPT], registers[TOP_VALUE] = light, heavy, kept, top
    if heavy == size:
        registers[MERGING], registers[SIZE] = 0, kept
        registers[STAGE] += 1
        registers[WORK] += 2 * size
    return steps  # type: ignore[no-any-return]


@helper
def _pair(items: Ints, marks: Ints, states: Ints, registers: Ints) -> int:
    """Look for a better packing in one state plus one flip beyond the core; return the steps taken."""
    steps = 0
    for side in range(2):
        sign = 2 * side - 1
        for level in range(marks[side]):
            column = slot(items, side, level)
            start = items[SPAN_START, column]
            items[SPAN_END, column] = _keep_hopeful(items, registers, sign, start, items[SPAN_END, column])
            for item in range(start, items[SPAN_END, column]):
                room = registers[CAPACITY] - sign * items[WEIGHT, at(item)]
                state = _heaviest_within(states, registers[SIZE], room)
                _record(states, registers, state, sign * items[VALUE, at(item)], items[ORIGIN, at(item)])
                steps += 4
    registers[NEXT_PAIRING] = registers[WORK] + max(steps, registers[WORK] // 2, 1)
    return steps


@helper
def _heaviest_within(states: Ints, size: int, room: int) -> int:
    """The last state that weighs no more than `room`, or -1."""
    found = -1
    while size > 0:
        half = (size + 1) >> 1
        found += choose(states[WEIGHT, at(found + half)] <= room, half, 0)
        size -= half
    return found


@helper
def _record(states: Ints, registers: Ints, state: int, extra_value: int, extra_item: int) -> None:
    if state >= 0 and states[VALUE, at(state)] + extra_value >= registers[TARGET]:
        registers[TARGET] = states[VALUE, at(state)] + extra_value + registers[STEP]
        registers[FOUND], registers[FOUND_STAGE], registers[FOUND_EXTRA] = 1, registers[STAGE], extra_item
        registers[FOUND_WEIGHT], registers[FOUND_FLIPS] = states[WEIGHT, at(state)], states[FLIPS, at(state)]
