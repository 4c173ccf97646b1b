"""A file's one column of numbers, with a row repeated for each copy that its quantity gives."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from tupik.model.errors import InputError
from tupik.model.instance import Instance, Number

MOST_COPIES = 1_000_000


class Amounts(NamedTuple):
    """The numbers to search, and the row of each."""

    numbers: Sequence[Number]
    rows: Sequence[int]

    @classmethod
    def of(cls, instance: Instance) -> "Amounts":
        if instance.quantities is None:
            return cls(instance.weights, range(len(instance.weights)))
        if sum(instance.quantities) > max(MOST_COPIES, len(instance.quantities)):
            raise InputError(
                f"the quantities add up to more than the {MOST_COPIES:,} copies that can be searched"
            )
        rows = [row for row, copies in enumerate(instance.quantities) for _ in range(copies)]
        return cls([instance.weights[row] for row in rows], rows)

    def rows_of(self, positions: Iterable[int]) -> tuple[int, ...]:
        """The rows of these numbers: a row repeats once for each copy."""
        return tuple(self.rows[position] for position in positions)

    def positions_of(self, rows: Iterable[int]) -> list[int]:
        """Every copy of these rows."""
        return [
            position
            for row in rows
            for position in range(bisect_left(self.rows, row), bisect_right(self.rows, row))
        ]
