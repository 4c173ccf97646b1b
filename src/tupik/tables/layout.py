"""From raw rows to a table, by their shape alone: preamble, header, labelled cells, body and footer.

The steps here that see every row do so by `map` and `compress`, with no Python step for each. `headers` and
`margins` look only at the top and the foot.
"""

import re
from itertools import compress
from operator import not_

from tupik.model.errors import InputError
from tupik.model.notes import setting
from tupik.tables import headers, limits, margins
from tupik.tables.kinds import is_figure, is_wordy
from tupik.tables.names import Role, role_of
from tupik.tables.options import ReadOptions
from tupik.tables.table import Table

__all__ = ["is_wordy", "square", "tabulate"]

_STROKES = re.compile("---|===|___|───|═══")
_RULE = re.compile(r"[-=+:|_─═┼\s]*[-=_─═]{3}[-=+:|_─═┼\s]*")  # a line drawn across a table
_LONGEST_RULE_MATCHED = 500


def tabulate(table: Table, options: ReadOptions, exact: bool = False) -> Table:
    """Find the parts of a table whose `rows` are still the file's own, and square its body.

    With `exact`, as between spaces, no cell can be empty, so a row of another length is refused.
    """
    _drop_empty_rows(table)
    if not table.rows:
        raise table.file_error("the file is empty")
    limits.check(max(map(len, table.rows)), limits.MAX_COLUMNS, "columns", table.source)
    if options.skip_rows:
        _drop_asked_rows(table, set(options.skip_rows))

    if margins.take_side_cells(table):  # which may have been all that some rows had
        breaks = table.breaks
        _drop_empty_rows(table)
        table.breaks |= breaks
    headers.take_header(table, options)
    kept_lines = options.keep_rows or ()
    margins.take_footer(table, kept_lines)
    margins.take_labelled_capacity(table, kept_lines)

    square(table, exact=exact)
    _note_gaps_in_a_list(table)
    return table


def square(table: Table, *, exact: bool) -> None:
    """Give every row the header's length, refusing a row whose cells may have slid into other columns."""
    width = len(table.header)
    lengths = set(map(len, table.rows))
    if lengths <= {width}:
        return
    limits.check(width * len(table.rows), limits.MAX_CELLS, "cells", table.source)
    ragged = table.rows
    table.rows = [row if len(row) == width else (*row, *[""] * (width - len(row)))[:width] for row in ragged]

    shortest = width if exact else _cells_up_to_the_last_number(table)
    # A stray separator pushes the last cell out, which shows unless that cell may be empty.
    may_trail = not exact and (len(lengths) == 1 or all(map(str.strip, table.column(width - 1))))
    for line, row in zip(table.lines, ragged, strict=True):
        if len(row) > width and (not may_trail or "".join(row[width:]).strip()):
            raise _too_long(table, line, len(row))
        if len(row) < shortest and any(map(is_figure, row)):
            raise _too_short(table, line, len(row))


def _drop_empty_rows(table: Table) -> None:
    """Remove the rows that are empty, or only a rule, and remember where they were."""
    texts = list(map(str.strip, map("".join, table.rows)))
    if _STROKES.search("\n".join(texts)):
        is_table = max(map(len, table.rows)) > 1
        shortest_rule = 3 if is_table else 4  # in a list, a few dashes may stand for a number
        texts = [
            "" if _RULE.fullmatch(text[:_LONGEST_RULE_MATCHED]) and len(text) >= shortest_rule else text
            for text in texts
        ]
    if all(texts):
        return
    table.breaks = set(compress(table.lines[1:], map(not_, texts)))
    table.breaks -= {line + 1 for line in table.omitted}  # a comment, say, is no break
    table.rows = list(compress(table.rows, texts))
    table.lines = list(compress(table.lines, texts))


def _drop_asked_rows(table: Table, skipped_lines: set[int]) -> None:
    absent = skipped_lines.difference(table.lines)
    if absent:
        asked = setting("skip-row", min(absent))
        raise table.file_error(asked + f": there is no such {table.unit}, or it is empty")
    table.leave_out_as_asked(skipped_lines)
    if not table.rows:
        raise table.file_error(setting("skip-row") + " leaves nothing")


def _note_gaps_in_a_list(table: Table) -> None:
    """In a single column, an empty line may be a number that is missing."""
    if len(table.header) != 1 or not table.breaks:
        return
    after_gaps = table.breaks.intersection(table.lines[1:])
    if after_gaps:
        line = min(after_gaps) - 1
        table.remark(f"skipped empty lines among the numbers, from line {line}", line=line)


def _cells_up_to_the_last_number(table: Table) -> int:
    """A row may stop before a comment or a capacity, but a number left out could be any of its numbers."""
    numbers = [
        column
        for column, name in enumerate(table.header)
        if role_of(name) is not Role.CAPACITY and table.has_figures(column)
    ]
    return numbers[-1] + 1 if numbers else 0


def _too_short(table: Table, line: int, length: int) -> InputError:
    cause = f"a cell is missing; the row has {length} of the table's {len(table.header)} cells"
    return table.error_at(line, length, cause)


def _too_long(table: Table, line: int, length: int) -> InputError:
    width = len(table.header)
    cause = f"the row has {length} cells, but the table has {width} columns"
    return table.error_at(line, width, f"{cause}; put quotes round a cell that contains {table.separator!r}")
