"""What searches return: immutable, picklable, and in the caller's own numbers."""

from dataclasses import dataclass
from decimal import Decimal, localcontext
from functools import cached_property
from typing import ClassVar

import numpy as np

from tupik.model.arrays import Ints
from tupik.model.decimals import EXACT
from tupik.model.instance import Number
from tupik.model.rules import Use
from tupik.model.status import Status

MOST_SHOWN = 20
"""The longest list that a `repr` spells out. Of a longer one it gives the length."""

_NOT_COMPARED = "_copies", "uses", "clash"  # the copies are compared as `counts`, since an array cannot be


class Outcome:
    """What every result has. `_objective` names the field that `bound` is a bound on."""

    status: Status
    bound: Number
    _objective: ClassVar[str] = "value"

    @property
    def optimal(self) -> bool:
        """True only when no better answer exists, by proof."""
        return self.status is Status.OPTIMAL

    def _standing(self) -> tuple[Number, Number]:
        """The objective and its bound, as `progress` gets them."""
        return getattr(self, self._objective), self.bound

    def _verdict(self) -> str:
        """The end of a `repr`: the status, after the bound if the answer is not proved."""
        if self.optimal:
            return f"status={self.status!r}"
        return f"bound={self.bound!r}, status={self.status!r}"


class _Choice(Outcome):
    """A result that takes some copies of each item."""

    _copies: Ints  # or flags, where each item has one copy

    @cached_property
    def counts(self) -> tuple[int, ...]:
        """The copies taken of each item."""
        return tuple((self._copies + 0).tolist())  # adding zero turns flags into integers

    @cached_property
    def selected(self) -> tuple[int, ...]:
        """The positions taken, ascending, once for each copy."""
        positions = np.arange(len(self._copies))
        return tuple(np.repeat(positions, self._copies.astype(np.int64)).tolist())

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> tuple[object, ...]:
        names = self.__match_args__  # type: ignore[attr-defined]
        figures = [getattr(self, name) for name in names if name not in _NOT_COMPARED]
        return *figures, self.counts

    def _shown(self) -> str:
        copies = int(self._copies.sum())  # not the length of `selected`, which may be too long to make
        selected = repr(self.selected) if copies <= MOST_SHOWN else f"<{copies:,} items>"
        return f"selected={selected}, {self._verdict()}"


@dataclass(frozen=True, eq=False, repr=False)
class Packing(_Choice):
    """A knapsack's answer. No packing is worth more than `bound`, and `gap` is `bound - value`.

    `work` is the count of controls, states or nodes that `method` went through. `uses` has each limit of
    the rules with what the answer uses of it. If the rules cannot all hold, `clash` has a few that cannot.
    """

    value: Number
    weight: Number
    bound: Number
    gap: Number
    status: Status
    method: str
    work: int
    _copies: Ints
    uses: tuple[Use, ...] = ()
    clash: tuple[Use, ...] = ()

    def __repr__(self) -> str:
        return f"Packing(value={self.value!r}, weight={self.weight!r}, {self._shown()})"


@dataclass(frozen=True, eq=False, repr=False)
class Cover(_Choice):
    """The answer of `cover`. No choice costs less than `bound`, and `gap` is `cost - bound`.

    The rest is as in `Packing`.
    """

    _objective = "cost"

    cost: Number
    total: Number
    bound: Number
    gap: Number
    status: Status
    method: str
    work: int
    _copies: Ints
    uses: tuple[Use, ...] = ()
    clash: tuple[Use, ...] = ()

    @classmethod
    def of(cls, mirror: Packing) -> "Cover":
        """The cover that is a packing with every sign reversed."""
        return cls(
            cost=cls.opposite(mirror.value),
            total=cls.opposite(mirror.weight),
            bound=cls.opposite(mirror.bound),
            gap=mirror.gap,
            status=mirror.status,
            method=mirror.method,
            work=mirror.work,
            _copies=mirror._copies,
            uses=mirror.uses,
            clash=tuple(map(cls._capacity_as_need, mirror.clash)),
        )

    @classmethod
    def _capacity_as_need(cls, use: Use) -> Use:
        """The mirror's capacity is the need with its sign reversed. The caller's rules stay as they are."""
        if use.rule is not None:
            return use
        need = cls.opposite(use.at_most or 0)
        return Use(rule=None, group=None, used=None, at_least=need, at_most=None)

    @staticmethod
    def opposite(number: Number) -> Number:
        """Exactly, and with no negative zero."""
        if not number:
            return number
        return number.copy_negate() if isinstance(number, Decimal) else -number

    def __repr__(self) -> str:
        return f"Cover(cost={self.cost!r}, total={self.total!r}, {self._shown()})"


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
        selected = _brief(self.selected)
        return f"Match(total={self.total!r}, selected={selected}, exact={self.exact}, status={self.status!r})"


@dataclass(frozen=True, repr=False)
class Split(Outcome):
    """A partition's answer. `difference` is the spread of the sums, and `bound` is on the `objective`."""

    parts: tuple[tuple[int, ...], ...]
    sums: tuple[Number, ...]
    difference: Number
    bound: Number
    status: Status
    method: str
    work: int
    objective: str = "spread"

    def _standing(self) -> tuple[Number, Number]:
        reached = {"spread": self.difference, "largest": max(self.sums), "smallest": min(self.sums)}
        return reached[self.objective], self.bound

    @property
    def gap(self) -> Number:
        """How far the objective may be from its best."""
        reached, bound = self._standing()
        with localcontext(EXACT):
            return abs(reached - bound)  # type: ignore[operator,return-value]

    def __repr__(self) -> str:
        ending = f"difference={self.difference!r}, status={self.status!r}"
        if len(self.parts) > MOST_SHOWN:
            return f"Split(<{len(self.parts):,} parts>, {ending})"
        parts = ", ".join(map(_brief, self.parts))
        if len(self.parts) == 1:
            parts += ","  # as a tuple of one is written
        return f"Split(parts=({parts}), sums={self.sums!r}, {ending})"


def _brief(positions: tuple[int, ...]) -> str:
    return repr(positions) if len(positions) <= MOST_SHOWN else f"<{len(positions):,} items>"
