"""From JSON text to values, and back. Numbers keep their digits: they are read as `Typed` text."""

import json
import re
from collections import Counter
from decimal import Decimal
from itertools import accumulate
from typing import Any

from tupik.formats.checks import refusal_at
from tupik.tables import limits
from tupik.tables.cells import Stored, Typed
from tupik.tables.table import quoted

ABSENT = ...
"""The `original` of a cell whose key an item left out, which is not the same as a null."""

_ALL_BUT_BRACKETS = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*"?|[^"\[\]{}]++')  # a string may hold brackets
_DEPTH_STEPS = {"[": 1, "{": 1, "]": -1, "}": -1}
_FILLED = re.compile(r"\S")


class _RepeatedKeyError(Exception):
    def __init__(self, key: str) -> None:
        super().__init__()
        self.key = key


def top_level_values(text: str, source: str) -> tuple[list[Any], list[int]]:
    """Every top-level value, and the line on which it starts. JSON has one, and JSON Lines has many."""
    _check_limits(text, source)
    decoder = json.JSONDecoder(
        parse_int=Typed, parse_float=Typed, parse_constant=str, object_pairs_hook=_object
    )
    values = []
    lines = []
    line = 1
    start = 0
    end = 0
    while opening := _FILLED.search(text, end):
        line += text.count("\n", start, opening.start())
        start = opening.start()
        try:
            value, end = decoder.raw_decode(text, start)
        except json.JSONDecodeError as error:
            spot = f"line {error.lineno}, column {error.colno}"
            raise refusal_at(source, error.lineno, f"not valid JSON: {error.msg}", spot) from None
        except _RepeatedKeyError as error:
            cause = f"the key {quoted(error.key)} is repeated in one object"
            raise refusal_at(source, line, cause, f"from line {line}") from None
        values.append(value)
        lines.append(line)
    return values, lines


def _check_limits(text: str, source: str) -> None:
    """Refuse too many values or too deep a nest, before the decoder spends memory or stack on them."""
    limits.check(text.count(",") + 1, limits.MAX_ITEMS, "JSON values", source)
    limits.check(text.count("[") + text.count("{"), limits.MAX_ITEMS, "JSON values", source)
    # In bulk, as there may be millions of brackets.
    brackets = _ALL_BUT_BRACKETS.sub("", text)
    depths = accumulate(map(_DEPTH_STEPS.__getitem__, brackets))
    limits.check(max(depths, default=0), limits.MAX_JSON_DEPTH, "levels of JSON depth", source)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise _RepeatedKeyError(key)
    return members


def as_json(value: Any) -> str:
    """A value as JSON, with numbers' digits as they were."""
    if isinstance(value, Stored) and isinstance(value.original, bool | list | dict | None):
        return as_json(value.original)
    if isinstance(value, dict):
        members = (f"{as_json(str(key))}: {as_json(member)}" for key, member in value.items())
        return "{" + ", ".join(members) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_json, value)) + "]"
    if isinstance(value, Typed):
        return str(value)
    if isinstance(value, Decimal | int) and not isinstance(value, bool):
        return str(Decimal(value))  # `str` refuses a very long int, but no Decimal
    return json.dumps(value, ensure_ascii=False)
