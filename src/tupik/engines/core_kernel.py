"""The inner loop of the expanding core.

A *state* is the greedy fill with some core items flipped: put in if they were out, or the reverse.
The list holds states by rising weight and rising value, since any other is dominated. Each stage
flips one more item, from the two sides of the break item in turn.

Two prunings, both safe because items beyond the core are no better than the next one on each side:

- A state with room to spare gains at most the next outside ratio for each unit of it, and an
  overweight one loses at least the next inside ratio. If that cannot reach the target, it is dropped.
- Flipping an item costs its distance from the break ratio. If the linear bound less that cost
  cannot reach the target, the item is never flipped.

The shelf may hold values less a charge for each mark (see `counting`). Then both prunings use
those, and dominance still uses the true values.
"""

from tupik.engines.shelf import (
    BREAK_VALUE,
    BREAK_WEIGHT,
    FILL_MARKS,
    FILL_VALUE,
    INSIDE,
    ORDER,
    OUTSIDE,
    ROOM,
    SPAN_END,
    SPAN_START,
    VALUE,
    WEIGHT,
    push,
    slot,
    split,
)
from tupik.model.arrays import Ints
from tupik.model.kernels import PAUSED, at, choose, helper, last_within, product_at_least

FLIPS = 2
"""The third row of a state list: a bit for each stage since the last save, and above those its marks."""

PROVED, SPENT, FULL, CHECKPOINT = range(4)
"""Why `expand` returned: the search is over, its work is, a list needs room, or the flips need saving."""

# Entries of `registers`. The caller sets these,
CAPACITY, HISTORY, CHARGE, REFUND, STEP, BOUND, TARGET, WORK_LIMIT = range(8)
# these are the search's place,
SIZE, STAGE, SAVED_STAGE, NEXT_PAIRING, SIDE, FLIP_VALUE, FLIP_WEIGHT, FLIP_BITS = range(8, 16)
GAIN_VALUE, GAIN_WEIGHT, LOSS_VALUE, LOSS_WEIGHT, MERGING, LIGHT, HEAVY, KEPT, TOP_VALUE, WORK = range(16, 26)
# and these are its best packing: a state, and perhaps one item beyond the core.
FOUND, FOUND_WEIGHT, FOUND_FLIPS, FOUND_EXTRA, REGISTERS = range(26, 31)

_STRETCH = 1024


@helper
def begin(
    registers: Ints, states: Ints, stacks: Ints, capacity: int, value: int, history: int, first_pairing: int
) -> None:
    """Start a list with the greedy fill, whose true value is `value`."""
    registers[CAPACITY], registers[HISTORY], registers[NEXT_PAIRING] = capacity, history, first_pairing
    registers[SIZE], registers[FOUND_EXTRA] = 1, -1
    states[VALUE, 0], states[WEIGHT, 0] = value, capacity - stacks[ROOM]
    states[FLIPS, 0] = stacks[FILL_MARKS] << history if registers[CHARGE] else 0


@helper
def expand(
    values: Ints,
    marks: Ints,
    items: Ints,
    stacks: Ints,
    even: Ints,
    odd: Ints,
    core: Ints,
    registers: Ints,
    budget: int,
) -> int:
    """Run stages. The list is in `even` or `odd` by the stage's parity; `core` logs each stage's item."""
    while budget > 0:
        states, grown = (odd, even) if registers[STAGE] & 1 else (even, odd)
        if not registers[MERGING]:
            outcome = _reason_to_stop(stacks, grown, registers)
            if outcome != PAUSED:
                return outcome
            if registers[WORK] >= registers[NEXT_PAIRING]:
                budget -= _pair(values, items, stacks, states, registers)
                continue
            side, item = _next_item(items, stacks, registers)
            if item < 0:
                return PROVED
            core[registers[STAGE]], sign = item, 2 * side - 1
            registers[FLIP_VALUE], registers[FLIP_WEIGHT] = sign * values[item], sign * items[WEIGHT, item]
            registers[FLIP_BITS] = 1 << registers[STAGE] - registers[SAVED_STAGE]
            if registers[CHARGE]:
                registers[FLIP_BITS] += sign * marks[item] << registers[HISTORY]
        budget -= _merge(states, grown, registers)
        if not registers[MERGING]:
            _record(
                grown, registers, last_within(grown[WEIGHT], 0, registers[SIZE], registers[CAPACITY]), 0, -1
            )
    return PAUSED


