"""JSON and JSON Lines, in the shapes that people naturally give a knapsack. Numbers keep their digits."""

import json
import re
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from itertools import accumulate, chain
from typing import Any

from tupik.model.errors import InputError
from tupik.tables import limits
from tupik.tables.cells import Stored, Typed
from tupik.tables.names import FIRST, MEASURES, Role, meaning_of
from tupik.tables.table import Row, Table, check_count, quoted
from tupik.tables.vocabulary import folded

# Comments and code fences are not JSON, but a file that opens with them should be told just that.
_START = re.compile(
    r'\s*+(?:(?://|/\*|```)[^\n]*+\s*+){0,99}(?:\{|\[\s*+(?:[-0-9"\[\]{]|NaN|Infinity|null|true|false|\Z))'
)
_ALL_BUT_BRACKETS = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*"?|[^"\[\]{}]++')
_STEPS = {"[": 1, "{": 1, "]": -1, "}": -1}
_FILLED = re.compile(r"\S")
_COUNTS = ("n", "num_items", "n_items")


class _RepeatedKeyError(Exception):
    pass


def detect(text: str) -> bool:
    """Whether `text` starts like a JSON object or list."""
    return bool(_START.match(text))


def parse(text: str, file: str, asked: Sequence[str]) -> list[Table]:
    """A table for each instance."""
    documents, lines = _documents(text, file)
    if len(documents) == 1 and not _is_row(documents[0], asked):
        return _tables(documents[0], file, asked)
    if any(_is_instance(document, asked) for document in documents[:1]):
        places = [f"{file}, line {line}" for line in lines]
        return [_instance(document, place, asked) for document, place in zip(documents, places, strict=True)]
    table = _from_items(documents, file)
    table.lines, table.unit = lines, "line"
    return [table]


def _documents(text: str, file: str) -> tuple[list[Any], list[int]]:
    """Every top-level value, and the line on which it starts."""
    limits.check(text.count(",") + 1, limits.MAX_ITEMS, "JSON values", file)
    limits.check(text.count("[") + text.count("{"), limits.MAX_ITEMS, "JSON values", file)
    depths = accumulate(map(_STEPS.__getitem__, _ALL_BUT_BRACKETS.sub("", text)))
    too_deep = next(filter(limits.MAX_JSON_DEPTH.__lt__, depths), 0)
    limits.check(too_deep, limits.MAX_JSON_DEPTH, "levels of JSON depth", file)
    decoder = json.JSONDecoder(
        parse_int=Typed, parse_float=Typed, parse_constant=str, object_pairs_hook=_object
    )
    documents, lines, line, start, end = [], [], 1, 0, 0
    while found := _FILLED.search(text, end):
        line, start = line + text.count("\n", start, found.start()), found.start()
        try:
            document, end = decoder.raw_decode(text, start)
        except json.JSONDecodeError as cause:
            place = f"{file}, line {cause.lineno}, column {cause.colno}"
            raise InputError(f"{place}: not valid JSON: {cause.msg}") from None
        except _RepeatedKeyError as cause:
            raise InputError(f"{file}, from line {line}: the key {cause} is repeated in one object") from None
        documents.append(document)
        lines.append(line)
    return documents, lines


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        raise _RepeatedKeyError(quoted(Counter(key for key, _ in pairs).most_common(1)[0][0]))
    return found


def _tables(document: Any, source: str, asked: Sequence[str]) -> list[Table]:
    if isinstance(document, list):
        if document and _is_instance(document[0], asked):
            return [_instance(one, f"{source}, instance {at}", asked) for at, one in enumerate(document, 1)]
        return [_from_items(document, source)]
    if isinstance(document, dict) and not _is_instance(document, asked):
        inner = [value for value in document.values() if isinstance(value, list | dict)]
        if len(inner) == 1 and _holds_instances(inner[0], asked):
            return _tables(inner[0], source, asked)
        if document and not inner and not any(map(_role_of, document)):
            return [_from_items(document, source)]
    return [_instance(document, source, asked)]


def _holds_instances(value: Any, asked: Sequence[str]) -> bool:
    return _is_instance(value[0] if isinstance(value, list) and value else value, asked)


def _is_instance(value: Any, asked: Sequence[str]) -> bool:
    """Whether `value` is an object with a list of items or of their numbers, and so not itself an item."""
    return isinstance(value, dict) and any(
        isinstance(inner, list | dict) and (folded(key) == "items" or _is_column(key, inner, asked))
        for key, inner in value.items()
    )


def _is_column(key: str, value: Any, asked: Sequence[str]) -> bool:
    lesser = (
        isinstance(value, list)
        and meaning_of(key).role in MEASURES
        and all(type(one) is Typed for one in value[:9])
    )
    return isinstance(value, list) and (
        lesser or _role_of(key) in MEASURES or folded(key) in map(folded, asked)
    )


def _is_row(value: Any, asked: Sequence[str]) -> bool:
    """Whether `value` is an item alone, as in JSON Lines of one line."""
    if not isinstance(value, dict) or _is_instance(value, asked):
        return False
    return any(_role_of(key) in MEASURES for key in value) and not any(map(_is_objects, value.values()))


def _role_of(key: str) -> Role | None:
    """Lesser names do not count here: beside the items, `units` or `total` is only a remark."""
    role, rank = meaning_of(key)
    return role if rank == FIRST else None


