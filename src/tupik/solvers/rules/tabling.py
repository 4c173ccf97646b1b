"""The table over totals as an engine beside the tree: for ever greater gaps, until one holds the optimum."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from tupik.model.arrays import common_divisor
from tupik.model.errors import until_memory_runs_out
from tupik.runtime.watch import Watch
from tupik.solvers.common.reduction import total
from tupik.solvers.rules.leaders import Leaders
from tupik.solvers.rules.losses import Losses
from tupik.solvers.rules.program import Restriction
from tupik.solvers.rules.table import TooLargeError, least_loss
from tupik.solvers.rules.tree import Tree

_MOST_ENTRIES = 4000
"""Of the programme's rows. The table is set up in Python, and a larger one would seldom fit."""

_GAP_BITS = 56
"""Losses are scaled to so many bits. The kernel adds a few of them in a word."""

_FINEST_SCALE_BITS = 40

_GAP_DIVISORS = 512, 64, 8, 1
"""A small share of the gap is tried first, since it is quickly searched and often holds the optimum."""

_RETRY_SHRINKAGE = 3
_WAITING_WORK = 1 << 26

_ENTRY_WORK = 1000
"""The charge for setting up each entry, in the tree's units."""


def turns(leaders: Leaders, whole: Restriction, root: Tree, watch: Watch) -> Iterator[int]:
    """Prove the optimum of `whole`, whose relaxation `root` has solved, unless the table is too large."""
    entries = len(whole.program.rows.columns)
    if leaders.places > 1 or entries > _MOST_ENTRIES or not np.isfinite(root.prices).all():
        return
    yield _ENTRY_WORK * entries
    tabling = _Tabling(leaders, whole, root)
    with until_memory_runs_out():
        while True:
            first_gap = tabling.whole_gap
            try:
                yield from tabling.search(watch)
                return
            except TooLargeError:
                # A much better solution leaves far fewer states, so it is worth waiting for.
                while _RETRY_SHRINKAGE * tabling.whole_gap >= first_gap:
                    yield _WAITING_WORK


class _Tabling:
    """The programme's values may be rounded, so the leaders' own are used, over their common divisor."""

    def __init__(self, leaders: Leaders, whole: Restriction, root: Tree) -> None:
        self._leaders = leaders
        self._whole = whole
        self._divisor = common_divisor(leaders.values) or 1
        values = [value // self._divisor for value in leaders.values.tolist()]
        values += [0] * (len(whole.base) - len(values))  # the switches
        self._base_value = total(leaders.values, whole.base[: len(leaders.values)]) // self._divisor

        unit = Fraction(leaders.scaled.unit, self._divisor)
        rough_gap = max(int((root.bound + 1) * unit) - self._target, 1)
        self._scale = 1 << min(max(_GAP_BITS - 1 - rough_gap.bit_length(), 0), _FINEST_SCALE_BITS)
        prices = [round(Fraction(price) * unit * self._scale) for price in root.prices.tolist()]
        free_values = [values[variable] for variable in whole.free.tolist()]
        self._losses = Losses(whole.program, free_values, prices, self._scale)

    @property
    def _target(self) -> int:
        return self._leaders.objective // self._divisor + 1 - self._base_value

    @property
    def whole_gap(self) -> int:
        """The most that a better solution can lose."""
        return self._losses.bound - self._target * self._scale

    def search(self, watch: Watch) -> Iterator[int]:
        leaders = self._leaders
        losses = self._losses
        for divisor in _GAP_DIVISORS:
            whole_gap = self.whole_gap
            if whole_gap < 0:
                leaders.close()
                return
            widest = min(whole_gap, 1 << _GAP_BITS)
            gap = widest // divisor
            moves = losses.moves(gap)
            if divisor > 1 and 2 * len(moves) > len(losses.moves(widest)):
                continue  # it would cost nearly as much as the whole gap

            counts = yield from least_loss(losses, moves, gap, watch)
            if counts is not None:
                choice = self._whole.lift(counts)
                leaders.offer(choice)
                if leaders.allows(choice):  # rows that were rounded may let through what the rules do not
                    leaders.close()
                return
            best_left = (losses.bound - gap - 1) // self._scale + self._base_value
            leaders.tighten_exactly(best_left * self._divisor)
