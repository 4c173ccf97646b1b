"""Stock to cut from, and the answers of `pack` and `multiple_knapsack`."""

from dataclasses import dataclass, field

from tupik.model.instance import Number
from tupik.model.results import Outcome
from tupik.model.status import Status

_MOST_SHOWN = 30  # knapsacks and items together; a `repr` only counts the parts of a larger load


@dataclass(frozen=True)
class Stock:
    """A kind of bar or bin. It costs its size unless told otherwise, and is unlimited without `count`."""

    size: Number | str
    cost: Number | str | None = None
    count: int | None = None


@dataclass(frozen=True)
class Pattern:
    """One way to fill a bin of the stock at position `stock`, used so many `times`.

    `pieces` has each item in one such bin, longest first, with its copies. `leftover` is what the pieces, the
    kerf between them and the trim at both ends leave of the bin.
    """

    stock: int
    times: int
    pieces: tuple[tuple[int, int], ...]
    leftover: Number
    _items: int = field(repr=False)  # how many items the problem has

    @property
    def counts(self) -> tuple[int, ...]:
        """The copies of each item in one such bin."""
        counts = [0] * self._items
        for item, copies in self.pieces:
            counts[item] = copies
        return tuple(counts)


@dataclass(frozen=True, repr=False)
class Plan(Outcome):
    """The answer of `pack`. No plan costs less than `bound`, and `gap` is `cost - bound`.

    If it is infeasible, `oversize` has the items that fit no stock once it is trimmed; if there are none,
    the stock is too little.
    """

    _objective = "cost"

    cost: Number
    patterns: tuple[Pattern, ...]
    bound: Number
    gap: Number
    status: Status
    method: str
    work: int
    oversize: tuple[int, ...] = ()

    @property
    def bins(self) -> int:
        """How many bins are used."""
        return sum(pattern.times for pattern in self.patterns)

    def __repr__(self) -> str:
        return f"Plan(bins={self.bins}, cost={self.cost!r}, {self._verdict()})"


@dataclass(frozen=True, repr=False)
class Load(Outcome):
    """The answer of `multiple_knapsack`: the positions in each knapsack, and their weight.

    No load is worth more than `bound`, and `gap` is `bound - value`.
    """

    value: Number
    parts: tuple[tuple[int, ...], ...]
    weights: tuple[Number, ...]
    bound: Number
    gap: Number
    status: Status
    method: str
    work: int

    def __repr__(self) -> str:
        entries = len(self.parts) + sum(map(len, self.parts))
        parts = repr(self.parts) if entries <= _MOST_SHOWN else f"<{len(self.parts):,} parts>"
        return f"Load(value={self.value!r}, parts={parts}, {self._verdict()})"
