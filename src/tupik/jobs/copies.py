"""A sheet's one column of numbers, with a row repeated for each copy that its quantity gives."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from tupik.model.errors import InputError
from tupik.model.instance import Instance, Number

MOST_COPIES = 1_000_000


class Copies(NamedTuple):
    """The numbers to search, and the item of each, ascending."""

    numbers: Sequence[Number]
    items: Sequence[int]

    @classmethod
    def of(cls, instance: Instance) -> "Copies":
        if instance.quantities is None:
            return cls(instance.weights, range(len(instance.weights)))
        if sum(instance.quantities) > max(MOST_COPIES, len(instance.quantities)):
            raise InputError(
                f"the quantities add up to more than the {MOST_COPIES:,} copies that can be searched"
            )
        items = [item for item, count in enumerate(instance.quantities) for _ in range(count)]
        return cls([instance.weights[item] for item in items], items)

    def only(self, items: Iterable[int]) -> "Copies":
        """The copies of these items, which must ascend."""
        positions = self.positions_of(items)
        return Copies([self.numbers[position] for position in positions], self.items_at(positions))

    def items_at(self, positions: Iterable[int]) -> tuple[int, ...]:
        """The items of these numbers: an item repeats once for each copy."""
        return tuple(self.items[position] for position in positions)

    def positions_of(self, items: Iterable[int]) -> list[int]:
        """Every copy of these items."""
        positions: list[int] = []
        for item in items:
            positions += range(bisect_left(self.items, item), bisect_right(self.items, item))
        return positions
