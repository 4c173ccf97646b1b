"""Reachable totals as the bits of an array: each item is one shift and one OR, 64 totals to a word.

The subset behind a total is recovered by halving. The totals of one half of the items are laid
against the mirrored totals of the other, and a common bit says how much each half supplies. That
needs two arrays, not one an item, and about twice the time of the first sweep. Small pieces keep
every stage in a Python integer instead, and need no kernel.
"""

import numpy as np

from tupik.model.arrays import Flags, Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import PAUSED
from tupik.runtime.primitives import lowest_bit
from tupik.runtime.watch import Watch
from tupik.solvers.sums.task import Task

SMALL_BITS = 1 << 22
"""Items times totals, up to which every stage is kept."""

_MOST_BITS = 1 << 32
_PYTHON_SLOWNESS = 16
_START_WORDS = 1 << 21  # so that a task which needs no kernel otherwise does not wait for this one
_STRIP_WORDS = 512
_COMPARED_WORDS = 1 << 16
_MIRRORED_BYTES = np.packbits(np.unpackbits(np.arange(256, dtype=np.uint8)), bitorder="little")


def cost(task: Task) -> float:
    """The time that `solve` takes at most, in words swept; infinite if the arrays would be too large."""
    reach = task.reach
    if reach > _MOST_BITS or not task.watch.affords(reach // 4):
        return np.inf
    words = len(task.weights) * (reach // 64 + 1)
    return words * _PYTHON_SLOWNESS if len(task.weights) * reach <= SMALL_BITS else words + _START_WORDS


def solve(task: Task) -> None:
    """Solve a task of finite `cost`. Near the grand total, it is the items left out that are summed."""
    high = task.reach
    left_out = high < task.capacity
    low = task.total - task.capacity if left_out else task.found + 1
    goal = low if left_out else high
    items = np.flatnonzero(task.weights <= high)
    if len(items) * high <= SMALL_BITS:
        stages = _stages(task.weights[items].tolist(), high, goal)
        used, window = len(stages) - 1, stages[-1] >> low
    else:
        # A mixture of sizes reaches the goal, and ends the sweep, sooner than the lightest items do.
        items = items[np.argsort(np.arange(len(items)) * 0.618034 % 1, kind="stable")]
        stages = []
        used, window = _window(task.weights[items].astype(np.int64), low, high, goal, task.watch)
    task.interleaver.count(used * (high // 64 + 1))
    if window:
        total = low + (lowest_bit(window) if left_out else window.bit_length() - 1)
        weights = task.weights[items[:used]].astype(np.int64)
        taken = task.nothing()
        taken[items[:used]] = (
            _trace(stages, weights, total) if stages else _subset(weights, total, task.watch)
        )
        task.offer(~taken if left_out else taken)


def _stages(weights: list[int], high: int, goal: int) -> list[int]:
    """The totals up to `high` that the first 0, 1, 2, … items reach, until `goal` is one of them."""
    mask, reached = (2 << high) - 1, 1
    stages = [reached]
    for weight in weights:
        reached |= reached << weight & mask
        stages.append(reached)
        if reached >> goal & 1:
            break
    return stages


def _trace(stages: list[int], weights: Ints, total: int) -> Flags:
    """Walk back through the stages: an item is taken if the total is out of reach without it."""
    taken = np.zeros(len(weights), np.bool_)
    for item in reversed(range(len(stages) - 1)):
        if not stages[item] >> total & 1:
            taken[item] = True
            total -= int(weights[item])
    return taken


def _window(weights: Ints, low: int, high: int, goal: int, watch: Watch) -> tuple[int, int]:
    """The count of items swept, and the totals from `low` to `high` that they reach, as bits."""
    words, used = _reached(weights, high, goal, 0, watch)
    bits = int.from_bytes(words[low // 64 :].astype("<i8").tobytes(), "little")
    return used, bits >> low % 64 & (2 << high - low) - 1


def _subset(weights: Ints, total: int, watch: Watch) -> Flags:
    """A subset that adds up to `total`, given that there is one."""
    watch.check()
    rest = int(weights.sum()) - total
    if rest < total:
        return ~_subset(weights, rest, watch)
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
    forward, _ = _reached(first, total, total, 0, watch)
    # With `total` on the very last bit, the array read backwards holds what is still missing.
    backward = _reached(second, total, total, 63 - total % 64, watch)[0][::-1]
    for start in range(0, len(forward), _COMPARED_WORDS):
        piece = slice(start, start + _COMPARED_WORDS)
        missing = _MIRRORED_BYTES[backward[piece].byteswap().view(np.uint8)].view(np.int64)
        common = forward[piece] & missing
        if common.any():
            word = int(common.nonzero()[0][0])
            return 64 * (start + word) + lowest_bit(common[word])
        watch.check()
    raise AssertionError("a reachable total has no subset")


def _reached(weights: Ints, high: int, goal: int, origin: int, watch: Watch) -> tuple[Ints, int]:
    """Words where bit `origin` + t says that t is reached, and the count of items swept before `goal` was."""
    words = watch.zeros(high // 64 + 2)  # the first word stays empty: it is what shifts in from below
    words[1] = np.int64(1) << origin
    state = np.array([0, 0, 64 + origin], np.int64)
    strip = np.empty(_STRIP_WORDS, np.int64)
    used = watch.drive(_sweep, words, weights, 64 + origin + goal, strip, state)
    return words[1:], int(used)


@kernel
def _sweep(words: Ints, weights: Ints, goal: int, strip: Ints, state: Ints, budget: int) -> int:
    """Shift and OR for each weight until bit `goal` is set; return the count of weights used.

    A shift runs downwards in strips, each through a buffer, so that its loops can be vectorised.
    """
    item, end, top = state[0], state[1], state[2]
    while item < len(weights):
        if budget <= 0:
            state[0], state[1], state[2] = item, end, top
            return PAUSED
        if end == 0:
            if words[goal >> 6] >> (goal & 63) & 1:
                break
            top += weights[item]
            end = min((top >> 6) + 1, len(words))
        skip, turn = weights[item] >> 6, weights[item] & 63
        start = max(end - len(strip), skip + 1)
        upper, lower, target = words[start - skip :], words[start - skip - 1 :], words[start:end]
        carried = ~(-1 << turn)
        for i in range(len(target)):
            strip[i] = upper[i] << turn | lower[i] >> (-turn & 63) & carried
        for i in range(len(target)):
            target[i] |= strip[i]
        budget -= len(target) + 1
        end = start
        if start == skip + 1:
            item, end = item + 1, 0
    return item  # type: ignore[no-any-return]
