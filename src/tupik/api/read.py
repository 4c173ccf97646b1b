"""Reading instances from a file."""

import os

from tupik.formats.load import load
from tupik.model.instance import Instance, Number
from tupik.tables.options import Need, ReadOptions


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
) -> list[Instance]:
    """Every knapsack instance in a file: CSV, TSV, XLSX, JSON or a benchmark format, gzipped or not.

    `value`, `weight`, `quantity` and `name` choose columns, and `sheet` a sheet, by name or by number
    from 1. `capacity` overrides the file's own. `format`, `encoding` and `decimal` ("." or ",") override
    what is detected. A file that is bad or ambiguous raises `InputError`. The path "-" is standard input.
    """
    value, weight, quantity, name, sheet = (
        None if choice is None else str(choice) for choice in (value, weight, quantity, name, sheet)
    )
    options = ReadOptions(capacity, value, weight, quantity, name, format, sheet, encoding, decimal)
    return [loaded.instance for loaded in load(path, options, Need.KNAPSACK)]
