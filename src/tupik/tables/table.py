"""What every format is first read into: named columns of text, with the place of each cell."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from operator import itemgetter

from tupik.model.errors import InputError
from tupik.tables import limits
from tupik.tables.names import Role
from tupik.tables.spellings import BadCellError, is_number

Row = Sequence[str]


@dataclass
class Table:
    """Rows of equal length, an item each. A column without a name has "" in `header`."""

    source: str  # how messages name the file, with the sheet or instance if there is one
    header: Row
    rows: list[Row]
    lines: Sequence[int]  # where each row is, counted in `unit`s
    unit: str = "line"
    name: str | None = None
    capacity: str | None = None  # as stated outside the rows
    roles: dict[Role, int] = field(default_factory=dict)  # the columns that the format itself fixes
    mark: str | None = None  # the decimal mark that the format itself fixes
    separator: str | None = None
    preamble: list[tuple[int, Row]] = field(default_factory=list)  # the lines above the header
    notes: list[str] = field(default_factory=list)

    def column(self, column: int) -> list[str]:
        """The cells of one column."""
        return list(map(itemgetter(column), self.rows))

    def sample(self, column: int) -> list[str]:
        """The filled cells near the top of one column."""
        return [row[column] for row in self.rows[: limits.SAMPLE_ROWS] if row[column].strip()]

    def has_numbers(self, column: int) -> bool:
        """Whether any cell near the top of a column is a number."""
        return any(map(is_number, self.sample(column)))

    def title(self, column: int) -> str:
        """How messages name a column."""
        name = self.header[column]
        return f"column {column + 1} ({quoted(name)})" if name else f"column {column + 1}"

    def place(self, row: int, column: int) -> str:
        """How messages name a cell."""
        return f"{self.source}, {self.unit} {self.lines[row]}, {self.title(column)}"

    def refusal(self, column: int, bad: BadCellError) -> InputError:
        """The error for a bad cell of this column."""
        cell = self.rows[bad.row][column].strip()
        cause = f"{quoted(cell)} {bad.cause}" if cell else "the cell is empty, but needs a number"
        return InputError(f"{self.place(bad.row, column)}: {cause}")


def quoted(text: str) -> str:
    """The user's text for a message: short, and with control characters spelled out."""
    return repr(text if len(text) <= 40 else f"{text[:37]}...")


def listed(names: Sequence[str]) -> str:
    """Names for a message, with a long list cut short."""
    return ", ".join(names[:30]) + (f" and {len(names) - 30} more" if len(names) > 30 else "")


def check_count(promised: str, found: int, place: str, what: str = "items", advice: str = "") -> None:
    """Refuse a file that holds more or fewer than it says."""
    if (promised.strip().lstrip("0") or "0") != str(found):
        raise InputError(f"{place}: promises {promised:.20} {what}, but the file has {found}{advice}")
