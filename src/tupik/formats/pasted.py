"""Text with only spaces between its cells: a list of numbers, pasted `name amount` lines, aligned columns."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, pairwise

from tupik.formats.quoting import split_rows
from tupik.model.errors import InputError
from tupik.tables import limits
from tupik.tables.kinds import Kind, are_dates, are_serial, are_years, is_figure, is_mistyped, kind_of
from tupik.tables.layout import is_wordy, tabulate
from tupik.tables.names import Role, count_names
from tupik.tables.options import ReadOptions
from tupik.tables.roles import Need
from tupik.tables.spellings import is_number
from tupik.tables.table import Row, Table, quoted
from tupik.tables.vocabulary import mentions

_GAP = re.compile(r"[ \t]{2,}|\t")
_WORD = re.compile(r'"[^"]*"(?!\S)|[^ \t]+(?: [(\[][^\d()\[\]]{1,20}[)\]](?!\S))?')
_BULLET = re.compile(r"\s*(?:[-*•·–]|[0-9]{1,4}[.)])\s+(?=\S)")
_COMMENT = re.compile(r"\s*(?:#|//)(?![0-9]).*")
_LEADER = re.compile(r"(?<=\w)(?:\s*[:=]\s+|\s*\.{3,}\s*|:(?=[^\w\s]))")
_DASH = re.compile(r"(?<=\S) +[-–—] +(?=\S)")
_LISTING = re.compile(r"[-dlcbps][-rwxsStT]{9}[@+.]? +[0-9]+ ")
_SPACED_GROUP = re.compile(r"[-(]?[1-9][0-9]{0,2}(?: [1-9][0-9]{2})+(?![0-9]).*")
_GROUP = re.compile(r"[0-9] [0-9]{3}(?![0-9/])")
_LETTER = re.compile(r"(?:^| )[^\W\d](?: |$)")
_LONG = 5000  # lines, beyond which the first ones speak for all
_LONGEST_NUMBER = 6  # words, as in 1 234 567,89 EUR


def parse(text: str, table: Table, options: ReadOptions, need: Need) -> Table:
    """Fill a table from its text."""
    limits.check(text.count(" ") + text.count("\n"), limits.MAX_CELLS, "cells", table.source)
    lines = _without_ornaments(text.split("\n"), table, options)
    table.lines = range(1, len(lines) + 1)
    top = _top(lines)
    body = [line for line in top if any(map(str.isdigit, line))] or top
    if not top:
        raise InputError(f"{table.source}: the file is empty")
    if _most(list(map(_LISTING.match, body))):
        return _file_listing(lines, table, options)
    if _is_list(top, body, table, options, need):
        table.rows, table.lines = split_rows("\n".join(lines), "\0", table.source)
        table.separator = None
        return tabulate(table, options)
    table.rows = _aligned(lines, top, body) or _worded(lines, top, body, table, options, need)
    return loose_list(table, options, need) or tabulate(table, options, exact=True)


def loose_list(table: Table, options: ReadOptions, need: Need) -> Table | None:
    """Bare numbers on one line, or wrapped over lines of unequal length, as a list."""
    top = [
        [cell for cell in row if cell.strip()] for row in islice(filter(None, table.rows), limits.SAMPLE_ROWS)
    ]
    lengths = [len(row) for row in top if row]
    if need is Need.KNAPSACK or options.columns or not lengths or max(lengths) < 2:
        return None
    if len(lengths) == 1:
        is_list = all(map(is_number, max(top, key=len)[:2]))
    else:  # a table with a cell missing has rows that are nearly all as long
        wraps = lengths[-1] < lengths[0] > 2 and (
            len(lengths) == 2 or max(lengths) > 5 or len(set(lengths)) > 2
        )
        is_list = wraps and all(is_number(cell) for row in top for cell in row)
    if not is_list:
        return None
    rows = (row[:-1] if len(row) > 1 and not row[-1].strip() else row for row in table.rows)
    cells: list[Row] = [(cell,) for row in rows for cell in row]
    limits.check(len(cells), limits.MAX_ITEMS, "items", table.source)
    if len(lengths) > 1:
        table.remark("the lines are of unequal length, so they are read as one list")
    return replace(
        table,
        header=[""],
        rows=cells,
        lines=range(1, len(cells) + 1),
        unit="item",
        by_hand=False,
        separator=None,
    )


def _top(lines: list[str]) -> list[str]:
    return [line.strip()[:2000] for line in islice(filter(str.strip, lines), limits.SAMPLE_ROWS)]


def _most(verdicts: Sequence[object]) -> bool:
    return 2 * sum(map(bool, verdicts)) > len(verdicts)


def _without_ornaments(lines: list[str], table: Table, options: ReadOptions) -> list[str]:
    """Remove comments, the bullets of a list, and what joins a name to its amount."""
    top = _top(lines)
    remarks = [line.split() for line in top if _COMMENT.fullmatch(line)]
    if remarks and not (len(remarks) == 1 and _heads(remarks[0], top[-1].split(), options)):
        comments = {
            at: line
            for at, line in enumerate(lines, 1)
            if _COMMENT.fullmatch(line) and kind_of(line.split()[0]) is not Kind.VOID
        }
        table.omitted |= {at: ((line,), "a comment") for at, line in comments.items()}
        lines = ["" if at in comments else line for at, line in enumerate(lines, 1)]
    body = [line for line in _top(lines) if any(map(str.isdigit, line))]
    if (
        len(body) > 1
        and all(map(_BULLET.match, body))
        and len({line[0] for line in body if not line[0].isdigit()}) < 2
    ):
        lines = [line[found.end() :] if (found := _BULLET.match(line)) else line for line in lines]
        if body[0][0] in "-–":
            table.remark("the dash before each line is a bullet, and no minus sign")
    if body and all(map(_DASH.search, body)) and not any(map(is_number, body)):
        return [_DASH.sub("  ", line) for line in lines]
    return [_LEADER.sub("  ", line) for line in lines] if _most(list(map(_LEADER.search, body))) else lines


def _heads(words: list[str], last: list[str], options: ReadOptions) -> bool:
    """Whether a line that starts with # is a header."""
    return 2 * count_names(words, options.columns) > len(words) or len(words) == len(last) > 1


