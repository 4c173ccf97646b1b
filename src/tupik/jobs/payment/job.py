"""From a sheet of invoices to the best match for a payment, to every match, or to their number."""

from dataclasses import replace
from itertools import islice
from operator import itemgetter
from typing import Any

from tupik.formats.source import Opener
from tupik.jobs.copies import Copies
from tupik.jobs.groups import Group
from tupik.jobs.job import Job
from tupik.jobs.payment.best import BestInAGroup, BestMatch
from tupik.jobs.payment.description import ALL, COUNT, LIMIT, MAX_ITEMS, SIDE, TARGET, TOLERANCE
from tupik.jobs.payment.every import EveryMatch, MatchCount
from tupik.jobs.payment.request import Request
from tupik.jobs.payment.roles import ROLES
from tupik.jobs.problem import Listing, Problem
from tupik.jobs.reading import Reader
from tupik.jobs.settings import Setting, Settings
from tupik.jobs.shared_settings import BY, EPSILON, METHOD, OUTPUT, PLOT, PROCESSES, SCHEDULER
from tupik.model.errors import InputError
from tupik.model.notes import setting
from tupik.solvers.methods import registry
from tupik.solvers.sums.approach import signs_of
from tupik.solvers.sums.payment import Goal
from tupik.tables import bearings
from tupik.tables.customers import customer_column
from tupik.tables.loaded import Loaded

_MOST_CUSTOMERS = 2_000  # that are searched one by one unasked

# Settings, those that they cannot be given with, and why.
_CLASHES: list[tuple[list[Setting[Any]], list[Setting[Any]], str]] = [
    ([ALL, LIMIT, COUNT, MAX_ITEMS], [SIDE, METHOD], "is about matches"),
    ([COUNT], [LIMIT, OUTPUT], "lists nothing"),
    ([ALL, LIMIT, COUNT], [PLOT], "has no one match to draw"),
    ([ALL, LIMIT, COUNT], [PROCESSES, SCHEDULER], "works in one process"),
]


class MatchPayment(Job):
    objective = "total"

    def __init__(self, settings: Settings, open_file: Opener) -> None:
        super().__init__(settings, open_file)
        self._side = settings[SIDE].replace("-", "_")
        signs_of(self._side)
        registry.find(settings[METHOD], registry.PLAIN_SUM_METHODS, settings[EPSILON])
        _refuse_clashes(settings)
        self.is_listing = not settings[COUNT] and (settings[ALL] or settings[LIMIT] is not None)
        if not self.is_listing and not settings[COUNT]:  # a list or a count is of all matches
            self.groups_unasked = "the match is first sought within one"
        self.reader = Reader.of(settings, ROLES, target=settings[TARGET])

    def usual_groups(self, loaded: Loaded) -> list[int]:
        column = customer_column(loaded)
        if column is None or _has_too_many(loaded, column):
            return []
        customers = bearings.entries_of(loaded.table, column, range(len(loaded.rows)))
        return [column] if len(customers) > 1 else []

    def pose_whole(self, loaded: Loaded) -> Problem[Any] | Listing[Any]:
        loaded = _showing(loaded, [])
        request = self._request(loaded, [])
        if self.settings[COUNT]:
            return MatchCount(loaded, request, [])
        if self.is_listing:
            return EveryMatch(loaded, request, [], self.settings[LIMIT])
        return BestMatch(loaded, request, self._side)

    def pose_groups(
        self, loaded: Loaded, columns: list[int], groups: list[Group]
    ) -> Problem[Any] | Listing[Any]:
        """There is one payment, so the groups are rivals."""
        loaded = _showing(self.reader.settled(loaded), columns)
        request = self._request(loaded, columns)
        if self.settings[COUNT]:
            return MatchCount(loaded, request, groups)
        if self.is_listing:
            return EveryMatch(loaded, request, groups, self.settings[LIMIT])
        return BestInAGroup(loaded, request, self._side, groups, is_asked_for=self.settings[BY] is not None)

    def _request(self, loaded: Loaded, grouped_by: list[int]) -> Request:
        settings = self.settings
        target = loaded.number(settings[TARGET], TARGET.name)
        tolerance = loaded.tolerance(settings[TOLERANCE], TOLERANCE.name)
        goal = Goal(target, tolerance, settings[MAX_ITEMS])
        return Request(Copies.of(loaded.instance), goal, settings[METHOD], settings[EPSILON], grouped_by)


def _has_too_many(loaded: Loaded, column: int) -> bool:
    """The first rows of a long ledger mostly tell."""
    entries = map(itemgetter(column), loaded.rows)
    seen = set(islice(entries, 10 * _MOST_CUSTOMERS))
    return len(seen) > _MOST_CUSTOMERS or len(seen.union(entries)) > _MOST_CUSTOMERS


def _showing(loaded: Loaded, columns: list[int]) -> Loaded:
    """The sheet, with these columns and the customer among those that identify a row."""
    customer = customer_column(loaded)
    further = columns if customer is None else [*columns, customer]
    return replace(loaded, shown=list(dict.fromkeys([*loaded.shown, *further])))


def _refuse_clashes(settings: Settings) -> None:
    def given(among: list[Setting[Any]]) -> list[str]:
        return [candidate.name for candidate in among if settings[candidate] != candidate.default]

    for firsts, seconds, why in _CLASHES:
        if given(firsts) and given(seconds):
            raise InputError(
                setting(given(firsts)[0]) + f" {why}, so it takes no " + setting(given(seconds)[0])
            )
