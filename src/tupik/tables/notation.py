"""How a column writes its numbers, so that options can be read, and answers shown, in the same way."""

from dataclasses import dataclass
from fractions import Fraction

from tupik.model.decimals import number_text, simplest
from tupik.model.instance import Number
from tupik.tables import units
from tupik.tables.spellings import Style
from tupik.tables.units import Unit

_COUNTED = {"second", "minute", "hour", "day", "week", "month", "year"}

TICK = Unit("", "clock", Fraction(1))
"""The last field of durations such as 3:45, where nothing says whether that is minutes or seconds."""


@dataclass(frozen=True)
class Notation:
    """A column's numbers are in `unit`. With `mixed`, its cells were written in several."""

    unit: Unit | None = None
    symbol: str = ""
    """What follows a number that is shown: the cells' own unit, if they had one."""
    mixed: bool = False
    style: Style = Style.PLAIN
    currency: str | None = None
    debit_sign: int = 0
    """The sign that debits were given, or 0 if the column has none."""
    letters: str = ""
    """Whether letters such as `m` and `M` are of "time", "data" or "money"."""
    scale: int = 1
    """What the column's name says that its numbers are multiplied by, as in `Cost (k€)`."""
    places: int = 0

    def show(self, number: Number) -> str:
        """A number of this column in a report, with the user's currency or unit."""
        return self.figure(number)

    def figure(self, number: Number) -> str:
        """A number of this column where room is short: with no currency, and only the cells' own unit.

        >>> from decimal import Decimal
        >>> print(Notation(units.named("in"), style=Style.COMPOUND).show(Decimal("66.5")))
        5' 6 1/2"
        >>> Notation(TICK, style=Style.CLOCK).show(225), Notation(places=2).show(Decimal("389.9"))
        ('3:45', '389.90')
        """
        if number < 0 and self.style is not Style.PLAIN:
            return f"-{self.figure(simplest(-Fraction(number)))}"
        if self.unit == units.SHARE:
            return f"{number_text(Fraction(number) * 100)}%"
        if self.style is Style.CLOCK:
            return self._clock(Fraction(number))
        if self.style is Style.COMPOUND and self.unit == units.named("in"):
            feet, inches = divmod(Fraction(number), 12)
            return f"{number_text(feet)}' {_mixed(inches)}\"" if feet else f'{_mixed(inches)}"'
        text = _mixed(Fraction(number)) if self.style is Style.FRACTION else self._padded(number_text(number))
        spaced = self.symbol[:1].isalpha() and self.symbol not in ("K", "M", "G", "T")
        word = self.symbol.removesuffix("s")
        return f"{text}{' ' * spaced}{word + 's' * (number != 1) if word in _COUNTED else self.symbol}"

    def _padded(self, text: str) -> str:
        whole, _, decimals = text.partition(".")
        return f"{whole}.{decimals:0<{self.places}}" if self.places and "/" not in text else text

    def _clock(self, ticks: Fraction) -> str:
        sixties, rest = divmod(ticks, 60)
        last = f"{'0' * (rest < 10)}{number_text(rest)}"
        if sixties >= 60 and self.unit == units.named("s"):
            return f"{number_text(sixties // 60)}:{sixties % 60:02}:{last}"
        return f"{number_text(sixties)}:{last}"


def _mixed(number: Fraction) -> str:
    whole, part = divmod(number, 1)
    if not part or part.denominator > 128 or part.denominator % 25 == 0:
        return number_text(number)
    return f"{number_text(whole)} {part}" if whole else str(part)
