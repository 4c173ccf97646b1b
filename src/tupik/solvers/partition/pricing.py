"""Bounds from the mix: the parts that have one more of a label may have to be heavy, or light.

Those parts are a *side*. Its count of every label is limited, so its least weight is at least that of a
Lagrangian relaxation, in which each label has a price. Floats steer the prices, and integers prove the bound.
With equal sizes, being a member is one more label.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Ints
from tupik.solvers.partition.bounds import extremes
from tupik.solvers.partition.teams import Splits, Teams

_MOST_CELLS = 1 << 17
"""The most labels times groups. Each step of the prices reads them all."""

_STEPS = 400
"""More of them come nearer to the best prices."""

_PRICE_UNITS = 1 << 20
"""Prices are rounded to so many parts of a unit of weight."""

_STEP_WORK = 2000  # the charge for a step, besides one for each cell


class _Side(NamedTuple):
    """The limits on each label's count in some parts together."""

    fewest: Ints
    most: Ints


def suits(teams: Teams) -> bool:
    """Whether there is a mix, of a size that is priced, and weights that floats can steer by."""
    return bool(teams.mix) and len(teams.mix) * len(teams.weights) <= _MOST_CELLS and teams.shift == 0


def turns(splits: Splits) -> Iterator[int]:
    """Raise the bound by each label in turn. Yields the work of each."""
    teams = splits.teams
    groups = len(teams.weights)
    rows = [np.bincount(bearers, minlength=groups) for bearers in teams.mix]
    if teams.most < teams.sizes.sum():
        rows.insert(0, teams.sizes)
    holdings = np.array(rows)
    totals = holdings.sum(axis=1)
    total = int(teams.weights.sum())

    # The smallest sum is at most `low`, and the largest at least `high`.
    low, high = extremes(teams)
    for label in np.flatnonzero(totals % teams.parts).tolist():
        fuller = int(totals[label]) % teams.parts
        others = teams.parts - fuller
        side = _fuller_side(totals, label, teams.parts)
        least = _least_weight(teams.weights, holdings, side)
        greatest = -_least_weight(-teams.weights, holdings, side)
        low = min(low, greatest // fuller, (total - least) // others)
        high = max(high, -(-least // fuller), -((greatest - total) // others))
        splits.narrow(low, high)
        yield 2 * _STEPS * (_STEP_WORK + holdings.size)


def _fuller_side(totals: Ints, label: int, parts: int) -> _Side:
    """The parts that have one more of this label than the others."""
    floors, extras = np.divmod(totals, parts)
    fuller = extras[label]
    fewest = fuller * floors + np.maximum(extras - (parts - fuller), 0)
    most = fuller * floors + np.minimum(extras, fuller)
    fewest[label] = most[label]
    return _Side(fewest, most)


def _least_weight(weights: Ints, holdings: Ints, side: _Side) -> int:
    """No groups within the side's limits weigh less."""
    prices = np.array([round(price * _PRICE_UNITS) for price in _prices(weights, holdings, side)], object)
    reduced = weights.astype(object) * _PRICE_UNITS - prices @ holdings
    counts = np.where(prices > 0, side.fewest, side.most)
    least = int(np.minimum(reduced, 0).sum() + prices @ counts)
    return -(-least // _PRICE_UNITS)


def _prices(weights: Ints, holdings: Ints, side: _Side) -> list[float]:
    """Good prices, by primal-dual steps on the linear relaxation."""
    scale = float(weights.std()) or 1.0
    costs = weights / scale
    matrix = holdings.astype(float)
    share_steps = 1 / np.maximum(matrix.sum(axis=0), 1)
    price_steps = 1 / matrix.sum(axis=1)
    shares = np.zeros(len(weights))  # how much of each group the side takes
    prices = np.linalg.lstsq(matrix.T, costs)[0]
    for _ in range(_STEPS):
        before = shares
        shares = (shares + share_steps * (prices @ matrix - costs)).clip(0, 1)
        counts = matrix @ (2 * shares - before) - prices / price_steps
        prices = price_steps * (counts.clip(side.fewest, side.most) - counts)
    return [float(price) * scale for price in prices]
