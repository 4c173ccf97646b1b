"""Rows that a cell or an option names, by their name or their id."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property

from tupik.model.errors import InputError
from tupik.tables.loaded import Loaded
from tupik.tables.lookup import nearest
from tupik.tables.names import Role, role_of
from tupik.tables.table import quoted
from tupik.tables.vocabulary import folded

_NOTHING = {"", "-", "–", "—", "none", "n/a"}
_SEPARATORS = re.compile(r"[;|\n]"), re.compile(","), re.compile(r"\s+")  # the surest first
# As programs print lists, and the names in them.
_BRACKETED = re.compile(r"\[([^\[\]]*)\]")
_QUOTED = re.compile(r"""'[^']*'|"[^"]*\"""")
_ROW_NUMBER = re.compile(r"(?:row|line) (\d{1,9})(?: of the file)?")


class Directory:
    """Finds rows by their labels, or by any column of names or ids but those that hold `links`."""

    def __init__(self, loaded: Loaded, links: Collection[int] = ()) -> None:
        self._table = loaded.table
        self._shown = loaded.shown
        self._rows_by_name: dict[str, set[int]] = defaultdict(set)
        for names in _columns_of_names(loaded, links):
            for row, name in enumerate(names):
                self._rows_by_name[name.strip()].add(row)
        self._rows_by_name.pop("", None)
        self._rows_by_folded_name: dict[str, set[int]] = defaultdict(set)
        """Filled when a name is first not found as it is spelled."""

    def row(self, name: str) -> int:
        """The one row so named. `row 7` is the row that the file numbers so."""
        table = self._table
        rows = self._rows(name)
        if len(rows) > 1:
            lines = sorted(table.lines[row] for row in rows)
            raise InputError(
                f"{quoted(name)} names {table.numbered(lines)}; write an id, or 'row {lines[0]}'"
            )
        if rows:
            return min(rows)

        for line, (cells, reason) in table.omitted.items():
            if folded(name) in map(folded, cells) or line == _line_in(name):
                raise InputError(
                    f"{quoted(name)} is in {table.numbered([line])}, which was left out: " + reason
                )
        raise InputError(f"no row is called {quoted(name)}{nearest(name, list(self._rows_by_name))}")

    def knows(self, name: str) -> bool:
        """Whether any row is so named."""
        return bool(self._rows(name))

    def was_left_out(self, name: str) -> bool:
        """Whether a row that is no item is so named."""
        return folded(name) in self._left_out or _line_in(name) in self._table.omitted

    @cached_property
    def _left_out(self) -> set[str]:
        rows = (cells for cells, _ in self._table.omitted.values())
        return {folded(cells[column]) for cells in rows for column in self._shown if column < len(cells)}

    def listed(self, cell: str, depth: int = 0) -> Iterator[int]:
        """The rows in a list.

        It is parted at semicolons, then commas, then spaces, until the parts are names. `depth` is how many
        of those separators have been tried.
        """
        if self._rows(cell):
            yield self.row(cell)
            return
        text = cell.strip()
        if _BRACKETED.fullmatch(text):
            yield from self.listed(text[1:-1])  # a list of its own, with every separator
        elif _QUOTED.fullmatch(text):
            yield from self.listed(text[1:-1], depth)
        elif text.lower() not in _NOTHING:
            parts = _SEPARATORS[depth].split(text)
            if depth + 1 < len(_SEPARATORS):
                for part in parts:
                    yield from self.listed(part, depth + 1)
            elif all(map(self._rows, parts)):
                yield from map(self.row, parts)
            else:  # it is one name of several words, which an error should quote whole
                yield self.row(text)

    def _rows(self, name: str) -> set[int]:
        """The rows of this name: as it is spelled, or else loosely, or else as `row 7`."""
        name = name.strip()
        if not name:
            return set()
        if name in self._rows_by_name:
            return self._rows_by_name[name]

        if not self._rows_by_folded_name:
            for known, rows in self._rows_by_name.items():
                self._rows_by_folded_name[folded(known)] |= rows
        loosely = self._rows_by_folded_name.get(folded(name))
        if loosely:
            return loosely

        line = _line_in(name)
        lines = self._table.lines
        return {lines.index(line)} if line is not None and line in lines else set()


def _line_in(name: str) -> int | None:
    """`row 7` may be an item's own name, which comes first. `row 7 of the file` hardly is."""
    numbered = _ROW_NUMBER.fullmatch(name.strip().lower())
    return int(numbered[1]) if numbered else None


def _columns_of_names(loaded: Loaded, links: Collection[int]) -> list[Sequence[str]]:
    """The labels, and the cells of each other column that may name a row."""
    table = loaded.table
    named = [column for column, name in enumerate(table.header) if role_of(name) in (Role.ID, Role.NAME)]
    others = [
        table.column(column) for column in dict.fromkeys([*loaded.shown, *named]) if column not in links
    ]
    labels = loaded.instance.labels
    if not labels or loaded.chosen.get(Role.NAME) in links:
        return list(others)
    # Beside labels, a column that repeats itself would only make names ambiguous.
    return [labels, *(cells for cells in others if len(set(cells)) == len(cells))]
