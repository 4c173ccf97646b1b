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
    worth = load = np.zeros(1, weights.dtype)
    for item in reversed(range(len(weights))):
        worth = np.concatenate([worth, worth + values[item]])
        load = np.concatenate([load, load + weights[item]])
    sums, band = np.unique(load, return_inverse=True)
    masks = np.arange(len(load))[::-1]
    with_lightest_left = masks[1:] | (masks[1:] + 1)
    first, beyond = band[masks], np.append(len(sums), band[with_lightest_left])
    falling = np.arange(len(sums))[::-1, np.newaxis]
    bands, members = np.nonzero((first <= falling) & (falling < beyond))
    starts = np.searchsorted(bands, np.arange(len(sums) + 1))
    return Tails(sums[::-1].copy(), starts, worth[masks[members]], masks[members])
