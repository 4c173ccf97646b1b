"""One pass of refine: set it up against the last pass's lists, run it, and read a packing from it."""

from typing import NamedTuple

import numpy as np

from tupik.engines import sweep_kernel as k
from tupik.engines.boxes import EXCESS, FILLED_VALUE, FILLED_WEIGHT, VALUE, WEIGHT, Triple
from tupik.engines.tuning import TUNING
from tupik.model.arrays import Flags, Ints
from tupik.model.errors import LimitError
from tupik.model.problem import Best
from tupik.model.watch import Watch, cell_bytes

_LARGE_POOL = 1 << 17


class Lists(NamedTuple):
    """What a pass leaves. List s covers the items `order[:s]`, on top of those `taken` beforehand."""

    order: Ints
    taken: Flags
    pool: Ints
    starts: Ints


class Outcome(NamedTuple):
    """A finished pass. With `exact`, no box in it stands for more than one packing and none was thinned."""

    lists: Lists
    survives: bool
    exact: bool
    choices: Ints


class Sweeper:
    """Runs passes over one set of items: a table with rows WEIGHT, VALUE and EXCESS, heaviest first."""

    def __init__(self, items: Ints, by_ratio: Ints, unit: int, best: Best, watch: Watch) -> None:
        self.items, self.by_ratio, self.unit, self.best, self.watch = items, by_ratio, unit, best, watch
        self.guide = self._blank_guide()
        self._pools: list[Ints] = []

    def _blank_guide(self) -> Lists:
        """The guide for a first pass: one box for each set of lightest items, with all they could add."""
        count = self.items.shape[1]
        pool = np.zeros((3, count + 1), self.items.dtype)
        pool[VALUE:, 1:] = np.cumsum(np.maximum(self.items[VALUE:, ::-1], 0), axis=1)
        return Lists(np.arange(count)[::-1], np.zeros(count, np.bool_), pool, np.arange(count + 2))

    def run(self, free: Flags, taken: Flags, goal: Triple, width: int, thin: bool) -> Outcome:
        """Decide the free items in the order opposite to the guide's, keeping what may reach `goal`.

        The outcome's lists last until the next pass, unless they are made the guide.
        """
        guide, kind = self.guide, self.items.dtype
        places = np.flatnonzero(free[guide.order])[::-1]
        order = guide.order[places]
        linear, ranks = self._linear_table(free)
        stages = np.zeros((len(order), k.COLUMNS), kind)
        stages[:, : EXCESS + 1] = self.items[:, order].T
        stages[:, k.RANK] = ranks[order]
        # An item taken since the guide was made is in the guide's lists on one side of it only.
        since = np.cumsum((self.items * taken)[:, guide.order], axis=1)[:, places]
        left = np.array(goal, kind) - self.items.dot(taken)
        stages[:, k.GOAL_WEIGHT : k.GOAL_EXCESS + 1] = left + since.T
        stages[:, k.GUIDE_FIRST], stages[:, k.GUIDE_END] = guide.starts[places], guide.starts[places + 1]
        registers = np.zeros(k.REGISTERS, kind)
        registers[: k.GRAIN + 1] = *left.tolist()[:EXCESS], self.unit, width, TUNING.piece, int(thin), 1
        starts = np.zeros(len(order) + 2, np.int64)
        pool = self._pool((len(order) + 3) * 2 * width)
        pool[:, 0], starts[1] = 0, left[WEIGHT] >= 0
        board = np.zeros(k.BOARD, np.int64)
        sweep = k.Sweep(stages, linear, guide.pool, pool, starts, registers, board)
        survives = self._advance(sweep, width)
        lists = Lists(order, taken, pool, starts)
        return Outcome(lists, survives, not registers[k.INEXACT], stages[:, k.CHOICES])

    def _pool(self, boxes: int) -> Ints:
        """Room for `boxes`, or for as many as leave the same to the next pass. Most is never touched."""
        kind = self.items.dtype
        self._pools = [pool for pool in self._pools if pool is self.guide.pool or pool.shape[1] >= boxes]
        if all(pool is self.guide.pool for pool in self._pools):
            box_bytes = 3 * cell_bytes(kind)
            if boxes > _LARGE_POOL and not kind.hasobject:
                boxes *= 8  # fresh pages are dear, so a large pool serves the next rungs too
            if not self.watch.affords(3 * boxes * box_bytes):
                left = self.watch.memory_left // box_bytes
                boxes = max(min(boxes, left, (left + self.guide.pool.shape[1]) * 9 // 20), 1)
            self._pools.append(self.watch.empty((3, boxes), kind))
        return next(pool for pool in self._pools if pool is not self.guide.pool)

    def _linear_table(self, free: Flags) -> tuple[Ints, Ints]:
        """The free items by falling ratio, closed by one that is worth nothing; and each item's rank."""
        order = self.by_ratio[free[self.by_ratio]]
        linear = np.zeros((4, len(order) + 1), self.items.dtype)
        linear[:EXCESS, :-1], linear[WEIGHT, -1] = self.items[:EXCESS, order], 1
        linear[FILLED_WEIGHT : FILLED_VALUE + 1, 1:] = np.cumsum(linear[:EXCESS, :-1], axis=1)
        ranks = np.empty(len(free), np.int64)
        ranks[order] = np.arange(len(order))
        return linear, ranks

    def _advance(self, sweep: k.Sweep, width: int) -> bool:
        """Run a pass to its end; whether any box is left."""
        watch, work = self.watch, self.best.work

        def count_work() -> None:
            self.best.work = work + int(sweep.registers[k.WORK])

        def scratch() -> k.Scratch:
            tables = np.empty((1 + (k.BATCH if hands > 1 else 1), 3, TUNING.piece + 10), self.items.dtype)
            return k.Scratch(tables[0], tables[1:], np.empty(k.BATCH, np.int64))

        # The shared counters are atomic only in compiled code.
        hands = (
            min(watch.threads, width // TUNING.shared_width + 1) if watch.compiled(k.advance, sweep) else 1
        )
        sweep.board[k.HANDS] = hands
        with watch.assisted(k.advance, [(sweep, scratch(), False) for _ in range(hands - 1)]):
            outcome = watch.drive(k.advance, sweep, scratch(), True, after=count_work)
        if outcome == k.FULL:
            raise LimitError("the lists of boxes would pass the memory limit")
        return outcome == k.DONE

    def packing(self, lists: Lists) -> Flags:
        """The most valuable packing in the last of a pass's lists, which must all hold real packings."""
        taken = np.zeros(len(lists.order), np.bool_)
        steps = self.items[:EXCESS, lists.order].copy()
        self.watch.call(k.trace, steps, lists.pool, lists.starts, taken, steps=8 * len(taken))
        packing = lists.taken.copy()
        packing[lists.order[taken]] = True
        return packing
