"""One pass of refine: set it up against the last pass's diagram, run it, and read a packing from it."""

from typing import Any, NamedTuple

import numpy as np

from tupik.model.arrays import NARROW, Flags, Ints
from tupik.model.errors import LimitError
from tupik.runtime.pairs import WIDE, packed, unpacked, viewed
from tupik.runtime.watch import Watch, cell_bytes
from tupik.solvers.common.problem import Best
from tupik.solvers.knapsack import sweep_kernel as k
from tupik.solvers.knapsack.layers import (
    FILLED_VALUE,
    FILLED_WEIGHT,
    LOCAL,
    REDUCED,
    ROWS,
    VALUE,
    WEIGHT,
    Node,
)
from tupik.solvers.knapsack.tuning import TUNING

_LARGE_POOL = 1 << 17
_GRAIN_RANGE = 256


class Diagram(NamedTuple):
    """What a pass leaves. Layer s covers the items `order[:s]`, on top of those `taken` beforehand.

    The layers inside a block of items are empty.
    """

    order: Ints
    taken: Flags
    pool: Ints
    starts: Ints


class Outcome(NamedTuple):
    """A finished pass. With `exact`, no node in it stands for more than one packing and none was dropped."""

    diagram: Diagram
    survives: bool
    exact: bool
    choices: Ints


def _guide_layers(blocks: Ints, places: Ints) -> tuple[Ints, Flags]:
    """For items at these places in the guide's order, its layer that covers all the blocks before theirs;
    and whether each is the last of its block to be decided.
    """
    opens = np.diff(blocks, prepend=-1) != 0
    layers = np.flatnonzero(opens)[np.cumsum(opens) - 1][places]
    return layers, np.diff(layers, append=-1) != 0


