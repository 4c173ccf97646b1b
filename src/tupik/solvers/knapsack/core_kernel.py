"""The inner loop of the expanding core.

A *state* is the break solution with some core items flipped: put in if they were out, or the reverse.
The list holds states by rising weight and rising value, since any other is dominated. Each stage
flips one more item, from the two sides of the break item in turn.

Two prunings, both safe because items beyond the core are no better than the next one on each side:

- A state with room to spare gains at most the next outside ratio for each unit of it, and an
  overweight one loses at least the next inside ratio. If that cannot reach the target, it is dropped.
- Flipping an item costs its reduced cost. If the linear bound less that cost cannot reach the
  target, the item is never flipped (Dembo and Hammer's test).

The relaxation may be a Lagrangian one (see `cardinality`). Then both prunings use its penalised
values, and dominance still uses the true ones.
"""

from tupik.model.arrays import Ints
from tupik.runtime.outcomes import PAUSED
from tupik.runtime.primitives import at, choose, helper, last_within, narrow, product_at_least
from tupik.runtime.state import Big, State
from tupik.solvers.knapsack.selection import (
    INSIDE,
    ORDER,
    OUTSIDE,
    SPAN_END,
    SPAN_START,
    VALUE,
    WEIGHT,
    Fill,
    grow,
    height,
    push,
    slot,
    split,
)

FLIPS = 2
"""A state list's third row: a bit for each stage since the last save, and above those the cardinality."""

PROVED, SPENT, FULL, CHECKPOINT = range(4)
"""Why `expand` returned: the search is over, its work is, a list needs room, or the flips need saving."""

_STRETCH = 1024


class CoreState(State):
    """Everything about a search but its lists."""

    # The caller sets these,
    capacity: Big
    history: int
    multiplier: Big
    constant: Big
    step: Big
    bound: Big
    target: Big
    work_limit: int
    # these are the search's place,
    size: int
    stage: int
    saved_stage: int
    next_pairing: int
    side: int
    # the stage's item, and the ratios next beyond it on either side,
    flip_value: Big
    flip_weight: Big
    flip_bits: Big
    gain_value: Big
    gain_weight: Big
    loss_value: Big
    loss_weight: Big
    # the place within a merge,
    merging: int
    light: int
    heavy: int
    kept: int
    top_value: Big
    work: int
    # and the best packing: a state, and perhaps one item beyond the core.
    found: int
    found_weight: Big
    found_flips: Big
    found_extra: int


@helper
def begin(
    search: CoreState, states: Ints, fill: Fill, capacity: int, value: int, history: int, first_pairing: int
) -> None:
    """Start a list with the break solution, whose true value is `value`."""
    search.capacity, search.history, search.next_pairing = capacity, history, first_pairing
    search.size, search.found_extra = 1, -1
    states[VALUE, 0], states[WEIGHT, 0] = value, capacity - fill.room
    states[FLIPS, 0] = fill.cardinality << history if search.multiplier else 0


@helper
def expand(
    values: Ints,
    coefficients: Ints,
    items: Ints,
    fill: Fill,
    even: Ints,
    odd: Ints,
    core: Ints,
    search: CoreState,
    budget: int,
) -> int:
    """Run stages. The list is in `even` or `odd` by the stage's parity; `core` logs each stage's item."""
    while budget > 0:
        states, grown = (odd, even) if search.stage & 1 else (even, odd)
        if not search.merging:
            outcome = _reason_to_stop(fill, grown, search)
            if outcome != PAUSED:
                return outcome
            if search.work >= search.next_pairing:
                budget -= _pair(values, items, fill, states, search)
                continue
            side, item = _next_item(items, fill, search)
            if item < 0:
                return PROVED
            core[search.stage], sign = item, 2 * side - 1
            search.flip_value, search.flip_weight = sign * values[item], sign * items[WEIGHT, item]
            search.flip_bits = 1 << search.stage - search.saved_stage
            if search.multiplier:
                search.flip_bits += sign * coefficients[item] << search.history
        budget -= _merge(states, grown, search)
        if not search.merging:
            _record(grown, search, last_within(grown[WEIGHT], 0, search.size, search.capacity), 0, -1)
    return PAUSED


@helper
def _reason_to_stop(fill: Fill, grown: Ints, search: CoreState) -> int:
    lacking = search.target - search.constant - fill.value
    in_reach = product_at_least(fill.room, fill.break_value, lacking, fill.break_weight)
    if search.size == 0 or search.target > search.bound or not in_reach:
        return PROVED
    if search.work >= search.work_limit:
        return SPENT
    if search.stage == search.saved_stage + search.history:
        return CHECKPOINT
    if grown.shape[1] <= 2 * search.size:
        return FULL
    return PAUSED


@helper
def _next_item(items: Ints, fill: Fill, search: CoreState) -> tuple[int, int]:
    """Take the next item off its stack, and note the ratios beyond it. Its side and itself, or -1."""
    side = search.side = 1 - search.side
    item = _nearest(items, fill, search, side)
    if item < 0:
        side = 1 - side
        item = _nearest(items, fill, search, side)
        if item < 0:
            return side, item
    grow(fill, side, -1)
    # With nothing left on a side, room is worth nothing, and surplus weight cannot be shed at any price.
    beyond = _nearest(items, fill, search, OUTSIDE)
    search.gain_value = 0 if beyond < 0 else items[VALUE, beyond]
    search.gain_weight = 1 if beyond < 0 else items[WEIGHT, beyond]
    beyond = _nearest(items, fill, search, INSIDE)
    search.loss_value = 1 if beyond < 0 else items[VALUE, beyond]
    search.loss_weight = 0 if beyond < 0 else items[WEIGHT, beyond]
    search.light = search.heavy = search.kept = 0
    search.merging, search.top_value = 1, -1
    return side, item


