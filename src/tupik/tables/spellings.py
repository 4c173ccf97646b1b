"""One number as people write it: its digits, and what stands before and after them.

The grammar tells no digit from another but zero. So a `Form` is worked out once for each *shape*, and
a long column has few shapes. Every character of a cell must be accounted for, or it is no number.
"""

import re
import unicodedata
from decimal import Decimal
from enum import Enum, auto
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

from tupik.tables import limits, units

POINT, COMMA = ".", ","
GROUPERS = " \xa0\u2007\u2009\u202f'’"
SHAPE = bytes.maketrans(b"23456789", b"11111111")
HALF_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x3000: " ", 0xFFE5: "¥", 0x2044: "/"}

_MINUSES = "-−–‒"
_MINUS = re.escape(_MINUSES)
_VULGAR = "¼½¾⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"
_SIDES = {"dr": -1, "db": -1, "cr": 1, "D": -1, "C": 1, "S": -1, "H": 1}
_PARTS = re.compile(rf"([^0-9]*?)((?:(?<![^\W\d])[.,])?[0-9{_VULGAR}](?:.*[0-9{_VULGAR}])?)([^0-9]*)", re.S)
_TOKEN = re.compile(rf"[()+△▲{_MINUS}]|[^\s()+△▲{_MINUS}]+")
_DASH = re.compile(rf"\s*([^\s{_MINUS}]*)\s*[{_MINUS}—]{{1,2}}\s*([^\s{_MINUS}]*)\s*")
_FRACTION = re.compile(
    rf"(?:([0-9]{{1,30}})(?:\s|-)?)??(?:(?<![0-9])([0-9]{{1,3}})/([0-9]{{1,3}})|([{_VULGAR}]))"
)
_CLOCK = re.compile(r"([0-9]{1,9}):(?:([0-9]{2}):)?([0-9]{2}(?:[.,][0-9]{1,9})?)")
_TERM = re.compile(rf"([0-9{_VULGAR}][-0-9.,/ {_VULGAR}]*?)\s*(''|['’′\"”″]|[^\W\d_{_VULGAR}]+\.?|$)[\s-]*")
_NEXT_SMALLER = {"ft": "in", "h": "min", "min": "s"}
_LONGEST = 2 * limits.MAX_DIGITS + 100


class Style(Enum):
    """How the digits are written."""

    PLAIN = auto()
    FRACTION = auto()  # 23 1/4
    CLOCK = auto()  # 3:45
    COMPOUND = auto()  # 5' 6", 1h 30m
    DASH = auto()  # an accountant's zero


class Form(NamedTuple):
    """Where a cell's digits are, and what the rest of it says. `side` is -1 for a debit, 1 for a credit."""

    body: slice
    style: Style = Style.PLAIN
    negative: bool = False
    currency: str | None = None
    word: str = ""
    """A unit or a multiplier. Which it is may depend on the column."""
    side: int = 0


class BadCellError(Exception):
    """The cell at `row` is no usable number; `cause` continues a sentence that begins with the cell."""

    def __init__(self, row: int, cause: str) -> None:
        self.row, self.cause = row, cause


def half_width(text: str) -> str:
    """`text` with ordinary digits and signs for the wide ones of Chinese and Japanese."""
    return (
        text
        if text.isascii() or not re.search("[\u2044\u3000\uff01-\uffe5]", text)
        else text.translate(HALF_WIDTH)
    )


def forms_of(cell: str) -> dict[str, Form]:
    """The form of a cell under each decimal mark with which it is a number.

    >>> [list(forms_of(cell)) for cell in ("1,234", "1,23 kg", "1,234.5", "1,2,3")]
    [['.', ','], [','], ['.'], []]
    """
    return forms_of_shape(half_width(cell).encode(errors="replace").translate(SHAPE))


def is_number(cell: str) -> bool:
    """Whether `cell` is a number with either decimal mark."""
    if cell.isascii() and cell.isdigit():
        return True
    return any(form.style is not Style.DASH for form in forms_of(cell).values())


@lru_cache(maxsize=4096)
def forms_of_shape(shape: bytes) -> dict[str, Form]:
    """Like `forms_of`, for a cell whose digits from 2 to 9 have become 1."""
    text = shape.decode()
    if len(text) > _LONGEST:
        return {}
    return {mark: form for mark in (POINT, COMMA) if (form := _form(text, mark))}


def _form(text: str, mark: str) -> Form | None:
    if (parts := _PARTS.fullmatch(text)) is None:
        dash = _DASH.fullmatch(text)
        money = dash and (dash[1] + dash[2]).rstrip(".")
        if dash and (not money or units.currency(money)):
            return Form(slice(0), Style.DASH, currency=units.currency(money or ""))
        return None
    before, body, after = parts.groups()
    style = _style(body, mark)
    if (
        style is Style.PLAIN
        and mark not in body
        and (ending := re.match(rf"\{mark}(?:[{_MINUS}—=]{{1,2}}|(?!\w))", after))
    ):
        after = after[ending.end() :]  # `5.` and `12,-` are whole numbers
    if style is None:
        whole = (body + after).rstrip()
        if before.strip() or not terms_of(whole, mark):
            return None
        return Form(slice(len(before), len(before) + len(whole)), Style.COMPOUND)
    return _with_affixes(Form(slice(*parts.span(2)), style), _TOKEN.findall(before), _TOKEN.findall(after))


