"""Lines in which single spaces part the cells, and also the words of a name and the parts of a number."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from tupik.formats.samples import most
from tupik.model.errors import refusal
from tupik.model.notes import give, setting
from tupik.tables.kinds import are_dates, are_serial, are_years, is_figure, is_mistyped
from tupik.tables.layout import is_wordy
from tupik.tables.names import count_names
from tupik.tables.options import ReadOptions
from tupik.tables.roles import Need
from tupik.tables.spellings import is_number
from tupik.tables.table import Row, Table, quoted
from tupik.tables.vocabulary import mentions

SPACED_THOUSANDS = re.compile(r"[-(]?[1-9][0-9]{0,2}(?: [1-9][0-9]{2})+(?![0-9]).*")
"""A number such as `1 200`, whose groups could be numbers too. Those of `1 050` could not."""

# Text in quotes; or a word, perhaps with its unit in brackets, as in `Weight (kg)`.
_WORD = re.compile(r'"[^"]*"(?!\S)|[^ \t]+(?: [(\[][^\d()\[\]]{1,20}[)\]](?!\S))?')
_QUOTE_OR_BRACKET = re.compile(r'["(\[]')
_GROUP = re.compile(r"[0-9] [0-9]{3}(?![0-9/])")
_LONE_LETTER = re.compile(r"(?:^| )[^\W\d](?: |$)")

_LONG = 5000  # lines, beyond which the first ones speak for all, as joining words is slow
_LONGEST_NUMBER = 6  # words, as in 1 234 567,89 EUR
_LINES_BELOW_TITLE = 19  # so many lines are compared with a first one that may be a title

_Words = list[str]


def worded_rows(
    lines: list[str], top: list[str], body: list[str], table: Table, options: ReadOptions, need: Need
) -> list[Row]:
    """The rows of a text. `top` is its first lines, and `body` those with digits."""
    sample = list(map(_words, body))
    header = _header(top, options)
    letters = all(map(_has_number_of_several_words, sample))
    thousands = _joins_thousands(sample, header, letters, table.source, options, need)
    joiner = _Joiner(thousands, letters)
    joined_sample = list(map(joiner.cells, sample))

    widths = set(map(len, sample))
    is_long_and_plain = len(lines) > _LONG and len(widths) == 1 and joined_sample == sample
    only_words_fit_header = widths == {len(header)} and set(map(len, joined_sample)) != widths
    if is_long_and_plain or only_words_fit_header:
        # Each word is a cell. In bulk, and without a regex where there is no need of one.
        split = _words if _QUOTE_OR_BRACKET.search("".join(lines)) else str.split
        return list(map(tuple, map(split, lines)))

    rows = [joiner.cells(_words(line)) for line in lines]
    if not all(map(_is_all_figures, joined_sample)):
        _blank_dated_title(rows, table)
        item_widths = {len(row) for row in rows if any(map(is_figure, row))}
        misfits_header = bool(header) and len(header) not in item_widths
        if len(item_widths) > 1 or misfits_header:
            return _with_names_joined(rows, joined_sample, need)
    return list(map(tuple, rows))


def _words(line: str) -> _Words:
    """A line's words. Text in quotes is one word, and loses them."""
    return [
        word[1:-1] if word[0] == word[-1] == '"' and len(word) > 1 else word for word in _WORD.findall(line)
    ]


def _header(top: list[str], options: ReadOptions) -> _Words:
    """The first line of words that has a known name, or no words if there is none."""
    for words in map(_words, top):
        if is_wordy(words) and count_names(words, options.columns):
            return words
    return []


def _is_all_figures(row: Sequence[str]) -> bool:
    return all(map(is_figure, row))


def _figures_at_end(row: Sequence[str]) -> int:
    for count, cell in enumerate(reversed(row)):
        if not is_figure(cell):
            return count
    return len(row)


class _Joiner(NamedTuple):
    """Puts together the words that make one number: `23 1/4`, `1.4 GB`, `MXN 900`."""

    thousands: bool
    """Whether `1 200` is one number."""
    letters: bool
    """Whether a lone letter may be a unit or a currency. Otherwise it is a name."""

    def cells(self, words: _Words) -> _Words:
        """From the left, the longest run that is one number, or else one word."""
        cells = []
        start = 0
        while start < len(words):
            end = min(start + _LONGEST_NUMBER, len(words))
            while end > start + 1 and not self._is_one_number(words[start:end]):
                end -= 1
            cells.append(" ".join(words[start:end]))
            start = end
        return cells

    def _is_one_number(self, run: _Words) -> bool:
        text = " ".join(run)
        if not self.thousands and _GROUP.search(text):
            return False
        if not self.letters and _LONE_LETTER.search(text):
            return False
        repeats_currency = run[0] == run[-1] and not run[0].isdigit()  # the second is the next number's
        if repeats_currency or run[-1] in ("-", "–"):
            return False
        return is_number(text) or is_mistyped(text)


def _has_number_of_several_words(words: _Words) -> bool:
    """Whether a line has a unit or the like. Only if every line has is a lone letter taken for one."""
    if _Joiner(thousands=False, letters=False).cells(words) != words:
        return True
    return _Joiner(thousands=False, letters=True).cells(words) != words


