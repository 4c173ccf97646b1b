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

from tupik.model.arrays import Bigs, Bigs2D, Ints
from tupik.runtime.outcomes import CHECKPOINT, DONE, FULL, GO_ON, PAUSED, SPENT
from tupik.runtime.primitives import at, choose, helper, last_within, narrow, product_at_least
from tupik.solvers.knapsack.core_state import FLIPS, NO_ITEM, CoreState
from tupik.solvers.knapsack.spans import (
    INSIDE,
    ORDER,
    OUTSIDE,
    SPAN_END,
    SPAN_START,
    VALUE,
    WEIGHT,
    Fill,
    change_height,
    height,
    push,
    slot,
    split,
)

_STRETCH = 1024
"""States of the heavier copy merged at a time. They are pruned while in cache, and the kernel can pause."""

_STRETCH_STEPS = 16
"""What a stretch is charged against the budget besides its states."""

_FEWEST_PAIRED = 16
"""Items on each side that a pairing may try, however little work has been done."""

_WORK_PER_PAIRED = 8
"""So much work pays for one more. Each may fill the capacity, and costs a binary search of the list."""

_PAIRED_STEPS = 4
"""What such an item is charged against the budget."""


@helper
def expand(
    values: Bigs,
    coefficients: Bigs,
    items: Bigs2D,
    fill: Fill,
    even: Bigs2D,
    odd: Bigs2D,
    core: Ints,
    search: CoreState,
    budget: int,
) -> int:
    """Run stages. The list is in `even` or `odd` by the stage's parity; `core` logs each stage's item.

    Returns DONE when nothing can reach the target, SPENT at the work limit, FULL when the other list
    needs room, CHECKPOINT when the flips need saving, or PAUSED.
    """
    while budget > 0:
        states, grown = (odd, even) if search.stage & 1 else (even, odd)
        if not search.merging:
            # Only between stages is the list whole, so only here may the search stop or pair its states.
            outcome = _reason_to_stop(fill, grown, search)
            if outcome != GO_ON:
                return outcome
            if search.work >= search.next_pairing:
                budget -= _pair(values, items, fill, states, search)
                continue  # a better packing may be a reason to stop

            # Open a stage: one more item joins the core.
            side, item = _next_item(items, fill, search)
            if item < 0:
                return DONE
            core[search.stage] = item
            sign = 2 * side - 1
            search.flip_value = sign * values[item]
            search.flip_weight = sign * items[WEIGHT, item]
            search.flip_bits = 1 << (search.stage - search.saved_stage)
            if search.multiplier:
                search.flip_bits += (sign * coefficients[item]) << search.history

        budget -= _merge(states, grown, search)
        if not search.merging:
            # The stage is over. Values rise with weights, so the heaviest state that fits is the best.
            heaviest = last_within(grown[WEIGHT], 0, search.size, search.capacity)
            _record(grown, search, heaviest, 0, NO_ITEM)
    return PAUSED


@helper
def _reason_to_stop(fill: Fill, grown: Ints, search: CoreState) -> int:
    """The outcome that `expand` must return before another stage; GO_ON if there is none."""
    lacking = search.target - search.constant - fill.value
    in_reach = product_at_least(fill.room, fill.break_value, lacking, fill.break_weight)
    if search.size == 0 or search.target > search.bound or not in_reach:
        return DONE
    if search.work >= search.work_limit:
        return SPENT
    if search.stage == search.saved_stage + search.history:
        return CHECKPOINT
    if grown.shape[1] <= 2 * search.size:  # the list may double, and a merge needs one cell beyond its end
        return FULL
    return GO_ON