@helper
def _nearest(items: Ints, fill: Fill, search: CoreState, side: int) -> int:
    """Sort a side until its top span is one item worth flipping, and return it; -1 if there is none."""
    while height(fill, side) > 0:
        grow(fill, side, -1)
        column = slot(items, side, height(fill, side))
        start = narrow(items[SPAN_START, column])
        end = _keep_hopeful(items, fill, search, 2 * side - 1, start, narrow(items[SPAN_END, column]))
        if end - start == 1:
            push(items, fill, side, start, end)
            return narrow(items[ORDER, start])
        if end > start:
            split(items, fill, side, start, end)
    return -1


@helper
def _keep_hopeful(items: Ints, fill: Fill, search: CoreState, sign: int, start: int, end: int) -> int:
    """Drop the items whose flip cannot reach the target; return the span's new end."""
    room, lacking = sign * fill.room, sign * (search.target - search.constant - fill.value)
    break_value, break_weight = sign * fill.break_value, sign * fill.break_weight
    values, weights, order, kept = items[VALUE], items[WEIGHT], items[ORDER], start
    for item in order[start:end]:
        order[at(kept)] = item
        kept += product_at_least(
            room - weights[at(item)], break_value, lacking - values[at(item)], break_weight
        )
    return kept


@helper
def _merge(states: Ints, grown: Ints, search: CoreState) -> int:
    """Merge a stretch of the list with its flipped copy, without a branch on the data; return the steps."""
    values, weights, flips = states[VALUE], states[WEIGHT], states[FLIPS]
    new_values, new_weights, new_flips = grown[VALUE], grown[WEIGHT], grown[FLIPS]
    size, sign = search.size, 1 if search.flip_weight > 0 else -1
    # One copy is the heavier, by these amounts. Which of the two is the flipped one varies.
    more_value, more_weight = sign * search.flip_value, sign * search.flip_weight
    more_bits = sign * search.flip_bits
    weights[size] = weights[size - 1] + more_weight + 1  # the light copy's end loses every race
    light, heavy, kept, top = search.light, search.heavy, search.kept, search.top_value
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
    kept = _prune(grown, first, kept, search)
    search.light, search.heavy, search.kept, search.top_value = light, heavy, kept, top
    if heavy == size:
        search.merging, search.size = 0, kept
        search.stage += 1
        search.work += 2 * size
    return 16 + light + heavy - before


@helper
def _prune(states: Ints, start: int, end: int, search: CoreState) -> int:
    """Drop the merged states that cannot reach the target; return the new end."""
    values, weights, flips = states[VALUE], states[WEIGHT], states[FLIPS]
    # After a flip out, the lighter copy was the flipped one, so every state is still to be shifted.
    out = int(search.flip_weight < 0)
    shift_value, shift_weight = out * search.flip_value, out * search.flip_weight
    shift_bits, multiplier, history = out * search.flip_bits, search.multiplier, search.history
    capacity, target = search.capacity, search.target - search.constant
    middle = last_within(weights, start, end, capacity - shift_weight) + 1
    kept = start
    gain, loss = (search.gain_value, search.gain_weight), (search.loss_value, search.loss_weight)
    for low, high, (rate_value, rate_weight) in ((start, middle, gain), (middle, end, loss)):
        for state in range(low, high):
            source, place = at(state), at(kept)
            value = values[place] = values[source] + shift_value
            weight = weights[place] = weights[source] + shift_weight
            bits = flips[place] = flips[source] + shift_bits
            lacking = target - value + multiplier * (bits >> history) if multiplier else target - value
            kept += product_at_least(capacity - weight, rate_value, lacking, rate_weight)
    return kept


@helper
def _pair(values: Ints, items: Ints, fill: Fill, states: Ints, search: CoreState) -> int:
    """Look for a better packing in one state plus one flip beyond the core; return the steps taken.

    The nearest spans go first, and no more items are tried than the work so far pays for.
    """
    allowed, steps = 16 + search.work // 8, 0
    for side in range(2):
        sign, left = 2 * side - 1, allowed
        for level in range(height(fill, side) - 1, -1, -1):
            column = slot(items, side, level)
            start, end = narrow(items[SPAN_START, column]), narrow(items[SPAN_END, column])
            if end - start <= left:
                left -= end - start
                end = items[SPAN_END, column] = _keep_hopeful(items, fill, search, sign, start, end)
            else:
                end, left = start + left, 0
            for item in items[ORDER, start:end]:
                room = search.capacity - sign * items[WEIGHT, at(item)]
                state = last_within(states[WEIGHT], 0, search.size, room)
                _record(states, search, state, sign * values[at(item)], narrow(item))
        steps += 4 * (allowed - left)
    search.next_pairing = 2 * search.work + 1
    return steps


@helper
def _record(states: Ints, search: CoreState, state: int, extra_value: int, extra_item: int) -> None:
    if state >= 0 and states[VALUE, at(state)] + extra_value >= search.target:
        search.target = states[VALUE, at(state)] + extra_value + search.step
        search.found, search.found_extra = 1, extra_item
        search.found_weight, search.found_flips = states[WEIGHT, at(state)], states[FLIPS, at(state)]
