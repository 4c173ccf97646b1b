"""From the values that a sheet stores to cells of text, which remember their types and formats."""

from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from tupik.formats.markup import Markup, Place, sheet_source
from tupik.formats.sheets import Values
from tupik.model.notes import Note, Phrase
from tupik.tables import limits
from tupik.tables.cells import Stored, typed_as
from tupik.tables.table import Row, Table

# These part floating-point residue from true digits. Looser ones would clean more, and lose digits.
_SHORT_TEXT = 13  # characters; a float that is written in so few has no residue
_SMALLEST_SHOWN = 1e-10  # below this, a number may be all residue, however round it looks
_NEAR_ZERO = 1e-9  # below this, a number is all residue if it has few bits
_FEW_BITS = 12
_MOST_PLACES = 8  # of a number that residue follows
_RUN_OF_DIGITS = 6  # so many zeros or nines after those places mark what follows as residue


class _Residue(NamedTuple):
    """A stored number that was read as less than Excel would show of it."""

    place: Place
    number: float


def table_of_sheet(name: str, values: Values, markup: Markup, file_source: str) -> Table:
    """All the rows of a sheet, with no header yet."""
    source = sheet_source(file_source, name)
    height, width = _extent(values, markup)
    limits.check(height * width, limits.MAX_ITEMS, "cells, filled or not", source)
    if markup.unusable:
        values = _with_stand_ins(values, markup, height, width)

    for (row, column), duration in markup.durations.items():
        if row < len(values) and column < len(values[row]):
            values[row][column] = duration

    residues: list[_Residue] = []
    rows: list[Row] = []
    for row, row_values in enumerate(values):
        cells = [  # text is a cell already, and costs no call
            value if type(value) is str else _cell(value, (row, column), markup, residues)
            for column, value in enumerate(row_values)
        ]
        rows.append(tuple(cells))

    table = Table(
        source=source,
        header=(),
        rows=rows,
        lines=range(1, len(rows) + 1),
        unit="row",
        name=name,
        has_types=True,
        sums={(row + 1, column) for row, column in markup.sums},
        hidden={row + 1 for row in markup.hidden},
        levels={row + 1: level for row, level in markup.levels.items()},
        has_summaries_above=markup.has_summaries_above,
    )
    if residues:
        table.notes.append(_residue_note(residues, rows))
    return table


def _extent(values: Values, markup: Markup) -> tuple[int, int]:
    """The height and the width. Unusable cells may lie beyond the values, as calamine sees them as empty."""
    height = len(values)
    width = len(values[0]) if values else 0
    for row, column in markup.unusable:
        height = max(height, row + 1)
        width = max(width, column + 1)
    return height, width


def _with_stand_ins(values: Values, markup: Markup, height: int, width: int) -> Values:
    """The values, with a text that is no number in each unusable cell."""
    padded = [[*row, *[""] * (width - len(row))] for row in values]
    padded += [[""] * width for _ in range(height - len(values))]
    for place, text in markup.unusable.items():
        if not markup.confirms_zero(place, padded):
            row, column = place
            padded[row][column] = text
    return padded


def _cell(value: Any, place: Place, markup: Markup, residues: list[_Residue]) -> str:
    """A value that is not stored as text. A number that loses residue is added to `residues`."""
    format = markup.formats.get(place, "")
    if type(value) is int:
        return typed_as(format)(value)
    if type(value) is float:
        digits = digits_of(value)
        if f"{value:.15g}" != f"{float(digits):.15g}":  # Excel shows 15 digits
            residues.append(_Residue(place, value))
        return typed_as(format)(digits)
    if isinstance(value, time):
        since_midnight = datetime.combine(date.min, value) - datetime.min
        return Stored(_duration_text(since_midnight), value, format)
    if isinstance(value, timedelta):
        return Stored(_duration_text(value), value, format)
    if isinstance(value, bool):
        return Stored(str(value).upper(), value, format)
    return Stored(str(value), value, format)


def _duration_text(duration: timedelta) -> str:
    """Hours, minutes and seconds, to the millisecond.

    >>> _duration_text(timedelta(days=1, seconds=61.5)), _duration_text(timedelta(minutes=-3))
    ('24:01:01.5', '-0:03:00')
    """
    sign = "-" if duration < timedelta() else ""
    all_milliseconds = round(abs(duration) / timedelta(milliseconds=1))
    all_minutes, milliseconds = divmod(all_milliseconds, 60_000)
    hours, minutes = divmod(all_minutes, 60)
    seconds = f"{milliseconds / 1000:06.3f}".rstrip("0").rstrip(".")
    return f"{sign}{hours}:{minutes:02}:{seconds}"


def _residue_note(residues: list[_Residue], rows: list[Row]) -> Note:
    (row, column), number = residues[0]
    text = f"read {number!r} in row {row + 1} as {rows[row][column]}: the rest is floating-point residue"
    if len(residues) > 1:
        text += f", and likewise {len(residues) - 1:,} more"
    return Note(Phrase.of(text), line=row + 1, column=column)


def digits_of(number: float) -> str:
    """A stored number's shortest decimal, less the residue of floating-point arithmetic.

    >>> digits_of(0.1 + 0.2), digits_of(1250.1 - 1200), digits_of(1 / 3), digits_of(1.1 + 2.2 - 3.3)
    ('0.3', '50.1', '0.3333333333333333', '0')
    """
    shortest = repr(number)
    if number.is_integer():
        return str(int(Decimal(shortest)))
    if len(shortest) <= _SHORT_TEXT:
        return shortest

    # Excel shows 15 digits. Where the last of them are zeros, the rest is noise.
    shown = f"{number:.15g}"
    if abs(number) > _SMALLEST_SHOWN and shown == f"{number:.12g}":
        return shown

    # A difference keeps the noise of its larger terms: a few bits near zero, or a run of zeros or nines.
    if abs(number) < _NEAR_ZERO:
        numerator, _ = number.as_integer_ratio()
        return "0" if numerator.bit_length() <= _FEW_BITS else shortest
    for places in range(_MOST_PLACES + 1):
        rounded = round(number, places)
        if rounded and abs(number - rounded) <= 10.0 ** -(places + _RUN_OF_DIGITS):
            return str(int(rounded)) if rounded.is_integer() else repr(rounded)
    return shortest