def _is_objects(value: Any) -> bool:
    """Whether `value` is a list of objects, or an object of them keyed by name."""
    inner = list(value.values()) if isinstance(value, dict) else value
    return isinstance(inner, list) and bool(inner) and isinstance(inner[0], dict)


def _instance(document: Any, source: str, asked: Sequence[str]) -> Table:
    if not isinstance(document, dict):
        raise InputError(f'{source}: an instance must be an object with "items", or "values" and "weights"')
    items = [
        key for key, value in document.items() if folded(key) == "items" and isinstance(value, list | dict)
    ]
    items = items or [key for key, value in document.items() if _is_objects(value)]
    if len(items) == 1 and not any(_is_column(key, value, asked) for key, value in document.items()):
        table, rest = _from_items(document[items[0]], source), _without(document, items)
    else:
        table = _from_columns(document, source, asked)
        rest = _without(document, table.header)
    _add_facts(table, rest)
    return table


def _without(document: dict[str, Any], keys: Sequence[str]) -> dict[str, Any]:
    return {key: value for key, value in document.items() if key not in keys}


def _add_facts(table: Table, facts: dict[str, Any]) -> None:
    """Take the instance's name and capacity from the keys beside its items."""
    for key, value in facts.items():
        role = _role_of(key)
        if (
            role is None
            and meaning_of(key).role is Role.CAPACITY
            and Role.CAPACITY not in map(_role_of, facts)
        ):
            role = Role.CAPACITY if isinstance(value, Typed) else None
        if value is None:
            continue
        if role is Role.CAPACITY:
            if table.stated:
                raise InputError(f"{table.source}: two keys state the capacity; keep one")
            table.stated.append(
                (key, _cell(value[0] if isinstance(value, list) and len(value) == 1 else value))
            )
        elif role is Role.NAME and isinstance(value, str):
            table.name = str(value)
        elif role is Role.QUANTITY:
            raise InputError(f"{table.source}: {quoted(key)} must be given for each item, as its weight is")
        elif key in _COUNTS and isinstance(value, Typed):
            check_count(value, len(table.rows), f"{table.source}, {quoted(key)}")


def _from_columns(document: dict[str, Any], source: str, asked: Sequence[str]) -> Table:
    lists = {key: value for key, value in document.items() if isinstance(value, list)}
    lists = {key: value for key, value in lists.items() if _role_of(key) is not Role.CAPACITY}
    if not lists:
        raise InputError(f'{source}: no items are here; give a list "items", or lists "values" and "weights"')
    first = next((key for key in lists if _is_column(key, lists[key], asked)), next(iter(lists)))
    length = len(lists[first])
    for key, value in lists.items():
        if len(value) != length and (_role_of(key) or _is_column(key, value, asked)):
            raise InputError(
                f"{source}: {quoted(first)} has {length} items, but {quoted(key)} has {len(value)}"
            )
    columns = {key: _cells(value) for key, value in lists.items() if len(value) == length}
    return _table(source, list(columns), list(zip(*columns.values(), strict=True)))


def _from_items(items: list[Any] | dict[str, Any], source: str) -> Table:
    """A table from objects, from lists of cells or from bare numbers, which may be keyed by name."""
    if isinstance(items, dict):
        table = _from_items(list(items.values()), source)
        rows: list[Row] = [(*row, name) for row, name in zip(table.rows, items, strict=True)]
        return _table(source, [*table.header, "name"], rows)
    if not items:
        return _table(source, [], [])
    kind = type(items[0])
    if kind not in (dict, list):
        return _table(source, [""], list(zip(_cells(items))))
    for at, item in enumerate(items, 1):
        if type(item) is not kind or (kind is list and len(item) != len(items[0])):
            raise InputError(f"{source}, item {at}: it has not the same form as the first item")
    if kind is list:
        return _table(source, [""] * len(items[0]), list(map(_cells, items)))
    keys = list(dict.fromkeys(chain.from_iterable(items)))
    limits.check(len(keys) * len(items), limits.MAX_CELLS, "cells", source)
    return _table(source, keys, [_cells([item.get(key, ...) for key in keys]) for item in items])


def _table(source: str, header: Row, rows: list[Row]) -> Table:
    limits.check(len(header), limits.MAX_COLUMNS, "columns", source)
    return Table(source, header, rows, range(1, len(rows) + 1), unit="item", has_types=True, by_hand=False)


def _cells(values: list[Any]) -> Row:
    return values if set(map(type, values)) <= {str, Typed} else list(map(_cell, values))


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return value
    return Stored("" if value in (None, ...) else as_json(value), value)  # the ellipsis is a key left out


def as_json(value: Any) -> str:
    """A value as JSON, with numbers' digits as they were."""
    if isinstance(value, Stored) and isinstance(value.original, bool | list | dict | None):
        return as_json(value.original)
    if isinstance(value, dict):
        return "{" + ", ".join(f"{as_json(str(key))}: {as_json(one)}" for key, one in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_json, value)) + "]"
    if isinstance(value, Typed | Decimal | int) and not isinstance(value, bool):
        return str.__str__(value) if isinstance(value, str) else str(Decimal(value))
    return json.dumps(value, ensure_ascii=False)
