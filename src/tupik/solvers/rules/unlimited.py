"""Finite counts for items with unlimited copies, within which some optimum lies."""

from fractions import Fraction

from tupik.model.arrays import Flags, Ints, integer_array
from tupik.model.errors import InputError
from tupik.solvers.rules.statement import Links, Part, Sums

_Row = tuple[list[int], list[int], int]
"""Items, their amounts, and the most that their total may be."""


def limited(
    values: Ints, quantities: Ints, unlimited: Flags, parts: list[Part], spare: int = 0
) -> tuple[Ints, list[int]]:
    """A count for each item, and the items whose copies would add value without end.

    An item is held by a row in which it takes room, once all that could make room there is held. An
    item of no value needs no more copies than make up for everything else in each row that it helps,
    and `spare` more. An item that takes no room anywhere, and has value, is endless.
    """
    rows = [row for part in parts if isinstance(part, Sums) for row in _rows(part)]
    most: list[int | None] = [
        None if endless else count
        for count, endless in zip(quantities.tolist(), unlimited.tolist(), strict=True)
    ]
    linked = {item for part in parts if isinstance(part, Links) for item in part.items.tolist()}
    worth, endless = values.tolist(), list[int]()
    while open_items := {item for item, count in enumerate(most) if count is None}:
        held, enough, blocked = dict[int, int](), dict.fromkeys(open_items, 0), set[int]()
        for items, amounts, limit in rows:
            own = [(item, amount) for item, amount in zip(items, amounts, strict=True) if most[item] is None]
            made, taken = (
                sum(
                    amount * (most[item] or 0)
                    for item, amount in zip(items, amounts, strict=True)
                    if amount * sign > 0
                )
                for sign in (-1, 1)
            )
            for item, amount in own:
                if amount > 0:
                    blocked.add(item)
            takers, makers = any(amount > 0 for _, amount in own), any(amount < 0 for _, amount in own)
            for item, amount in own:
                if amount > 0 and not makers:
                    held[item] = min(held.get(item, count := max((limit - made) // amount, 0)), count)
                elif amount < 0 and takers:
                    enough.pop(item, None)
                elif amount < 0 and item in enough:
                    enough[item] = max(enough[item], -((limit - taken) // -amount))
        endless += [item for item in enough if worth[item] > 0 and item not in blocked]
        found = {
            item: max(count, item in linked) + spare
            for item, count in enough.items()
            if worth[item] <= 0 or item not in blocked
        }
        found = {item: min(held.get(item, count), count) for item, count in found.items()} | {
            item: held[item] for item in held.keys() - found.keys()
        }
        for item, count in (found or _traded(worth, most, rows, bool(linked), spare, endless)).items():
            most[item] = count
    return integer_array(most), endless  # type: ignore[arg-type]


def _rows(sums: Sums) -> list[_Row]:
    rows, starts, items, amounts = [], sums.starts.tolist(), sums.items.tolist(), sums.amounts.tolist()
    for start, end, low, high in zip(starts, starts[1:], sums.lower, sums.upper, strict=False):
        rows += [(items[start:end], amounts[start:end], high)] if high is not None else []
        rows += (
            [(items[start:end], [-amount for amount in amounts[start:end]], -low)] if low is not None else []
        )
    return rows


def _traded(
    worth: list[int],
    most: list[int | None],
    rows: list[_Row],
    has_links: bool,
    spare: int,
    endless: list[int],
) -> dict[int, int]:
    """Counts where unlimited items make room for others, all in one row.

    Taking |b| fewer of an item of amount a > 0, and a fewer of one of amount b < 0, leaves the total as it
    is. Either that can lose value, and the reverse is endless, or some optimum has few copies of all the
    takers or of all the makers. The row, and that no copy is spare, then hold the other side.
    """
    open_items = [item for item, count in enumerate(most) if count is None]
    shared = [row for row in rows if any(most[item] is None for item in row[0])]
    if len(shared) != 1:
        raise InputError(
            f"the rules set no limit to the copies of item {open_items[0]} that can be worked out,"
            " since unlimited items make room for each other: give it a quantity"
        )
    items, amounts, limit = shared[0]
    own = {item: amount for item, amount in zip(items, amounts, strict=True) if most[item] is None}
    taker = max((item for item in own if own[item] > 0), key=lambda item: Fraction(worth[item], own[item]))
    maker = min((item for item in own if own[item] < 0), key=lambda item: Fraction(worth[item], own[item]))
    if Fraction(worth[taker], own[taker]) > Fraction(worth[maker], own[maker]):
        endless.append(taker)
    heaviest = max(map(abs, own.values())) + has_links
    reach = abs(limit) + sum(
        abs(amount) * (most[item] or heaviest) for item, amount in zip(items, amounts, strict=True)
    )
    return {item: (reach + spare * heaviest**2) // abs(amount) + heaviest + 1 for item, amount in own.items()}
