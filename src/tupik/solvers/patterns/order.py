"""What the pattern engine is given, a partial plan, and the best plan so far. All of it is exact."""

import math
from collections import Counter
from collections.abc import Iterator
from operator import mul
from typing import Any, NamedTuple

import numpy as np

from tupik.model.arrays import Flags, Ints
from tupik.solvers.common.incumbent import Minimum
from tupik.solvers.common.reduction import total

Pieces = tuple[tuple[int, int], ...]
"""The items in one bin, each with its copies."""


class Order(NamedTuple):
    """Put `demands` copies of each size into stock at least cost.

    Sizes are positive and falling, and each fits some stock. Each stock has a capacity, a cost for a bin,
    and a count of bins. With `values`, a copy may be left out at that cost, and stock is free.
    """

    sizes: Ints
    demands: Ints
    capacities: list[int]
    costs: list[int]
    counts: Ints
    values: Ints | None = None
    has_prepaid: bool = False
    """Whether the stocks are listed twice. The second half stands for bins that a node has paid for."""

    def with_prepaid(self) -> "Order":
        """The same order, in a form that can branch on how many bins of each stock are bought."""
        return self._replace(
            capacities=self.capacities + self.capacities,
            costs=self.costs + [0] * len(self.costs),
            counts=np.concatenate((self.counts, np.zeros_like(self.counts))),
            has_prepaid=True,
        )

    @property
    def for_sale(self) -> int:
        """How many stocks can be bought. The prepaid twin of stock s, if any, is `for_sale + s`."""
        return len(self.costs) // 2 if self.has_prepaid else len(self.costs)

    @property
    def pooled_capacity(self) -> int:
        """Of all the bins together."""
        return sum(map(mul, self.capacities, self.counts.tolist()))

    @property
    def dearest(self) -> int:
        """No plan costs more."""
        cost: int = sum(map(mul, self.costs, self.counts.tolist()))
        if self.values is not None:
            cost += total(self.values, self.demands)
        return cost

    @property
    def step(self) -> int:
        """What every plan's cost is a multiple of."""
        values = [] if self.values is None else self.values.tolist()
        return math.gcd(*self.costs, *values) or 1


class Cut(NamedTuple):
    """A pattern: its stock, and the copies of each item in it, by rising position."""

    stock: int
    pieces: Pieces

    @classmethod
    def of(cls, stock: int, counts: Ints) -> "Cut":
        """The pattern with `counts[item]` copies of each item."""
        return cls(stock, tuple((item, counts.item(item)) for item in counts.nonzero()[0].tolist()))

    def load(self, sizes: Ints) -> int:
        """The total of the pieces' sizes, or of any other number that each item has."""
        return sum(int(sizes[item]) * copies for item, copies in self.pieces)


Cuts = list[tuple[Cut, int]]
"""Patterns, and how often each is used."""


class Node(NamedTuple):
    """A partial plan."""

    demands: Ints
    """The copies of each item that are still wanted."""
    counts: Ints
    """The bins of each stock that are left."""
    forced: Flags
    """Which items may not be left out."""
    cost: int = 0
    """What has been spent so far."""
    history: tuple[Cuts, Any] | None = None
    """The last cuts, and the history before them."""

    @classmethod
    def root(cls, order: Order) -> "Node":
        """The plan that has cut nothing yet."""
        return cls(order.demands, order.counts, np.full(len(order.sizes), order.values is None))

    def cutting(self, cuts: Cuts, order: Order) -> "Node":
        """The node after these cuts, as far as the stock lasts. They may hold more than is wanted."""
        demands = self.demands.copy()
        counts = self.counts.copy()
        cost = self.cost
        made = []
        for cut, wanted in cuts:
            times = min(wanted, counts.item(cut.stock))
            for item, copies in cut.pieces:
                demands[item] = max(demands.item(item) - copies * times, 0)
            counts[cut.stock] -= times
            cost += times * order.costs[cut.stock]
            made.append((cut, times))
        return Node(demands, counts, self.forced, cost=cost, history=(made, self.history))

    def cuts(self) -> Iterator[tuple[Cut, int]]:
        """All the cuts that led here, from the last step back."""
        history = self.history
        while history is not None:
            made, history = history
            yield from made


class Plans(Minimum[Cuts | None]):
    """The cheapest plan so far, and a bound. Only plans that cost less than `cost` are wanted.

    Until there is a plan, `cuts` is None, and `cost` is `below` or else more than any plan costs.
    """

    def __init__(self, order: Order, below: int | None = None) -> None:
        self.order = order
        self.step = order.step
        if below is None:
            below = order.dearest + self.step
        super().__init__(below, None, 0)

    @property
    def cost(self) -> int:
        return self.objective

    @property
    def cuts(self) -> Cuts | None:
        return self.answer

    @property
    def target(self) -> int:
        """The most that a better plan can cost."""
        return self.objective - self.step

    def offer(self, node: Node) -> None:
        """Keep the node's plan, less any surplus, if it is whole and the cheapest yet."""
        order = self.order
        cost = node.cost
        if order.values is not None:
            cost += total(order.values, node.demands)
        elif node.demands.any():
            return
        if cost >= self.cost:
            return

        # The plan may cost less than its node: a bin that holds only surplus, or nothing, is not bought.
        cuts, left_out = _without_surplus(node, order)
        cost = sum(order.costs[cut.stock] * times for cut, times in cuts)
        if order.values is not None:
            cost += total(order.values, left_out)
        self._keep(cost, cuts)

    def adopt(self, trial: "Plans") -> None:
        """Take the work and the plan of a search of some part, whose bound holds for that part only."""
        if trial.cuts is not None and trial.cost < self.cost:
            self._keep(trial.cost, trial.cuts)
        self.work += trial.work
        trial.work = 0

    def tighten(self, bound: int) -> None:
        """The bound is first rounded up to a cost that a plan can have."""
        super().tighten(-(-bound // self.step) * self.step)


def _without_surplus(node: Node, order: Order) -> tuple[Cuts, Ints]:
    """The node's cuts, each once, with no more copies than were ordered; and the copies that they lack."""
    merged = Counter[Cut]()
    for cut, times in node.cuts():
        if order.has_prepaid:
            cut = Cut(cut.stock % order.for_sale, cut.pieces)
        merged[cut] += times

    left = order.demands.tolist()
    kept = Counter[Cut]()
    for cut, times in merged.most_common():
        # Repeat as much of the pattern as is still wanted, until one of its items runs short.
        while times:
            pieces = tuple((item, min(copies, left[item])) for item, copies in cut.pieces if left[item])
            if not pieces:
                break
            repeats = min(times, *(left[item] // copies for item, copies in pieces))
            for item, copies in pieces:
                left[item] -= copies * repeats
            kept[Cut(cut.stock, pieces)] += repeats
            times -= repeats
    return list(kept.items()), np.array(left, np.int64)
