"""Options that commands share. A parameter typed as one of the classes stands for all of its fields."""

import math
import re
from dataclasses import dataclass
from typing import Annotated, Any

from typer import Argument, BadParameter, Option

_SIZE = re.compile(r"(\d{1,30}(?:\.\d{1,30})?(?:e\d{1,2})?) ?(?:([kmgt])(i?))?b?", re.IGNORECASE)


def size(text: str) -> int:
    """Bytes, from a number with or without a unit.

    >>> size("4096"), size("500MB"), size("1.5 GiB")
    (4096, 500000000, 1610612736)
    """
    if found := _SIZE.fullmatch(text.strip()):
        number, prefix, binary = found.groups()
        power = "kmgt".index(prefix.lower()) + 1 if prefix else 0
        if count := round(float(number) * (1024 if binary else 1000) ** power):
            return int(count)
    raise BadParameter(f"{text!r} is not a size above zero, such as 500MB, 2GiB or a number of bytes")


def seconds(text: str) -> float:
    """A length of time, zero or more."""
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not number >= 0:
        raise BadParameter(f"{text!r} is not a number of seconds, zero or more")
    return number


def text_option(flag: str, metavar: str, meaning: str) -> Any:
    return Option(flag, metavar=metavar, help=meaning)


File = Annotated[str, Argument(metavar="FILE", help="A table or benchmark file; - is standard input.")]
Files = Annotated[list[str], Argument(metavar="FILE", help="Tables or benchmark files; - is standard input.")]
Capacity = Annotated[
    str | None, text_option("--capacity", "C", "The capacity or budget; overrides the file's.")
]
Method = Annotated[str, text_option("--method", "M", "How to search; an unknown name lists the methods.")]
Epsilon = Annotated[
    float | None, text_option("--epsilon", "E", "Stop once within this share of the optimum.")
]
Json = Annotated[bool, Option("--json", help="Print one JSON object a line, with exact numbers.")]
Jobs = Annotated[int | None, Option("--jobs", metavar="N", min=1, help="Work in N processes.")]
Scheduler = Annotated[str | None, text_option("--scheduler", "ADDRESS", "Work on this Dask cluster.")]


@dataclass(frozen=True)
class Reading:
    """How to read a file."""

    value: Annotated[
        str | None, text_option("--value", "COLUMN", "The values' column, by name or number.")
    ] = None
    weight: Annotated[str | None, text_option("--weight", "COLUMN", "The column of weights or costs.")] = None
    quantity: Annotated[str | None, text_option("--quantity", "COLUMN", "The column of copies in stock.")] = (
        None
    )
    name: Annotated[
        str | None, text_option("--name", "COLUMN", "The columns that name the items, with commas.")
    ] = None
    format: Annotated[str | None, text_option("--format", "F", "The file's format; detected by default.")] = (
        None
    )
    sheet: Annotated[str | None, text_option("--sheet", "SHEET", "The workbook's sheet.")] = None
    encoding: Annotated[
        str | None, text_option("--encoding", "E", "The text's encoding, such as cp1251.")
    ] = None
    decimal: Annotated[str | None, text_option("--decimal", "MARK", "The decimal mark: '.' or ','.")] = None
    separator: Annotated[
        str | None, text_option("--separator", "S", "comma, semicolon, tab, bar or space.")
    ] = None
    header: Annotated[str | None, text_option("--header", "ROW", "The header's row number, or none.")] = None
    sign: Annotated[
        str | None, text_option("--sign", "COLUMN", "The column that says debit or credit, or none.")
    ] = None
    percent: Annotated[
        str | None, text_option("--percent", "HOW", "Values are percentages: of-cost or as-is.")
    ] = None
    round: Annotated[
        int | None,
        Option("--round", metavar="PLACES", min=0, max=100, help="Round the numbers as they are read."),
    ] = None
    skip_blank: Annotated[bool, Option("--skip-blank", help="Leave out rows that lack a number.")] = False
    skip_rows: Annotated[
        list[int] | None, text_option("--skip-row", "ROW", "Leave out this row; may be repeated.")
    ] = None
    keep_rows: Annotated[
        list[int] | None, text_option("--keep-row", "ROW", "This row is an item, and no total.")
    ] = None


@dataclass(frozen=True)
class Delivery:
    """Where to work, and how to hand over the answers."""

    output: Annotated[
        str | None, text_option("--output", "ROWS.csv", "Write the answer's rows, as CSV, XLSX or JSON.")
    ] = None
    plot: Annotated[str | None, text_option("--plot", "OUT.png", "Draw the answer, as PNG, SVG or PDF.")] = (
        None
    )
    as_json: Json = False
    jobs: Jobs = None
    scheduler: Scheduler = None


@dataclass(frozen=True)
class Limits:
    """What one instance may use. `**vars(limits)` passes them to the library."""

    time_limit: Annotated[
        float | None,
        Option("--time-limit", metavar="SECONDS", parser=seconds, help="The time for each instance."),
    ] = None
    memory_limit: Annotated[
        int | None,
        Option("--memory-limit", metavar="SIZE", parser=size, help="Bytes, or a size such as 500MB or 2GiB."),
    ] = None
    threads: Annotated[
        int | None, Option("--threads", metavar="N", min=1, help="Threads for each instance.")
    ] = None
