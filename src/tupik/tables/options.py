"""What the caller says about a file."""

from collections.abc import Collection
from dataclasses import dataclass

from tupik.model.instance import Number

FORMATS = (
    *("csv", "tsv", "xlsx", "xls", "ods", "html", "json", "jsonl"),
    *("pisinger", "jooken", "kplib", "coursera", "unicauca", "pabulib", "orlib", "kpcg"),
    *("bpp", "csp", "bpplib", "psplib", "patterson", "msproject", "gan"),
)

_LONGEST_NUMBER = 8  # more digits than this are a column's name


@dataclass(frozen=True)
class ReadOptions:
    """The options of `tupik.read` and of every command that takes a file. None means "detect it"."""

    capacity: Number | str | None = None
    value: str | None = None
    weight: str | None = None
    quantity: str | None = None
    name: str | None = None
    format: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    separator: str | None = None
    header: str | None = None
    sign: str | None = None
    percent: str | None = None
    round: int | None = None
    skip_blank: bool = False
    skip_rows: Collection[int] | None = None
    keep_rows: Collection[int] | None = None
    ignored: Collection[str] = ()
    """Columns that have no bearing, and so get no role."""
    can_filter: bool = False
    """Whether the caller takes conditions on rows, so that a message may advise one."""
    target: str | None = None
    """A total that the command will look for, as it was typed."""
    mentioned: str = ""
    """The text of the job's other settings. A column that it names is not reported as unused."""

    @property
    def columns(self) -> list[str]:
        """The columns that the caller asked for."""
        asked = (self.value, self.weight, self.quantity, self.name)
        return [column for column in asked if column is not None and column != "none"]

    @property
    def last_numbered(self) -> int:
        """The highest column that the caller asked for by number, or 0."""
        numbers = [column for column in self.columns if column.isdecimal() and len(column) <= _LONGEST_NUMBER]
        return max(map(int, numbers), default=0)
