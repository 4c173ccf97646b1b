"""What the pattern engine is given, a partial plan, and the best plan so far. All of it is exact."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from tupik.model.arrays import Flags, Ints
from tupik.solvers.common.incumbent import Minimum
from tupik.solvers.common.reduction import total


class Order(NamedTuple):
    """Put `demands` copies of each size into stock at least cost. Sizes are positive and falling, and each
    fits some stock.

    There are `counts` of each stock. With `values`, a copy may be left out at that cost, and stock is free.
    """

    sizes: Ints
    demands: Ints
    capacities: list[int]
    costs: list[int]
    counts: Ints
    values: Ints | None = None
    prepaid: int = 0
    """If not 0, stock `prepaid + s` stands for bins of stock s that a node has already paid for."""

    def with_prepaid(self) -> "Order":
        """The same order, in a form that can branch on how many bins of each stock are bought."""
        count = len(self.costs)
        counts = np.concatenate((self.counts, 0 * self.counts))
        return self._replace(
            capacities=2 * self.capacities, costs=self.costs + [0] * count, counts=counts, prepaid=count
        )

    @property
    def dearest(self) -> int:
        """No plan costs more."""
        return sum(map(int.__mul__, self.costs, self.counts.tolist())) + (
            0 if self.values is None else total(self.values, self.demands)
        )

    @property
    def step(self) -> int:
        """What every plan's cost is a multiple of."""
        return math.gcd(*self.costs, *([] if self.values is None else self.values.tolist())) or 1


class Cut(NamedTuple):
    """A pattern: its stock, and the copies of each item in it, by rising position."""

    stock: int
    pieces: tuple[tuple[int, int], ...]

    @classmethod
    def of(cls, stock: int, counts: Ints) -> "Cut":
        return cls(stock, tuple((item, counts.item(item)) for item in counts.nonzero()[0].tolist()))

    def load(self, sizes: Ints) -> int:
        return sum(int(sizes[item]) * copies for item, copies in self.pieces)


Cuts = list[tuple[Cut, int]]
"""Patterns, and how often each is used."""


class Node(NamedTuple):
    """A partial plan: what is still wanted, the stock left, and which items may no longer be left out."""

    demands: Ints
    counts: Ints
    forced: Flags
    cost: int = 0
    history: Any = None
    """The last cuts, and the history before them."""

    @classmethod
    def root(cls, order: Order) -> "Node":
        return cls(order.demands, order.counts, np.full(len(order.sizes), order.values is None))

    def cutting(self, cuts: Cuts, order: Order) -> "Node":
        """The node after these cuts, as far as the stock lasts. They may hold more than is wanted."""
        demands, counts, cost, made = self.demands.copy(), self.counts.copy(), self.cost, []
        for cut, wanted in cuts:
            times = min(wanted, counts.item(cut.stock))
            for item, copies in cut.pieces:
                demands[item] = max(demands.item(item) - copies * times, 0)
            counts[cut.stock] -= times
            cost += times * order.costs[cut.stock]
            made.append((cut, times))
        return Node(demands, counts, self.forced, cost, (made, self.history))

    def cuts(self) -> Iterator[tuple[Cut, int]]:
        history = self.history
        while history is not None:
            made, history = history
            yield from made


class Plans(Minimum[Cuts | None]):
    """The cheapest plan so far, and a bound. Only plans that cost less than `cost` are wanted."""

    def __init__(self, order: Order, below: int | None = None) -> None:
        self.order = order
        self.step = order.step
        super().__init__(order.dearest + self.step if below is None else below, None, 0)

    @property
    def cost(self) -> int:
        return self.objective

    @property
    def cuts(self) -> Cuts | None:
        return self.answer

    def offer(self, node: Node) -> None:
        """Keep the node's plan, less any surplus, if it is whole and the cheapest yet."""
        values, order = self.order.values, self.order
        if (values is None and node.demands.any()) or node.cost + (
            0 if values is None else total(values, node.demands)
        ) >= self.cost:
            return
        cuts, left = _without_surplus(node, order)
        cost = sum(order.costs[cut.stock] * times for cut, times in cuts) + (
            0 if values is None else total(values, left)
        )
        self._keep(cost, cuts)

    def tighten(self, bound: int) -> None:
        """The bound is first rounded up to a cost that a plan can have."""
        super().tighten(-(-bound // self.step) * self.step)


def _without_surplus(node: Node, order: Order) -> tuple[Cuts, Ints]:
    """The node's cuts, each once, with no more copies than were ordered; and the copies that they lack."""
    left, merged, kept = order.demands.tolist(), Counter[Cut](), Counter[Cut]()
    for cut, times in node.cuts():
        merged[cut._replace(stock=cut.stock % order.prepaid) if order.prepaid else cut] += times
    for cut, times in merged.most_common():
        while times and (
            pieces := tuple((item, min(copies, left[item])) for item, copies in cut.pieces if left[item])
        ):
            repeats = min(times, *(left[item] // copies for item, copies in pieces))
            for item, copies in pieces:
                left[item] -= copies * repeats
            kept[Cut(cut.stock, pieces)] += repeats
            times -= repeats
    return list(kept.items()), np.array(left, np.int64)
