"""What a project's file states beside its rows."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction

Days = tuple[date, date]
"""The first day of a stretch, and its last."""


@dataclass(frozen=True)
class PlanFacts:
    """A setting overrides each of these. None is where the file does not say."""

    start: date | None = None
    hours_per_day: Fraction | None = None
    days_per_week: Fraction | None = None
    workdays: frozenset[int] | None = None
    """Monday is 0."""
    holidays: tuple[Days, ...] = ()
    capacities: Mapping[str, Fraction] = field(default_factory=dict)
    """Of the people and machines that cells name."""
    days_off: tuple[tuple[str, Days], ...] = ()
    unmodelled: tuple[str, ...] = ()
    """What else the file has that may bear on a schedule, each as it would follow "the file's"."""

    # What the reader has made of the rows
    parents: Mapping[int, int] = field(default_factory=dict)
    """The line of each row's summary, by its own line."""
    outline_column: int | None = None
    """The column that says so, unless a workbook's layout does."""
    is_outline_in_doubt: bool = False