@helper
def _next_item(items: Ints, fill: Fill, search: CoreState) -> tuple[int, int]:
    """Take the next item off its stack and ready a merge. Returns its side and itself, or NO_ITEM."""
    # The sides take turns, for as long as both have items.
    side = 1 - search.side
    search.side = side
    item = _nearest(items, fill, search, side)
    if item < 0:
        side = 1 - side
        item = _nearest(items, fill, search, side)
        if item < 0:
            return side, item
    change_height(fill, side, -1)

    # With nothing left outside, room is worth nothing: the ratio is 0/1.
    beyond = _nearest(items, fill, search, OUTSIDE)
    search.gain_value = 0 if beyond < 0 else items[VALUE, beyond]
    search.gain_weight = 1 if beyond < 0 else items[WEIGHT, beyond]
    # With nothing left inside, surplus weight cannot be shed at any price: the ratio is 1/0.
    beyond = _nearest(items, fill, search, INSIDE)
    search.loss_value = 1 if beyond < 0 else items[VALUE, beyond]
    search.loss_weight = 0 if beyond < 0 else items[WEIGHT, beyond]

    search.light = search.heavy = search.kept = 0
    search.top_value = -1
    search.merging = 1
    return side, item


@helper
def _nearest(items: Ints, fill: Fill, search: CoreState, side: int) -> int:
    """Sort a side until its top span is one item worth flipping, and return it; NO_ITEM if there is none."""
    while height(fill, side) > 0:
        change_height(fill, side, -1)
        column = slot(items, side, height(fill, side))
        start = narrow(items[SPAN_START, column])
        # Items are dropped before the span is split, so the hopeless ones are never sorted.
        end = _keep_hopeful(items, fill, search, 2 * side - 1, start, narrow(items[SPAN_END, column]))
        if end - start == 1:
            push(items, fill, side, start, end)
            return narrow(items[ORDER, start])
        if end > start:
            split(items, fill, side, start, end)
    return NO_ITEM


@helper
def _keep_hopeful(items: Ints, fill: Fill, search: CoreState, sign: int, start: int, end: int) -> int:
    """Drop the items whose flip cannot reach the target; return the span's new end.

    After a flip, the room that is left must make up the value that is lacking, at the break ratio.
    """
    # The flip's sign goes into the constants, so that one loop serves both sides.
    room = sign * fill.room
    lacking = sign * (search.target - search.constant - fill.value)
    break_value = sign * fill.break_value
    break_weight = sign * fill.break_weight
    values = items[VALUE]
    weights = items[WEIGHT]
    order = items[ORDER]

    # No branch: every item is written, and the next overwrites one that is dropped.
    kept = start
    for item in order[start:end]:
        order[at(kept)] = item
        room_after = room - weights[at(item)]
        lacking_after = lacking - values[at(item)]
        kept += product_at_least(room_after, break_value, lacking_after, break_weight)
    return kept


@helper
def _merge(states: Ints, grown: Ints, search: CoreState) -> int:
    """Merge a stretch of the list with its flipped copy, into `grown`; return the steps taken."""
    values = states[VALUE]
    weights = states[WEIGHT]
    flips = states[FLIPS]
    new_values = grown[VALUE]
    new_weights = grown[WEIGHT]
    new_flips = grown[FLIPS]
    size = search.size

    # One copy is the heavier, by these amounts. If the flipped one is the lighter, `_prune` shifts both back.
    sign = 1 if search.flip_weight > 0 else -1
    more_value = sign * search.flip_value
    more_weight = sign * search.flip_weight
    more_bits = sign * search.flip_bits
    # The light copy's end loses every race, so the loop need only watch for the heavy copy's.
    weights[size] = weights[size - 1] + more_weight + 1

    light, heavy = search.light, search.heavy
    kept = search.kept
    top_value = search.top_value
    first_new = kept
    read_before = light + heavy
    stop = min(heavy + _STRETCH, size)

    # No branch depends on the data, which could not be predicted. Each turn reads the lighter of the two
    # next states, or both if they weigh the same. It always writes one, and moves on if that is undominated.
    while heavy < stop:
        light_place = at(light)
        heavy_place = at(heavy)
        new_place = at(kept)
        light_weight = weights[light_place]
        heavy_weight = weights[heavy_place] + more_weight
        reads_light = light_weight <= heavy_weight
        reads_heavy = heavy_weight <= light_weight
        light_value = choose(reads_light, values[light_place], -1)
        heavy_value = choose(reads_heavy, values[heavy_place] + more_value, -1)
        value = max(light_value, heavy_value)
        new_weights[new_place] = min(light_weight, heavy_weight)
        new_values[new_place] = value
        heavy_wins = heavy_value > light_value
        new_flips[new_place] = choose(heavy_wins, flips[heavy_place] + more_bits, flips[light_place])
        light += reads_light
        heavy += reads_heavy
        kept += value > top_value
        top_value = max(top_value, value)

    kept = _prune(grown, first_new, kept, search)
    search.light, search.heavy = light, heavy
    search.kept = kept
    search.top_value = top_value
    if heavy == size:
        search.merging = 0
        search.size = kept
        search.stage += 1
        search.work += 2 * size
    return _STRETCH_STEPS + light + heavy - read_before


