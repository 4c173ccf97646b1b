"""What parts a text's cells. It is settled from the shape of the first lines, and never cuts a number."""

import re
from collections import Counter
from typing import NamedTuple

from tupik.formats.quoting import split_sample
from tupik.formats.samples import has_digit, most
from tupik.model.errors import InputError, refusal
from tupik.model.notes import give, setting
from tupik.tables import marks, units
from tupik.tables.kinds import is_figure, is_mistyped
from tupik.tables.layout import is_wordy
from tupik.tables.names import count_names
from tupik.tables.options import ReadOptions
from tupik.tables.roles import Need, Roles
from tupik.tables.spellings import COMMA, POINT, forms_of
from tupik.tables.table import Row, Table, quoted

SPACE = " "

_NAMED = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "bar": "|", "space": SPACE}
_FIRM = "\t;|"  # these never stand in a number; among equals the first wins
_LEADING_ZERO = re.compile(r",0[0-9]")
_TIGHT_COMMA = re.compile(r",(?! )")


def asked_for(options: ReadOptions) -> str | None:
    """The separator that the caller gave, or that the format implies."""
    if options.separator is None:
        return "\t" if options.format == "tsv" else None
    separator = _NAMED.get(options.separator.lower(), options.separator)
    if len(separator) != 1 or separator in '"\n\r':
        raise InputError(
            setting("separator")
            + f" must be one character, or comma, semicolon, tab, bar or space; not {quoted(separator)}"
        )
    return separator


def detect(top: list[str], table: Table, options: ReadOptions, roles: Roles) -> str:
    """The separator of a text that starts with these lines. The table is told of a likely other one."""
    return _firm_separator("\n".join(top)) or _comma_or_space(top, table, options, roles)


class _Trial(NamedTuple):
    """The first lines, split by one separator."""

    rows: list[Row]
    has_digits: bool
    body: list[Row]
    """The rows with digits, or all if none has any."""
    parted: list[Row]
    """The rows of the body that have several cells."""

    @classmethod
    def of(cls, sample: str, separator: str) -> "_Trial":
        rows = split_sample(sample, separator)
        with_digits = [row for row in rows if has_digit("".join(row))]
        body = with_digits or rows
        return cls(rows, bool(with_digits), body, [row for row in body if len(row) > 1])

    def parts_a_number(self) -> bool:
        return any(is_figure(cell) for row in self.parted for cell in row)


def _firm_separator(sample: str) -> str | None:
    """The one of tab, semicolon and bar that gives most rows of one width, if any parts the cells."""
    best = None
    most_rows = 0
    for separator in _FIRM:
        if separator not in sample:
            continue
        trial = _Trial.of(sample, separator)
        if not _parts_cells(trial, sample):
            continue
        widths = Counter(len(row) for row in trial.rows if len(row) > 1)
        regular_rows = max(widths.values())
        if regular_rows > most_rows:
            best = separator
            most_rows = regular_rows
    return best


def _parts_cells(trial: _Trial, sample: str) -> bool:
    """Whether a firm separator parts the cells, and does not just stand inside those that commas part."""
    parts_a_number = trial.parts_a_number()
    parts_a_header = any(len(row) > 1 and is_wordy(row) and count_names(row, ()) > 1 for row in trial.rows)
    if parts_a_header and parts_a_number:
        return True
    if 2 * len(trial.parted) <= len(trial.body):
        return False

    by_commas = split_sample(sample, ",")
    if not parts_a_number:
        return not _parts_numbers(by_commas)
    # It parts a number from most lines. Commas still win if they do too, and they alone part a header.
    first_by_commas = by_commas[0] if by_commas else ()
    only_commas_part_header = (
        len(trial.rows[0]) == 1 and len(first_by_commas) > 1 and count_names(first_by_commas, ()) > 1
    )
    return not (only_commas_part_header and _parts_numbers(by_commas))


def _parts_numbers(rows: list[Row]) -> bool:
    """Whether half the rows or more have a number among several cells."""
    return 2 * sum(len(row) > 1 and any(map(is_figure, row)) for row in rows) >= len(rows)


def _comma_or_space(top: list[str], table: Table, options: ReadOptions, roles: Roles) -> str:
    """Whether commas part the cells, or only stand in numbers and names."""
    trial = _Trial.of("\n".join(top), ",")
    if any(len(row) > 1 and count_names(row, options.columns) > 1 for row in trial.rows):
        return ","
    if not trial.parted or 2 * len(trial.parted) < len(trial.body):
        return SPACE

    ((width, _),) = Counter(map(len, trial.parted)).most_common(1)
    lines = [line for line in top if "," in line and (has_digit(line) or not trial.has_digits)]
    numbers_by_line = list(map(_numbers_with_commas, lines))

    # A line of words settles it, if it is a header with commas or one without.
    headings = [line for line in top if _has_only_words(line)]
    could_be_one_column = all(numbers_by_line) and roles.need is not Need.KNAPSACK
    if any(_parts_names(line, width, could_be_one_column) for line in headings):
        return ","
    if any("," not in line and count_names([line], options.columns) for line in headings):
        return SPACE

    # So do commas outside numbers: in most lines, or with no space after them where every line is parted.
    are_bare = list(map(_has_bare_comma, lines, numbers_by_line))
    some_are_tight = any(is_bare and ", " not in line for is_bare, line in zip(are_bare, lines, strict=True))
    if most(are_bare) or (some_are_tight and len(trial.parted) == len(trial.body)):
        return "," if trial.parts_a_number() or not trial.has_digits else SPACE

    if top[0] in headings or set(map(len, trial.body)) != {width}:
        return SPACE
    numbers = [number for line_numbers in numbers_by_line for number in line_numbers]
    return _CommasInNumbers(lines, numbers, width).separator(table, options, roles)


