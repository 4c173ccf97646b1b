"""Reading instances from a file."""

import os
from collections.abc import Collection

from tupik.formats.load import load
from tupik.formats.source import read_file
from tupik.model.instance import Instance, Number
from tupik.tables.options import ReadOptions
from tupik.tables.roles import KNAPSACK


def read(
    path: str | os.PathLike[str],
    *,
    capacity: Number | str | None = None,
    value: str | int | None = None,
    weight: str | int | None = None,
    quantity: str | int | None = None,
    name: str | int | None = None,
    format: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    header: str | int | None = None,
    percent: str | None = None,
    round: int | None = None,
    skip_blank: bool = False,
    skip_rows: Collection[int] = (),
    keep_rows: Collection[int] = (),
) -> list[Instance]:
    """Every knapsack instance in a file: a table as text or in a workbook, JSON or a benchmark format.

    `value`, `weight`, `quantity` and `name` choose columns, and `sheet` a sheet, by name or by number
    from 1. `capacity` overrides the file's own. `format`, `encoding`, `decimal` ("." or ","),
    `separator` and `header` override what is detected. The other options are those of the command line,
    with rows numbered as in the file. A file that is bad or ambiguous raises `InputError`. It may be
    gzipped, and the path "-" is standard input.
    """
    options = ReadOptions(
        capacity=capacity,
        value=_as_text(value),
        weight=_as_text(weight),
        quantity=_as_text(quantity),
        name=_as_text(name),
        format=format,
        sheet=_as_text(sheet),
        encoding=encoding,
        decimal=decimal,
        separator=separator,
        header=_as_text(header),
        percent=percent,
        round=round,
        skip_blank=skip_blank,
        skip_rows=skip_rows,
        keep_rows=keep_rows,
    )
    return [loaded.instance for loaded in load(read_file(path), options, KNAPSACK)]


def _as_text(choice: str | int | None) -> str | None:
    """A name or a number, as it would be typed."""
    return None if choice is None else str(choice)
