"""One pass of refine: set it up against the last pass's diagram, run it, and read a packing from it."""

from typing import Any, NamedTuple

import numpy as np

from tupik.model.arrays import NARROW, Flags, Ints
from tupik.model.errors import LimitError
from tupik.runtime.outcomes import FULL
from tupik.runtime.pairs import WIDE, packed, unpacked, viewed
from tupik.runtime.watch import Watch, cell_bytes
from tupik.solvers.common.problem import Best
from tupik.solvers.knapsack.diagram import Diagram, trace
from tupik.solvers.knapsack.layers import (
    FILLED_VALUE,
    FILLED_WEIGHT,
    LINEAR_ROWS,
    LOCAL,
    ROWS,
    VALUE,
    WEIGHT,
    Node,
)
from tupik.solvers.knapsack.sweep_kernel import advance
from tupik.solvers.knapsack.sweep_state import (
    BATCH,
    CHOICES,
    COLUMNS,
    GOAL,
    GUIDE_END,
    GUIDE_FIRST,
    RANK,
    SHARED_CELLS,
    THREADS,
    PassState,
    Scratch,
    Sweep,
)
from tupik.solvers.knapsack.tuning import TUNING

_GRAIN_RANGE = 256
"""A wide relaxed pass is at most so many times finer than the last one's coarsest layer.

Finer nodes cost work, and add little to the bound.
"""

_LARGE_POOL = 1 << 17
"""A pool of more nodes than this is made to serve the next rounds too, since fresh pages are dear."""

_POOL_AHEAD = 8
"""Such a pool is so many times the size that is asked for."""

_AMPLE_POOLS = 3
"""Memory is short unless so many pools of the new size would fit."""

_POOL_PERCENT = 45
"""A pool then gets at most this share of what two may have, so that the next pass can have the same."""

_SPARE_NODES = 10
"""Room in a scratch table beyond a piece, for the weights that close its two layers and for reading ahead."""

_TRACE_STEPS = 64
"""A guess at the steps for each item in reading a packing, by which the watch decides whether to compile."""

_WEIGHT_AND_VALUE = slice(WEIGHT, VALUE + 1)


class FinishedPass(NamedTuple):
    """A pass that has run to its end."""

    diagram: Diagram
    exact: bool
    """Whether no node stands for more than one packing, and none was dropped for the sake of the width."""
    choices: Ints
    """For each item in the diagram's order, the bits LEFT_OUT and TAKEN."""