class Sweeper:
    """Runs passes over one set of items: a table with the rows of a layer, heaviest first."""

    def __init__(
        self, items: Ints, kind: np.dtype[Any], by_ratio: Ints, unit: int, best: Best, watch: Watch
    ) -> None:
        self.items, self.by_ratio, self.unit, self.best, self.watch = items, by_ratio, unit, best, watch
        self.kind = kind
        self.guide = self._blank_guide()
        self._pools: list[Ints] = []
        self._block = self._coarsest = 1

    def _blank_guide(self) -> Diagram:
        """The guide for a first pass: one node for each set of lightest items, with all they could add."""
        count = self.items.shape[1]
        pool = np.zeros((ROWS, count + 1), self.items.dtype)
        pool[VALUE:, 1:] = np.cumsum(np.maximum(self.items[VALUE:, ::-1], 0), axis=1)
        return Diagram(
            np.arange(count)[::-1], np.zeros(count, np.bool_), packed(pool, self.kind), np.arange(count + 2)
        )

    def reprice(self, local: Ints, most: int) -> None:
        """Give the items new local reduced costs. The guide knows only that no total passes `most`."""
        self.items[LOCAL] = local
        self.guide.pool[LOCAL, : self.guide.starts[-1]] = most

    def run(self, free: Flags, taken: Flags, goal: Node, width: int, restricted: bool) -> Outcome:
        """Decide the free items in the order opposite to the guide's, keeping what may reach `goal`.

        The outcome's diagram lasts until the next pass, unless it is made the guide.
        """
        guide, kind = self.guide, self.items.dtype
        places = np.flatnonzero(free[guide.order])[::-1]
        order = guide.order[places]
        linear, ranks = self._linear_table(free)
        stages = np.zeros((len(order), k.COLUMNS), kind)
        stages[:, :ROWS] = self.items[:, order].T
        stages[:, k.RANK] = ranks[order]
        block = self._block = max(self._block, TUNING.block(len(free), width))
        layers, ends_block = _guide_layers(guide.order // block, places)
        # An item taken since the guide was made is in the guide's layers on one side of it only.
        newly = (self.items * taken)[:, guide.order]
        since = (np.cumsum(newly, axis=1) - newly)[:, layers]
        left = np.array(goal, kind) - self.items.dot(taken)
        stages[:, k.GOAL : k.GOAL + ROWS] = left + since.T
        stages[:, k.GUIDE_FIRST] = guide.starts[layers]
        stages[:, k.GUIDE_END] = guide.starts[layers + ends_block]
        state = k.PassState.of(self.kind, capacity=left[WEIGHT], target=left[VALUE], unit=self.unit)
        state.width, state.piece, state.restricted = width, TUNING.piece, int(restricted)
        # Nodes much finer than the last pass's coarsest layer cost work, and add little to the bound.
        finest = 1 if restricted or width < TUNING.coarse_width else self._coarsest // _GRAIN_RANGE + 1
        state.finest, state.grain, state.inexact = finest, finest, int(finest > 1)
        state.most_units = (NARROW if kind == np.int64 else WIDE) // self.unit
        starts = np.zeros(len(order) + 2, np.int64)
        pool = self._pool((int(ends_block.sum()) + block + 2) * 2 * width)
        pool[:, 0], starts[1] = 0, left[WEIGHT] >= 0
        shared = np.zeros(k.SHARED_CELLS, np.int64)
        sweep = k.Sweep(
            packed(stages, self.kind), packed(linear, self.kind), guide.pool, pool, starts, state, shared
        )
        survives = self._advance(sweep, width)
        diagram = Diagram(order, taken, pool, starts)
        if not restricted:
            self._coarsest = int(state.coarsest)
        return Outcome(diagram, survives, not state.inexact, unpacked(sweep.stages[:, k.CHOICES]))

    def _pool(self, nodes: int) -> Ints:
        """Room for `nodes`, or for as many as leave the same to the next pass. Most is never touched."""
        kind = self.kind
        self._pools = [pool for pool in self._pools if pool is self.guide.pool or pool.shape[1] >= nodes]
        if all(pool is self.guide.pool for pool in self._pools):
            node_bytes = ROWS * cell_bytes(kind)
            if nodes > _LARGE_POOL and not kind.hasobject:
                nodes *= 8  # fresh pages are dear, so a large pool serves the next rounds too
            if not self.watch.affords(3 * nodes * node_bytes):
                left = self.watch.memory_left // node_bytes
                nodes = max(min(nodes, left, (left + self.guide.pool.shape[1]) * 9 // 20), 1)
            self._pools.append(self.watch.empty((ROWS, nodes), kind))
        return next(pool for pool in self._pools if pool is not self.guide.pool)

    def _linear_table(self, free: Flags) -> tuple[Ints, Ints]:
        """The free items by falling ratio, closed by one that is worth nothing; and each item's rank."""
        order = self.by_ratio[free[self.by_ratio]]
        linear = np.zeros((4, len(order) + 1), self.items.dtype)
        linear[:REDUCED, :-1], linear[WEIGHT, -1] = self.items[:REDUCED, order], 1
        linear[FILLED_WEIGHT : FILLED_VALUE + 1, 1:] = np.cumsum(linear[:REDUCED, :-1], axis=1)
        ranks = np.empty(len(free), np.int64)
        ranks[order] = np.arange(len(order))
        return linear, ranks

    def _advance(self, sweep: k.Sweep, width: int) -> bool:
        """Run a pass to its end; whether any node is left."""
        watch, work = self.watch, self.best.work

        def count_work() -> None:
            self.best.work = work + int(sweep.state.work)

        def scratch() -> k.Scratch:
            tables = viewed(
                np.empty((1 + (k.BATCH if threads > 1 else 1), ROWS, TUNING.piece + 10), self.kind)
            )
            return k.Scratch(tables[0], tables[1:], np.empty(k.BATCH, np.int64))

        # The shared counters are atomic only in compiled code.
        threads = (
            min(watch.threads, width // TUNING.shared_width + 1) if watch.compiled(k.advance, sweep) else 1
        )
        sweep.shared[k.THREADS] = threads
        with watch.assisted(k.advance, [(sweep, scratch(), False) for _ in range(threads - 1)]):
            outcome = watch.drive(k.advance, sweep, scratch(), True, after=count_work)
        if outcome == k.FULL:
            raise LimitError("the decision diagram would pass the memory limit")
        return outcome == k.DONE

    def packing(self, diagram: Diagram) -> Flags:
        """The most valuable packing in the last of a diagram's layers, which must all hold real packings."""
        taken = np.zeros(len(diagram.order), np.bool_)
        steps = packed(self.items[:REDUCED, diagram.order].copy(), self.kind)
        self.watch.call(k.trace, steps, diagram.pool, diagram.starts, taken, steps=64 * len(taken))
        packing = diagram.taken.copy()
        packing[diagram.order[taken]] = True
        return packing
