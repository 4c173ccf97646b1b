"""An integer programme in 64 bits: the form in which the engines get a knapsack with rules."""

from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Flags, Ints, running_totals


class Rows(NamedTuple):
    """Sparse rows. Row i has `columns[starts[i]:starts[i + 1]]`, and its total is from `lower[i]` to
    `upper[i]`.
    """

    starts: Ints
    columns: Ints
    coefficients: Ints
    lower: Ints
    upper: Ints

    @classmethod
    def of(cls, lengths: Ints, columns: Ints, coefficients: Ints, lower: Ints, upper: Ints) -> "Rows":
        arrays = (np.asarray(one, np.int64) for one in (lengths, columns, coefficients, lower, upper))
        return cls(running_totals(next(arrays)), *arrays)

    @classmethod
    def joined(cls, blocks: list["Rows"]) -> "Rows":
        parts = ([block.lengths, *block[1:]] for block in blocks)
        return cls.of(*map(np.concatenate, zip([np.zeros(0, np.int64)] * 5, *parts, strict=True)))

    @property
    def lengths(self) -> Ints:
        return self.starts[1:] - self.starts[:-1]

    @property
    def owners(self) -> Ints:
        """The row of each entry."""
        return np.repeat(np.arange(len(self.lower)), self.lengths)

    def totals(self, entries: Ints) -> Ints:
        """For each row, the sum of a number for each entry. The running sum may wrap; its differences
        do not.
        """
        sums = running_totals(entries)[self.starts]
        return sums[1:] - sums[:-1]

    def only(self, rows: Flags, entries: Flags | None = None) -> "Rows":
        """Some of the rows, perhaps with some of their entries."""
        kept = np.repeat(rows, self.lengths)
        kept = kept if entries is None else kept & entries
        lengths = self.totals(kept.astype(np.int64))[rows]
        return Rows.of(
            lengths, self.columns[kept], self.coefficients[kept], self.lower[rows], self.upper[rows]
        )


class Program(NamedTuple):
    """Maximise `values`·x over whole x from 0 to `most`, within the rows.

    The magnitudes in the objective, and in each row, add up to less than 2⁶¹ at `most`.
    """

    values: Ints
    most: Ints
    rows: Rows


class Restriction(NamedTuple):
    """A programme over the `free` variables of another, whose variables start at `base`."""

    program: Program
    free: Ints
    base: Ints
    base_value: int

    def lift(self, counts: Ints) -> Ints:
        """The outer solution that an inner one stands for."""
        outer = self.base.copy()
        outer[self.free] += counts
        return outer


def restrict(program: Program, lower: Ints, upper: Ints) -> Restriction | None:
    """The programme within tighter bounds, less fixed variables and idle rows; None if a row cannot hold."""
    rows, ranges = program.rows, upper - lower
    used, swings = (
        rows.totals(rows.coefficients * lower[rows.columns]),
        rows.coefficients * ranges[rows.columns],
    )
    least, greatest = rows.totals(np.minimum(swings, 0)), rows.totals(np.maximum(swings, 0))
    rows = rows._replace(
        lower=np.maximum(rows.lower - used, least), upper=np.minimum(rows.upper - used, greatest)
    )
    if (rows.lower > rows.upper).any() or (ranges < 0).any():
        return None
    rows, free = (
        rows.only((rows.lower > least) | (rows.upper < greatest), swings != 0),
        np.flatnonzero(ranges),
    )
    rows = rows._replace(columns=(np.cumsum(ranges > 0) - 1)[rows.columns])
    return Restriction(
        Program(program.values[free], ranges[free], rows), free, lower.copy(), int(program.values.dot(lower))
    )
