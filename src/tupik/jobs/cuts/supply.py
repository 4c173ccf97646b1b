"""What there is to cut from: one length of bar, or a table of lengths with perhaps costs and quantities."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from itertools import repeat
from typing import NamedTuple

from tupik.formats.load import load
from tupik.formats.source import File
from tupik.jobs.cuts.description import STOCK, STOCK_SHEET
from tupik.jobs.cuts.roles import ROLES
from tupik.jobs.reading import Reader, Viewer
from tupik.jobs.shared_settings import DECIMAL, ENCODING, SHEET
from tupik.model.containers import Stock
from tupik.model.decimals import simplest
from tupik.model.errors import InputError, refusal
from tupik.model.instance import Number
from tupik.model.notes import Note, NoteKind, Phrase, setting
from tupik.tables.loaded import Loaded
from tupik.tables.measures import Measure
from tupik.tables.names import Role, role_of
from tupik.tables.notation import Notation
from tupik.tables.options import ReadOptions
from tupik.tables.vocabulary import mentions

_UNLIMITED = {"", "-", "inf", "∞", "unlimited", "any"}
_MOST_DIGITS = 18  # of a quantity, which must fit a word


class Supply(NamedTuple):
    """The stock, with its lengths in the unit of the pieces."""

    lengths: Sequence[Number]
    stock: list[Stock]
    money: Notation | None = None
    """How costs are written, if the stock has any of its own."""
    names: Sequence[str] | None = None

    @classmethod
    def of_length(cls, length: Number) -> "Supply":
        """Any number of like bars, which cost 1 each."""
        return cls([length], [Stock(length, cost=1)])

    @classmethod
    def of_table(cls, loaded: Loaded, pieces: Notation) -> "Supply":
        """The stock in a table. `pieces` is how the lengths of the pieces are written."""
        with _about_the_stock():
            lengths = _lengths(loaded, pieces)
            prices = _prices(loaded)
            counts = _counts(loaded)
        names = loaded.instance.labels
        if prices is None:
            return cls(lengths, list(map(Stock, lengths, repeat(None), counts)), names=names)
        return cls(lengths, list(map(Stock, lengths, prices.numbers, counts)), prices.notation, names)


def stock_table(file: File, pieces: ReadOptions, sheet: str | None) -> Loaded:
    """The one table in a file of stock. Only the decimal mark and the encoding are those of the pieces."""
    reader = stock_viewer(pieces, sheet).reader
    with _about_the_stock():
        first, *others = load(file, reader.options, reader.roles)
    if others:
        raise refusal(file.name, setting(STOCK.name) + " needs one table, but this has several")
    return first


def stock_viewer(pieces: ReadOptions, sheet: str | None) -> Viewer:
    options = ReadOptions(quantity="none", decimal=pieces.decimal, encoding=pieces.encoding, sheet=sheet)
    return Viewer(Reader(options, replace(ROLES, capacity=None)), _checked_roles, _for_the_stock)


def _checked_roles(loaded: Loaded) -> dict[int, str]:
    Supply.of_table(loaded, Notation())
    further = {_price_column(loaded): "price", _count_column(loaded): "quantity"}
    roles = {column: role for column, role in further.items() if column is not None}
    return roles | {loaded.chosen[Role.WEIGHT]: "length"}


def stock_notes(loaded: Loaded) -> list[Note]:
    """What the user should know of how the stock was read."""
    told = (note for note in loaded.notes if note.kind is not NoteKind.COLUMNS)
    return [replace(_for_the_stock(note), source=loaded.path) for note in told]


def _for_the_stock(note: Note) -> Note:
    """Without advice that would be taken for the cut list's: to skip a row loses a part."""
    own = {SHEET.name: STOCK_SHEET.name}
    text = note.text.confined_to(DECIMAL.name, ENCODING.name, SHEET.name).renamed(own)
    offers = Phrase(note.offers).confined_to(SHEET.name).renamed(own).mentions
    return replace(note, text=text, offers=tuple(offers))


@contextmanager
def _about_the_stock() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(_for_the_stock(error.note)) from None


def _prices(loaded: Loaded) -> Measure | None:
    column = _price_column(loaded)
    if column is None:
        return None
    prices = loaded.measure(column)
    loaded.refuse_negative(column, prices)
    return prices


def _lengths(loaded: Loaded, pieces: Notation) -> Sequence[Number]:
    loaded.refuse_negative(loaded.chosen[Role.WEIGHT], loaded.weights)
    unit = loaded.weights.notation.unit
    if unit is None or pieces.unit is None:
        return loaded.weights.numbers
    if unit.dimension != pieces.unit.dimension:
        cause = f"{unit.symbol} cannot be converted to {pieces.unit.symbol}, the unit of the pieces"
        raise refusal(loaded.table.source, cause)
    factor = unit.size / pieces.unit.size
    if factor == 1:
        return loaded.weights.numbers
    return [simplest(Fraction(length) * factor) for length in loaded.weights.numbers]


def _counts(loaded: Loaded) -> list[int | None]:
    """How many there are of each length; None for no limit."""
    table = loaded.table
    column = _count_column(loaded)
    if column is None:
        return [None] * len(table.rows)
    counts: list[int | None] = []
    for row, cell in enumerate(map(str.strip, table.column(column))):
        if cell.lower() in _UNLIMITED:
            counts.append(None)
        elif cell.isascii() and cell.isdigit() and len(cell) <= _MOST_DIGITS:
            counts.append(int(cell))
        else:
            raise table.error(
                row, column, "a quantity is a whole number in plain digits, or empty for no limit"
            )
    return counts


def _price_column(loaded: Loaded) -> int | None:
    """One that is wholly empty gives no prices."""
    table = loaded.table
    are_named = [
        mentions(table.header[each], "names.cost") and any(table.column(each)) for each in table.columns
    ]
    return _only_column(loaded, are_named, "cost")


def _count_column(loaded: Loaded) -> int | None:
    return _only_column(loaded, [role_of(name) is Role.QUANTITY for name in loaded.table.header], "quantity")


def _only_column(loaded: Loaded, are_named: list[bool], word: str) -> int | None:
    """The one column, beside the lengths, that is named as the `word`."""
    lengths = loaded.chosen[Role.WEIGHT]
    columns = [column for column, is_named in enumerate(are_named) if is_named and column != lengths]
    if len(columns) > 1:
        titles = " and ".join(map(loaded.table.title, columns))
        raise refusal(loaded.table.source, f"{titles} could each be the {word}; keep one")
    return columns[0] if columns else None
