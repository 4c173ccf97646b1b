"""From a sheet of invoices to the best match for a payment, to every match, or to their number."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from tupik.formats.source import Opener
from tupik.jobs.copies import Copies
from tupik.jobs.job import Fields, Job, Listing, Problem, fields_of, gravest
from tupik.jobs.payment import report
from tupik.jobs.payment.description import ALL, COUNT, LIMIT, MAX_ITEMS, SIDE, TARGET, TOLERANCE
from tupik.jobs.payment.roles import ROLES
from tupik.jobs.reading import Reader, options_of
from tupik.jobs.settings import Setting, Settings
from tupik.jobs.shared_settings import EPSILON, METHOD, OUTPUT, PLOT, PROCESSES, SCHEDULER
from tupik.model.errors import InputError
from tupik.model.instance import Number
from tupik.model.notes import setting
from tupik.model.results import Match
from tupik.model.status import Status
from tupik.report.blocks import Block, Sentence
from tupik.report.output import Output, chosen_rows, grouped_rows
from tupik.report.pictures import Picture
from tupik.report.rows import lines_of
from tupik.report.verdicts import Verdict
from tupik.runtime.watch import Progress, Watch
from tupik.solvers.methods import registry
from tupik.solvers.sums.approach import signs_of
from tupik.solvers.sums.payment import Finding, Goal, Payment
from tupik.tables.loaded import Loaded

_FIELDS = "total", "selected", "exact", "bound", "optimal", "status", "method", "work"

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
        self._settings = settings
        self._side = settings[SIDE].replace("-", "_")
        signs_of(self._side)
        registry.find(settings[METHOD], registry.PLAIN_SUM_METHODS, settings[EPSILON])
        _refuse_clashes(settings)
        self.is_listing = not settings[COUNT] and (settings[ALL] or settings[LIMIT] is not None)
        self.reader = Reader(replace(options_of(settings), target=settings[TARGET]), ROLES)

    def pose(self, loaded: Loaded) -> Problem[Any] | Listing[Any]:
        settings = self._settings
        target = loaded.number(settings[TARGET], TARGET.name)
        tolerance = loaded.number(settings[TOLERANCE], TOLERANCE.name)
        if tolerance < 0:
            raise InputError(setting(TOLERANCE.name) + f" must be zero or more, not {settings[TOLERANCE]}")
        goal = Goal(target, tolerance, settings[MAX_ITEMS])
        request = _Request(Copies.of(loaded.instance), goal, settings[METHOD], settings[EPSILON])
        if settings[COUNT]:
            return _MatchCount(loaded, request)
        if self.is_listing:
            return _EveryMatch(loaded, request, settings[LIMIT])
        return _BestMatch(loaded, request, self._side)


class _Request(NamedTuple):
    """All that a search needs, which a worker may be sent."""

    copies: Copies
    goal: Goal
    method: str
    epsilon: float | None

    def start(self, limits: dict[str, Any]) -> tuple[Payment, Watch]:
        watch = Watch(**limits, epsilon=registry.stopping_share(self.method, self.epsilon))
        solve = registry.find(self.method, registry.PLAIN_SUM_METHODS, self.epsilon)
        return Payment(self.copies.numbers, self.goal, solve, self.method), watch

    def best(self, side: str, has_debits: bool, progress: Progress | None, **limits: Any) -> Finding:
        payment, watch = self.start(limits)
        return payment.best(side, has_debits, watch, progress)

    def match_count(self, progress: Progress | None, **limits: Any) -> int:
        payment, watch = self.start(limits)
        return payment.count(watch)


class _BestMatch(Problem[Finding]):
    def __init__(self, loaded: Loaded, request: _Request, side: str) -> None:
        self.loaded = loaded
        self._request = request
        self.call = partial(request.best, side, bool(loaded.weights.notation.debit_sign))

    def status(self, result: Finding) -> Status:
        if result.match is None:
            return Status.OPTIMAL
        return gravest([result.match.status, _status_of_sides(result.sides)])

    def verdict(self, result: Finding) -> Verdict:
        return report.verdict(result.match)

    def fields(self, result: Finding) -> Iterable[Fields]:
        match = self._match(result)
        below, above = [side.total if side.optimal else None for side in result.sides] or (None, None)
        unique = None if result.others is None else not result.others
        rows = lines_of(self.loaded, match.selected)
        return [fields_of(match, *_FIELDS) | {"unique": unique, "below": below, "above": above, "rows": rows}]

    def report(self, result: Finding) -> list[Block]:
        goal = self._request.goal
        if result.match is None:
            return [report.listing_verdict(self.loaded, goal, 0, Status.OPTIMAL)]
        return report.best_match(self.loaded, goal, self._match(result), result)

    def picture(self, result: Finding) -> Picture:
        return report.picture(self.loaded, self._request.goal, self._match(result))

    def output(self, result: Finding) -> Output:
        return chosen_rows(self.loaded, Counter(self._match(result).selected))

    def _match(self, finding: Finding) -> Match:
        """The match with items of the sheet in place of their copies' positions; empty if there is none."""
        if finding.match is None:
            method = self._request.method
            return Match(
                total=0, selected=(), exact=False, bound=0, status=Status.OPTIMAL, method=method, work=0
            )
        return replace(finding.match, selected=self._request.copies.items_at(finding.match.selected))


