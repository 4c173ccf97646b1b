"""What a job says of itself: its roles, its settings, and how each front presents it.

The command's help is made from descriptions, so they import nothing that reads or solves.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from tupik.jobs.settings import Setting, Settings
from tupik.jobs.shared_settings import DELIVERY, EPSILON, LIMITS, METHOD, READING, SIFTING
from tupik.tables.roles import Roles

if TYPE_CHECKING:
    from tupik.formats.source import Opener
    from tupik.jobs.job import Job


class Field(NamedTuple):
    """A setting as a control of the page, which may ask more of its user than the command does."""

    setting: Setting[Any]
    start: str | bool = ""
    hint: str = ""
    is_required: bool = False
    choices: tuple[tuple[str, str], ...] = ()
    """Each with its words, where the setting's own will not do. The empty one is the default."""
    is_a_date: bool = False


EPSILON_FIELD = Field(EPSILON, hint="such as 0.01")
METHOD_FIELD = Field(METHOD, hint="auto")


class SideSheet(NamedTuple):
    """A further table, which a setting names on the command line, and which the page shows as a grid."""

    setting: Setting[Any]
    about: str
    header: str
    """Of an empty one, with commas."""
    prefix: str
    """What makes its own settings of those for reading."""
    columns: Mapping[str, str] = {}
    """As a card's."""


class Blank(NamedTuple):
    """One input of a rule's form. A rule is the entries of its blanks, each after its `before`."""

    label: str
    choices: tuple[tuple[str, str], ...] = ()
    """Entries to pick from, each with its words."""
    columns: str | None = None
    """If it offers the sheet's columns: the words before each one's name."""
    is_open: bool = False
    """Whether those are only suggestions, and anything may be typed."""
    before: str = ""
    quote: str = ""
    """What encloses the entry, unless the entry holds that mark itself."""
    is_optional: bool = False
    if_empty: str = ""
    only_if: tuple[str, tuple[str, ...]] | None = None
    """The label of another blank, and the entries of it with which this one is shown."""


class RuleForm(NamedTuple):
    """A sentence of words and blanks, from which the page writes one text of a setting that repeats."""

    setting: Setting[Any]
    noun: str
    """What the page offers to add."""
    parts: tuple[str | Blank, ...]
    hint: str = ""


@dataclass(frozen=True, kw_only=True)
class Example:
    """What "Try an example" fills in."""

    table: str
    fields: Mapping[str, str | bool] = field(default_factory=dict)
    rules: tuple[tuple[str, ...], ...] = ()
    """Each is a form's setting by name, and then an entry for each blank."""


@dataclass(frozen=True, kw_only=True)
class Card:
    """The job on the page."""

    title: str
    about: str
    sheet: str
    """What its sheet must have."""
    columns: Mapping[str, str]
    """For each setting that names a column, its words in a column's menu."""
    fields: tuple[Field, ...] = ()
    more_fields: tuple[Field, ...] = ()
    """Those that few need."""
    rules: tuple[RuleForm, ...] = ()
    marks: Mapping[str, str] = field(default_factory=dict)
    """The settings that name a row, each with the heading over its ticks."""
    side_sheet: SideSheet | None = None
    header: str
    """Of an empty sheet, with commas."""
    placing: str = "{}"
    """Where an answer has put a row, for comparing two; see `Problem.placings`."""
    example: Example


@dataclass(frozen=True, kw_only=True)
class Description:
    """A job, as far as it can be known without a sheet."""

    command: str
    summary: str
    examples: tuple[str, ...]
    """Command lines, for the help."""
    roles: Roles
    settings: tuple[Setting[Any], ...]
    """Its own, beside those that every job has."""
    totals: Mapping[str, str]
    """The JSON fields that sum up an answer, with their words. Those of a list are numbered in `{}`."""
    card: Card
    job: str
    """Its `Job`, as "module:class". It is imported only for a run."""
    second_file: Setting[Any] | None = None
    """For a job on two sheets: the setting that the command takes as its second file, and not as a flag."""

    @property
    def every_setting(self) -> tuple[Setting[Any], ...]:
        return *self.settings, *SIFTING, *DELIVERY, *READING, *LIMITS

    def label_of(self, setting: Setting[Any]) -> str:
        """What people call a setting. A column's is the job's word for that column."""
        return self.card.columns.get(setting.name, setting.label or setting.name)

    def start(self, settings: Settings, open_file: "Opener") -> "Job":
        """The job under these settings, which are checked before any sheet is read."""
        module, _, name = self.job.partition(":")
        job: Job = getattr(import_module(module), name)(settings, open_file)
        return job