def _has_only_words(line: str) -> bool:
    """A line that is one number may have no piece that is one, as with brackets round its currency."""
    return not forms_of(line.strip()) and not any(map(is_figure, re.split("[, ]", line)))


def _numbers_with_commas(line: str) -> list[str]:
    """The words of a line that are numbers with a comma inside."""
    return [word for word in line.split() if "," in word.strip(",") and _is_numeral(word.strip(","))]


def _is_numeral(word: str) -> bool:
    return bool(forms_of(word) or forms_of(word.strip("()"))) or is_mistyped(word)


def _parts_names(line: str, width: int, could_be_one_column: bool) -> bool:
    """Whether a line is a header with commas. Above `12,50`, `Sum, EUR` is one name and its unit."""
    rows = split_sample(line, ",")
    if not rows or len(rows[0]) != width:
        return False
    if not could_be_one_column:
        return True
    return ", " not in line and not _is_name_and_unit(rows[0])


def _is_name_and_unit(row: Row) -> bool:
    if len(row) != 2:
        return False
    unit = row[1]
    is_lone_letter = len(unit) == 1 and unit.isalpha()  # as in `a,b`, which names two columns
    return units.is_known(unit.strip()) and not is_lone_letter


def _has_bare_comma(line: str, numbers: list[str]) -> bool:
    """Whether a comma stands outside the line's numbers. Beside one, `Smith, John` is only a name."""
    if not numbers:
        return "," in line
    for number in numbers:
        line = line.replace(number, "")
    return bool(_TIGHT_COMMA.search(line))


class _CommasInNumbers:
    """Lines that all have the same commas, between digits, as in `12,50` or `Rent 1,200`.

    `numbers` are the words that hold those commas, and `width` is the count of cells that they would part.
    """

    def __init__(self, lines: list[str], numbers: list[str], width: int) -> None:
        self._lines = lines
        self._numbers = numbers
        self._width = width
        # For each number, its form under each decimal mark that it can be read with.
        self._readings = [forms_of(number) or forms_of(number.strip("()")) for number in numbers]
        self._has_names = any(len(line.split()) > 1 for line in lines)
        self._could_part_thousands = all(POINT in forms for forms in self._readings)

    def separator(self, table: Table, options: ReadOptions, roles: Roles) -> str:
        """A space if the commas belong to the numbers, or a comma if they part cells. A doubt is refused."""
        if self._are_evidently_numbers():
            return SPACE
        if roles.need is Need.KNAPSACK:  # it needs two numbers on each line
            return SPACE if len(self._numbers) > len(self._lines) else ","
        if self._are_names_and_thousands(options):
            table.advice = ", or " + setting("separator", "comma") + " if the comma parts two columns"
            return SPACE

        wants_second_column = options.last_numbered >= 2
        if not wants_second_column and any(map(_LEADING_ZERO.search, self._numbers)):
            return SPACE  # the 05 of `12,05` is no number by itself
        if options.decimal:
            mark = marks.given(options.decimal)
            fits_mark = all(mark in forms for forms in self._readings)
            return SPACE if fits_mark and (self._has_names or not wants_second_column) else ","
        if options.columns:
            return SPACE if set(options.columns) == {"1"} else ","
        if len(self._lines) == 1 and not self._has_names and self._width > 2:
            return ","  # a list on one line

        has_point = any(POINT in number for number in self._numbers)
        could_be_decimal = all(COMMA in forms for forms in self._readings)
        if has_point or not (could_be_decimal or self._could_part_thousands):
            return SPACE
        raise self._doubt(table.source, roles)

    def _are_evidently_numbers(self) -> bool:
        """Whether a currency, a unit or aligned columns show that each is one number."""
        if any(form.currency or form.word for forms in self._readings for form in forms.values()):
            return True
        if all("  " in line.strip() for line in self._lines):
            return True
        return any(
            units.is_known(word) and not word.isalpha() for line in self._lines for word in line.split()
        )

    def _are_names_and_thousands(self, options: ReadOptions) -> bool:
        """Whether the lines are like `Rent 1,200`, with a word for every column that was asked for."""
        has_asked_columns = options.last_numbered <= len(self._lines[0].split())
        return self._has_names and self._could_part_thousands and has_asked_columns

    def _doubt(self, source: str, roles: Roles) -> InputError:
        line = self._lines[0]
        cells = " and ".join(quoted(cell.strip()) for cell in line.split(","))
        readings = (
            f"a line like {quoted(line.strip())} could hold the number {quoted(self._numbers[0])},"
            f" or the cells {cells}"
        )
        for_number = give("decimal", "comma")
        if self._could_part_thousands:
            for_number = give("decimal", "point") + " or " + setting("decimal", "comma")
        for_cells = setting("separator", "comma")
        if not self._has_names:
            for_cells += " " + setting(roles.weight.setting, self._width)
        advice = for_number + " for the first, or " + for_cells + " for the second"
        return refusal(source, f"{readings}; " + advice)