class _MatchCount(Problem[int]):
    def __init__(self, loaded: Loaded, request: _Request) -> None:
        self.loaded = loaded
        self._goal = request.goal
        self.call = request.match_count

    def status(self, result: int) -> Status:
        return Status.OPTIMAL

    def verdict(self, result: int) -> Verdict:
        return Verdict("proved", report.matches(result))

    def fields(self, result: int) -> Iterable[Fields]:
        return [{"count": result}]

    def report(self, result: int) -> list[Block]:
        return [report.match_count(self.loaded, self._goal, result)]


class _Listed(NamedTuple):
    items: tuple[int, ...]
    total: Number


class _EveryMatch(Listing[_Listed]):
    def __init__(self, loaded: Loaded, request: _Request, limit: int | None) -> None:
        self.loaded = loaded
        self._request = request
        self._limit = limit

    def answers(self, limits: dict[str, Any]) -> Iterator[_Listed]:
        # Kept, since the search for near misses has what is left of the same limits.
        self._payment, self._watch = self._request.start(limits)
        matches = islice(self._payment.matches(self._watch), self._limit)
        return (_Listed(self._request.copies.items_at(selected), total) for selected, total in matches)

    def fields(self, answer: _Listed) -> Fields:
        return {
            "total": answer.total,
            "selected": answer.items,
            "exact": not self._request.goal.offset(answer.total),
            "rows": lines_of(self.loaded, answer.items),
        }

    def line(self, answer: _Listed) -> Sentence:
        return report.listed_match(self.loaded, answer.items, answer.total)

    def output(self, answers: Sequence[_Listed]) -> Output:
        return grouped_rows(self.loaded, "match", (Counter(answer.items) for answer in answers))

    def verdict(self, count: int, status: Status) -> Sentence:
        if count == self._limit:
            return report.cut_short(count)
        return report.listing_verdict(self.loaded, self._request.goal, count, status)

    def near_misses(self) -> tuple[list[Block], Status]:
        goal = self._request.goal
        if goal.most_items is not None:  # the nearest totals may have any number of items
            return [], Status.OPTIMAL
        sides = self._payment.nearest("nearest", self._watch, None).sides
        return report.nearest_totals(self.loaded, goal, sides), _status_of_sides(sides)


def _status_of_sides(sides: Sequence[Match]) -> Status:
    """That no total lies on one side of the target is no failure."""
    return gravest(side.status for side in sides if side.status is not Status.INFEASIBLE)


def _refuse_clashes(settings: Settings) -> None:
    def given(among: list[Setting[Any]]) -> list[str]:
        return [candidate.name for candidate in among if settings[candidate] != candidate.default]

    for firsts, seconds, why in _CLASHES:
        if given(firsts) and given(seconds):
            raise InputError(
                setting(given(firsts)[0]) + f" {why}, so it takes no " + setting(given(seconds)[0])
            )
