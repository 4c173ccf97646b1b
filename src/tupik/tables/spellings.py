"""Numbers as people write them, read a whole column at a time.

A column is joined into one text, checked once for each shape of number in it, and cleaned
by whole-text replacements, so no Python code runs for each cell. Nothing is removed from a cell until
the cell has matched the grammar, so stray characters never turn into a different number.
"""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import cache
from itertools import compress, count

from tupik.tables import limits

POINT, COMMA = ".", ","
Parsed = Sequence[int | Decimal]

_SPACES = " \xa0\u2007\u2009\u202f"
_APOSTROPHES = "'’"
_MINUSES = "−–‒－"
_CURRENCY = (
    r"(?:(?![0-9\n])(?:(?:US|CA|AU|NZ|HK|[RCA])?\$|[¢£¤¥\u20a0-\u20bf￥]"
    r"|(?i:USD|EUR|GBP|RUB|CHF|JPY|CNY|INR|CAD|AUD|PLN|SEK|NOK|DKK|CZK|UAH|KZT|BRL|zł|kč|kr|руб\.?|р\.?|грн)))"
)
CURRENCY = re.compile(_CURRENCY)
_SHAPE = bytes.maketrans(b"23456789", b"11111111")
_NOT_PLAIN = re.compile(r"[^-+.,0-9eE\n]")
_MAYBE_CURRENCY = re.compile(rf"[^-+.,0-9\n\t(){_SPACES}{_APOSTROPHES}{_MINUSES}]")
_LONG_EXPONENT = re.compile(r"[eE][-+]?([0-9]{4,})")
_TRAILING_MINUS = re.compile(r"\n([^\n]+)-(?=\n)")


class Typed(str):
    """The text of a cell that JSON or a workbook stores as a number: its decimal mark is always a point."""

    __slots__ = ()


class BadCellError(Exception):
    """The cell at `row` is no usable number; `cause` continues a sentence that begins with the cell."""

    def __init__(self, row: int, cause: str) -> None:
        self.row, self.cause = row, cause


def is_number(cell: str) -> bool:
    """Whether `cell` is a number with either decimal mark."""
    if cell.isascii() and cell.isdigit():
        return True
    return any(map(str.isdigit, cell)) and bool(marks_of(cell))


def marks_of(cell: str) -> list[str]:
    """The decimal marks with which `cell` is a number.

    >>> marks_of("1,234"), marks_of("1,23"), marks_of("1,234.5"), marks_of("1,2,3")
    (['.', ','], [','], ['.'], [])
    """
    return [mark for mark in (POINT, COMMA) if first_misfit([cell], mark) is None]


def first_misfit(cells: Sequence[str], mark: str) -> int | None:
    """The position of the first cell that is not a number with this decimal mark."""
    early = _first_misfit(_joined(cells[: limits.SAMPLE_ROWS]), mark)  # a wrong mark mostly shows at once
    return _first_misfit(_joined(cells), mark) if early is None and len(cells) > limits.SAMPLE_ROWS else early


def parse(cells: Sequence[str], mark: str) -> Parsed:
    """The cells as ints if none has a fraction or an exponent, else as decimals.

    >>> parse(["1 234,50 €", "(7)", "−2e3"], ",")
    [Decimal('1234.50'), Decimal('-7'), Decimal('-2E+3')]
    """
    if not cells:
        return []
    if mark == COMMA and Typed in set(map(type, cells)):
        cells = [cell.replace(POINT, COMMA) if type(cell) is Typed else cell for cell in cells]
    text = _joined(cells)
    if (row := _first_misfit(text, mark)) is not None:
        raise BadCellError(row, "is not a number")
    text, written = _plain(text, mark), text
    plain = cells if text == written else text.split()
    _check_limits(text, plain)
    if POINT in text or "e" in text or "E" in text:
        return list(map(Decimal, plain))
    return list(map(int, plain if max(map(len, plain)) < 600 else map(Decimal, plain)))  # int() limits a text


