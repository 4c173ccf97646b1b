"""What searches return: immutable, picklable, and in the caller's own numbers."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from tupik.model.arrays import Ints
from tupik.model.instance import Number
from tupik.model.status import Status

_SHOWN = 20


class Outcome:
    """What every result has. `_objective` names the field that `bound` is a bound on."""

    status: Status
    bound: Number
    _objective: ClassVar[str] = "value"

    def _standing(self) -> tuple[Number, Number]:
        return getattr(self, self._objective), self.bound

    @property
    def optimal(self) -> bool:
        """True only when no better answer exists, by proof."""
        return self.status is Status.OPTIMAL


@dataclass(frozen=True, eq=False, repr=False)
class Packing(Outcome):
    """A knapsack's answer. No packing is worth more than `bound`, and `gap` is `bound - value`.

    `work` is the count of controls, states or nodes that `method` went through.
    """

    value: Number
    weight: Number
    bound: Number
    gap: Number
    status: Status
    method: str
    work: int
    _copies: Ints

    @cached_property
    def counts(self) -> tuple[int, ...]:
        """The copies taken of each item."""
        return tuple((self._copies + 0).tolist())

    @cached_property
    def selected(self) -> tuple[int, ...]:
        """The positions taken, ascending, once for each copy."""
        return tuple(np.repeat(np.arange(len(self._copies)), self._copies.astype(np.int64)).tolist())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Packing) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> tuple[object, ...]:
        return self.value, self.weight, self.bound, self.status, self.method, self.work, self.counts

    def __repr__(self) -> str:
        copies = int(self._copies.sum())
        selected = repr(self.selected) if copies <= _SHOWN else f"<{copies:,} items>"
        bound = "" if self.optimal else f", bound={self.bound!r}"
        return (
            f"Packing(value={self.value!r}, weight={self.weight!r}, selected={selected}{bound},"
            f" status={self.status!r})"
        )


@dataclass(frozen=True, repr=False)
class Match(Outcome):
    """A subset sum's answer. `exact` says that `total` is the target.

    No subset on the side asked for comes nearer to the target than the distance `bound`.
    """

    _objective = "total"

    total: Number
    selected: tuple[int, ...]
    exact: bool
    bound: Number
    status: Status
    method: str
    work: int

    def __repr__(self) -> str:
        return (
            f"Match(total={self.total!r}, selected={_brief(self.selected)}, exact={self.exact},"
            f" status={self.status!r})"
        )


@dataclass(frozen=True, repr=False)
class Split(Outcome):
    """A partition's answer. No split has a difference below `bound`."""

    _objective = "difference"

    parts: tuple[tuple[int, ...], tuple[int, ...]]
    sums: tuple[Number, Number]
    difference: Number
    bound: Number
    status: Status
    method: str
    work: int

    def __repr__(self) -> str:
        return (
            f"Split(parts=({_brief(self.parts[0])}, {_brief(self.parts[1])}), sums={self.sums!r},"
            f" difference={self.difference!r}, status={self.status!r})"
        )


def _brief(positions: tuple[int, ...]) -> str:
    return repr(positions) if len(positions) <= _SHOWN else f"<{len(positions):,} items>"
