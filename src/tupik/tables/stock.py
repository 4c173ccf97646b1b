"""A table of stock: its lengths, and perhaps their costs and quantities."""

from fractions import Fraction
from typing import Any

from tupik.model.containers import Stock
from tupik.model.decimals import simplest
from tupik.model.errors import InputError
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role, role_of
from tupik.tables.notation import Notation
from tupik.tables.vocabulary import mentions

_UNLIMITED = {"", "-", "inf", "∞", "unlimited", "any"}


def stock_of(loaded: Loaded, pieces: Notation) -> list[Stock]:
    """The stock, with its lengths in the unit of the pieces. An empty quantity is unlimited."""
    table, own = loaded.table, loaded.weights.notation.unit
    loaded.refuse_negative(loaded.chosen[Role.WEIGHT], loaded.weights)
    if own and pieces.unit and own.dimension != pieces.unit.dimension:
        raise InputError(
            f"{table.source}: {own.symbol} cannot be converted to"
            f" {pieces.unit.symbol}, the unit of the pieces"
        )
    factor = own.size / pieces.unit.size if own and pieces.unit else 1
    sizes = [size if factor == 1 else simplest(Fraction(size) * factor) for size in loaded.weights.numbers]
    costs: list[Any] = [None] * len(sizes)
    counts = costs.copy()
    if (column := cost_column(loaded)) is not None:
        loaded.refuse_negative(column, measure := loaded.measure(column))
        costs = list(measure.numbers)
    if (
        column := _only(loaded, [role_of(name) is Role.QUANTITY for name in table.header], "quantity")
    ) is not None:
        for row, cell in enumerate(map(str.strip, table.column(column))):
            if cell.lower() not in _UNLIMITED and not (cell.isascii() and cell.isdigit() and len(cell) < 19):
                raise table.error(
                    row, column, "a quantity is a whole number in plain digits, or empty for no limit"
                )
            counts[row] = None if cell.lower() in _UNLIMITED else int(cell)
    return list(map(Stock, sizes, costs, counts))


def cost_column(loaded: Loaded) -> int | None:
    return _only(loaded, [mentions(name, "names.cost") for name in loaded.table.header], "cost")


def _only(loaded: Loaded, named: list[bool], what: str) -> int | None:
    found = [at for at, is_named in enumerate(named) if is_named and at != loaded.chosen[Role.WEIGHT]]
    if len(found) > 1:
        raise InputError(
            f"{loaded.table.source}: {' and '.join(map(loaded.table.title, found))}"
            f" could each be the {what}; keep one"
        )
    return found[0] if found else None