def _joined(cells: Sequence[str]) -> str:
    """The cells with a line feed before and after each."""
    text = "\n".join(["", *cells, ""])
    if text.count("\n") == len(cells) + 1:
        return text
    return _joined([cell.strip().replace("\n", "?") for cell in cells])


def _first_misfit(text: str, mark: str) -> int | None:
    """The grammar tells no digit from another but zero, so a long column has few shapes to check."""
    lines = text.encode(errors="replace").translate(_SHAPE).split(b"\n")[1:-1]
    misfits = {shape for shape in set(lines) if not _fits(shape.decode(), mark)}
    return next(compress(count(), map(misfits.__contains__, lines))) if misfits else None


def _fits(cell: str, mark: str) -> bool:
    return any(_grammar(mark, plain=plain).fullmatch(cell) for plain in (True, False))


@cache
def _grammar(mark: str, *, plain: bool) -> re.Pattern[str]:
    """A pattern for a number. The plain one covers most, and is much quicker to compile."""
    point, pad, sign = re.escape(mark), f"[{_SPACES}\t]*+", f"[-+{_MINUSES}]"
    bare = rf"(?:[0-9]++(?:{point}[0-9]*+)?|{point}[0-9]++)(?:[eE]{sign}?[0-9]++)?"
    if plain:
        return re.compile(f"{sign}?{bare}")
    separators = (r"\." if mark == COMMA else COMMA, f"[{_SPACES}]", f"[{_APOSTROPHES}]")
    groups = "|".join(rf"(?:{separator}[0-9]{{3}}){{1,{limits.MAX_DIGITS}}}" for separator in separators)
    lakhs = r"|[1-9][0-9]?(?:,[0-9]{2}){1,9},[0-9]{3}" if mark == POINT else ""
    digits = rf"(?:(?:[1-9][0-9]{{0,2}}(?:{groups}){lakhs})(?:{point}[0-9]*+)?|{bare})"
    before, after = f"(?:{_CURRENCY}{pad})?", f"(?:{pad}{_CURRENCY})?"
    forms = (
        f"(?:{sign}{pad})?{before}{digits}{after}",
        f"{_CURRENCY}{pad}{sign}{pad}{digits}",
        rf"{before}\({pad}{before}{digits}{after}{pad}\){after}",
        f"{before}{digits}[-{_MINUSES}]{after}",
    )
    return re.compile(f"{pad}(?:{'|'.join(forms)}){pad}")


def _plain(text: str, mark: str) -> str:
    """Checked numbers, respelled as Python writes them."""
    if _NOT_PLAIN.search(text):
        text = _without_currency(text)
        for character in f"{_SPACES}\t{_APOSTROPHES})":
            text = text.replace(character, "")
        for character in f"{_MINUSES}(":
            text = text.replace(character, "-")
    text = text.replace(COMMA, "") if mark == POINT else text.replace(POINT, "").replace(COMMA, POINT)
    return _TRAILING_MINUS.sub(r"\n-\1", text) if "-\n" in text else text


def _without_currency(text: str) -> str:
    """Remove the column's one currency. Amounts in two currencies cannot be added up."""
    first = _MAYBE_CURRENCY.search(text) and CURRENCY.search(text)
    if not first:
        return text
    text = text.replace(first[0], "")
    if _MAYBE_CURRENCY.search(text) and (other := CURRENCY.search(text)):
        raise BadCellError(text.count("\n", 0, other.start()) - 1, f"is in another currency than {first[0]}")
    return text


def _check_limits(text: str, plain: Sequence[str]) -> None:
    if max(map(len, plain)) > limits.MAX_DIGITS:
        for row, cell in enumerate(plain):
            if len(cell) > limits.MAX_DIGITS and sum(map(str.isdigit, cell)) > limits.MAX_DIGITS:
                raise BadCellError(row, f"is over the limit of {limits.MAX_DIGITS:,} digits")
    for found in _LONG_EXPONENT.finditer(text) if "e" in text or "E" in text else ():
        if int(found[1]) > limits.MAX_EXPONENT:
            row = text.count("\n", 0, found.start()) - 1
            raise BadCellError(row, f"has an exponent beyond the limit of ±{limits.MAX_EXPONENT}")
