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
        self._place_of = np.argsort(order)
        self._positive_items = int(np.count_nonzero(values > 0))

        # A last, worthless item is the break item of the load that holds all the others.
        self._values = np.append(values[order], 0)
        self._weights = np.append(stock.weights[order], 1)

        # The weight and the value of all undecided copies before each place.
        self._loads = running_totals((stock.weights * stock.quantities)[order])
        self._gains = running_totals((values * stock.quantities)[order])

    def remove(self, item: int) -> None:
        """Count an item as decided."""
        place = self._place_of[item]
        for totals in self._loads, self._gains:
            totals[place + 1 :] -= totals[place + 1] - totals[place]

    def most_gained(self, rooms: Ints, slack: int) -> Ints:
        """The bound for each room, where less than `slack` of it may stay empty while an item is left."""
        loads = self._best_loads(rooms, slack)
        breaks = np.searchsorted(self._loads, loads, side="right") - 1
        fraction_values = (loads - self._loads[breaks]) * self._values[breaks] // self._weights[breaks]
        bounds: Ints = self._gains[breaks] + fraction_values
        return bounds

    def share(self, item: int, rooms: Ints, slack: int) -> Ints:
        """The part of each best load that is left for `item` by the items of better ratio."""
        shares: Ints = self._best_loads(rooms, slack) - self._loads[self._place_of[item]]
        return shares

    def _best_loads(self, rooms: Ints, slack: int) -> Ints:
        """For each room, the load that it allows which is nearest to that of the items of positive value."""
        least_loads = rooms - (slack - 1)
        loads: Ints = np.minimum(np.maximum(least_loads, self._loads[self._positive_items]), rooms)
        np.minimum(loads, self._loads[-1], out=loads)
        return loads


class BonusBound:
    """The bound that sets a `bonus`, zero or more, apart from each value."""

    def __init__(self, stock: Stock, values: Ints, bonus: int) -> None:
        self._bonus = bonus
        self._without_bonus = LinearBound(stock, values - bonus)
        self._copies = LinearBound(stock, np.ones_like(values))

    def remove(self, item: int) -> None:
        """Count an item as decided."""
        self._without_bonus.remove(item)
        self._copies.remove(item)

    def most_gained(self, rooms: Ints, slack: int) -> Ints:
        """The bound for each room."""
        most_copies = self._copies.most_gained(rooms, slack)
        bounds: Ints = self._without_bonus.most_gained(rooms, slack) + self._bonus * most_copies
        return bounds


def bonus_bound(stock: Stock, values: Ints, linear: LinearBound) -> BonusBound | None:
    """The bound whose bonus is where the least-squares line meets zero weight, if it beats the linear one."""
    exact_weights = stock.weights.astype(object)
    exact_values = values.astype(object)
    weight_sum = exact_weights.sum()
    square_sum = exact_weights.dot(exact_weights)
    determinant = len(exact_weights) * square_sum - weight_sum**2
    if determinant == 0:  # all weights are equal, so there is no line
        return None
    bonus = (exact_values.sum() * square_sum - weight_sum * exact_weights.dot(exact_values)) // determinant
    if not 0 < bonus <= exact_values.max():
        return None

    # The two are compared at the root of the tree.
    bound = BonusBound(stock, values, bonus)
    rooms = stock.rooms(1)
    slack = int(stock.weights[0])
    is_tighter = bound.most_gained(rooms, slack)[0] < linear.most_gained(rooms, slack)[0]
    return bound if is_tighter else None
