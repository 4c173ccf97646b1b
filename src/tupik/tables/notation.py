"""How a column writes its numbers, so that options can be read, and answers shown, in the same way."""

from dataclasses import dataclass
from fractions import Fraction

from tupik.model.decimals import number_text, simplest
from tupik.model.instance import Number
from tupik.tables import units
from tupik.tables.spellings import Style
from tupik.tables.units import Unit
from tupik.tables.vocabulary import is_ideographic

TICK = Unit("", "clock", Fraction(1))
"""The last field of durations such as 3:45, where nothing says whether that is minutes or seconds."""

_WITH_A_PLURAL = {"second", "minute", "hour", "day", "week", "month", "year"}
_UNSPACED_UNITS = "K", "M", "G", "T"  # as `du` writes them
_UNSHOWN_DIMENSIONS = "count", "points"
_FINEST_FRACTION = 128


@dataclass(frozen=True)
class Affixes:
    """What reports write round a number, spelled as the sheet has it. No reading depends on these."""

    currency: str = ""
    currency_leads: bool = False
    """Whether the currency stands before the number."""
    multiplier: str = ""
    """The `k` of a column that is in thousands."""
    unit: str = ""
    """A unit that the cells themselves do not carry."""
    dimension: str | None = None
    """What the currency or the unit measures, if that is plain: "money", or a unit's dimension."""

    def around(self, digits: str) -> str:
        """A number's digits with the multiplier and the currency.

        >>> Affixes("£", currency_leads=True).around("-5"), Affixes("€", multiplier="k").around("120")
        ('-£5', '120 k€')
        """
        if digits.startswith("-"):
            return f"-{self.around(digits[1:])}"
        is_short = len(self.multiplier) <= 2  # `5k` and `5bn`, but `5 million`
        if self.currency and not self.currency_leads:
            ending = self.multiplier + self.currency if is_short else f"{self.multiplier} {self.currency}"
            return digits + ending if ending.isalpha() and is_ideographic(ending) else f"{digits} {ending}"
        scaled = digits + self.multiplier if is_short else f"{digits} {self.multiplier}"
        return f"{self.currency} {scaled}" if self.currency[-1:].isalpha() else self.currency + scaled


@dataclass(frozen=True)
class Notation:
    """What a column's name, cells and formats say of its numbers."""

    unit: Unit | None = None
    """The unit that the numbers are in."""
    symbol: str = ""
    """What follows a figure: the cells' own unit, if they had one."""
    mixed: bool = False
    """Whether the cells were written in several units, so that a bare number would be unclear."""
    style: Style = Style.PLAIN
    currency: str | None = None
    """As `units.currency` gives it, to be compared."""
    debit_sign: int = 0
    """The sign that debits were given, or 0 if the column has none."""
    letters: str = ""
    """Whether letters such as `m` and `M` are of "time", "data" or "money"."""
    scale: int = 1
    """What the column's name says that its numbers are multiplied by, as in `Cost (k)`."""
    places: int = 0
    """The fewest decimal places to show."""
    affixes: Affixes = Affixes()

    def show(self, number: Number) -> str:
        """A number of this column in a report, with the user's currency or unit.

        >>> Notation(places=2, affixes=Affixes("$", currency_leads=True)).show(1250)
        '$1250.00'
        >>> [Notation(affixes=Affixes(unit="days")).show(days) for days in (14, 1)]
        ['14 days', '1 day']
        """
        if self._has_a_form_of_its_own:
            return self.figure(number)
        if number < 0 and self.style is not Style.PLAIN:
            return f"-{self.show(simplest(-Fraction(number)))}"
        text = self.affixes.around(self._digits(number))
        if self.unit and self.unit.dimension in _UNSHOWN_DIMENSIONS:
            return text
        return _with_unit(text, self.symbol or self.affixes.unit, number)

    def figure(self, number: Number) -> str:
        """A number where room is short, or as it may be typed: with a unit only if the cells had one.

        >>> from decimal import Decimal
        >>> print(Notation(units.named("in"), style=Style.COMPOUND).figure(Decimal("66.5")))
        5' 6 1/2"
        >>> Notation(TICK, style=Style.CLOCK).figure(225), Notation(places=2).figure(Decimal("389.9"))
        ('3:45', '389.90')
        """
        if number < 0 and self.style is not Style.PLAIN:
            return f"-{self.figure(simplest(-Fraction(number)))}"
        if self.unit == units.SHARE:
            return f"{number_text(Fraction(number) * 100)}%"
        if self.style is Style.CLOCK:
            return self._clock(Fraction(number))
        if self._is_in_feet_and_inches:
            return _feet_and_inches(Fraction(number))
        return _with_unit(self._digits(number), self.symbol, number)

    @property
    def _has_a_form_of_its_own(self) -> bool:
        """Whether a figure is written in a way that says its unit already."""
        return self.unit == units.SHARE or self.style is Style.CLOCK or self._is_in_feet_and_inches

    @property
    def _is_in_feet_and_inches(self) -> bool:
        return self.style is Style.COMPOUND and self.unit == units.named("in")

    def _digits(self, number: Number) -> str:
        if self.style is Style.FRACTION:
            return _mixed_number(Fraction(number))
        text = number_text(number)
        if not self.places or "/" in text:
            return text
        whole, _, decimals = text.partition(".")
        return f"{whole}.{decimals:0<{self.places}}"

    def _clock(self, ticks: Fraction) -> str:
        sixties, rest = divmod(ticks, 60)
        last_field = f"0{number_text(rest)}" if rest < 10 else number_text(rest)
        if sixties >= 60 and self.unit == units.named("s"):
            hours, minutes = divmod(sixties, 60)
            return f"{number_text(hours)}:{minutes:02}:{last_field}"
        return f"{number_text(sixties)}:{last_field}"


def _with_unit(text: str, unit: str, number: Number) -> str:
    """`text`, which is how `number` is written, with a unit behind it."""
    singular = unit.removesuffix("s")
    if singular in _WITH_A_PLURAL:
        unit = singular if number == 1 else f"{singular}s"
    is_spaced = unit[:1].isalpha() and unit not in _UNSPACED_UNITS
    return f"{text} {unit}" if is_spaced else text + unit


def _feet_and_inches(length: Fraction) -> str:
    feet, inches = divmod(length, 12)
    text = f'{_mixed_number(inches)}"'
    return f"{number_text(feet)}' {text}" if feet else text


def _mixed_number(number: Fraction) -> str:
    """As in 23 1/4. A fraction that is very fine, or is of hundredths, is better as a decimal."""
    whole, part = divmod(number, 1)
    if not part or part.denominator > _FINEST_FRACTION or part.denominator % 25 == 0:
        return number_text(number)
    return f"{number_text(whole)} {part}" if whole else str(part)
