"""A stretch of a table as it was read: each column's role, the numbers, the rows left out, and a bad cell."""

from contextlib import suppress
from dataclasses import replace
from heapq import merge
from itertools import islice
from typing import Any

from tupik.cli.sources import Batch
from tupik.formats.load import load, tables_in
from tupik.model.errors import InputError
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role, role_of
from tupik.tables.table import CellError, Table
from tupik.tables.works import predecessors_in

ROWS = 50

_MOST_COLUMNS = 60
_LONGEST_CELL = 200


def of(batch: Batch, name: str, start: int) -> dict[str, Any]:
    """From the row at `start`; if that is negative, from the top, or from just above a bad cell."""
    options = batch.options
    try:
        loaded = load(name, replace(options, capacity=0), batch.need)[0]
    except InputError as error:
        table = tables_in(name, options, batch.need)[0]
        bad = {"line": error.line, "column": error.column} if isinstance(error, CellError) else None
        if bad and start < 0 and bad["line"] in table.lines[ROWS:]:
            start = table.lines.index(bad["line"]) - 3
        return _rows(table, None, max(start, 0)) | {"error": str(error), "bad": bad}
    capacity = None
    if options.capacity is None and (
        loaded.table.stated or Role.CAPACITY in map(role_of, loaded.table.header)
    ):
        with suppress(InputError):
            loaded = load(name, options, batch.need)[0]
            capacity = loaded.weights.notation.show(loaded.instance.capacity)
    roles = {column: str(role) for role, column in loaded.chosen.items()}
    with suppress(InputError):
        if options.job == "schedule" and (column := predecessors_in(loaded.table, None)) is not None:
            roles[column] = "needs"
    notes = [
        note for note in dict.fromkeys(loaded.notes) if not note.startswith(("columns used", "left out"))
    ]
    return _rows(loaded.table, loaded, max(start, 0)) | {
        "roles": roles,
        "capacity": capacity,
        "notes": notes[:20],
    }


def _rows(table: Table, loaded: Loaded | None, start: int) -> dict[str, Any]:
    def row(line: int, item: int) -> dict[str, Any]:
        cells, reason = table.omitted[line] if item < 0 else (table.rows[item], None)
        numbers = {} if loaded is None or item < 0 else _numbers(loaded, item)
        return {
            "line": line,
            "cells": [cell[:_LONGEST_CELL] for cell in cells[:_MOST_COLUMNS]],
            "numbers": numbers,
            "reason": reason,
        }

    places = merge(
        ((line, -1) for line in sorted(table.omitted)),
        ((line, item) for item, line in enumerate(table.lines)),
    )
    rows, count = (
        [row(*place) for place in islice(places, start, start + ROWS)],
        len(table.rows) + len(table.omitted),
    )
    return {
        "header": list(table.header[:_MOST_COLUMNS]),
        "rows": rows,
        "start": start,
        "step": ROWS,
        "count": count,
        "omitted": len(table.omitted),
    }


def _numbers(loaded: Loaded, item: int) -> dict[int, str]:
    measures = {Role.VALUE: loaded.values, Role.WEIGHT: loaded.weights}
    return {
        loaded.chosen[role]: measure.notation.show(measure.numbers[item])
        for role, measure in measures.items()
        if role in loaded.chosen
    }
