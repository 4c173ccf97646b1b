"""Text with only spaces between its cells: a list of numbers, pasted `name amount` lines, aligned columns.

The layout is judged by `top`, the first filled lines, and by `body`, those of them that have digits.
"""

import re
from dataclasses import replace

from tupik.formats.aligned import aligned_rows
from tupik.formats.checks import check_cells
from tupik.formats.lists import has_one_number_a_line, loose_list
from tupik.formats.quoting import split_rows
from tupik.formats.samples import has_digit, most, top_of
from tupik.formats.worded import worded_rows
from tupik.model.errors import refusal
from tupik.tables.kinds import Kind, kind_of
from tupik.tables.layout import tabulate
from tupik.tables.names import Role, count_names
from tupik.tables.options import ReadOptions
from tupik.tables.roles import Roles
from tupik.tables.spellings import is_number
from tupik.tables.table import Table

_COMMENT = re.compile(r"\s*(?:#|//)(?![0-9]).*")
_BULLET = re.compile(r"\s*(?:[-*•·–]|[0-9]{1,4}[.)])\s+(?=\S)")
_DASH = re.compile(r"(?<=\S) +[-–—] +(?=\S)")  # Rent - 900
_LEADER = re.compile(r"(?<=\w)(?:\s*[:=]\s+|\s*\.{3,}\s*|:(?=[^\w\s]))")  # Rent: 900, or Rent ... 900
_GAP = "  "  # what takes their place, as it parts aligned columns
_NO_SEPARATOR = "\0"  # no text has it, so each line is one cell, read without its quotes

_LISTING = re.compile(r"[-dlcbps][-rwxsStT]{9}[@+.]? +[0-9]+ ")
_LISTING_HEADER = ("mode", "links", "owner", "group", "size", "month", "day", "time", "name")
_LISTING_SIZE = _LISTING_HEADER.index("size")


def parse(text: str, table: Table, options: ReadOptions, roles: Roles) -> Table:
    """Fill a table from its text."""
    check_cells(text, " \n", table.source)
    lines = _without_ornaments(text.split("\n"), table, options)
    table.lines = range(1, len(lines) + 1)
    top = top_of(lines)
    if not top:
        raise refusal(table.source, "the file is empty")
    body = list(filter(has_digit, top)) or top

    if most(list(map(_LISTING.match, body))):
        return _file_listing(lines, table, options)
    if has_one_number_a_line(top, body, table.source, options, roles):
        table.rows, table.lines = split_rows("\n".join(lines), _NO_SEPARATOR, table.source)
        table.separator = None
        return tabulate(table, options)
    table.rows = aligned_rows(lines, top, body) or worded_rows(lines, top, body, table, options, roles.need)
    return loose_list(table, options, roles.need) or tabulate(table, options, exact=True)


def _without_ornaments(lines: list[str], table: Table, options: ReadOptions) -> list[str]:
    """Remove comments, the bullets of a list, and what joins a name to its amount."""
    if _has_comments(top_of(lines), options):
        lines = _without_comments(lines, table)
    body = list(filter(has_digit, top_of(lines)))

    if _has_bullets(body):
        lines = list(map(_without_bullet, lines))
        if body[0].startswith(("-", "–")):
            table.remark("the dash before each line is a bullet, and no minus sign")

    if body and all(map(_DASH.search, body)) and not any(map(is_number, body)):
        return [_DASH.sub(_GAP, line) for line in lines]
    if most(list(map(_LEADER.search, body))):
        return [_LEADER.sub(_GAP, line) for line in lines]
    return lines


def _has_comments(top: list[str], options: ReadOptions) -> bool:
    """Whether lines start with # or //. A single one may be the header instead."""
    comments = list(filter(_COMMENT.fullmatch, top))
    if len(comments) != 1:
        return bool(comments)
    words = comments[0].split()
    is_mostly_names = 2 * count_names(words, options.columns) > len(words)
    is_as_wide_as_body = len(words) > 1 and len(words) == len(top[-1].split())
    return not (is_mostly_names or is_as_wide_as_body)


def _without_comments(lines: list[str], table: Table) -> list[str]:
    """The lines, with comments blanked and reported as left out. An error such as #N/A is no comment."""
    kept = list(lines)
    for number, line in enumerate(lines, 1):
        if _COMMENT.fullmatch(line) and kind_of(line.split()[0]) is not Kind.VOID:
            table.omitted[number] = ((line,), "a comment")
            kept[number - 1] = ""
    return kept


def _has_bullets(body: list[str]) -> bool:
    """Whether each of several lines starts with a number of its own, or with the same sign."""
    if len(body) < 2 or not all(map(_BULLET.match, body)):
        return False
    signs = {line[0] for line in body if not line[0].isdigit()}
    return len(signs) < 2


def _without_bullet(line: str) -> str:
    bullet = _BULLET.match(line)
    return line[bullet.end() :] if bullet else line


def _file_listing(lines: list[str], table: Table, options: ReadOptions) -> Table:
    """The output of `ls -l`. The last column is the name, which may have spaces."""
    gaps = len(_LISTING_HEADER) - 1
    table.rows = [() if line.startswith("total ") else tuple(line.split(maxsplit=gaps)) for line in lines]
    table.holds_sizes = True
    table.roles = {Role.WEIGHT: _LISTING_SIZE}
    tabulate(table, replace(options, header="none"), exact=True)
    width = len(table.header)
    if width <= _LISTING_SIZE:
        raise refusal(
            table.source, "this looks like the output of `ls -l`, but its lines end before the size"
        )
    table.header = [*_LISTING_HEADER[: width - 1], "name"]
    return table
