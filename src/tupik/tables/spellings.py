"""One number as people write it: its digits, and what stands before and after them.

The grammar tells no digit from another but zero. So a `Form` is worked out once for each *shape*, which is a
cell with its digits from 2 to 9 turned into 1, and a long column has few shapes. Every character of a cell
must be accounted for, or it is no number.
"""

import re
import unicodedata
from decimal import Decimal
from enum import Enum, auto
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

from tupik.model.notes import Text
from tupik.tables import limits, units

POINT = "."
COMMA = ","
SHAPE = bytes.maketrans(b"23456789", b"11111111")

_SPACES = " \xa0\u2007\u2009\u202f"
_APOSTROPHES = "'’"
_MINUSES = "-−–‒"
_MINUS = re.escape(_MINUSES)
_VULGAR = "¼½¾⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"

_WIDE = re.compile("[\u2044\u3000\uff01-\uffe5]")
_HALF_WIDTH: dict[int, int | str] = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_HALF_WIDTH |= {0x3000: " ", 0xFFE5: "¥", 0x2044: "/"}

_SIDES = {"dr": -1, "db": -1, "cr": 1}
_SIDE_LETTERS = {"D": -1, "C": 1, "S": -1, "H": 1}  # only after the number, and only as capitals
_NEXT_SMALLER = {"ft": "in", "h": "min", "min": "s"}  # the unit of a last term that has none, as in 1h 30

_LONGEST_NUMBER = 2 * limits.MAX_DIGITS + 100
_LONGEST_COMPOUND = 99

_PARTS = re.compile(
    r"([^0-9]*?)"  # what stands before the body
    r"((?:(?<![^\W\d])[.,])?"  # the body may open with a mark, unless that ends a word, as in Rs.5
    rf"[0-9{_VULGAR}](?:.*[0-9{_VULGAR}])?)"  # it runs from the first digit to the last
    r"([^0-9]*)",  # what stands after it
    re.DOTALL,
)
_TOKEN = re.compile(rf"[()+△▲{_MINUS}]|[^\s()+△▲{_MINUS}]+")  # a sign, a bracket or a word
_ABOUT = re.compile(r"\s*(?:[~∼≈≃≅]|(?:[Aa]pprox\.?|ca\.)(?![^\W\d]))")  # before a number that is not exact
_ESTIMATE = re.compile(r"(?<=[^\W\d])\?\s*$")  # after a unit, as planners write `3 days?`
_TIMES = re.compile(r"\s*[xX] ?([0-9]+)\s*")
_DASH = re.compile(rf"\s*([^\s{_MINUS}]*)\s*[{_MINUS}—]{{1,2}}\s*([^\s{_MINUS}]*)\s*")
_FRACTION = re.compile(
    r"(?:([0-9]{1,30})(?:\s|-)?)??"  # the whole part
    rf"(?:(?<![0-9])([0-9]{{1,3}})/([0-9]{{1,3}})|([{_VULGAR}]))"
)
_CLOCK = re.compile(r"([0-9]{1,9}):(?:([0-9]{2}):)?([0-9]{2}(?:[.,][0-9]{1,9})?)")
_TERM = re.compile(
    rf"([0-9{_VULGAR}][-0-9.,/ {_VULGAR}]*?)\s*"  # digits
    rf"(''|['’′\"”″]|[^\W\d_{_VULGAR}]+\.?|$)[\s-]*"  # and their unit, which the last term may lack
)


class Style(Enum):
    """How the digits are written."""

    PLAIN = auto()
    FRACTION = auto()  # 23 1/4
    CLOCK = auto()  # 3:45
    COMPOUND = auto()  # 5' 6", 1h 30m
    DASH = auto()  # an accountant's zero
    TIMES = auto()  # x2, which is a count in a column of counts, and elsewhere a name


class Form(NamedTuple):
    """Where a cell's digits are, and what the rest of it says."""

    body: slice
    style: Style = Style.PLAIN
    negative: bool = False
    currency: str | None = None
    """As `units.currency` gives it."""
    word: str = ""
    """A unit or a multiplier. Which it is may depend on the column."""
    side: int = 0
    """-1 for a debit, 1 for a credit, and 0 if the cell does not say."""
    written_currency: str = ""
    """As the cell spells it."""
    currency_leads: bool = False
    is_approximate: bool = False

    @property
    def other_sense(self) -> units.Unit | None:
        """The unit that its currency may be instead: `Ft` is forints or feet, and `KGS` som or kilograms."""
        if self.word or self.currency_leads or self.style is Style.DASH:
            return None
        return units.find(self.written_currency)

    def in_other_sense(self) -> "Form":
        """The form with its currency taken for a unit."""
        return self._replace(currency=None, written_currency="", word=self.written_currency)


