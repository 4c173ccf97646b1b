"""CSV and its kin, with the tables that Markdown and databases draw."""

import re
from itertools import islice

from tupik.formats import pasted, separators
from tupik.formats.document import Document
from tupik.formats.lists import loose_list
from tupik.formats.quoting import indents_in, split_rows
from tupik.formats.samples import SAMPLE_WIDTH
from tupik.tables import limits
from tupik.tables.layout import tabulate
from tupik.tables.roles import Benchmarks
from tupik.tables.spellings import is_number
from tupik.tables.table import Row, Table

_DECLARATION = re.compile(r'\n*"?sep=(?P<separator>[^"\n])"?[,;\t ]*(?=\n|\Z)', re.I)
_FILLED_LINE = re.compile(r"^[ \t,;|]*+[^\n]+", re.M)  # it has more than separators
_QUOTED_LINE = re.compile(r'^"(?P<inner>(?:[^"\n]|"")*)"[,;]*$', re.M)
_BOX_JOINT = re.compile("[┌┬┐├┼┤└┴┘]")
_EMPHASIS = re.compile(r"(\*\*|__|\*|`)(.+)\1")
_MARKDOWN_RULE = re.compile(r"^[ |]*:?-+:? *\|[-:| ]*$", re.M)
_ROW_COUNT = re.compile(r"\d+ rows? in set.*")
_SIZE_AND_PATH = re.compile(r"[0-9][0-9.,]*[BKMGT]?i?\t[^\t]+")


def parse(document: Document) -> list[Table]:
    """The one table in the text."""
    options = document.options
    roles = document.roles
    table = Table(document.source, (), [], ())
    asked_separator = separators.asked_for(options)
    text, declared_separator = _without_declaration(document.text)
    if "│" in text:  # a table that is drawn in a box becomes one of bars and rules
        text = _BOX_JOINT.sub("─", text).replace("│", "|")

    top = _top(text)
    if _is_quoted_whole(top):
        text = _QUOTED_LINE.sub(lambda line: line["inner"].replace('""', '"'), text)
        table.remark("each line is in quotes as a whole, and is read without them")
        top = _top(text)

    separator = asked_separator or declared_separator or separators.detect(top, table, options, roles)
    table.separator = separator
    if separator == separators.SPACE:
        return [pasted.parse(text, table, options, roles)]
    if separator == "|":
        _split_drawn(text, top, table)
    else:
        table.rows, table.lines = split_rows(text, separator, table.source)
        if roles.benchmarks is Benchmarks.PROJECTS and "  " in text:
            table.indents = indents_in(text, separator)
    table.holds_sizes = _is_disk_usage(top)
    return [loose_list(table, options, roles.need) or tabulate(table, options)]


def _without_declaration(text: str) -> tuple[str, str | None]:
    """The text with Excel's `sep=` line blanked, and the separator that it declares."""
    declaration = _DECLARATION.match(text)
    if not declaration:
        return text, None
    line_breaks = "\n" * declaration[0].count("\n")  # so that lines keep their numbers
    return line_breaks + text[declaration.end() :], declaration["separator"]


def _top(text: str) -> list[str]:
    filled_lines = islice(_FILLED_LINE.finditer(text), limits.SAMPLE_ROWS)
    return [line[0][:SAMPLE_WIDTH] for line in filled_lines]


def _is_quoted_whole(top: list[str]) -> bool:
    """Whether a spreadsheet has saved each line of a table as one cell."""
    cells = [line["inner"] for line in map(_QUOTED_LINE.fullmatch, top) if line]
    if not top or len(cells) < len(top):
        return False
    return all(re.search("[,;\t]", cell) for cell in cells) and not any(map(is_number, cells))


def _split_drawn(text: str, top: list[str], table: Table) -> None:
    """Fill a table that has bars, without Markdown's rule and emphasis, or a database's count of rows."""
    if _MARKDOWN_RULE.search("\n".join(top)):
        rows, table.lines = split_rows(_MARKDOWN_RULE.sub("", text), "|", table.source)
        rows = [tuple([_EMPHASIS.sub(r"\2", cell.strip()) for cell in row]) for row in rows]
    else:
        rows, table.lines = split_rows(text, "|", table.source)
    if rows and len(rows[-1]) == 1:  # only then is it worth a pass over all the rows
        rows = [() if _is_row_count(row) else row for row in rows]
    table.rows = rows


def _is_row_count(row: Row) -> bool:
    return len(row) == 1 and bool(_ROW_COUNT.fullmatch(row[0]))


def _is_disk_usage(top: list[str]) -> bool:
    """Whether the lines are the output of `du`: a size, a tab and a path."""
    if not all(map(_SIZE_AND_PATH.fullmatch, top)):
        return False
    entries = [line.split("\t") for line in top]
    if any(size.isdigit() and is_number(path) for size, path in entries):
        return False  # two columns of numbers
    return any(size[-1].isalpha() or "/" in path for size, path in entries)
