"""Bounds on what the undecided items can add to a dead end, for many rooms at once.

Values may be negative. A dead end leaves less room than any item left out weighs, so the linear bound is
the best fractional load between that least load and the room.

Where each value holds the same bonus, the linear bound is loose by a fraction of that bonus. Then
it is tighter to bound the values without it, and add the bonus for the most whole copies that fit.
"""

import numpy as np

from tupik.model.arrays import Ints, running_totals
from tupik.solvers.common.ordering import by_ratio
from tupik.solvers.dead_ends.stock import Stock


class LinearBound:
    """The value of every fractional load of the undecided items, taken by falling ratio."""

    def __init__(self, stock: Stock, values: Ints) -> None:
        order = by_ratio(values, stock.weights)
        self._places = np.argsort(order) + 1
        self._positive = int(np.count_nonzero(values > 0))
        self._values, self._weights = np.append(values[order], 0), np.append(stock.weights[order], 1)
        self._loads = running_totals((stock.weights * stock.quantities)[order])
        self._gains = running_totals((values * stock.quantities)[order])

    def remove(self, item: int) -> None:
        """Count an item as decided."""
        place = self._places[item]
        for sums in self._loads, self._gains:
            sums[place:] -= sums[place] - sums[place - 1]

    def at(self, rooms: Ints, slack: int) -> Ints:
        """The bound for each room, where less than `slack` of it may stay empty while an item is left."""
        loads = self._best_loads(rooms, slack)
        last = np.searchsorted(self._loads, loads, side="right") - 1
        bounds: Ints = (
            self._gains[last] + (loads - self._loads[last]) * self._values[last] // self._weights[last]
        )
        return bounds

    def share(self, item: int, rooms: Ints, slack: int) -> Ints:
        """The part of each best load that is left for `item` by the items of better ratio."""
        shares: Ints = self._best_loads(rooms, slack) - self._loads[self._places[item] - 1]
        return shares

    def _best_loads(self, rooms: Ints, slack: int) -> Ints:
        loads: Ints = np.minimum(np.maximum(rooms - (slack - 1), self._loads[self._positive]), rooms)
        np.minimum(loads, self._loads[-1], out=loads)
        return loads


class BonusBound:
    """The bound that sets a `bonus`, zero or more, apart from each value."""

    def __init__(self, stock: Stock, values: Ints, bonus: int) -> None:
        self._bonus = bonus
        self._rest, self._copies = (LinearBound(stock, one) for one in (values - bonus, values * 0 + 1))

    def remove(self, item: int) -> None:
        """Count an item as decided."""
        self._rest.remove(item)
        self._copies.remove(item)

    def at(self, rooms: Ints, slack: int) -> Ints:
        """The bound for each room."""
        bounds: Ints = self._rest.at(rooms, slack) + self._bonus * self._copies.at(rooms, slack)
        return bounds


def bonus_bound(stock: Stock, values: Ints, linear: LinearBound) -> BonusBound | None:
    """The bound whose bonus is where the least-squares line meets zero weight, if it beats the linear one."""
    weights, worth = stock.weights.astype(object), values.astype(object)
    squares = weights.dot(weights)
    spread = len(weights) * squares - weights.sum() ** 2
    bonus = spread and (worth.sum() * squares - weights.sum() * weights.dot(worth)) // spread
    if not 0 < bonus <= worth.max():
        return None
    bound, root = BonusBound(stock, values, bonus), (stock.rooms(1), int(stock.weights[0]))
    return bound if bound.at(*root)[0] < linear.at(*root)[0] else None