class BadNumberError(Exception):
    """Some text is no usable number. `cause` continues a sentence that begins with the text."""

    def __init__(self, cause: Text) -> None:
        self.cause = cause


class BadCellError(BadNumberError):
    """The cell at `row` of a column is no usable number."""

    def __init__(self, row: int, cause: Text) -> None:
        super().__init__(cause)
        self.row = row


class NotANumberError(BadCellError):
    """The cell is no number at all, so its row may be no item."""

    def __init__(self, row: int) -> None:
        super().__init__(row, "is not a number")


def half_width(text: str) -> str:
    """`text` with ordinary digits and signs for the wide ones of Chinese and Japanese.

    If it has none of those, the result is the very same object.
    """
    if text.isascii() or not _WIDE.search(text):
        return text
    return text.translate(_HALF_WIDTH)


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
    return any(form.style not in (Style.DASH, Style.TIMES) for form in forms_of(cell).values())


@lru_cache(maxsize=4096)
def forms_of_shape(shape: bytes) -> dict[str, Form]:
    """Like `forms_of`, for a cell's shape."""
    text = shape.decode()
    forms = {}
    if len(text) <= _LONGEST_NUMBER:
        for mark in POINT, COMMA:
            form = _form(text, mark)
            if form is not None:
                forms[mark] = form
    return forms


# From a shape to its form


def _form(text: str, mark: str) -> Form | None:
    times = _TIMES.fullmatch(text)
    if times:
        return Form(slice(*times.span(1)), Style.TIMES, word="x")

    # Spaces take the place of a mark of doubt, so that the body stays where it is in the cell.
    about = _ABOUT.match(text)
    bare = text[about.end() :].rjust(len(text)) if about else text
    bare = _ESTIMATE.sub("", bare) if "?" in bare else bare
    form = _exact_form(bare, mark)
    if form is None or bare == text:
        return form
    return None if form.style is Style.DASH else form._replace(is_approximate=True)


def _exact_form(text: str, mark: str) -> Form | None:
    parts = _PARTS.fullmatch(text)
    if parts is None:
        return _dash_form(text)
    before, body, after = parts.groups()
    style = _style(body, mark)
    if style is None:
        return _compound_form(before, (body + after).rstrip(), mark)

    if style is Style.PLAIN and mark not in body:
        empty_decimals = re.match(rf"\{mark}(?:[{_MINUS}—=]{{1,2}}|(?!\w))", after)
        if empty_decimals:  # `5.` and `12,-` are whole numbers
            after = after[empty_decimals.end() :]
    return _with_affixes(Form(slice(*parts.span(2)), style), _TOKEN.findall(before), _TOKEN.findall(after))


def _dash_form(text: str) -> Form | None:
    """The form of a dash that stands alone, or with a currency."""
    dash = _DASH.fullmatch(text)
    if dash is None:
        return None
    before, after = dash.groups()
    word = (before + after).rstrip(".")
    currency = units.currency(word)
    if word and not currency:
        return None
    return Form(slice(0), Style.DASH, currency=currency, written_currency=word, currency_leads=bool(before))


def _compound_form(before: str, terms: str, mark: str) -> Form | None:
    if before.strip() or not terms_of(terms, mark):
        return None
    return Form(slice(len(before), len(before) + len(terms)), Style.COMPOUND)


def _style(body: str, mark: str) -> Style | None:
    if _plain_digits(mark).fullmatch(body):
        return Style.PLAIN
    if _FRACTION.fullmatch(body):
        return Style.FRACTION
    return Style.CLOCK if _CLOCK.fullmatch(body) else None


@cache
def _plain_digits(mark: str) -> re.Pattern[str]:
    """Digits in groups, all parted alike; or digits with no groups, which may have an exponent."""
    decimals = rf"{re.escape(mark)}[0-9]*+"
    groupers = re.escape(_other_mark(mark)), f"[{_SPACES}]", f"[{_APOSTROPHES}]"
    groups = "|".join(rf"(?:{grouper}[0-9]{{3}})++" for grouper in groupers)
    grouped = rf"[1-9][0-9]{{0,2}}(?:{groups})"
    if mark == POINT:
        grouped += r"|[1-9][0-9]?(?:,[0-9]{2}){1,9},[0-9]{3}"  # lakhs and crores: 12,34,567
    ungrouped = rf"[0-9]++(?:{decimals})?|{re.escape(mark)}[0-9]++"
    exponent = rf"[eE][+{_MINUS}]?[0-9]++"
    return re.compile(rf"(?:{grouped})(?:{decimals})?|(?:{ungrouped})(?:{exponent})?")


def _other_mark(mark: str) -> str:
    return COMMA if mark == POINT else POINT


