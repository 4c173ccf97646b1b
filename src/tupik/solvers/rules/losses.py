"""A programme as changes to one choice, each of which loses something of a bound.

Give each row a price y. Then value·x = Σ (valueⱼ − y·Aⱼ)·xⱼ + Σ yᵢ·(Aᵢ·x), whatever the prices are. That is
greatest with each variable, and each row's total, at the limit that favours it. So any choice is worth that
*bound*, less a *loss* for each step that a variable or a total lies from its favoured limit. No loss is
negative, so a part of a choice that has lost too much cannot be mended. The prices are whole numbers over
`scale`, and so all of this is exact.
"""

from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Ints
from tupik.solvers.common.reduction import bundles
from tupik.solvers.rules.program import Program


class Move(NamedTuple):
    """Some copies of a variable more, or fewer, than in the favoured choice."""

    variable: int
    copies: int
    loss: int
    changes: dict[int, int]
    """What it adds to each row's total."""


class Losses:
    """`bound` and all losses are in values times `scale`."""

    def __init__(self, program: Program, values: list[int], prices: list[int], scale: int) -> None:
        rows = program.rows
        self.prices = prices
        self.lower: list[int] = rows.lower.tolist()
        self.upper: list[int] = rows.upper.tolist()
        self._most: list[int] = program.most.tolist()
        self._columns: list[dict[int, int]] = [{} for _ in values]
        entries = zip(rows.owners.tolist(), rows.columns.tolist(), rows.coefficients.tolist(), strict=True)
        for row, variable, coefficient in entries:
            column = self._columns[variable]
            column[row] = column.get(row, 0) + coefficient

        self._gains = [
            scale * value - sum(prices[row] * coefficient for row, coefficient in column.items())
            for value, column in zip(values, self._columns, strict=True)
        ]
        self.favoured: Ints = np.where([gain > 0 for gain in self._gains], program.most, 0)
        self.totals: list[int] = rows.totals(rows.coefficients * self.favoured[rows.columns]).tolist()
        """Each row's, in the favoured choice."""
        self.bound = sum(max(gain, 0) * most for gain, most in zip(self._gains, self._most, strict=True))
        for price, low, high in zip(prices, self.lower, self.upper, strict=True):
            self.bound += max(price * low, price * high)

    def moves(self, gap: int) -> list[Move]:
        """Those of which every choice that loses `gap` at most is made, the dearest first."""
        reaches = [
            min(most, gap // abs(gain)) if gain else most
            for gain, most in zip(self._gains, self._most, strict=True)
        ]
        variables, sizes = bundles(np.array(reaches, np.int64))
        moves = []
        for variable, size in zip(variables.tolist(), sizes.tolist(), strict=True):
            copies = -size if self._gains[variable] > 0 else size
            changes = {row: copies * coefficient for row, coefficient in self._columns[variable].items()}
            moves.append(Move(variable, copies, -copies * self._gains[variable], changes))
        return sorted(moves, key=lambda move: -move.loss)