def _file_listing(lines: list[str], table: Table, options: ReadOptions) -> Table:
    """The output of `ls -l`."""
    rows = (line.split(maxsplit=8) if not line.startswith("total ") else () for line in lines)
    table.rows, table.holds_sizes, table.roles = list(map(tuple, rows)), True, {Role.WEIGHT: 4}
    tabulate(table, replace(options, header="none"), exact=True)
    table.header = ["mode", "links", "owner", "group", "size", "month", "day", "time", "name"][
        : len(table.header)
    ]
    table.header[-1] = "name"
    return table


def _is_list(top: list[str], body: list[str], table: Table, options: ReadOptions, need: Need) -> bool:
    """Whether each line is one number. `1 234` may be that, or two columns."""
    if not _most(
        [len(line.split()) == 1 or (is_number(line) and not re.search(r"  \w$|^\w  ", line)) for line in body]
    ):
        return False
    words = [line.split(" ") for line in body if is_number(line)]
    if not _most(
        [
            len(own) > 1 and all(map(is_number, own)) and _SPACED_GROUP.fullmatch(" ".join(own))
            for own in words
        ]
    ):
        return True
    titles = [line for line in top[:1] if is_wordy([line])]
    if (
        need is Need.KNAPSACK
        or options.separator
        or (titles and count_names(titles[0].split(), options.columns) > 1)
    ):
        return False
    if (titles and (" " not in titles[0] or count_names(titles, options.columns))) or len(
        set(map(len, words))
    ) > 1:
        return True
    if any(
        not _SPACED_GROUP.fullmatch(" ".join(own)) or not own[-1].replace(".", "").isdigit() for own in words
    ):
        return True
    if options.decimal or options.columns:
        return bool(options.decimal) and options.last_numbered < 2
    if len(top) == 1:
        return False
    raise InputError(
        f"{table.source}: a line like {quoted(body[0])} could be one number or several columns; "
        "give --decimal (point or comma) if it is one number, or else the column, as in --weight 2"
    )


