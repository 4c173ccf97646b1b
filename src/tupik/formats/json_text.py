"""JSON and JSON Lines, in the shapes that people naturally give a knapsack.

An instance is an object with its items, or with a list for each column. Items are objects, lists of cells
or bare numbers, in a list or keyed by name. Throughout, `asked` is the columns that the caller named.
"""

import re
from collections.abc import Collection, Sequence
from itertools import chain
from typing import Any

from tupik.formats.checks import check_count
from tupik.formats.document import Document
from tupik.formats.json_values import ABSENT, as_json, top_level_values
from tupik.model.errors import InputError, refusal
from tupik.model.notes import Note, NoteKind, Phrase
from tupik.tables import limits
from tupik.tables.cells import Stored, Typed
from tupik.tables.names import FIRST, MEASURES, Role, meaning_of
from tupik.tables.table import Row, Table, quoted
from tupik.tables.vocabulary import folded

# Comments and code fences are not JSON, but a file that opens with them should be told just that.
_START = re.compile(
    r'\s*+(?:(?://|/\*|```)[^\n]*+\s*+){0,99}(?:\{|\[\s*+(?:[-0-9"\[\]{]|NaN|Infinity|null|true|false|\Z))'
)
_COUNT_KEYS = ("n", "num_items", "n_items")
_SAMPLE_VALUES = 9  # a list is one of numbers if so many at its start are

_Object = dict[str, Any]


def detect(document: Document) -> bool:
    """Whether the text starts like a JSON object or list."""
    return bool(_START.match(document.text))


def parse(document: Document) -> list[Table]:
    """A table for each instance."""
    tables = _all_tables(document)
    for table in tables:
        if table.rows and not table.header:
            raise refusal(table.source, "every item is empty")
    return tables


def _all_tables(document: Document) -> list[Table]:
    source = document.source
    asked = document.options.columns
    values, lines = top_level_values(document.text, source)
    if len(values) == 1 and not _is_lone_item(values[0], asked):
        return _tables(values[0], source, asked)

    # JSON Lines, of instances or of the items of one.
    if values and _is_instance(values[0], asked):
        numbered = zip(lines, values, strict=True)
        return [_instance(value, f"{source}, line {line}", asked) for line, value in numbered]
    table = _from_items(values, source)
    table.lines = lines
    table.unit = "line"
    return [table]


def _tables(value: Any, source: str, asked: Sequence[str]) -> list[Table]:
    """The instances in a file's one value."""
    if isinstance(value, list):
        if not _holds_instances(value, asked):
            return [_from_items(value, source)]
        numbered = enumerate(value, 1)
        return [_instance(member, f"{source}, instance {number}", asked) for number, member in numbered]

    if isinstance(value, dict) and not _is_instance(value, asked):
        nested = [member for member in value.values() if isinstance(member, list | dict)]
        if len(nested) == 1 and _holds_instances(nested[0], asked):
            return _tables(nested[0], source, asked)  # {"instances": [...]}
        if value and not nested and not any(map(_role_of, value)):
            return [_from_items(value, source)]  # {"rent": 900, "food": 250}
    return [_instance(value, source, asked)]


def _holds_instances(value: Any, asked: Sequence[str]) -> bool:
    """Whether `value` is an instance, or a list that starts with one."""
    if isinstance(value, list) and value:
        return _is_instance(value[0], asked)
    return _is_instance(value, asked)


def _is_instance(value: Any, asked: Sequence[str]) -> bool:
    """Whether `value` is an object with a list of items or of their numbers, and so not itself an item."""
    if not isinstance(value, dict):
        return False
    return any(_is_items(key, member) or _is_column(key, member, asked) for key, member in value.items())


def _is_items(key: str, value: Any) -> bool:
    return isinstance(value, list | dict) and folded(key) == "items"


def _is_column(key: str, value: Any, asked: Sequence[str]) -> bool:
    """Whether a member is a list of the items' numbers. Under a lesser name, it must look like one too."""
    if not isinstance(value, list):
        return False
    if _role_of(key) in MEASURES or folded(key) in map(folded, asked):
        return True
    return meaning_of(key).role in MEASURES and all(type(cell) is Typed for cell in value[:_SAMPLE_VALUES])


def _is_lone_item(value: Any, asked: Sequence[str]) -> bool:
    """Whether `value` is an item alone, as in JSON Lines of one line."""
    if not isinstance(value, dict) or _is_instance(value, asked):
        return False
    has_a_measure = any(_role_of(key) in MEASURES for key in value)
    return has_a_measure and not any(map(_is_objects, value.values()))


def _is_objects(value: Any) -> bool:
    """Whether `value` is a list of objects, or an object of them keyed by name."""
    members = list(value.values()) if isinstance(value, dict) else value
    return isinstance(members, list) and bool(members) and isinstance(members[0], dict)


def _role_of(key: str) -> Role | None:
    """Lesser names do not count here: beside the items, `units` or `total` is only a remark."""
    role, rank = meaning_of(key)
    return role if rank == FIRST else None


