"""A task sheet: each row's predecessors, and its demands on the resources."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from tupik.model.errors import InputError
from tupik.model.instance import Number
from tupik.tables import columns
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role
from tupik.tables.references import Directory
from tupik.tables.ruling import links
from tupik.tables.table import Table, quoted
from tupik.tables.vocabulary import mentions

_LINK = re.compile(r"(.*?\S) ?(FS|SS|FF|SF)?( ?[-+] ?[0-9][0-9.,]* ?[^\W\d]*%?)?", re.IGNORECASE)


class Resource(NamedTuple):
    name: str
    capacity: Number
    demands: Sequence[Number]


class Sheet(NamedTuple):
    durations: Sequence[Number]
    needs: list[tuple[int, int]]
    resources: list[Resource]


def sheet_of(loaded: Loaded, resources: Sequence[str], needs: str | None) -> Sheet:
    """`resources` are written `crew=4`, and override the file's own. An empty cell is no demand."""
    table, stated = loaded.table, {}
    for name, capacity in [*table.resources.items(), *map(_named_capacity, resources)]:
        stated[columns.find(table, name, "--resource")] = capacity
    found = []
    for column, capacity in stated.items():
        measure = loaded.measure(column, blank="0")
        loaded.refuse_negative(column, measure)
        found.append(
            Resource(
                table.header[column] or table.title(column),
                measure.read(capacity, "--resource"),
                measure.numbers,
            )
        )
    loaded.refuse_negative(loaded.chosen[Role.WEIGHT], loaded.weights)
    linking = predecessors_in(table, needs)
    pairs = [] if linking is None else list(links(table, _Predecessors(loaded, [linking]), linking))
    return Sheet(loaded.weights.numbers, pairs, found)


def predecessors_in(table: Table, wanted: str | None) -> int | None:
    """The column that was asked for, or that is so named."""
    if wanted is not None:
        return None if wanted == "none" else columns.find(table, wanted, "--needs")
    found = [at for at, name in enumerate(table.header) if mentions(name, "names.predecessors")]
    others = [at for at, name in enumerate(table.header) if mentions(name, "names.other_links")]
    if len(found) > 1 or (others and not found):
        titles = " and ".join(map(table.title, found or others))
        raise InputError(
            f"{table.source}: cannot tell the predecessors from {titles};"
            " give --needs COLUMN, or --needs none"
        )
    return found[0] if found else None


def _named_capacity(text: str) -> tuple[str, str]:
    name, _, capacity = map(str.strip, text.rpartition("="))
    if not (name and capacity):
        raise InputError(f"--resource {quoted(text)} needs a column and how much there is, as in crew=4")
    return name, capacity


class _Predecessors(Directory):
    """Planning programs write a link's type and lag after its id. Only finish-to-start with no lag is
    modelled.
    """

    def row(self, name: str) -> int:
        if self.knows(name) or not (link := _LINK.fullmatch(name.strip())) or not self.knows(link[1]):
            return super().row(name)
        if (link[2] or "FS").upper() != "FS" or re.search("[1-9]", link[3] or ""):
            raise InputError(
                f"{quoted(name)} has a link type or a lag, but only plain finish-to-start links are modelled"
            )
        return super().row(link[1])