@helper
def _reason_to_stop(stacks: Ints, grown: Ints, registers: Ints) -> int:
    lacking = registers[TARGET] - registers[REFUND] - stacks[FILL_VALUE]
    in_reach = product_at_least(stacks[ROOM], stacks[BREAK_VALUE], lacking, stacks[BREAK_WEIGHT])
    if registers[SIZE] == 0 or registers[TARGET] > registers[BOUND] or not in_reach:
        return PROVED
    if registers[WORK] >= registers[WORK_LIMIT]:
        return SPENT
    if registers[STAGE] == registers[SAVED_STAGE] + registers[HISTORY]:
        return CHECKPOINT
    if grown.shape[1] <= 2 * registers[SIZE]:
        return FULL
    return PAUSED


@helper
def _next_item(items: Ints, stacks: Ints, registers: Ints) -> tuple[int, int]:
    """Take the next item off the shelf, and note the ratios beyond it. Its side and itself, or -1."""
    side = registers[SIDE] = 1 - registers[SIDE]
    item = _nearest(items, stacks, registers, side)
    if item < 0:
        side = 1 - side
        item = _nearest(items, stacks, registers, side)
        if item < 0:
            return side, item
    stacks[side] -= 1
    # With nothing left on a side, room is worth nothing, and excess weight cannot be shed at any price.
    beyond = _nearest(items, stacks, registers, OUTSIDE)
    registers[GAIN_VALUE] = 0 if beyond < 0 else items[VALUE, beyond]
    registers[GAIN_WEIGHT] = 1 if beyond < 0 else items[WEIGHT, beyond]
    beyond = _nearest(items, stacks, registers, INSIDE)
    registers[LOSS_VALUE] = 1 if beyond < 0 else items[VALUE, beyond]
    registers[LOSS_WEIGHT] = 0 if beyond < 0 else items[WEIGHT, beyond]
    registers[LIGHT] = registers[HEAVY] = registers[KEPT] = 0
    registers[MERGING], registers[TOP_VALUE] = 1, -1
    return side, item


@helper
def _nearest(items: Ints, stacks: Ints, registers: Ints, side: int) -> int:
    """Sort a side until its top span is one item worth flipping, and return it; -1 if there is none."""
    while stacks[side] > 0:
        stacks[side] -= 1
        column = slot(items, side, stacks[side])
        start = items[SPAN_START, column]
        end = _keep_hopeful(items, stacks, registers, 2 * side - 1, start, items[SPAN_END, column])
        if end - start == 1:
            push(items, stacks, side, start, end)
            return items[ORDER, start]  # type: ignore[no-any-return]
        if end > start:
            split(items, stacks, side, start, end)
    return -1


@helper
def _keep_hopeful(items: Ints, stacks: Ints, registers: Ints, sign: int, start: int, end: int) -> int:
    """Drop the items whose flip cannot reach the target; return the span's new end."""
    room, lacking = sign * stacks[ROOM], sign * (registers[TARGET] - registers[REFUND] - stacks[FILL_VALUE])
    break_value, break_weight = sign * stacks[BREAK_VALUE], sign * stacks[BREAK_WEIGHT]
    values, weights, order, kept = items[VALUE], items[WEIGHT], items[ORDER], start
    for item in order[start:end]:
        order[at(kept)] = item
        kept += product_at_least(
            room - weights[at(item)], break_value, lacking - values[at(item)], break_weight
        )
    return kept