def _style(body: str, mark: str) -> Style | None:
    if _digits(mark).fullmatch(body):
        return Style.PLAIN
    if _FRACTION.fullmatch(body):
        return Style.FRACTION
    return Style.CLOCK if _CLOCK.fullmatch(body) else None


@cache
def _digits(mark: str) -> re.Pattern[str]:
    point = re.escape(mark)
    bare = rf"(?:[0-9]++(?:{point}[0-9]*+)?|{point}[0-9]++)(?:[eE][+{_MINUS}]?[0-9]++)?"
    groupers = (r"\." if mark == COMMA else COMMA, f"[{GROUPERS[:-2]}]", f"[{GROUPERS[-2:]}]")
    groups = "|".join(rf"(?:{grouper}[0-9]{{3}})++" for grouper in groupers)
    lakhs = r"|[1-9][0-9]?(?:,[0-9]{2}){1,9},[0-9]{3}" if mark == POINT else ""
    return re.compile(rf"(?:[1-9][0-9]{{0,2}}(?:{groups}){lakhs})(?:{point}[0-9]*+)?|{bare}")


def _with_affixes(form: Form, before: list[str], after: list[str]) -> Form | None:
    """Give each token beside the digits its meaning. There may be one sign, one currency and one unit."""
    if (before.count("("), after.count(")")) not in ((0, 0), (1, 1)) or ")" in before or "(" in after:
        return None
    signs = 0
    for place, token in enumerate(before + after):
        word, follows = token.rstrip(".") or token, place >= len(before)
        if token in f"+(△▲{_MINUSES}":
            form, signs = form._replace(negative=token != "+"), signs + 1
        elif side := _SIDES.get(word.lower() if len(word) == 2 else word * follows):
            form, signs = form._replace(side=side), signs + 1
        elif token != ")":
            if (added := _with_word(form, word, follows)) is None:
                return None
            form = added
    return form if signs <= 1 else None


def _with_word(form: Form, word: str, follows: bool) -> Form | None:
    if money := units.currency(word):
        clash = form.currency and not units.same_currency(form.currency, money)
        return None if clash else form._replace(currency=max(money, form.currency or "", key=len))
    if form.word or not (follows or word == "×"):
        return None
    if units.find(word) or units.multiplier(word):
        return form._replace(word=word)
    if units.multiplier(word[0]) and units.currency(word[1:]):  # as in 5k€
        return _with_word(form._replace(word=word[0]), word[1:], follows)
    return None


def plain(digits: str, mark: str) -> str:
    """Checked digits of the plain style, of one cell or of many, as Python writes them."""
    for grouper in (*GROUPERS, COMMA if mark == POINT else POINT):
        digits = digits.replace(grouper, "")
    for minus in _MINUSES[1:]:
        digits = digits.replace(minus, "-")
    return digits.replace(COMMA, POINT)


def number_of(body: str, mark: str) -> Decimal | Fraction:
    """The number in a body of the plain or the fraction style. `ValueError` says what is wrong with it."""
    if (found := _FRACTION.fullmatch(body)) is None:
        return Decimal(plain(body, mark))
    whole, above, below, vulgar = found.groups()
    if vulgar:
        above, below = unicodedata.normalize("NFKD", vulgar).split("\u2044")
    if below[0] == "0" or above[0] == "0" or (whole and int(above) >= int(below)):
        raise ValueError("is not a proper fraction")
    return int(whole or 0) + Fraction(int(above), int(below))


def clock_of(body: str) -> tuple[Fraction, bool]:
    """A duration such as 3:45 in units of its last field, and whether it has three fields."""
    found = _CLOCK.fullmatch(body)
    assert found
    first, middle, last = int(found[1]), found[2], Fraction(found[3].replace(COMMA, POINT))
    if last >= 60 or int(middle or 0) >= 60:
        raise ValueError("is not a duration: a field is 60 or more")
    return (first * 60 + int(middle) if middle else first) * 60 + last, bool(middle)


def terms_of(text: str, mark: str) -> list[tuple[str, units.Unit]]:
    """The digits and unit of each term of `5' 6 1/2"` or `1h 30m`, largest first; none if it is not such."""
    terms: list[tuple[str, units.Unit]] = []
    place = 0
    while place < len(text) < 100 and (found := _TERM.match(text, place)):
        word, last = found[2].rstrip("."), terms[-1][1] if terms else None
        if word == "m" and (last.dimension == "time" if last else text.endswith("s")):
            word = "min"
        unit = units.find(word or _NEXT_SMALLER.get(last.symbol if last else "", ""))
        if not unit or _style(found[1], mark) not in (Style.PLAIN, Style.FRACTION):
            return []
        if last and not (unit.dimension == last.dimension and unit.size < last.size):
            return []
        if not found[2] and len(found[1].split()[0].split(mark)[0]) > 2:  # 1'2345 is a spoiled Swiss number
            return []
        terms.append((found[1], unit))
        place = found.end()
    return terms if place == len(text) and len(terms) > 1 else []
