"""Several resources in one word, a *pack*: each has a field of bits, with a guard bit above it.

One subtraction then takes a work's demands from all of them, and a guard that is lost shows an overload.
"""

from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Ints, Ints2D

_WORD_BITS = 62


class Packs(NamedTuple):
    capacities: Ints
    """Of each pack, with the guards set."""
    guards: Ints
    demands: Ints2D
    """For each pack and work."""
    guarded: Ints2D
    """For each pack and guard bit, its resource."""


def packs_of(demands: Ints2D, capacities: Ints) -> Packs:
    """`demands` has a row for each work. A resource that is too large for a word has a pack to itself."""
    widths = [capacity.bit_length() + 1 for capacity in capacities.tolist()]
    places = []  # each resource's pack, and the lowest bit of its field
    pack = -1
    used = _WORD_BITS
    for width in widths:
        if used + width > _WORD_BITS:
            pack += 1
            used = 0
        places.append((pack, used))
        used += width

    widest = max([_WORD_BITS, *widths])
    kind = np.int64 if widest == _WORD_BITS else object
    packs = Packs(
        capacities=np.zeros(pack + 1, kind),
        guards=np.zeros(pack + 1, kind),
        demands=np.zeros((pack + 1, len(demands)), kind),
        guarded=np.zeros((pack + 1, widest), np.int64),
    )
    for resource, ((pack, lowest), width) in enumerate(zip(places, widths, strict=True)):
        guard = lowest + width - 1
        packs.guards[pack] |= 1 << guard
        packs.capacities[pack] |= 1 << guard | int(capacities[resource]) << lowest
        packs.demands[pack] |= demands[:, resource].astype(kind) << lowest
        packs.guarded[pack, guard] = resource
    return packs
