"""The listing of useful patterns against brute force. Its kernel is compiled for words only."""

import random
from fractions import Fraction

import numpy as np
import pytest

from tests.oracles import dot
from tests.solvers.containers.naive import dead_ends
from tupik.model.arrays import integer_array
from tupik.runtime.watch import Watch
from tupik.solvers.patterns import listing
from tupik.solvers.patterns.order import Node, Order
from tupik.solvers.patterns.prices import Prices


@pytest.mark.parametrize("unit", [1, 10**6, 10**25], ids=["small", "large", "wide"])
def test_each_dead_end_that_is_worth_enough_is_listed_once(unit, both_modes, monkeypatch):
    monkeypatch.setattr(listing, "_BLOCK_PATTERNS", 2)
    monkeypatch.setattr(listing, "_TABLE_CELLS", 512)
    draw = random.Random(unit)
    most_blocks = 0
    for _ in range(40):
        sizes = sorted({draw.randint(3, 30) * unit + draw.randint(0, 1) for _ in range(5)}, reverse=True)
        demands = [draw.randint(1, 2), *(draw.randint(0, 3) for _ in sizes[1:])]
        worths = [draw.randint(0, 20) for _ in sizes]
        capacity = draw.randint(31, 70) * unit
        holding = draw.choice([None, 0])
        gap = draw.randint(0, 25)

        every = list(dead_ends(sizes, demands, capacity))
        best_worth = max(int(dot(worths, counts)) for counts in every)
        useful = [counts for counts in every if dot(worths, counts) >= best_worth - gap]
        if holding is not None:
            useful = [counts for counts in useful if counts[holding]]

        order = Order(integer_array(sizes), np.array(demands), [capacity], [0], np.array([1]))
        prices = Prices(np.array(worths), Fraction(1), [best_worth], bound=Fraction(0))
        blocks = list(listing.Lister(order, Node.root(order), prices, Watch()).blocks(0, gap, holding))
        listed = [dict(cut.pieces) for block in blocks for cut in block]
        assert sorted(tuple(pieces.get(item, 0) for item in range(len(sizes))) for pieces in listed) == useful
        most_blocks = max(most_blocks, len(blocks))

    assert most_blocks > 2
    if both_modes == "always" and unit < 10**25:
        assert listing._list.compiled is not None
