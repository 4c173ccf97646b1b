"""The answer of `reconcile`."""

from dataclasses import dataclass
from typing import Literal

from tupik.model.instance import Number
from tupik.model.results import Outcome
from tupik.model.status import Status

Doubt = Literal["tie", "chance", "unproved"]
"""Why a match is not certain: another explanation is as good, chance could have made it, or a limit came."""

Sides = tuple[tuple[int, ...], tuple[int, ...]]
"""The positions of some payments, and of some invoices."""


@dataclass(frozen=True)
class Settlement:
    """One match: a payment and its invoices, or an invoice and its payments, by their positions.

    `difference` is the payments' total less the invoices'. A match that is not `certain` has a `doubt`. Its
    `alternative` is another match for one of its rows, or None if no other was found.
    """

    payments: tuple[int, ...]
    invoices: tuple[int, ...]
    difference: Number
    doubt: Doubt | None = None
    alternative: Sides | None = None

    @property
    def certain(self) -> bool:
        """Whether every best explanation has this match, and chance is unlikely to have made it."""
        return self.doubt is None


@dataclass(frozen=True, repr=False)
class Reconciliation(Outcome):
    """The answer of `reconcile`. `explained` counts the matched payments, and `bound` is a bound on it."""

    _objective = "explained"

    matches: tuple[Settlement, ...]
    payments_left: tuple[int, ...]
    invoices_left: tuple[int, ...]
    explained: int
    bound: int
    gap: int
    status: Status
    method: str
    work: int

    def __repr__(self) -> str:
        certain = sum(match.certain for match in self.matches)
        counts = f"explained={self.explained}, matches=<{len(self.matches):,}, {certain:,} certain>"
        return f"Reconciliation({counts}, {self._verdict()})"
