"""Rows that a cell or an option names, by their name or their id."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator

from tupik.model.errors import InputError
from tupik.tables.columns import nearest
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role, role_of
from tupik.tables.table import quoted
from tupik.tables.vocabulary import folded

_NOTHING = {"", "-", "–", "—", "none", "n/a"}
_SEPARATORS = re.compile(r"[;|\n]"), re.compile(","), re.compile(r"\s+")
_ENCLOSED = re.compile(r"""\[([^\[\]]*)\]|'([^']*)'|"([^"]*)\"""")  # as programs print lists
_ROW = re.compile(r"(?:row|line) (\d{1,9})")


class Directory:
    """Finds rows by their labels, or by any column of names or ids but those that hold `links`."""

    def __init__(self, loaded: Loaded, links: Collection[int] = ()) -> None:
        self._table = table = loaded.table
        keys = [at for at, name in enumerate(table.header) if role_of(name) in (Role.ID, Role.NAME)]
        columns = [table.column(at) for at in dict.fromkeys([*loaded.shown, *keys]) if at not in links]
        labels = list(loaded.instance.labels or ()) if loaded.chosen.get(Role.NAME) not in links else []
        self._exact: dict[str, set[int]] = defaultdict(set)
        for cells in [labels, *(cells for cells in columns if len(set(cells)) == len(cells) or not labels)]:
            for row, cell in enumerate(cells):
                self._exact[cell.strip()].add(row)
        self._exact.pop("", None)
        self._loose: dict[str, set[int]] = defaultdict(set)

    def row(self, name: str) -> int:
        """The one row so named. `row 7` is the row that the file numbers so."""
        table, rows = self._table, self._rows(name)
        if len(rows) > 1:
            lines = sorted(table.lines[row] for row in rows)
            raise InputError(
                f"{quoted(name)} names {table.numbered(lines)}; write an id, or 'row {lines[0]}'"
            )
        if rows:
            return min(rows)
        for line, (cells, reason) in table.omitted.items():
            if folded(name.strip()) in (folded(cell.strip()) for cell in cells):
                raise InputError(
                    f"{quoted(name)} is in {table.numbered([line])}, which was left out: {reason}"
                )
        raise InputError(f"no row is called {quoted(name)}{nearest(name, list(self._exact))}")

    def knows(self, name: str) -> bool:
        return bool(self._rows(name))

    def listed(self, cell: str, depth: int = 0) -> Iterator[int]:
        """The rows in a list. It is parted at semicolons, then commas, then spaces, until the parts are
        names.
        """
        if self._rows(cell):
            yield self.row(cell)
        elif (inner := _ENCLOSED.fullmatch(cell.strip())) is not None:
            yield from self.listed(inner[inner.lastindex or 0], depth * (inner.lastindex != 1))
        elif cell.strip().lower() not in _NOTHING:
            parts = _SEPARATORS[depth].split(cell.strip())
            if depth + 1 < len(_SEPARATORS):
                for part in parts:
                    yield from self.listed(part, depth + 1)
            else:
                yield from map(self.row, parts if all(map(self._rows, parts)) else [cell.strip()])

    def _rows(self, name: str) -> set[int]:
        if (name := name.strip()) in self._exact or not name:
            return self._exact.get(name, set())
        if not self._loose:
            for known, rows in self._exact.items():
                self._loose[folded(known)] |= rows
        numbered, lines = _ROW.fullmatch(name.lower()), self._table.lines
        return self._loose.get(folded(name)) or (
            {lines.index(int(numbered[1]))} if numbered and int(numbered[1]) in lines else set()
        )
