"""Reachable totals as the bits of an array: each item is one shift and one OR, 64 totals to a word.

The subset behind a total is recovered by halving. The totals of one half of the items are laid
against the mirrored totals of the other, and a common bit says how much each half supplies. That
needs two arrays, not one an item, and about twice the time of the first sweep. Small pieces keep
every stage in a Python integer instead, and need no kernel.
"""

import numpy as np

from tupik.model.arrays import Flags, Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import DONE, PAUSED
from tupik.runtime.primitives import lowest_bit
from tupik.runtime.state import State
from tupik.runtime.watch import Watch
from tupik.solvers.sums.task import Task

SMALL_BITS = 1 << 22
"""Items times totals, up to which every stage is kept: more memory, but no kernel and no halving."""

_MOST_BITS = 1 << 32
"""The greatest reach that is swept, however much memory is free."""

_PYTHON_SLOWNESS = 16
"""The cost of a word of a Python integer, in words that the kernel sweeps."""

_START_WORDS = 1 << 21
"""The charge for using the kernel at all, so that a task which needs no other does not wait for this one."""

_STRIP_WORDS = 512
"""The buffer that a shift goes through: long enough for vector loops, and short enough for the cache."""

_COMPARED_WORDS = 1 << 16
"""The words of two halves that are compared between looks at the clock."""

_GOLDEN_STEP = 0.618034
"""The fractional parts of its multiples spread evenly, so sorting by them mixes a list without chance."""

_MIRRORED_BYTES = np.packbits(np.unpackbits(np.arange(256, dtype=np.uint8)), bitorder="little")
"""Each byte with its bits in the opposite order."""