class Sweeper:
    """Runs passes over one set of items: a table with the rows of a layer, heaviest first.

    `kind` is that of the kernels' cells, `by_ratio` has the items by falling ratio, and `unit` is about
    one unit of value as a reduced cost.
    """

    def __init__(
        self, items: Ints, kind: np.dtype[Any], by_ratio: Ints, unit: int, best: Best, watch: Watch
    ) -> None:
        self._items = items
        self._kind = kind
        self._by_ratio = by_ratio
        self._unit = unit
        self._best = best
        self._watch = watch
        self.guide = self._blank_guide()
        self._pools: list[Ints] = []
        self._block = 1
        """The items in a block. It never falls, so that the guide has a layer wherever a block ends."""
        self._coarsest = 1
        """The coarsest grain of the last relaxed pass."""

    def _blank_guide(self) -> Diagram:
        """The guide for a first pass: one node for each set of lightest items, with all they could add."""
        count = self._items.shape[1]
        gains = np.maximum(self._items[VALUE:, ::-1], 0)
        pool = np.zeros((ROWS, count + 1), self._items.dtype)
        pool[VALUE:, 1:] = np.cumsum(gains, axis=1)
        return Diagram(
            order=np.arange(count)[::-1],
            taken=np.zeros(count, np.bool_),
            pool=packed(pool, self._kind),
            starts=np.arange(count + 2),
        )

    def reprice(self, local: Ints, most: int) -> None:
        """Give the items new local reduced costs. The guide knows only that no total passes `most`."""
        self._items[LOCAL] = local
        self.guide.pool[LOCAL, : self.guide.starts[-1]] = most

    def run(self, free: Flags, taken: Flags, goal: Node, width: int, restricted: bool) -> FinishedPass:
        """Decide the free items in the order opposite to the guide's, keeping what may reach `goal`.

        The result's diagram lasts until the next pass, unless it is made the guide.
        """
        places = np.flatnonzero(free[self.guide.order])[::-1]
        order = self.guide.order[places]
        self._block = max(self._block, TUNING.block(len(free), width))
        guide_layers, ends_block = self.guide.layers_before(places, self._block)
        free_goal = np.array(goal, self._items.dtype) - self._items.dot(taken)
        linear, ranks = self._linear_table(free)

        stages = np.zeros((len(order), COLUMNS), self._items.dtype)
        stages[:, :ROWS] = self._items[:, order].T
        stages[:, GOAL : GOAL + ROWS] = free_goal + self._taken_in_guide(taken)[:, guide_layers].T
        stages[:, RANK] = ranks[order]
        stages[:, GUIDE_FIRST] = self.guide.starts[guide_layers]
        stages[:, GUIDE_END] = self.guide.starts[guide_layers + ends_block]  # the next start, or the same

        # The pool holds a layer for each block, those of one block in the making, and two to spare.
        layers = int(ends_block.sum()) + self._block + 2
        pool = self._pool(layers * 2 * width)
        starts = np.zeros(len(order) + 2, np.int64)
        pool[:, 0] = 0
        if free_goal[WEIGHT] >= 0:  # the first layer has the empty packing, if even that fits
            starts[1] = 1

        state = self._first_state(free_goal, width, restricted)
        sweep = Sweep(
            stages=packed(stages, self._kind),
            linear=packed(linear, self._kind),
            guide=self.guide.pool,
            pool=pool,
            starts=starts,
            state=state,
            shared=np.zeros(SHARED_CELLS, np.int64),
        )
        self._advance(sweep, width)
        if not restricted:
            self._coarsest = int(state.coarsest)
        diagram = Diagram(order, taken, pool, starts)
        return FinishedPass(diagram, exact=not state.inexact, choices=unpacked(sweep.stages[:, CHOICES]))

    def _taken_in_guide(self, taken: Flags) -> Ints:
        """For each layer of the guide, the sums over its items that have been taken since it was made.

        The guide's nodes still count those items, so the goal that they help to meet must count them too.
        """
        newly_taken = (self._items * taken)[:, self.guide.order]
        return np.cumsum(newly_taken, axis=1) - newly_taken  # type: ignore[no-any-return]

    def _first_state(self, goal: Ints, width: int, restricted: bool) -> PassState:
        """The settings of a pass in which the free items must meet this goal."""
        finest = 1
        if not restricted and width >= TUNING.coarse_width:
            finest = self._coarsest // _GRAIN_RANGE + 1
        greatest_sum = NARROW if self._items.dtype == np.int64 else WIDE
        return PassState.of(
            self._kind,
            capacity=goal[WEIGHT],
            target=goal[VALUE],
            unit=self._unit,
            most_units=greatest_sum // self._unit,
            width=width,
            piece=TUNING.piece,
            restricted=int(restricted),
            grain=finest,
            finest=finest,
            inexact=int(finest > 1),
        )

    def _pool(self, nodes: int) -> Ints:
        """A pool other than the guide's, with room for `nodes` if memory allows. Most is never touched."""
        guide_pool = self.guide.pool
        # Pools that are too small go first, so that their memory is free for the new one.
        self._pools = [pool for pool in self._pools if pool is guide_pool or pool.shape[1] >= nodes]
        for pool in self._pools:
            if pool is not guide_pool:
                return pool
        self._pools.append(self._watch.empty((ROWS, self._pool_size(nodes)), self._kind))
        return self._pools[-1]

    def _pool_size(self, nodes: int) -> int:
        """The nodes for a new pool: at least these, or as many as leave the same to the next pass."""
        if nodes > _LARGE_POOL and not self._kind.hasobject:
            nodes *= _POOL_AHEAD
        node_bytes = ROWS * cell_bytes(self._kind)
        if self._watch.affords(_AMPLE_POOLS * nodes * node_bytes):
            return nodes
        affordable = self._watch.memory_left // node_bytes
        fair_share = (affordable + self.guide.pool.shape[1]) * _POOL_PERCENT // 100
        return max(min(nodes, affordable, fair_share), 1)

    def _linear_table(self, free: Flags) -> tuple[Ints, Ints]:
        """The free items by falling ratio, closed by one that is worth nothing; and each item's rank."""
        order = self._by_ratio[free[self._by_ratio]]
        linear = np.zeros((LINEAR_ROWS, len(order) + 1), self._items.dtype)
        linear[_WEIGHT_AND_VALUE, :-1] = self._items[_WEIGHT_AND_VALUE, order]
        linear[WEIGHT, -1] = 1
        linear[FILLED_WEIGHT : FILLED_VALUE + 1, 1:] = np.cumsum(linear[_WEIGHT_AND_VALUE, :-1], axis=1)
        ranks = np.empty(len(free), np.int64)
        ranks[order] = np.arange(len(order))
        return linear, ranks

    def _advance(self, sweep: Sweep, width: int) -> None:
        """Run a pass to its end, on as many threads as its width is worth."""
        watch = self._watch
        work_before = self._best.work

        def count_work() -> None:
            self._best.work = work_before + int(sweep.state.work)

        threads = 1
        if watch.compiled(advance, sweep):  # the shared counters are atomic only in compiled code
            threads = min(watch.threads, width // TUNING.shared_width + 1)
        sweep.shared[THREADS] = threads
        assistants = [(sweep, self._scratch(threads), False) for _ in range(threads - 1)]
        with watch.assisted(advance, assistants):
            outcome = watch.drive(advance, sweep, self._scratch(threads), True, after=count_work)
        if outcome == FULL:
            raise LimitError("the decision diagram would pass the memory limit")

    def _scratch(self, threads: int) -> Scratch:
        """Room for one of so many threads. One that is alone never has a second piece waiting."""
        most_waiting = BATCH if threads > 1 else 1
        tables = viewed(np.empty((1 + most_waiting, ROWS, TUNING.piece + _SPARE_NODES), self._kind))
        return Scratch(survivors=tables[0], grown=tables[1:], sizes=np.empty(BATCH, np.int64))

    def packing(self, diagram: Diagram) -> Flags:
        """The most valuable packing in the last of a diagram's layers, which must all hold real packings."""
        chosen = np.zeros(len(diagram.order), np.bool_)
        items = packed(self._items[_WEIGHT_AND_VALUE, diagram.order].copy(), self._kind)  # in C order
        self._watch.call(trace, items, diagram.pool, diagram.starts, chosen, steps=_TRACE_STEPS * len(chosen))
        packing = diagram.taken.copy()
        packing[diagram.order[chosen]] = True
        return packing
