"""The caller's pieces and stock in exact integers, and the way back to checked patterns."""

from collections import Counter, deque
from collections.abc import Iterable, Iterator, Mapping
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

MOST_PIECES = 10**9

Pieces = tuple[tuple[int, int], ...]


class CutList(NamedTuple):
    """Lengths are on `scale`, and costs on `money`. Unlimited stock has a bin for each piece."""

    sizes: list[int]
    quantities: list[int]
    kerf: int
    capacities: list[int]
    costs: list[int]
    counts: list[int]
    scale: Scale
    money: Scale

    @classmethod
    def of(cls, sizes: Numbers, capacity: Any, quantities: Numbers | None, kerf: Scalar) -> "CutList":
        """Check and scale the caller's numbers."""
        pieces, stock = not_negative(column(sizes, "sizes"), "sizes"), _stock(capacity)
        wanted = (
            [1] * len(pieces.units) if quantities is None else copies(quantities, len(pieces.units)).tolist()
        )
        if (every := sum(wanted)) > MOST_PIECES:
            raise InputError(
                f"at most {MOST_PIECES:,} pieces can be planned, but the quantities add up to more"
            )
        _refuse_negative(kerf, "kerf")
        lengths = column([*(one.size for one in stock), kerf], "stock")
        (units, rooms), scale = on_one_scale(pieces, lengths)
        *capacities, cut = rooms.tolist()
        costs, money = column([one.size if one.cost is None else one.cost for one in stock], "costs")
        counts = [every if one.count is None else min(one.count, every) for one in stock]
        return cls(units.tolist(), wanted, cut, capacities, costs.tolist(), counts, scale, money)

    def patterns(self, bins: Iterable[tuple[int, Pieces, int]]) -> tuple[Pattern, ...]:
        """From each bin's stock, items and repeats, once the caller's own numbers confirm them."""
        made, used, patterns = Counter[int](), Counter[int](), []
        for stock, pieces, times in bins:
            left = (
                self.capacities[stock]
                + self.kerf
                - sum((self.sizes[item] + self.kerf) * count for item, count in pieces)
            )
            confirm(left >= 0 and times > 0 and pieces, "a pattern")
            made.update({item: count * times for item, count in pieces})
            used[stock] += times
            patterns.append(
                (
                    (stock, -times, left),
                    Pattern(stock, times, pieces, self.scale.restore(left), len(self.sizes)),
                )
            )
        in_stock = all(times <= self.counts[stock] for stock, times in used.items())
        confirm(in_stock and [made[item] for item in range(len(self.sizes))] == self.quantities, "a plan")
        return tuple(pattern for _, pattern in sorted(patterns, key=lambda entry: entry[0]))


def named(pieces: Pieces, times: int, queues: list[deque[list[int]]]) -> Iterator[tuple[Pieces, int]]:
    """Bins of sizes as bins of items. Each size has a queue of its items, with the copies left of each."""
    while times:
        repeats = max(min(times, *(queues[size][0][1] // count for size, count in pieces)), 1)
        items = []
        for size, count in pieces:
            while count:
                item, left = head = queues[size][0]
                share = min(count, left)
                items.append((item, share))
                head[1], count = left - share * repeats, count - share
                if not head[1]:
                    queues[size].popleft()
        yield tuple(items), repeats
        times -= repeats


def _stock(capacity: Any) -> list[Stock]:
    if isinstance(capacity, Stock):
        capacity = [capacity]
    if isinstance(capacity, str | bytes | Mapping) or not isinstance(capacity, Iterable):
        _refuse_negative(capacity, "capacity")
        return [Stock(capacity, 1)]  # type: ignore[arg-type]
    stock = []
    for place, given in enumerate(capacity):
        one = given if isinstance(given, Stock) else Stock(given)
        _refuse_negative(one.size, f"the size of stock {place}")
        _refuse_negative(one.cost or 0, f"the cost of stock {place}")
        unlimited = one.count is None or (is_infinite(one.count) and one.count > 0)
        stock.append(
            Stock(
                one.size, one.cost, None if unlimited else whole(one.count, f"the count of stock {place}", 0)
            )
        )
    return stock


def _refuse_negative(number: Any, name: str) -> None:
    if rational(number, name) < 0:
        raise InputError(f"{name} must be zero or more, not {number}")
