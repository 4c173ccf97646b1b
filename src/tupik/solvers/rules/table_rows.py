"""The rows as the table over totals sees them, and the order of the moves."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from tupik.solvers.rules.losses import Losses, Move


@dataclass
class Row:
    """Totals count from the least that the moves can give."""

    start: int
    """The total in the favoured choice."""
    span: int
    """The greatest total."""
    low: int
    high: int
    """The limits, drawn in to what the gap affords."""
    price: int
    favoured: int
    """The limit at which it loses nothing."""
    rises: int
    falls: int
    """The most that the moves still to come can add, and can take away."""
    shift: int | None = None
    """Where its total lies within a key, once it is open."""
    inner: list["Row"] = field(default_factory=list)
    """Rows whose totals are separate parts of this one's, as departments' are of a budget."""

    @property
    def mask(self) -> int:
        return (1 << self.span.bit_length()) - 1

    def window(self) -> list[int]:
        """Its line in the kernel's `windows`."""
        assert self.shift is not None
        # The moves of an inner row that is yet to be opened can together go no further than its limits.
        unopened = [row for row in self.inner if row.shift is None]
        rises = self.rises - sum(row.span - row.high for row in unopened)
        falls = self.falls - sum(row.low for row in unopened)
        free_low = self.favoured - rises if self.price > 0 else 0
        free_high = self.favoured + falls if self.price < 0 else self.span
        reachable = self.low - rises, self.high + falls
        return [self.shift, self.mask, *reachable, free_low, free_high, abs(self.price)]


def by_narrow_rows(moves: list[Move]) -> list[Move]:
    """The moves of each row together, the shortest rows first. Otherwise they keep their order."""
    places_in = defaultdict(list)
    for place, move in enumerate(moves):
        for row in move.changes:
            places_in[row].append(place)
    ordered: dict[int, None] = {}
    opened: set[int] = set()
    for first in range(len(moves)):
        waiting = [first]
        while waiting:
            place = waiting.pop()
            ordered[place] = None
            fresh = moves[place].changes.keys() - opened
            opened |= fresh
            for row in sorted(fresh, key=lambda row: (-len(places_in[row]), row)):
                if len(places_in[row]) < len(moves):
                    waiting += [other for other in reversed(places_in[row]) if other not in ordered]
    return [moves[place] for place in ordered]


def rows_of(losses: Losses, moves: list[Move], gap: int) -> list[Row]:
    rises = Counter[int]()
    falls = Counter[int]()
    for move in moves:
        for row, change in move.changes.items():
            (rises if change > 0 else falls)[row] += abs(change)

    rows = []
    for row, price in enumerate(losses.prices):
        least = losses.totals[row] - falls[row]
        low = losses.lower[row] - least
        high = losses.upper[row] - least
        favoured = high if price > 0 else low
        if price > 0:
            low = max(low, high - gap // price)
        elif price < 0:
            high = min(high, low + gap // -price)
        span = rises[row] + falls[row]
        rows.append(
            Row(
                start=falls[row],
                span=span,
                low=max(low, 0),
                high=min(high, span),
                price=min(max(price, -gap - 1), gap + 1),  # one step is too dear at that already
                favoured=favoured,
                rises=rises[row],
                falls=falls[row],
            )
        )
    for outer, inner in _nestings(moves):
        rows[outer].inner.append(rows[inner])
    return rows


def _nestings(moves: list[Move]) -> list[tuple[int, int]]:
    """Each row with rows within it: their moves change it alike, and they share none."""
    changes_of: dict[int, set[tuple[int, int]]] = defaultdict(set)
    for place, move in enumerate(moves):
        for row, change in move.changes.items():
            changes_of[row].add((place, change))
    pairs = []
    unclaimed = {row: set(changes) for row, changes in changes_of.items()}
    for inner, changes in changes_of.items():
        first_place, _ = min(changes)
        for outer in moves[first_place].changes:
            if len(changes) < len(changes_of[outer]) and changes <= unclaimed[outer]:
                unclaimed[outer] -= changes
                pairs.append((outer, inner))
    return pairs
