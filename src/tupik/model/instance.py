"""A problem as a file states it."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

Number = int | float | Decimal | Fraction


@dataclass(frozen=True)
class Instance:
    """One knapsack problem in the user's own numbers.

    `labels` names its items, and `rules` are as for `knapsack`.
    """

    name: str
    values: Sequence[Number]
    weights: Sequence[Number]
    capacity: Number
    quantities: Sequence[int] | None = None
    labels: Sequence[str] | None = None
    rules: Sequence[Any] = ()

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {len(self.weights)} items, capacity {self.capacity}>"
