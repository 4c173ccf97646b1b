"""The columns that name the items, and those by which a person finds a row again."""

from collections.abc import Collection

from tupik.tables.columns import asked_names
from tupik.tables.kinds import are_dates, are_serial
from tupik.tables.names import FIRST, Role, meaning_of, role_of
from tupik.tables.signs import holds_signs
from tupik.tables.spellings import is_number
from tupik.tables.table import Table

_MOST_SHOWN = 3


def choose(table: Table, used: Collection[int], asked: str | None) -> tuple[list[int], list[int]]:
    """The columns that make an item's name, and those to show beside its row number."""
    if asked is not None:
        return (columns := asked_names(table, asked)), columns
    free = [at for at in range(len(table.header)) if at not in used and table.sample(at)]
    named = [at for at in free if meaning_of(table.header[at]) == (Role.NAME, FIRST)]
    named.sort(key=lambda at: all(map(is_number, table.sample(at))))
    dates = [at for at in free if are_dates(table.sample(at))]
    ids = [at for at in free if at not in dates and _is_id(table, at)]
    if table.roles:
        return (named or ids)[:1], (named or ids)[:1]
    texts = [
        at for at in free if at not in dates and not table.has_figures(at) and _tells_rows_apart(table, at)
    ]
    texts.sort(key=lambda at: role_of(table.header[at]) is Role.SIGN)
    names = (named or texts or ids or dates)[:1]
    if table.separator == " " and not any(table.header):  # the words of a name
        names = texts or names
    described = sorted(
        texts, key=lambda at: (role_of(table.header[at]) is not Role.NAME, -len(set(table.sample(at))))
    )
    wanted = dict.fromkeys([*names, *ids[:1], *dates[:1], *(described[:1] if ids or dates else ())])
    return names, sorted(list(wanted)[: max(_MOST_SHOWN, len(names))])


def labels_of(table: Table, columns: list[int]) -> list[str] | None:
    """Each item's name."""
    if len(columns) < 2:
        return list(map(str.strip, table.column(columns[0]))) if columns else None
    return [" ".join(filter(None, (row[at].strip() for at in columns))) for row in table.rows]


def _is_id(table: Table, column: int) -> bool:
    role = role_of(table.header[column])
    return role is Role.ID or (role is None and column == 0 and are_serial(table.sample(column)))


def _tells_rows_apart(table: Table, column: int) -> bool:
    cells = table.sample(column)
    sparse = 2 * len(cells) < min(len(table.rows), 100)
    qualifies = role_of(table.header[column]) in (Role.UNIT, Role.CURRENCY) or holds_signs(table, column)
    return not (sparse or qualifies) and any(map(str.isalnum, "".join(cells)))
