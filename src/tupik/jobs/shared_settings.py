"""The settings that every job has: how to read the sheet, what a search may use, and where answers go."""

from typing import Any

from tupik.jobs.settings import BYTES, COLUMN, SECONDS, SHARE, TEXT, Setting, Settings, switch, whole

VALUE = Setting[str | None](
    "value", COLUMN, "COLUMN", "The values' column, by name or number.", label="Value"
)
WEIGHT = Setting[str | None]("weight", COLUMN, "COLUMN", "The column of weights or costs.", label="Weight")
QUANTITY = Setting[str | None](
    "quantity", COLUMN, "COLUMN", "The column of copies in stock, or none.", label="Copies", choices=("none",)
)
NAME = Setting[str | None](
    "name",
    COLUMN,
    "COLUMN",
    "The columns that name the items, with commas; or none.",
    label="Name",
    choices=("none",),
)
FORMAT = Setting[str | None](
    "format", TEXT, "F", "The file's format; detected by default.", label="Format of the file"
)
SHEET = Setting[str | None]("sheet", TEXT, "SHEET", "The workbook's sheet.", label="Sheet of the workbook")
ENCODING = Setting[str | None](
    "encoding", TEXT, "E", "The text's encoding, such as cp1251.", label="Encoding"
)
DECIMAL = Setting[str | None](
    "decimal", TEXT, "MARK", "The decimal mark: '.' or ','.", label="Decimal mark", choices=("point", "comma")
)
SEPARATOR = Setting[str | None](
    "separator",
    TEXT,
    "S",
    "comma, semicolon, tab, bar or space.",
    label="Between columns",
    choices=("comma", "semicolon", "tab", "bar", "space"),
)
HEADER = Setting[str | None](
    "header", TEXT, "ROW", "The header's row number, or none.", label="Row of the headings"
)
SIGN = Setting[str | None](
    "sign",
    COLUMN,
    "COLUMN",
    "The column that says debit or credit, or none.",
    label="Debit or credit",
    choices=("none",),
)
PERCENT = Setting[str | None](
    "percent",
    TEXT,
    "HOW",
    "Values are percentages: of-cost or as-is.",
    label="Percentages are",
    choices=("of-cost", "as-is"),
)
ROUND = Setting[int | None](
    "round", whole(0, 100), "PLACES", "Round the numbers as they are read.", label="Round to so many places"
)
SKIP_BLANK = switch("skip-blank", "Leave out rows that lack a number.", "Leave out rows that lack a number")
SKIP_ROW = Setting[list[int]](
    "skip-row", whole(), "ROW", "Leave out this row; may be repeated.", repeats=True, label="Row to leave out"
)
KEEP_ROW = Setting[list[int]](
    "keep-row", whole(), "ROW", "This row is an item, and no total.", repeats=True, label="Row to keep"
)
READING: tuple[Setting[Any], ...] = (
    *(VALUE, WEIGHT, QUANTITY, NAME, FORMAT, SHEET, ENCODING, DECIMAL, SEPARATOR, HEADER, SIGN),
    *(PERCENT, ROUND, SKIP_BLANK, SKIP_ROW, KEEP_ROW),
)

WHERE = Setting[list[str]](
    "where",
    TEXT,
    "CONDITION",
    "Keep only such rows: 'status is open or late', 'due < 2027-03-01'; may be repeated.",
    repeats=True,
    label="Only rows where",
)
BY = Setting[str | None](
    "by",
    TEXT,
    "COLUMN",
    "Solve each group of rows by itself; several with commas, or none.",
    label="Group by",
)
IGNORE = Setting[list[str]](
    "ignore",
    TEXT,
    "COLUMN",
    "This column has no bearing: do not use it, and raise no caveat; may be repeated.",
    repeats=True,
    label="Columns to ignore",
)
SIFTING: tuple[Setting[Any], ...] = WHERE, BY, IGNORE

TIME_LIMIT = Setting[float | None](
    "time-limit", SECONDS, "SECONDS", "The time for each instance.", label="Time limit, in seconds"
)
MEMORY_LIMIT = Setting[int | None]("memory-limit", BYTES, "SIZE", "Bytes, or a size such as 500MB or 2GiB.")
THREADS = Setting[int | None]("threads", whole(1), "N", "Threads for each instance.")
LIMITS: tuple[Setting[Any], ...] = TIME_LIMIT, MEMORY_LIMIT, THREADS

OUTPUT = Setting[str | None]("output", TEXT, "ROWS.csv", "Write the answer's rows, as CSV, XLSX or JSON.")
PLOT = Setting[str | None]("plot", TEXT, "OUT.png", "Draw the answer, as PNG, SVG or PDF.")
JSON = switch("json", "Print one JSON object a line, with exact numbers.")
PROCESSES = Setting[int | None]("jobs", whole(1), "N", "Work in N processes.")
SCHEDULER = Setting[str | None]("scheduler", TEXT, "ADDRESS", "Work on this Dask cluster.")
DELIVERY: tuple[Setting[Any], ...] = OUTPUT, PLOT, JSON, PROCESSES, SCHEDULER

# These two are listed by the jobs that have them.
EPSILON = Setting[float | None](
    "epsilon",
    SHARE,
    "E",
    "Stop once within this share of the optimum.",
    label="Stop within this share of the best",
)
METHOD = Setting[str](
    "method", TEXT, "M", "How to search; an unknown name lists the methods.", default="auto", label="Method"
)


def limits_of(settings: Settings) -> dict[str, Any]:
    """What one instance may use, as the library's keywords."""
    return {
        "time_limit": settings[TIME_LIMIT],
        "memory_limit": settings[MEMORY_LIMIT],
        "threads": settings[THREADS],
    }
