"""The stated limits on a file. Each is checked before the work or memory that it bounds is spent."""

from tupik.model.errors import refusal

MAX_BYTES = 256 * 2**20
MAX_ITEMS = 10_000_000  # counted before parsing: as lines, as values of JSON, or as the cells of a sheet
MAX_COLUMNS = 16_384
MAX_CELLS = 50_000_000
MAX_DIGITS = 1000
MAX_EXPONENT = 1000
MAX_JSON_DEPTH = 64

SMALL_WORKBOOK_CELLS = 200_000  # a larger one is opened in a process of its own

# Separators, headers and kinds of column are judged by this many rows from the top.
SAMPLE_ROWS = 100


def check(found: int, limit: int, what: str, place: str) -> None:
    """Refuse the file, which messages call `place`, if it has more than `limit` of `what`."""
    if found > limit:
        raise refusal(place, f"over the limit of {limit:,} {what}")
