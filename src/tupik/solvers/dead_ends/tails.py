"""The dead ends of the few lightest items, tabulated for every room.

A subset is a dead end from the room that it fills up to the room where the lightest item left out would
fit. Both ends are subset sums, so the sums cut the rooms into bands, each with one list of dead ends.
"""

from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Ints


class Tails(NamedTuple):
    """Band i holds the rooms from `floors[i]`, which fall to zero, up to the floor before it.

    Its dead ends are the rows from `starts[i]` to `starts[i + 1]`, in the paper's order. A row has a
    value, and a mask whose highest bit is the heaviest item.
    """

    floors: Ints
    starts: Ints
    values: Ints
    masks: Ints


def tabulate(values: Ints, weights: Ints) -> Tails:
    """The table for items that stand heaviest first. It has up to 4ⁿ cells while it is built."""
    # The value and the weight of each mask. Each item doubles the masks so far.
    mask_values = np.zeros(1, weights.dtype)
    mask_weights = np.zeros(1, weights.dtype)
    for item in reversed(range(len(weights))):
        mask_values = np.concatenate([mask_values, mask_values + values[item]])
        mask_weights = np.concatenate([mask_weights, mask_weights + weights[item]])
    sums, sum_rank = np.unique(mask_weights, return_inverse=True)

    # The paper's order is that of falling masks. The first has every item, and is a dead end for ever.
    masks = np.arange(len(mask_weights))[::-1]
    with_lightest_added = masks[1:] | (masks[1:] + 1)  # this sets the lowest bit that is clear
    first_rank = sum_rank[masks]
    end_rank = np.append(len(sums), sum_rank[with_lightest_added])

    # A row for each band, and a column for each mask.
    floor_rank = np.arange(len(sums))[::-1, np.newaxis]
    is_dead_end = (first_rank <= floor_rank) & (floor_rank < end_rank)
    bands, columns = np.nonzero(is_dead_end)
    row_masks = masks[columns]
    return Tails(
        floors=sums[::-1].copy(),
        starts=np.searchsorted(bands, np.arange(len(sums) + 1)),
        values=mask_values[row_masks],
        masks=row_masks,
    )
