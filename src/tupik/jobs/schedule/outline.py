"""Which rows are summaries of which: by outline level, by WBS code, by parent, or by indentation."""

import re
from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from tupik.jobs.schedule import columns
from tupik.tables.names import Role, role_of
from tupik.tables.table import Row, Table
from tupik.tables.vocabulary import folded

Parents = dict[int, int]
"""The line of each row's summary, by its own line."""

_CODE = re.compile(r"\w+(?:[.-]\w+)*")
_LEVEL = re.compile(r"[0-9]{1,3}(?:\.0+)?")
_LAST_PART = re.compile(r"[.-]\w+$")


class Outline(NamedTuple):
    parents: Parents
    column: int | None = None
    is_sure: bool = True
    """Whether the column's name allows no other meaning."""


def outline_of(table: Table, spans: Mapping[int, Fraction], ignored: Collection[int]) -> Outline:
    """`spans` has the duration of each line that states one.

    An outline that is not sure counts only if no summary is shorter than one of its rows, or is its
    predecessor.
    """
    rows = dict(zip(table.lines, table.rows, strict=True))
    rows |= {line: row for line, (row, _) in table.omitted.items() if len(row) == len(table.header)}
    rows = dict(sorted(rows.items()))
    for outline in _outlines(table, rows):
        if not outline.parents or outline.column in ignored:
            continue
        if outline.is_sure:
            return outline
        stated = {line: parent for line, parent in outline.parents.items() if spans.get(parent)}
        spans_its_rows = all(spans[parent] >= spans.get(line, 0) for line, parent in stated.items())
        if spans_its_rows and not _has_a_row_after_its_summary(outline, table, rows):
            return outline._replace(is_sure=not stated)
    return Outline({})


def _has_a_row_after_its_summary(outline: Outline, table: Table, rows: dict[int, Row]) -> bool:
    return any(
        rows[line][column].strip() == rows[parent][0].strip() != ""
        for column in columns.mentioning(table, "names.predecessors")
        for line, parent in outline.parents.items()
    )


def _outlines(table: Table, rows: dict[int, Row]) -> Iterator[Outline]:
    """Every way in which the table could have one, the surest first."""

    def cells(column: int) -> dict[int, str]:
        return {line: row[column] for line, row in rows.items()}

    for column in columns.called(table, "levels"):
        yield Outline(_by_levels(_levels(cells(column))), column)
    links = columns.mentioning(table, "names.predecessors") + columns.mentioning(table, "plan.successors")
    for column in columns.mentioning(table, "plan.codes"):
        if column not in links:
            yield Outline(_by_codes(cells(column)), column)
    if table.levels:
        levels = {line: table.levels.get(line, 0) for line in rows}
        yield Outline(_by_levels(levels), is_sure=table.has_summaries_above)
    for column in columns.called(table, "parents"):
        others = [cells(other) for other in table.columns if other != column]
        yield Outline(_by_parents(cells(column), others), column, is_sure=False)
    for column in columns.called(table, "maybe_levels"):
        levels = _levels(cells(column))
        greatest_step = max((later - earlier for earlier, later in pairwise(levels.values())), default=0)
        if greatest_step == 1 and next(iter(levels.values())) == min(levels.values()):
            yield Outline(_by_levels(levels), column, is_sure=False)
    for column in table.columns:
        role = role_of(table.header[column])
        if role is Role.ID:
            yield Outline(_by_codes(cells(column)), column, is_sure=False)
        elif role is Role.NAME or column in columns.called(table, "titles"):
            yield Outline(_by_levels(_indents(cells(column), table)), column)


def _indents(cells: dict[int, str], table: Table) -> dict[int, int]:
    """In pairs of spaces, since a single one is as likely to be a slip."""
    return {
        line: table.indents.get((line, cell.strip()), len(cell) - len(cell.lstrip())) // 2
        for line, cell in cells.items()
        if cell.strip()
    }


def _levels(cells: dict[int, str]) -> dict[int, int]:
    return {line: int(float(cell)) for line, cell in cells.items() if _LEVEL.fullmatch(cell.strip())}


def _by_levels(levels: dict[int, int]) -> Parents:
    """A row's summary is the last one above it that has a lower level."""
    parents = {}
    above: list[int] = []
    for line, level in levels.items():
        while above and levels[above[-1]] >= level:
            above.pop()
        if above:
            parents[line] = above[-1]
        above.append(line)
    return parents


def _by_codes(cells: dict[int, str]) -> Parents:
    """The summary of `1.2.3` is the last `1.2` above it, or else the first below. `1.0` is just `1`."""
    codes = {
        line: re.sub(r"(?:\.0)+$", "", cell.strip())
        for line, cell in cells.items()
        if _CODE.fullmatch(cell.strip())
    }
    lines = {code: line for line, code in reversed(codes.items())}
    parents = {}
    for line, code in codes.items():
        lines[code] = line
        while _LAST_PART.search(code) and line not in parents:
            code = _LAST_PART.sub("", code)
            if code in lines:
                parents[line] = lines[code]
    return parents


def _by_parents(cells: dict[int, str], others: list[dict[int, str]]) -> Parents:
    """Through whichever other column has most of the names, each once. Parents in a circle are no outline."""
    best: Parents = {}
    for other in others:
        lines = {folded(name): line for line, name in other.items() if name.strip()}
        if len(lines) == len(other):
            parents = {line: lines[folded(name)] for line, name in cells.items() if folded(name) in lines}
            best = max(best, parents, key=len)
    rooted: set[int] = set()
    for line in best:
        chain = set()
        while line in best and line not in rooted:
            if line in chain:
                return {}
            chain.add(line)
            line = best[line]
        rooted |= chain
    return best
