"""What every format is first read into: named columns of text, with the place of each cell."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress
from operator import itemgetter

from tupik.model.errors import InputError
from tupik.model.notes import Note, NoteKind, Phrase, Text, remark
from tupik.model.rules import Rule
from tupik.tables import limits
from tupik.tables.kinds import are_figures
from tupik.tables.names import Role
from tupik.tables.spellings import BadCellError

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
    stated: list[tuple[str, str]] = field(default_factory=list)  # capacities outside the rows, with labels
    roles: dict[Role, int] = field(default_factory=dict)  # the columns that the format itself fixes
    rules: list[tuple[str, Rule]] = field(default_factory=list)  # that the file states, with their names
    resources: dict[str, str] = field(default_factory=dict)  # columns of demands, with the file's capacities
    mark: str | None = None  # the decimal mark that the format itself fixes
    separator: str | None = None
    advice: str = ""  # another way to read the layout, for a message on an ambiguous number
    has_types: bool = False  # the file tells numbers from text
    holds_sizes: bool = False  # the layout is that of `du` or `ls`
    by_hand: bool = True  # people made it, so it may have totals
    preamble: list[tuple[int, Row]] = field(default_factory=list)  # the lines above the header
    breaks: set[int] = field(default_factory=set)  # the lines that follow an empty one, or a rule
    sums: set[tuple[int, int]] = field(default_factory=set)  # lines and columns of formulas such as SUM
    hidden: set[int] = field(default_factory=set)
    omitted: dict[int, tuple[Row, Text]] = field(default_factory=dict)  # by line, with the reason
    notes: list[Note] = field(default_factory=list)

    def column(self, column: int) -> list[str]:
        """The cells of one column."""
        return list(map(itemgetter(column), self.rows))

    def sample(self, column: int) -> list[str]:
        """The filled cells near the top of one column."""
        return [row[column] for row in self.rows[: limits.SAMPLE_ROWS] if row[column].strip()]

    def has_figures(self, column: int) -> bool:
        """Whether a column looks like one of numbers."""
        return are_figures(self.sample(column))

    def leave_out(self, reasons: Mapping[int, Text]) -> list[bool] | None:
        """Remove these rows, each for its reason. Returns which rows stay, unless all do."""
        if not reasons:
            return None
        stays = [True] * len(self.rows)
        for row, reason in reasons.items():
            self.omitted[self.lines[row]], stays[row] = (self.rows[row], reason), False
        self.rows, self.lines = list(compress(self.rows, stays)), list(compress(self.lines, stays))
        return stays

    def remark(self, text: Text) -> None:
        """Tell the user something of how the table was read."""
        self.notes.append(remark(text))

    def omission_notes(self) -> list[Note]:
        """A note for each reason that rows were left out."""
        by_reason = defaultdict(list)
        for line, (_, reason) in sorted(self.omitted.items()):
            by_reason[reason].append(line)
        return [
            Note(f"left out {self.numbered(lines)}: " + Phrase.of(reason), NoteKind.OMISSION)
            for reason, lines in by_reason.items()
        ]

    def numbered(self, lines: Collection[int]) -> str:
        """How messages name some rows."""
        return f"{self.unit}{'s' * (len(lines) > 1)} {listed(list(map(str, lines)), 8)}"

    def title(self, column: int) -> str:
        """How messages name a column."""
        name = self.header[column] if column < len(self.header) else ""
        return f"column {column + 1} ({quoted(name)})" if name else f"column {column + 1}"

    def spot(self, row: int, column: int) -> str:
        """How notes name a cell."""
        return f"{self.unit} {self.lines[row]}, {self.title(column)}"

    def place(self, row: int, column: int) -> str:
        """How errors name a cell."""
        return f"{self.source}, {self.spot(row, column)}"

    def error(self, row: int, column: int, cause: Text) -> InputError:
        """An error at a cell."""
        return self.error_at(self.lines[row], column, cause)

    def error_at(self, line: int, column: int, cause: Text) -> InputError:
        """An error at a cell of any line, in the body or not."""
        spot = f"{self.unit} {line}, {self.title(column)}"
        return InputError(Note(Phrase.of(cause), NoteKind.ERROR, self.source, spot, line, column))

    def refusal(self, column: int, bad: BadCellError) -> InputError:
        """The error for a cell of this column that is no usable number."""
        if not (cell := self.rows[bad.row][column].strip()):
            return self.error(
                bad.row, column, "the cell is empty, but needs a number; --skip-blank leaves out such rows"
            )
        advice = f"; correct it, or give --skip-row {self.lines[bad.row]}" * bad.cause.endswith(
            "not a number"
        )
        return self.error(bad.row, column, f"{quoted(cell)} {bad.cause}{advice}")


def filled(row: Iterable[str]) -> list[int]:
    """The columns in which a row has something."""
    return [column for column, cell in enumerate(row) if cell.strip()]


def quoted(text: str) -> str:
    """The user's text for a message: short, and with control characters spelled out."""
    return repr(str(text) if len(text) <= 40 else f"{text[:37]}...")


def listed(names: Sequence[str], most: int = 30) -> str:
    """Names for a message, with a long list cut short."""
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def check_count(promised: str, found: int, place: str, what: str = "items", advice: str = "") -> None:
    """Refuse a file that holds more or fewer than it says."""
    if (promised.strip().lstrip("0") or "0") != str(found):
        raise InputError(f"{place}: promises {promised:.20} {what}, but the file has {found}{advice}")
