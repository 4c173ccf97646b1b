"""The shape of every job: settings make a `Job`, which poses each sheet as a `Problem`.

Nothing here prints or opens a path. A front reads the files, makes the call, and shows what comes back.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar

from tupik.formats.source import Opener
from tupik.jobs import checks
from tupik.jobs.grouped import Grouped
from tupik.jobs.groups import Group, groups_of
from tupik.jobs.problem import Listing, Problem
from tupik.jobs.reading import Reader, Viewer, plain_roles
from tupik.jobs.settings import Settings
from tupik.jobs.shared_settings import BY, IGNORE
from tupik.jobs.totals import Total
from tupik.model.errors import InputError
from tupik.model.notes import Note, give, setting
from tupik.model.rules import Conflicts, Needs
from tupik.tables import lookup
from tupik.tables.headings import with_headings
from tupik.tables.loaded import Loaded


class Job(ABC):
    """A job under the settings of one run. `reader` says how its sheets are read."""

    objective: ClassVar[str] = "value"
    """What a progress display calls the figure that improves."""

    reader: Reader
    notes: Sequence[Note] = ()
    """On the files that the settings name."""
    is_listing = False
    """Whether `pose` gives a `Listing`."""
    spreads_one = False
    """Whether workers can share one instance, whose call then takes their executor as `shards_on`."""
    groups_unasked = ""
    """What is done with the `usual_groups`, in words that their names complete; empty if nothing is."""

    def __init__(self, settings: Settings, open_file: Opener) -> None:
        """A job checks its settings here, reads any file that they name, and makes its `reader`."""
        self.settings = settings

    def pose(self, loaded: Loaded) -> Problem[Any] | Listing[Any]:
        """The problem in one sheet. What the user should know of it is added to the sheet's notes."""
        loaded = self._with_headings_if_asked(loaded)
        columns = self._columns_of_groups(loaded)
        loaded.table.accounted.update(columns)
        if columns and loaded.rows:
            return self.pose_groups(loaded, columns, groups_of(loaded, columns))
        return self.pose_whole(self.reader.settled(loaded))

    @abstractmethod
    def pose_whole(self, loaded: Loaded) -> Problem[Any] | Listing[Any]:
        """The problem in a sheet, or in a group as if it were one."""

    def pose_groups(
        self, loaded: Loaded, columns: list[int], groups: list[Group]
    ) -> Problem[Any] | Listing[Any]:
        """Every group has the same settings, and so a budget or a number of teams of its own."""
        self._check_rules(loaded, groups)
        loaded.table.remark("each group is solved by itself, with all the limits and rules as its own")
        problems = []
        for group in groups:
            problem = self.pose_whole(self.reader.settled(loaded.only(group.items), is_a_group=True))
            assert isinstance(problem, Problem)
            problems.append(problem)
        return Grouped(loaded, columns, groups, problems, self.totals)

    def usual_groups(self, loaded: Loaded) -> list[int]:
        """The columns to group by unasked."""
        return []

    @property
    def totals(self) -> Mapping[str, Total]:
        """The JSON fields that do not add up over groups in the usual way."""
        return {}

    def further_columns(self, loaded: Loaded) -> dict[int, str]:
        """The columns that the job would use beside its roles', each with the setting that names it."""
        return {}

    def viewer(self) -> Viewer:
        options = self.reader.options
        if options.capacity is not None:  # a fault in that is none of the sheet's
            options = replace(options, capacity=0)
        roles = self.reader.roles.with_optional_capacity()
        reader = self.reader._replace(options=options, roles=roles, ruling=None)
        return Viewer(reader, lambda loaded: plain_roles(loaded) | self.further_columns(loaded))

    def side_viewer(self) -> Viewer:
        """For the card's side sheet."""
        raise InputError("this job has only one table")

    def _with_headings_if_asked(self, loaded: Loaded) -> Loaded:
        table = loaded.table
        asked = self.settings[BY] or ""
        is_asked_for = any(lookup.names_headings(table, name) for name in lookup.names_in(table, asked))
        is_ignored = any(lookup.names_headings(table, name) for name in self.settings[IGNORE])
        table.heeds_headings = not (is_asked_for or is_ignored or asked == "none")
        return with_headings(loaded) if is_asked_for else loaded

    def _columns_of_groups(self, loaded: Loaded) -> list[int]:
        table = loaded.table
        asked = self.settings[BY]
        if asked is None or asked == "none":
            usual = [] if table.roles else self.usual_groups(loaded)
            if asked is None:
                return self._announced(loaded, usual)
            table.accounted.update(usual)  # "none" says that they have no bearing
            return []
        if table.rules:
            raise table.file_error(
                "the file has rules of its own, so " + setting(BY.name) + " cannot be used"
            )
        columns = [
            lookup.find(table, name.strip(), setting(BY.name)) for name in lookup.names_in(table, asked)
        ]
        return list(dict.fromkeys(columns))

    def _announced(self, loaded: Loaded, usual: list[int]) -> list[int]:
        """The usual groups, with a note, if this run makes them unasked."""
        if not usual or not self.groups_unasked:
            return []
        titles = " and ".join(checks.called(loaded, column) for column in usual)
        loaded.table.remark(
            f"{self.groups_unasked} {titles}; to treat all rows alike, " + give(BY.name, "none")
        )
        return usual

    def _check_rules(self, loaded: Loaded, groups: list[Group]) -> None:
        """The rules must make sense for the whole sheet, and no link may pass between two groups."""
        if self.reader.ruling is None:
            return
        ruled = self.reader.ruling.apply(replace(loaded, table=replace(loaded.table, rules=[])))
        for _, rule in ruled.table.rules:
            if isinstance(rule, Needs):
                refuse_crossing(loaded, groups, list(rule.pairs))
            elif isinstance(rule, Conflicts):
                refuse_crossing(loaded, groups, [list(pair) for pair in rule.sets])


def refuse_crossing(loaded: Loaded, groups: list[Group], links: Sequence[Sequence[int]]) -> None:
    """Groups are solved apart, so a link between two could not be kept to."""
    home = {item: place for place, group in enumerate(groups) for item in group.items}
    for items in links:
        if len({home[item] for item in items}) > 1:
            rows = loaded.table.numbered(sorted(loaded.table.lines[item] for item in items))
            raise InputError(f"{rows} are linked, but " + setting(BY.name) + " puts them in different groups")