def _with_affixes(form: Form, before: list[str], after: list[str]) -> Form | None:
    """Give each token beside the digits its meaning. There may be one sign, one currency and one unit."""
    brackets = before.count("("), after.count(")")
    if brackets not in ((0, 0), (1, 1)) or ")" in before or "(" in after:
        return None

    signs = 0
    for position, token in enumerate(before + after):
        follows = position >= len(before)
        word = token.rstrip(".") or token
        side = _side(word, follows)
        if token in f"+(△▲{_MINUSES}":
            form = form._replace(negative=token != "+")
            signs += 1
        elif side:
            form = form._replace(side=side)
            signs += 1
        elif token != ")":
            extended = _with_word(form, word, follows)
            if extended is None:
                return None
            form = extended
    return form if signs <= 1 else None


def _side(word: str, follows: bool) -> int:
    """-1 if the word marks a debit, 1 if a credit, and otherwise 0."""
    if len(word) == 2:
        return _SIDES.get(word.lower(), 0)
    return _SIDE_LETTERS.get(word, 0) if follows else 0


def _with_word(form: Form, word: str, follows: bool) -> Form | None:
    """The form with a currency, a unit or a multiplier added; None if the word is none, or one too many."""
    currency = units.currency(word)
    if currency and form.currency:  # as in $5 USD, where the code says more than the sign
        if not units.same_currency(form.currency, currency):
            return None
        return form._replace(currency=units.narrower_currency(currency, form.currency))
    if currency:
        return form._replace(currency=currency, written_currency=word, currency_leads=not follows)

    if form.word or not (follows or word == "×"):
        return None
    if units.find(word) or units.multiplier(word):
        return form._replace(word=word)
    if units.multiplier(word[0]) and units.currency(word[1:]):  # as in 5k€
        return _with_word(form._replace(word=word[0]), word[1:], follows)
    return None


# From a body to its number


def plain(digits: str, mark: str) -> str:
    """Checked digits of the plain style, of one cell or of many, as Python writes them."""
    for grouper in _SPACES + _APOSTROPHES + (COMMA if mark == POINT else POINT):
        digits = digits.replace(grouper, "")
    for minus in _MINUSES[1:]:
        digits = digits.replace(minus, "-")
    return digits.replace(COMMA, POINT)


def number_of(body: str, mark: str) -> Decimal | Fraction:
    """The number in a body of the plain or the fraction style. It may raise `BadNumberError`."""
    fraction = _FRACTION.fullmatch(body)
    if fraction is None:
        return Decimal(plain(body, mark))
    whole, above, below, vulgar = fraction.groups()
    if vulgar:
        above, below = unicodedata.normalize("NFKD", vulgar).split("\u2044")
    if below[0] == "0" or above[0] == "0" or (whole and int(above) >= int(below)):
        raise BadNumberError("is not a proper fraction")
    return int(whole or 0) + Fraction(int(above), int(below))


def clock_of(body: str) -> tuple[Fraction, bool]:
    """A duration such as 3:45 in units of its last field, and whether it has three fields."""
    fields = _CLOCK.fullmatch(body)
    assert fields
    first, middle, last = fields.groups()
    ticks = Fraction(last.replace(COMMA, POINT))
    if ticks >= 60 or int(middle or 0) >= 60:
        raise BadNumberError("is not a duration: a field is 60 or more")
    sixties = int(first) * 60 + int(middle) if middle else int(first)
    return sixties * 60 + ticks, bool(middle)


def terms_of(text: str, mark: str) -> list[tuple[str, units.Unit]]:
    """The digits and unit of each term of `5' 6 1/2"` or `1h 30m`, largest first; none if it is not such."""
    if len(text) > _LONGEST_COMPOUND:
        return []
    terms: list[tuple[str, units.Unit]] = []
    larger: units.Unit | None = None
    position = 0
    while position < len(text):
        term = _TERM.match(text, position)
        if term is None:
            return []
        digits, word = term.groups()
        unit = _unit_of_term(word.rstrip("."), larger, text)
        if unit is None or _style(digits, mark) not in (Style.PLAIN, Style.FRACTION):
            return []
        if larger and not (unit.dimension == larger.dimension and unit.size < larger.size):
            return []
        if not word and len(digits.split()[0].split(mark)[0]) > 2:  # 1'2345 is a spoiled Swiss number
            return []
        terms.append((digits, unit))
        larger = unit
        position = term.end()
    return terms if len(terms) > 1 else []


def _unit_of_term(word: str, larger: units.Unit | None, text: str) -> units.Unit | None:
    """The unit of one term of `text`. `larger` is that of the term before it."""
    if word == "m":  # minutes after hours or before seconds, and otherwise metres
        is_time = larger.dimension == "time" if larger else text.endswith("s")
        return units.named("min" if is_time else "m")
    if not word and larger:
        word = _NEXT_SMALLER.get(larger.symbol, "")
    return units.find(word)
