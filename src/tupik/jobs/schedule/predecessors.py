"""The works that a cell of predecessors names."""

import re
from dataclasses import replace

from tupik.model.errors import InputError
from tupik.tables.labels import labels_of
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role
from tupik.tables.references import Directory
from tupik.tables.table import quoted

_LINK = re.compile(
    r"(?P<work>.*?\S) ?(?P<type>FS|SS|FF|SF)?(?P<lag> ?[-+] ?[0-9][0-9.,]* ?[^\W\d]*%?)?", re.IGNORECASE
)


class Predecessors(Directory):
    """The rows that a condition left out can be named too. They are numbered on from the works."""

    def __init__(self, loaded: Loaded, column: int) -> None:
        super().__init__(loaded, [column])
        self._column = column
        self._works = len(loaded.rows)
        self._sifted = _sifted_rows(loaded)
        self._among_sifted = Directory(self._sifted, [column])

    def row(self, name: str) -> int:
        """Planning programs write a link's type and lag after its id. Only finish-to-start is modelled."""
        link = _LINK.fullmatch(name.strip())
        if self.knows(name) or link is None or not self.knows(link["work"]):
            return super().row(name)
        is_finish_to_start = (link["type"] or "FS").upper() == "FS"
        has_lag = re.search("[1-9]", link["lag"] or "")
        if has_lag or not is_finish_to_start:
            raise InputError(
                f"{quoted(name)} has a link type or a lag, but only plain finish-to-start links are modelled"
            )
        return super().row(link["work"])

    def bridged(self, links: list[tuple[int, int]]) -> list[tuple[int, int]]:
        """The links among the works. One that leads through a row that was left out still holds."""
        needs = []
        for work, first in links:
            reached = {first}
            waiting = [first]
            while waiting:
                other = waiting.pop()
                if other < self._works:
                    needs.append((work, other))
                    continue
                further = self._named_by_sifted(other - self._works) - reached
                reached |= further
                waiting += sorted(further)
        return list(dict.fromkeys(needs))

    def _named_by_sifted(self, row: int) -> set[int]:
        table = self._sifted.table
        try:
            return set(self.listed(table.rows[row][self._column]))
        except InputError as error:
            raise table.error(row, self._column, error.note.text) from None

    def _rows(self, name: str) -> set[int]:
        works = super()._rows(name)
        if works:
            return works
        sifted = self._among_sifted._rows(name)
        return {self._works + row for row in sifted} if len(sifted) == 1 else set()


def _sifted_rows(loaded: Loaded) -> Loaded:
    """Just the rows that a condition left out, with their names."""
    lines = [line for line in loaded.table.sifted if line in loaded.table.omitted]
    table = replace(loaded.table, rows=[loaded.table.omitted[line][0] for line in lines], lines=lines)
    names = [loaded.chosen[Role.NAME]] if Role.NAME in loaded.chosen else []
    return replace(loaded, table=table, instance=replace(loaded.instance, labels=labels_of(table, names)))
