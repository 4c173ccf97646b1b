"""An integer programme in 64 bits: the form in which the engines get a knapsack with rules."""

from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Flags, Ints, running_totals


class Rows(NamedTuple):
    """Sparse rows, each with limits on its total.

    Row i has the *entries* from `starts[i]` to `starts[i + 1]`, and each entry has a column and a
    coefficient. The row's total must lie from `lower[i]` to `upper[i]`.
    """

    starts: Ints
    columns: Ints
    coefficients: Ints
    lower: Ints
    upper: Ints

    @classmethod
    def of(cls, lengths: Ints, columns: Ints, coefficients: Ints, lower: Ints, upper: Ints) -> "Rows":
        """Rows of these lengths, from arrays of any numeric type."""
        return cls(
            starts=running_totals(np.asarray(lengths, np.int64)),
            columns=np.asarray(columns, np.int64),
            coefficients=np.asarray(coefficients, np.int64),
            lower=np.asarray(lower, np.int64),
            upper=np.asarray(upper, np.int64),
        )

    @classmethod
    def joined(cls, blocks: list["Rows"]) -> "Rows":
        """The rows of one block or more, in their order."""
        return cls.of(
            lengths=np.concatenate([block.lengths for block in blocks]),
            columns=np.concatenate([block.columns for block in blocks]),
            coefficients=np.concatenate([block.coefficients for block in blocks]),
            lower=np.concatenate([block.lower for block in blocks]),
            upper=np.concatenate([block.upper for block in blocks]),
        )

    @property
    def lengths(self) -> Ints:
        return self.starts[1:] - self.starts[:-1]

    @property
    def owners(self) -> Ints:
        """The row of each entry."""
        return np.repeat(np.arange(len(self.lower)), self.lengths)

    def totals(self, numbers: Ints) -> Ints:
        """For each row, the sum of a number for each entry."""
        sums = running_totals(numbers)[self.starts]  # these may wrap, but their differences do not
        return sums[1:] - sums[:-1]

    def only(self, rows: Flags, entries: Flags | None = None) -> "Rows":
        """Some of the rows, perhaps with some of their entries."""
        kept = np.repeat(rows, self.lengths)
        if entries is not None:
            kept &= entries
        return Rows.of(
            lengths=self.totals(kept.astype(np.int64))[rows],
            columns=self.columns[kept],
            coefficients=self.coefficients[kept],
            lower=self.lower[rows],
            upper=self.upper[rows],
        )


class Program(NamedTuple):
    """Maximise `values`·x over whole x from 0 to `most`, within the rows.

    The magnitudes in the objective, and in each row, add up to less than 2⁶¹ at `most`.
    """

    values: Ints
    most: Ints
    rows: Rows


class Restriction(NamedTuple):
    """A programme that stands for a part of an outer one."""

    program: Program
    free: Ints
    """The outer variable that each of its variables adds to."""
    base: Ints
    """The outer solution for which its zeros stand."""
    base_value: int

    def lift(self, counts: Ints) -> Ints:
        """The outer solution that an inner one stands for."""
        outer = self.base.copy()
        outer[self.free] += counts
        return outer


def restrict(program: Program, lower: Ints, upper: Ints) -> Restriction | None:
    """The programme within tighter bounds, less fixed variables and idle rows; None if a row cannot hold."""
    rows = program.rows
    ranges = upper - lower

    # Count each variable from its lower bound, and draw each row's limits in to what it can reach.
    used = rows.totals(rows.coefficients * lower[rows.columns])
    swings = rows.coefficients * ranges[rows.columns]
    least = rows.totals(np.minimum(swings, 0))
    greatest = rows.totals(np.maximum(swings, 0))
    rows = rows._replace(
        lower=np.maximum(rows.lower - used, least), upper=np.minimum(rows.upper - used, greatest)
    )
    if (rows.lower > rows.upper).any() or (ranges < 0).any():
        return None

    # Keep the rows that still rule something out, and number the free variables afresh.
    can_bind = (rows.lower > least) | (rows.upper < greatest)
    rows = rows.only(can_bind, swings != 0)
    inner_columns = np.cumsum(ranges > 0) - 1
    rows = rows._replace(columns=inner_columns[rows.columns])
    free = np.flatnonzero(ranges)
    return Restriction(
        program=Program(program.values[free], ranges[free], rows),
        free=free,
        base=lower.copy(),
        base_value=int(program.values.dot(lower)),
    )