def _joins_thousands(
    sample: list[_Words], header: _Words, letters: bool, source: str, options: ReadOptions, need: Need
) -> bool:
    """Whether `1 200` is one number. Beside a name, that name could also end in the 1: a doubt is refused."""
    rows_apart = list(map(_Joiner(thousands=False, letters=letters).cells, sample))
    rows_together = list(map(_Joiner(thousands=True, letters=letters).cells, sample))
    differing = [pair for pair in zip(rows_apart, rows_together, strict=True) if pair[0] != pair[1]]
    if not differing or options.separator or _fit_header(rows_apart, header):
        return False

    numbers = [_first_joined(apart, together) for apart, together in differing]
    if options.decimal or not all(map(SPACED_THOUSANDS.fullmatch, numbers)):
        # The user, or a group such as 050, says that they are numbers. They are, if that makes a table.
        if _fit_header(rows_together, header):
            return True
        return need is not Need.KNAPSACK and _end_alike(rows_together)

    # Columns, if every line has as many, and the user names one or some line has no such pair.
    if _end_alike(rows_apart) and (options.columns or len(differing) < len(sample)):
        return False
    if need is Need.KNAPSACK or all(map(_is_all_figures, rows_apart)):
        return False
    first_apart, _ = differing[0]
    raise refusal(
        source,
        f"in {quoted(' '.join(first_apart))}, {quoted(numbers[0])} could be one number or two; "
        + give("decimal")
        + " (point or comma) for the first, or "
        + setting("separator", "space")
        + " for the second",
    )


def _first_joined(apart: _Words, together: _Words) -> str:
    """The first cell that joining thousands has made of several."""
    return next(joined for cell, joined in zip(apart, together, strict=False) if joined != cell)


def _fit_header(rows: list[_Words], header: _Words) -> bool:
    return set(map(len, rows)) == {len(header)}


def _end_alike(rows: list[_Words]) -> bool:
    """Whether all rows end with as many numbers."""
    return len(set(map(_figures_at_end, rows))) == 1


def _blank_dated_title(rows: list[_Words], table: Table) -> None:
    """A first line such as `Expenses March 2026` is no item."""
    first = next(place for place, row in enumerate(rows) if row)
    title = rows[first]
    below = rows[first + 1 : first + 1 + _LINES_BELOW_TITLE]
    amounts_below = [row[-1] for row in below if row]
    if len(title) < 2 or not amounts_below or not are_years(title[-1:]):
        return

    stands_apart = not below[0]
    names_a_month = mentions(title[-2], "rows.months")
    is_unlike_amounts = not any(map(str.isdigit, amounts_below))
    if stands_apart or names_a_month or is_unlike_amounts:
        table.omitted[first + 1] = ((" ".join(title),), "a title")
        rows[first] = []


def _with_names_joined(rows: list[_Words], sample: list[_Words], need: Need) -> list[Row]:
    """The rows, where a name of any number of words stands before the numbers, or behind them."""
    # How many lines end with so many numbers, and how many start with so many.
    trailing = Counter(_figures_at_end(row) for row in sample)
    leading = Counter(_figures_at_end(row[::-1]) for row in sample)

    half_end_with_number = 2 * trailing[0] <= len(sample)
    if half_end_with_number and trailing[0] <= leading[0]:
        first_cells = [row[0] for row in sample]
        keys = 1 if are_dates(first_cells) or are_serial(first_cells) else 0
        numbers = _numbers_a_line(trailing, need)
        return [_with_name_before(row, keys, numbers) for row in rows]

    half_start_with_number = 2 * leading[0] <= len(sample)
    if half_start_with_number:
        numbers = _numbers_a_line(leading, need)
        has_numbers_among_names = most([any(map(is_figure, row[numbers:])) for row in sample])
        if not has_numbers_among_names:
            return [_with_name_behind(row, numbers) for row in rows]
    return list(map(tuple, rows))


def _with_name_before(row: _Words, keys: int, numbers: int) -> Row:
    """So many `keys`, which are dates or ids; then the name; and then so many numbers."""
    if len(row) <= keys + numbers and _figures_at_end(row) < numbers:
        return tuple(row)  # a title, or a row that lacks a number
    return (*row[:keys], " ".join(row[keys:-numbers]), *row[-numbers:])


def _with_name_behind(row: _Words, numbers: int) -> Row:
    if len(row) <= numbers:
        return tuple(row)
    return (*row[:numbers], " ".join(row[numbers:]))


def _numbers_a_line(lines_by_count: Counter[int], need: Need) -> int:
    """How many of the numbers beside a name are cells.

    A name may end in a number, as `Room 101` does, so it is the fewest that any line has. But if over twice
    as many lines have more, then one that has not lacks a cell.
    """
    ((usual, usual_lines),) = lines_by_count.most_common(1)
    fewest = min(count for count in lines_by_count if count)
    count = usual if usual_lines > 2 * lines_by_count[fewest] else fewest
    needed = 2 if need is Need.KNAPSACK else 1
    return max(count, needed)
