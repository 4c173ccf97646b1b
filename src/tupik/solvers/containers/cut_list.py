"""The caller's pieces and stock in exact integers, and the way back to checked patterns."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from tupik.model.containers import Pattern, Stock
from tupik.model.errors import InputError
from tupik.model.numbers import (
    Numbers,
    Scalar,
    Scale,
    column,
    copies,
    is_infinite,
    not_negative,
    on_one_scale,
    rational,
    whole,
)
from tupik.runtime.search import confirm
from tupik.solvers.patterns.order import Pieces

MOST_PIECES = 10**9
"""The most pieces in an order, with all their copies."""


class CutList(NamedTuple):
    """Lengths are on `scale`, and costs on `money`. Unlimited stock has a bin for each piece."""

    sizes: list[int]
    quantities: list[int]
    kerf: int
    capacities: list[int]
    """What both trims leave of each stock. Where that is negative, not even a piece of no length fits."""
    costs: list[int]
    counts: list[int]
    scale: Scale
    money: Scale

    @classmethod
    def of(
        cls, sizes: Numbers, capacity: Any, quantities: Numbers | None, kerf: Scalar, trim: Scalar
    ) -> "CutList":
        """Check and scale the caller's numbers."""
        pieces = not_negative(column(sizes, "sizes"), "sizes")
        stocks = _stocks(capacity)
        items = len(pieces.units)
        wanted = [1] * items if quantities is None else copies(quantities, items).tolist()
        piece_count = sum(wanted)
        if piece_count > MOST_PIECES:
            raise InputError(
                f"at most {MOST_PIECES:,} pieces can be planned, but the quantities add up to more"
            )
        _refuse_negative(kerf, "kerf")
        _refuse_negative(trim, "trim")

        # The kerf and the trim are scaled as two more lengths, after those of the stock.
        lengths = column([*(stock.size for stock in stocks), kerf, trim], "stock")
        (size_units, length_units), scale = on_one_scale(pieces, lengths)
        *stock_sizes, kerf_units, trim_units = length_units.tolist()
        costs, money = column([stock.size if stock.cost is None else stock.cost for stock in stocks], "costs")
        counts = [piece_count if stock.count is None else min(stock.count, piece_count) for stock in stocks]
        return cls(
            sizes=size_units.tolist(),
            quantities=wanted,
            kerf=kerf_units,
            capacities=[size - 2 * trim_units for size in stock_sizes],
            costs=costs.tolist(),
            counts=counts,
            scale=scale,
            money=money,
        )

    def patterns(self, bins: Iterable[tuple[int, Pieces, int]]) -> tuple[Pattern, ...]:
        """From each bin's stock, items and repeats, once the caller's own numbers confirm them.

        They are listed by stock, then the most used first, and then the fullest.
        """
        items = len(self.sizes)
        made = [0] * items
        used = Counter[int]()
        ranked = []
        for stock, pieces, times in bins:
            length = sum((self.sizes[item] + self.kerf) * count for item, count in pieces) - self.kerf
            leftover = self.capacities[stock] - length
            confirm(leftover >= 0 and times > 0 and pieces, "a pattern")
            for item, count in pieces:
                made[item] += count * times
            used[stock] += times
            rank = stock, -times, leftover
            pattern = Pattern(
                stock=stock, times=times, pieces=pieces, leftover=self.scale.restore(leftover), _items=items
            )
            ranked.append((rank, pattern))

        is_in_stock = all(times <= self.counts[stock] for stock, times in used.items())
        confirm(is_in_stock and made == self.quantities, "a plan")
        ranked.sort(key=lambda entry: entry[0])
        return tuple(pattern for _, pattern in ranked)


def _stocks(capacity: Any) -> list[Stock]:
    """Any form of the argument `capacity` as checked stock. A plain capacity costs 1, so cost counts bins."""
    if isinstance(capacity, Stock):
        capacity = [capacity]
    if isinstance(capacity, str | bytes | Mapping) or not isinstance(capacity, Iterable):
        _refuse_negative(capacity, "capacity")
        return [Stock(capacity, 1)]  # type: ignore[arg-type]

    stocks = []
    for place, given in enumerate(capacity):
        stock = given if isinstance(given, Stock) else Stock(given)
        _refuse_negative(stock.size, f"the size of stock {place}")
        _refuse_negative(stock.cost or 0, f"the cost of stock {place}")
        is_unlimited = stock.count is None or (is_infinite(stock.count) and stock.count > 0)
        count = None if is_unlimited else whole(stock.count, f"the count of stock {place}", 0)
        stocks.append(Stock(stock.size, stock.cost, count))
    return stocks


def _refuse_negative(number: Any, name: str) -> None:
    if rational(number, name) < 0:
        raise InputError(f"{name} must be zero or more, not {number}")