def _aligned(lines: list[str], top: list[str], body: list[str]) -> list[Row] | None:
    """The rows, if two spaces or more part the cells, so that a cell may hold single ones."""
    split = [_GAP.split(line) for line in body]
    if not _most([len(row) > 1 for row in split]):
        return None
    if any(
        len(words := cell.split()) > 1 and all(map(is_number, words)) and not is_number(cell)
        for row in split
        for cell in row
    ):
        return None
    width = max(map(len, split))
    header = next((row for row in map(_GAP.split, top) if len(row) >= max(width, 3) and is_wordy(row)), None)
    if (
        header
        and any(len(row) != len(header) for row in split)
        and (rows := _fixed_width(lines, len(header)))
    ):
        return rows
    names = next((line for line in top if is_wordy([line]) and line not in body), "")
    crowded = len(_GAP.split(names)) < width <= len(names.split()) and count_names(names.split(), ()) > 1
    if not header and (
        crowded
        or any(len(row) != width for row in split)
        or not any(is_figure(cell) for row in split for cell in row)
    ):
        return None
    return [tuple(_GAP.split(line.strip())) for line in lines]


def _fixed_width(lines: list[str], width: int) -> list[Row] | None:
    """The rows, if blank gutters run down between all the columns, so that a cell may be empty."""
    top = [line.rstrip() for line in islice(filter(_GAP.search, map(str.rstrip, lines)), limits.SAMPLE_ROWS)]
    inked = "".join(
        "x" if any(line[at : at + 1].strip() for line in top) else " "
        for at in range(min(max(map(len, top)), 2000))
    )
    cuts = [gutter.start() + 1 for gutter in re.finditer("(?<=x)  +", inked)]
    if len(cuts) + 1 != width or any(
        line[cut - 1 : cut + 1].strip() for line in lines if _GAP.search(line.strip()) for cut in cuts
    ):
        return None
    spans = list(pairwise([0, *cuts, None]))
    return [
        tuple(line[start:end].strip() for start, end in spans) if _GAP.search(line.strip()) else (line,)
        for line in lines
    ]


def _worded(
    lines: list[str], top: list[str], body: list[str], table: Table, options: ReadOptions, need: Need
) -> list[Row]:
    """The rows, where single spaces part cells, and also the words of a name and the parts of a number."""
    plain = list(map(_words, body))
    header = next(
        (own for own in map(_words, top) if is_wordy(own) and count_names(own, options.columns)), []
    )
    # A lone letter is a unit or a currency only if every line has one. Otherwise it is a name.
    letters = all(
        _joined(words, False, True) != _joined(words, False, False) or _joined(words, False, False) != words
        for words in plain
    )
    groups = _joins_thousands(plain, header, letters, table, options, need)
    joined, widths = [_joined(words, groups, letters) for words in plain], set(map(len, plain))
    is_long_and_plain = joined == plain and len(lines) > _LONG and len(widths) == 1
    if is_long_and_plain or (widths == {len(header)} != set(map(len, joined))):
        return list(map(tuple, map(_words if re.search('["([]', "".join(lines)) else str.split, lines)))
    rows = [_joined(_words(line), groups, letters) for line in lines]
    if not all(all(map(is_figure, row)) for row in joined):
        _blank_dated_title(rows, table)
        widths = {len(row) for row in rows if any(map(is_figure, row))}
        if len(widths) > 1 or len(header) not in (0, *widths):
            return _named(rows, joined, need)
    return list(map(tuple, rows))