@helper
def _prune(states: Ints, start: int, end: int, search: CoreState) -> int:
    """Drop the merged states that cannot reach the target; return the new end."""
    values = states[VALUE]
    weights = states[WEIGHT]
    flips = states[FLIPS]

    # After a flip out, the lighter copy was the flipped one, so every state is still to be shifted.
    # Which it was changes with each stage, so this is a product and no branch.
    flipped_out = int(search.flip_weight < 0)
    shift_value = flipped_out * search.flip_value
    shift_weight = flipped_out * search.flip_weight
    shift_bits = flipped_out * search.flip_bits
    multiplier = search.multiplier
    history = search.history
    capacity = search.capacity
    target = search.target - search.constant

    # The states that fit may gain at the next outside ratio, and the rest must lose at the next inside one.
    first_overweight = last_within(weights, start, end, capacity - shift_weight) + 1
    fitting = start, first_overweight, (search.gain_value, search.gain_weight)
    overweight = first_overweight, end, (search.loss_value, search.loss_weight)

    # No branch depends on the data: every state is written, and the next overwrites one that is dropped.
    kept = start
    for low, high, (rate_value, rate_weight) in (fitting, overweight):
        for state in range(low, high):
            value = values[at(state)] + shift_value
            values[at(kept)] = value
            weight = weights[at(state)] + shift_weight
            weights[at(kept)] = weight
            bits = flips[at(state)] + shift_bits
            flips[at(kept)] = bits
            # Under a multiplier, the state's cardinality is penalised. Written as this one expression, the
            # loop is compiled twice, and the plain copy has no product. With an `if` statement it is not.
            lacking = target - value + multiplier * (bits >> history) if multiplier else target - value
            kept += product_at_least(capacity - weight, rate_value, lacking, rate_weight)
    return kept


@helper
def _pair(values: Ints, items: Ints, fill: Fill, states: Ints, search: CoreState) -> int:
    """Look for a better packing in one state plus one flip beyond the core; return the steps taken.

    The nearest spans go first, and no more items are tried than the work so far pays for.
    """
    allowed = _FEWEST_PAIRED + search.work // _WORK_PER_PAIRED
    steps = 0
    for side in range(2):
        sign = 2 * side - 1
        tries_left = allowed
        for level in range(height(fill, side) - 1, -1, -1):
            column = slot(items, side, level)
            start, end = narrow(items[SPAN_START, column]), narrow(items[SPAN_END, column])
            if end - start <= tries_left:
                # The whole span is paid for, so its hopeless items can be dropped for good.
                tries_left -= end - start
                end = _keep_hopeful(items, fill, search, sign, start, end)
                items[SPAN_END, column] = end
            else:
                end = start + tries_left
                tries_left = 0
            # An item's best partner is the heaviest state that fits with it flipped.
            for item in items[ORDER, start:end]:
                room = search.capacity - sign * items[WEIGHT, at(item)]
                state = last_within(states[WEIGHT], 0, search.size, room)
                _record(states, search, state, sign * values[at(item)], narrow(item))
        steps += _PAIRED_STEPS * (allowed - tries_left)
    search.next_pairing = 2 * search.work + 1  # by doubling, all pairings cost about twice the last
    return steps


@helper
def _record(states: Ints, search: CoreState, state: int, extra_value: int, extra_item: int) -> None:
    """Note a state and an extra flip as the best packing, if they reach the target. A state of -1 is none."""
    if state < 0:
        return
    value = states[VALUE, at(state)] + extra_value
    if value >= search.target:
        search.target = value + search.step
        search.found = 1
        search.found_extra = extra_item
        search.found_weight = states[WEIGHT, at(state)]
        search.found_flips = states[FLIPS, at(state)]