def _instance(value: Any, source: str, asked: Sequence[str]) -> Table:
    if not isinstance(value, dict):
        raise refusal(source, 'an instance must be an object with "items", or "values" and "weights"')
    keys_of_items = [key for key, member in value.items() if _is_items(key, member)]
    if not keys_of_items:
        keys_of_items = [key for key, member in value.items() if _is_objects(member)]
    has_columns = any(_is_column(key, member, asked) for key, member in value.items())

    if len(keys_of_items) == 1 and not has_columns:
        table = _from_items(value[keys_of_items[0]], source)
        facts = _without(value, keys_of_items)
    else:
        table = _from_columns(value, source, asked)
        facts = _without(value, table.header)
    _add_facts(table, facts)
    return table


def _without(members: _Object, keys: Collection[str]) -> _Object:
    return {key: value for key, value in members.items() if key not in keys}


def _add_facts(table: Table, facts: _Object) -> None:
    """Take the instance's name and capacity from the keys beside its items, and check its count."""
    for key, value in facts.items():
        if value is None:
            continue
        role = _role_of(key)
        if role is Role.CAPACITY or _stands_for_capacity(key, facts):
            _state_capacity(table, key, value)
        elif role is Role.NAME and isinstance(value, str):
            table.name = str(value)
        elif role is Role.QUANTITY:
            raise refusal(table.source, f"{quoted(key)} must be given for each item, as its weight is")
        elif key in _COUNT_KEYS and isinstance(value, Typed):
            check_count(value, len(table.rows), table.source, key=quoted(key))


def _stands_for_capacity(key: str, facts: _Object) -> bool:
    """Whether a lesser name, such as `limit`, is the capacity: it has a number, and no first name is here."""
    if meaning_of(key).role is not Role.CAPACITY or not isinstance(facts[key], Typed):
        return False
    return Role.CAPACITY not in map(_role_of, facts)


def _state_capacity(table: Table, key: str, value: Any) -> None:
    if table.stated:
        raise refusal(table.source, "two keys state the capacity; keep one")
    if isinstance(value, list) and len(value) == 1:  # "capacities": [9]
        (value,) = value
    table.stated.append((key, _cell(value)))


def _from_columns(members: _Object, source: str, asked: Sequence[str]) -> Table:
    """A table from lists of one length. A list of another length is passed over, if its name is unknown."""
    lists = {
        key: value
        for key, value in members.items()
        if isinstance(value, list) and _role_of(key) is not Role.CAPACITY
    }
    if not lists:
        raise refusal(source, 'no items are here; give a list "items", or lists "values" and "weights"')
    column_keys = [key for key, value in lists.items() if _is_column(key, value, asked)]
    first_key = next(iter(column_keys or lists))
    length = len(lists[first_key])

    columns = {}
    for key, value in lists.items():
        if len(value) == length:
            columns[key] = _cells(value)
        elif key in column_keys or _role_of(key):
            raise refusal(
                source, f"{quoted(first_key)} has {length} items, but {quoted(key)} has {len(value)}"
            )
    return _table(source, list(columns), list(zip(*columns.values(), strict=True)))


def _from_items(items: list[Any] | _Object, source: str) -> Table:
    """A table from objects, from lists of cells or from bare numbers, which may be keyed by name."""
    if isinstance(items, dict):
        unnamed = _from_items(list(items.values()), source)
        rows: list[Row] = [(*row, name) for row, name in zip(unnamed.rows, items, strict=True)]
        return _table(source, [*unnamed.header, "name"], rows)
    if not items:
        return _table(source, [], [])
    if type(items[0]) is dict:
        return _from_objects(items, source)
    if type(items[0]) is list:
        return _from_lists(items, source)
    return _table(source, [""], list(zip(_cells(items))))


def _from_objects(items: list[Any], source: str) -> Table:
    for number, item in enumerate(items, 1):
        if type(item) is not dict:
            raise _odd_item(source, number)
    keys = list(dict.fromkeys(chain.from_iterable(items)))
    limits.check(len(keys) * len(items), limits.MAX_CELLS, "cells", source)
    return _table(source, keys, [_cells([item.get(key, ABSENT) for key in keys]) for item in items])


def _from_lists(items: list[Any], source: str) -> Table:
    width = len(items[0])
    for number, item in enumerate(items, 1):
        if type(item) is not list or len(item) != width:
            raise _odd_item(source, number)
    return _table(source, [""] * width, list(map(_cells, items)))


def _odd_item(source: str, number: int) -> InputError:
    cause = Phrase.of("it has not the same form as the first item")
    return InputError(Note(cause, NoteKind.ERROR, source, f"item {number}", number))


def _table(source: str, header: Row, rows: list[Row]) -> Table:
    limits.check(len(header), limits.MAX_COLUMNS, "columns", source)
    return Table(
        source=source,
        header=header,
        rows=rows,
        lines=range(1, len(rows) + 1),
        unit="item",
        has_types=True,
        by_hand=False,
    )


def _cells(values: list[Any]) -> Row:
    # Strings and numbers are cells already, so most lists need no call for each value.
    if set(map(type, values)) <= {str, Typed}:
        return values
    return list(map(_cell, values))


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return value
    if value is None or value is ABSENT:
        return Stored("", value)
    return Stored(as_json(value), value)