def _named(rows: list[list[str]], sample: list[list[str]], need: Need) -> list[Row]:
    """The rows, where a name of any number of words stands before the numbers, or behind them."""
    trailing, leading = (Counter(_figures_at_end(row[::step]) for row in sample) for step in (1, -1))
    if trailing[0] <= leading[0] and 2 * trailing[0] <= len(sample):
        firsts = [row[0] for row in sample]
        start, count = int(are_dates(firsts) or are_serial(firsts)), _numbers_a_line(trailing, need)
        return [
            (*row[:start], " ".join(row[start:-count]), *row[-count:])
            if len(row) > start + count or _figures_at_end(row) >= count
            else tuple(row)
            for row in rows
        ]
    count = _numbers_a_line(leading, need) if 2 * leading[0] <= len(sample) else 0
    if count and not _most([any(map(is_figure, row[count:])) for row in sample]):
        return [(*row[:count], " ".join(row[count:])) if len(row) > count else tuple(row) for row in rows]
    return list(map(tuple, rows))


def _numbers_a_line(counts: Counter[int], need: Need) -> int:
    """A name may end in a number, as `Room 101` does. But if most lines have more, one that has not
    lacks a cell.
    """
    usual, lines = counts.most_common(1)[0]
    least = min(count for count in counts if count)
    return max(usual if lines > 2 * counts[least] else least, 2 if need is Need.KNAPSACK else 1)


def _words(line: str) -> list[str]:
    return [
        word[1:-1] if word[0] == word[-1] == '"' and len(word) > 1 else word for word in _WORD.findall(line)
    ]


def _joined(words: list[str], groups: bool, letters: bool) -> list[str]:
    """The words, with those that make one number together as one: `23 1/4`, `1.4 GB`, `MXN 900`."""

    def is_one(run: list[str]) -> bool:
        text = " ".join(run)
        if (not groups and _GROUP.search(text)) or (not letters and _LETTER.search(text)):
            return False
        repeats_currency = run[0] == run[-1] and not run[0].isdigit()
        return (is_number(text) or is_mistyped(text)) and run[-1] not in ("-", "–") and not repeats_currency

    cells, at = [], 0
    while at < len(words):
        ends = range(min(at + _LONGEST_NUMBER, len(words)), at + 1, -1)
        end = next((end for end in ends if is_one(words[at:end])), at + 1)
        cells.append(" ".join(words[at:end]))
        at = end
    return cells


def _joins_thousands(
    plain: list[list[str]], header: list[str], letters: bool, table: Table, options: ReadOptions, need: Need
) -> bool:
    """Whether `1 200` is one number. Beside a name, that name could also end in the 1."""
    apart, together = ([_joined(words, groups, letters) for words in plain] for groups in (False, True))
    differing = [(one, other) for one, other in zip(apart, together, strict=True) if one != other]
    if not differing or options.separator or set(map(len, apart)) == {len(header)}:
        return False
    numbers = [next(cell for cell in other if cell not in one) for one, other in differing]
    even_apart, even_together = (len(set(map(_figures_at_end, rows))) == 1 for rows in (apart, together))
    if options.decimal or not all(map(_SPACED_GROUP.fullmatch, numbers)):
        return set(map(len, together)) == {len(header)} or (even_together and need is not Need.KNAPSACK)
    if even_apart and (options.columns or len(differing) < len(plain)):
        return False
    if need is Need.KNAPSACK or all(all(map(is_figure, row)) for row in apart):
        return False
    raise InputError(
        f"{table.source}: in {quoted(' '.join(differing[0][0]))},"
        f" {quoted(numbers[0])} could be one number or two;"
        " give --decimal (point or comma) for the first, or --separator space for the second"
    )


def _figures_at_end(row: Sequence[str]) -> int:
    return next((count for count, cell in enumerate(reversed(row)) if not is_figure(cell)), len(row))


def _blank_dated_title(rows: list[list[str]], table: Table) -> None:
    """A first line such as `Expenses March 2026` is no item."""
    first = next(at for at, row in enumerate(rows) if row)
    row, others = rows[first], [row[-1] for row in rows[first + 1 : first + 20] if row]
    if not (len(row) > 1 and others and are_years(row[-1:])):
        return
    if not rows[first + 1] or mentions(row[-2], "rows.months") or not any(map(str.isdigit, others)):
        table.omitted[first + 1] = (" ".join(row),), "a title"
        rows[first] = []