def cost(task: Task) -> float:
    """The time that `solve` takes at most, in words swept; infinite if the arrays would be too large."""
    reach = task.reach
    two_arrays_bytes = reach // 4
    if reach > _MOST_BITS or not task.watch.affords(two_arrays_bytes):
        return np.inf
    words = len(task.weights) * (reach // 64 + 1)
    if len(task.weights) * reach <= SMALL_BITS:
        return words * _PYTHON_SLOWNESS
    return words + _START_WORDS


def solve(task: Task) -> None:
    """Solve a task of finite `cost`. Near the grand total, it is the items left out that are summed."""
    # Totals from `low` to `high` would improve on the best, and `goal` would fill the capacity.
    high = task.reach
    sums_left_out = high < task.capacity
    if sums_left_out:
        low = goal = task.total - task.capacity
    else:
        low = task.to_beat + 1
        goal = high

    items = np.flatnonzero(task.weights <= high)
    keeps_stages = len(items) * high <= SMALL_BITS
    if keeps_stages:
        stages = _stages(task.weights[items].tolist(), high, goal)
        swept = len(stages) - 1
        window = stages[-1] >> low
    else:
        # A mixture of sizes reaches the goal, and ends the sweep, sooner than the lightest items do.
        items = items[np.argsort(np.arange(len(items)) * _GOLDEN_STEP % 1, kind="stable")]
        swept, window = _window(task.weights[items].astype(np.int64), low, high, goal, task.watch)
    task.interleaver.count(swept * (high // 64 + 1))
    if window == 0:
        return

    nearest_to_goal = lowest_bit(window) if sums_left_out else window.bit_length() - 1
    total = low + nearest_to_goal
    items = items[:swept]
    weights = task.weights[items].astype(np.int64)
    summed = task.nothing()
    summed[items] = _trace(stages, weights, total) if keeps_stages else _subset(weights, total, task.watch)
    task.offer(~summed if sums_left_out else summed)


def _stages(weights: list[int], high: int, goal: int) -> list[int]:
    """The totals up to `high` that the first 0, 1, 2, … items reach, until `goal` is one of them."""
    up_to_high = (2 << high) - 1
    reached = 1
    stages = [reached]
    for weight in weights:
        reached |= (reached << weight) & up_to_high
        stages.append(reached)
        if (reached >> goal) & 1:
            break
    return stages


def _trace(stages: list[int], weights: Ints, total: int) -> Flags:
    """Walk back through the stages: an item is taken if the total is out of reach without it."""
    taken = np.zeros(len(weights), np.bool_)
    for item in reversed(range(len(stages) - 1)):
        if not (stages[item] >> total) & 1:
            taken[item] = True
            total -= int(weights[item])
    return taken


def _window(weights: Ints, low: int, high: int, goal: int, watch: Watch) -> tuple[int, int]:
    """The count of items swept, and the totals from `low` to `high` that they reach, as bits."""
    words, swept = _reached(weights, high, goal, 0, watch)
    bits = int.from_bytes(words[low // 64 :].astype("<i8").tobytes(), "little")
    from_low = bits >> (low % 64)
    up_to_high = (2 << (high - low)) - 1
    return swept, from_low & up_to_high


def _subset(weights: Ints, total: int, watch: Watch) -> Flags:
    """A subset that adds up to `total`, given that there is one."""
    watch.check()
    complement = int(weights.sum()) - total
    if complement < total:  # the smaller total needs the shorter arrays
        return ~_subset(weights, complement, watch)

    taken = np.zeros(len(weights), np.bool_)
    usable = weights <= total
    weights = weights[usable]
    if len(weights) * total <= SMALL_BITS:
        taken[usable] = _trace(_stages(weights.tolist(), total, total), weights, total)
    else:
        first, second = np.array_split(weights, 2)
        share = _share(first, second, total, watch)
        taken[usable] = np.concatenate([_subset(first, share, watch), _subset(second, total - share, watch)])
    return taken


def _share(first: Ints, second: Ints, total: int, watch: Watch) -> int:
    """A total of the first items that the second ones can bring up to `total`."""
    first_words, _ = _reached(first, total, total, 0, watch)
    # With `total` on the very last bit, the array read backwards holds what is still missing.
    second_words, _ = _reached(second, total, total, 63 - total % 64, watch)
    backward = second_words[::-1]

    for start in range(0, len(first_words), _COMPARED_WORDS):
        piece = slice(start, start + _COMPARED_WORDS)
        # The words are in reverse already. Now the bytes of each word are, and then the bits of each byte.
        missing = _MIRRORED_BYTES[backward[piece].byteswap().view(np.uint8)].view(np.int64)
        common = first_words[piece] & missing
        if common.any():
            word = int(common.nonzero()[0][0])
            return 64 * (start + word) + lowest_bit(common[word])
        watch.check()
    raise AssertionError("a reachable total has no subset")


class _Sweep(State):
    """Where a sweep stands."""

    item: int
    """The item being shifted in. At the end, the count of those that were."""
    end: int
    """This item has yet to reach the words below `end`, which is none before it begins."""
    top_bit: int
    """No higher bit can be set by the items that have begun."""


def _reached(weights: Ints, high: int, goal: int, origin: int, watch: Watch) -> tuple[Ints, int]:
    """Words where bit `origin` + t says that t is reached, and the count of items swept before `goal` was."""
    words = watch.zeros(high // 64 + 2)  # the first word stays empty: it is what shifts in from below
    words[1] = np.int64(1) << origin
    zero_bit = 64 + origin
    state = _Sweep.of(top_bit=zero_bit)
    strip = np.empty(_STRIP_WORDS, np.int64)
    watch.drive(_sweep, words, weights, zero_bit + goal, strip, state)
    return words[1:], state.item


@kernel
def _sweep(words: Ints, weights: Ints, goal_bit: int, strip: Ints, state: _Sweep, budget: int) -> int:
    """Shift and OR for each weight, until `goal_bit` is set or none is left. Returns `DONE` or `PAUSED`.

    A shift runs downwards in strips, so that it reads only words that this item has not yet changed.
    """
    item = state.item
    end = state.end
    top_bit = state.top_bit
    while item < len(weights):
        if budget <= 0:
            state.item = item
            state.end = end
            state.top_bit = top_bit
            return PAUSED

        # A new item starts from the highest word that it can change: those above are empty and stay so.
        if end == 0:
            if (words[goal_bit >> 6] >> (goal_bit & 63)) & 1:
                break
            top_bit += weights[item]
            end = min((top_bit >> 6) + 1, len(words))

        # Each word of the strip is made of the low bits of one word and the high bits of the word below it.
        word_shift = weights[item] >> 6
        bit_shift = weights[item] & 63
        carry_mask = ~(-1 << bit_shift)  # words are signed, so a right shift brings in copies of the sign
        start = max(end - len(strip), word_shift + 1)
        upper = words[start - word_shift :]
        lower = words[start - word_shift - 1 :]
        target = words[start:end]

        # Source and target may overlap. Through the buffer neither loop does, so both can be vectorised.
        for i in range(len(target)):
            strip[i] = (upper[i] << bit_shift) | ((lower[i] >> (-bit_shift & 63)) & carry_mask)
        for i in range(len(target)):
            target[i] |= strip[i]
        budget -= len(target) + 1

        end = start
        if start == word_shift + 1:  # the words below hold totals less than the weight
            item += 1
            end = 0
    state.item = item
    return DONE
