"""The decision diagram that a pass of refine leaves, and the way back from its last node to a packing."""

from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Bigs2D, Flags, Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.primitives import last_within, lowest_bit
from tupik.solvers.knapsack.layers import VALUE, WEIGHT


class Diagram(NamedTuple):
    """Layer s covers the items `order[:s]`, on top of those `taken` beforehand.

    Its nodes are `pool[:, starts[s]:starts[s + 1]]`. The layers inside a block of items are empty.
    """

    order: Ints
    taken: Flags
    pool: Ints
    starts: Ints

    @property
    def survives(self) -> bool:
        """Whether the last layer has a node. A pass that runs out of them leaves the later starts at 0."""
        return bool(self.starts[-1] > self.starts[-2])

    @property
    def greatest_value(self) -> int:
        """The value of the last node, without that of the items taken beforehand."""
        return int(self.pool[VALUE, self.starts[-1] - 1])

    def layers_before(self, places: Ints, block: int) -> tuple[Ints, Flags]:
        """The layers that guide a pass over the items at these falling places in the order.

        For each item, that is the layer which covers all the blocks before its own. The flags say whether
        it is the last of its block to be decided.
        """
        opens_block = np.diff(self.order // block, prepend=-1) != 0
        block_starts = np.flatnonzero(opens_block)
        blocks = np.cumsum(opens_block) - 1
        layers = block_starts[blocks[places]]
        ends_block = np.diff(layers, append=-1) != 0
        return layers, ends_block


@kernel
def trace(items: Bigs2D, pool: Bigs2D, starts: Ints, taken: Flags) -> None:
    """Mark in `taken` the stages whose items make up the last node. Every node must be a real packing.

    `items` has each stage's weight and value. Nodes have no links, so the walk back searches each block
    for the items that lead to its node from the layer before.
    """
    block_end = len(taken)
    last_node = starts[block_end + 1] - 1
    weight = pool[WEIGHT, last_node]
    value = pool[VALUE, last_node]
    for layer in range(block_end - 1, -1, -1):
        if starts[layer] == starts[layer + 1]:  # a layer inside a block
            continue
        # Try the block's subsets in the order of the Gray code, where each differs from the last in one item.
        subsets = 1 << (block_end - layer)
        for tried in range(1, subsets + 1):
            node = last_within(pool[WEIGHT], starts[layer], starts[layer + 1], weight)
            if node >= starts[layer] and pool[WEIGHT, node] == weight and pool[VALUE, node] == value:
                break
            stage = layer + lowest_bit(tried)
            sign = 1 if taken[stage] else -1
            taken[stage] = not taken[stage]
            weight += sign * items[WEIGHT, stage]
            value += sign * items[VALUE, stage]
        block_end = layer
