"""What every format is first read into: named columns of text, with the place of each cell."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress, groupby
from operator import itemgetter

from tupik.model.errors import InputError
from tupik.model.notes import Note, NoteKind, Phrase, Text, give, setting
from tupik.model.rules import Rule
from tupik.tables import limits
from tupik.tables.kinds import are_figures, is_meant_for_a_number
from tupik.tables.names import Role, meaning_of
from tupik.tables.plans import PlanFacts
from tupik.tables.spellings import BadCellError, NotANumberError

Row = Sequence[str]

_LONGEST_QUOTE = 40
_MOST_LINES_LISTED = 8


@dataclass
class Table:
    """Rows of equal length, an item each.

    A *row* is a position in `rows`, and a *column* one in `header`, both from 0. A *line* is the number that
    the file itself gives to a row, which stays the same when other rows are left out.
    """

    source: str
    """How messages name the file, with the sheet or instance if there is one."""
    header: Row
    """A column without a name has "" here."""
    rows: list[Row]
    lines: Sequence[int]
    """The line of each row."""
    unit: str = "line"
    """What messages call a line: a workbook has rows, and JSON has items."""
    name: str | None = None
    """The instance's name, if the file gives one."""

    sheets: Sequence[str] = ()
    """All that its workbook has."""
    sheet: str | None = None
    """Its own among them."""

    # What the file states beside its rows
    stated: list[tuple[str, str]] = field(default_factory=list)
    """Capacities outside the rows, each as its label and its cell."""
    roles: dict[Role, int] = field(default_factory=dict)
    """The columns that the format itself fixes."""
    rules: list[tuple[str, Rule]] = field(default_factory=list)
    """The rules, with their names."""
    resources: dict[str, str] = field(default_factory=dict)
    """The names of columns of demands, with the file's capacities."""
    plan: PlanFacts = field(default_factory=PlanFacts)

    # How it is written
    mark: str | None = None
    """The decimal mark that the format itself fixes."""
    separator: str | None = None
    advice: Text = ""
    """Another way to read the layout, which ends a message on an ambiguous number."""
    has_types: bool = False
    """Whether the file tells numbers from text."""
    holds_sizes: bool = False
    """Whether the layout is that of `du` or `ls`."""
    by_hand: bool = True
    """Whether people made it, so that it may have totals."""
    preamble: list[tuple[int, Row]] = field(default_factory=list)
    """The lines above the header, with their cells."""
    breaks: set[int] = field(default_factory=set)
    """The lines that follow an empty one, or a drawn rule."""
    sums: set[tuple[int, int]] = field(default_factory=set)
    """The line and column of each formula such as SUM."""
    hidden: set[int] = field(default_factory=set)
    """The lines that a workbook hides or filters out."""
    levels: dict[int, int] = field(default_factory=dict)
    """How deep a workbook groups or indents each line, where it does."""
    has_summaries_above: bool = False
    """Whether the workbook says that a group's summary stands over it."""
    indents: dict[tuple[int, str], int] = field(default_factory=dict)
    """For task sheets: the spaces that a text file has before a cell, by its line and its text."""

    # What the reader has made of it
    omitted: dict[int, tuple[Row, Text]] = field(default_factory=dict)
    """The rows that were left out, by line, with the reason."""
    notes: list[Note] = field(default_factory=list)
    accounted: set[int] = field(default_factory=set)
    """The columns that have no role, and yet no further bearing: units, totals, and what settings name."""
    heeds_headings: bool = True
    """Whether rows that head the items may bear on an answer. They do not once a setting has seen to them."""
    settled: Collection[Role] = ()
    """The roles that the caller or the format has filled."""
    sifted: Collection[int] = ()
    """The lines that a condition, or their own state, rules out."""
    benched: set[int] = field(default_factory=set)
    """The lines of items that were left out unasked, for their state. They keep their places in JSON."""
    rivals: dict[int, Role] = field(default_factory=dict)
    """The columns that could as well have played a role, each with that role."""

    @property
    def columns(self) -> range:
        """The position of every column."""
        return range(len(self.header))

    def column(self, column: int) -> list[str]:
        """The cells of one column."""
        return list(map(itemgetter(column), self.rows))

    def sample(self, column: int) -> list[str]:
        """The filled cells near the top of one column."""
        return [row[column] for row in self.rows[: limits.SAMPLE_ROWS] if row[column].strip()]

    def has_figures(self, column: int) -> bool:
        """Whether a column looks like one of numbers."""
        cells = self.sample(column)
        if are_figures(cells):
            return True
        # `x2` is a number only under a name for counts.
        is_named_a_count = column < len(self.header) and meaning_of(self.header[column]).role is Role.QUANTITY
        return is_named_a_count and are_figures([cell.lstrip("xX ") for cell in cells])

    def leave_out(self, reasons: Mapping[int, Text]) -> list[bool] | None:
        """Remove these rows, each for its reason. Returns which rows stay, unless all do."""
        if not reasons:
            return None
        stays = [True] * len(self.rows)
        for row, reason in reasons.items():
            self.omitted[self.lines[row]] = (self.rows[row], reason)
            stays[row] = False
        self.rows = list(compress(self.rows, stays))
        self.lines = list(compress(self.lines, stays))
        return stays

    def leave_out_as_asked(self, lines: Collection[int]) -> None:
        self.leave_out({row: "as asked" for row, line in enumerate(self.lines) if line in lines})

    def remark(self, text: Text, *, line: int | None = None, column: int | None = None) -> None:
        """Tell the user something of how the table, or one line or column of it, was read."""
        self.notes.append(Note(Phrase.of(text), line=line, column=column))

    def omission_notes(self) -> list[Note]:
        """A note for each reason that rows were left out."""
        lines_by_reason: dict[Text, list[int]] = defaultdict(list)
        # Many rows share one reason, which is slow to hash. So that is done once for each run of them.
        lines = sorted(self.omitted)
        for _, run in groupby(lines, key=lambda line: id(self.omitted[line][1])):
            alike = list(run)
            lines_by_reason[self.omitted[alike[0]][1]] += alike
        notes = []
        for reason, lines in lines_by_reason.items():
            text = f"left out {self.numbered(lines)}: " + Phrase.of(reason)
            notes.append(Note(text, NoteKind.OMISSION, line=only_line(lines)))
        return notes

    def numbered(self, lines: Collection[int]) -> str:
        """How messages name some rows."""
        word = f"{self.unit}s" if len(lines) > 1 else self.unit
        return f"{word} {listed(list(map(str, lines)), _MOST_LINES_LISTED)}"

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
        note = Note(Phrase.of(cause), NoteKind.ERROR, self.source, spot=spot, line=line, column=column)
        return InputError(note)

    def file_error(self, cause: Text, *, line: int | None = None, column: int | None = None) -> InputError:
        """An error of the whole table. If the cause itself speaks of a line or a column, pass that too."""
        return InputError(Note(Phrase.of(cause), NoteKind.ERROR, self.source, line=line, column=column))

    def refusal(self, column: int, bad: BadCellError) -> InputError:
        """The error for a cell of this column that is no usable number."""
        cell = self.rows[bad.row][column].strip()
        if not cell:
            advice = setting("skip-blank") + " leaves out such rows"
            return NoNumberError.at(self, bad.row, column, "the cell is empty, but needs a number; " + advice)
        cause = f"{quoted(cell)} " + bad.cause
        if isinstance(bad, NotANumberError):
            return NoNumberError.at(self, bad.row, column, cause + "; " + self._remedy(cell, bad.row))
        return self.error(bad.row, column, cause)

    def _remedy(self, cell: str, row: int) -> Text:
        """What to do about a cell that is no number. A row with something like one is surely an item."""
        if is_meant_for_a_number(cell):
            return "write it as one number with one unit at most, as in 1250, 2.4 m or 7 days"
        return "correct it, or " + give("skip-row", self.lines[row]) + " to solve without this row"


class NoNumberError(InputError):
    """A cell needs a number. `table` has the rows that do, so that a front can find every such cell."""

    table: Table | None = None

    @classmethod
    def at(cls, table: Table, row: int, column: int, cause: Text) -> "NoNumberError":
        error = cls(table.error(row, column, cause).note)
        error.table = table
        return error

    def __reduce__(self) -> tuple[type[InputError], tuple[Note]]:
        return NoNumberError, (self.note,)  # another process has no use for the table


def filled(row: Iterable[str]) -> list[int]:
    """The columns in which a row has something."""
    return [column for column, cell in enumerate(row) if cell.strip()]


def only_line(lines: Sequence[int]) -> int | None:
    """The `line` of a note about these lines, which it has only if they are one."""
    return lines[0] if len(lines) == 1 else None


def quoted(text: str) -> str:
    """The user's text for a message: short, and with control characters spelled out."""
    if len(text) > _LONGEST_QUOTE:
        text = f"{text[: _LONGEST_QUOTE - 3]}..."
    return repr(str(text))


def listed(names: Sequence[str], most: int = 30) -> str:
    """Names for a message, with a long list cut short."""
    text = ", ".join(names[:most])
    return f"{text} and {len(names) - most:,} more" if len(names) > most else text