@helper
def _merge(states: Ints, grown: Ints, registers: Ints) -> int:
    """Merge a stretch of the list with its flipped copy, without a branch on the data; return the steps."""
    values, weights, flips = states[VALUE], states[WEIGHT], states[FLIPS]
    new_values, new_weights, new_flips = grown[VALUE], grown[WEIGHT], grown[FLIPS]
    size, sign = registers[SIZE], 1 if registers[FLIP_WEIGHT] > 0 else -1
    # One copy is the heavier, by these amounts. Which of the two is the flipped one varies.
    more_value, more_weight = sign * registers[FLIP_VALUE], sign * registers[FLIP_WEIGHT]
    more_bits = sign * registers[FLIP_BITS]
    weights[size] = weights[size - 1] + more_weight + 1  # the light copy's end loses every race
    light, heavy, kept, top = registers[LIGHT], registers[HEAVY], registers[KEPT], registers[TOP_VALUE]
    first, before, stop = kept, light + heavy, min(heavy + _STRETCH, size)
    while heavy < stop:
        left, right, out = at(light), at(heavy), at(kept)
        light_weight, heavy_weight = weights[left], weights[right] + more_weight
        has_light, has_heavy = light_weight <= heavy_weight, heavy_weight <= light_weight
        light_value = choose(has_light, values[left], -1)
        heavy_value = choose(has_heavy, values[right] + more_value, -1)
        value = max(light_value, heavy_value)
        new_weights[out], new_values[out] = min(light_weight, heavy_weight), value
        new_flips[out] = choose(heavy_value > light_value, flips[right] + more_bits, flips[left])
        light += has_light
        heavy += has_heavy
        kept += value > top
        top = max(top, value)
    kept = _prune(grown, first, kept, registers)
    registers[LIGHT], registers[HEAVY], registers[KEPT], registers[TOP_VALUE] = light, heavy, kept, top
    if heavy == size:
        registers[MERGING], registers[SIZE] = 0, kept
        registers[STAGE] += 1
        registers[WORK] += 2 * size
    return 16 + light + heavy - before  # type: ignore[no-any-return]


@helper
def _prune(states: Ints, start: int, end: int, registers: Ints) -> int:
    """Drop the merged states that cannot reach the target; return the new end."""
    values, weights, flips = states[VALUE], states[WEIGHT], states[FLIPS]
    # After a flip out, the lighter copy was the flipped one, so every state is still to be shifted.
    out = int(registers[FLIP_WEIGHT] < 0)
    shift_value, shift_weight = out * registers[FLIP_VALUE], out * registers[FLIP_WEIGHT]
    shift_bits, charge, history = out * registers[FLIP_BITS], registers[CHARGE], registers[HISTORY]
    capacity, target = registers[CAPACITY], registers[TARGET] - registers[REFUND]
    middle = last_within(weights, start, end, capacity - shift_weight) + 1
    kept = start
    for low, high, rate in ((start, middle, GAIN_VALUE), (middle, end, LOSS_VALUE)):
        rate_value, rate_weight = registers[rate], registers[rate + 1]
        for state in range(low, high):
            source, place = at(state), at(kept)
            value = values[place] = values[source] + shift_value
            weight = weights[place] = weights[source] + shift_weight
            bits = flips[place] = flips[source] + shift_bits
            lacking = target - value + charge * (bits >> history) if charge else target - value
            kept += product_at_least(capacity - weight, rate_value, lacking, rate_weight)
    return kept


@helper
def _pair(values: Ints, items: Ints, stacks: Ints, states: Ints, registers: Ints) -> int:
    """Look for a better packing in one state plus one flip beyond the core; return the steps taken.

    The nearest spans go first, and no more items are tried than the work so far pays for.
    """
    allowed, steps = 16 + registers[WORK] // 8, 0
    for side in range(2):
        sign, left = 2 * side - 1, allowed
        for level in range(stacks[side] - 1, -1, -1):
            column = slot(items, side, level)
            start, end = items[SPAN_START, column], items[SPAN_END, column]
            if end - start <= left:
                left -= end - start
                end = items[SPAN_END, column] = _keep_hopeful(items, stacks, registers, sign, start, end)
            else:
                end, left = start + left, 0
            for item in items[ORDER, start:end]:
                room = registers[CAPACITY] - sign * items[WEIGHT, at(item)]
                state = last_within(states[WEIGHT], 0, registers[SIZE], room)
                _record(states, registers, state, sign * values[at(item)], item)
        steps += 4 * (allowed - left)
    registers[NEXT_PAIRING] = 2 * registers[WORK] + 1
    return steps


@helper
def _record(states: Ints, registers: Ints, state: int, extra_value: int, extra_item: int) -> None:
    if state >= 0 and states[VALUE, at(state)] + extra_value >= registers[TARGET]:
        registers[TARGET] = states[VALUE, at(state)] + extra_value + registers[STEP]
        registers[FOUND], registers[FOUND_EXTRA] = 1, extra_item
        registers[FOUND_WEIGHT], registers[FOUND_FLIPS] = states[WEIGHT, at(state)], states[FLIPS, at(state)]
