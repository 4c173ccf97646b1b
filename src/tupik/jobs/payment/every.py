"""Every match for a payment, and their number. With groups, a match lies within one."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from heapq import merge
from itertools import chain, islice
from typing import Any, NamedTuple

from tupik.jobs.groups import Group
from tupik.jobs.payment import doubts, report
from tupik.jobs.payment.best import nearest_sides, status_of_sides
from tupik.jobs.payment.request import Request
from tupik.jobs.problem import Fields, Listing, Problem
from tupik.model.instance import Number
from tupik.model.status import Status
from tupik.report.blocks import Block, Sentence
from tupik.report.caveats import Caveat
from tupik.report.output import Output, grouped_rows
from tupik.report.rows import lines_of
from tupik.report.verdicts import Verdict
from tupik.runtime.watch import Progress
from tupik.tables.loaded import Loaded


class MatchCount(Problem[list[int]]):
    """The result has each group's count, or the whole sheet's."""

    def __init__(self, loaded: Loaded, request: Request, groups: Sequence[Group]) -> None:
        self.loaded = loaded
        self._request = request
        self._groups = groups
        self.call = partial(_count_each, request.for_each(groups))

    def status(self, result: list[int]) -> Status:
        return Status.OPTIMAL

    def verdict(self, result: list[int]) -> Verdict:
        return Verdict("proved", report.matches(self._total(result)))

    def doubts(self, result: list[int]) -> Iterable[Caveat]:
        """Any row that was searched may be in some match."""
        searched = [group.items for group in self._groups] or [range(len(self.loaded.rows))]
        with_matches = (items for items, count in zip(searched, result, strict=True) if count)
        return chain.from_iterable(
            doubts.doubts_of(self.loaded, items, self._request.grouped_by) for items in with_matches
        )

    def fields(self, result: list[int]) -> Iterable[Fields]:
        fields: Fields = {"count": self._total(result)}
        if self._groups:
            fields["groups"] = [
                {"group": group.name, "count": count}
                for group, count in zip(self._groups, result, strict=True)
            ]
        return [fields]

    def report(self, result: list[int]) -> list[Block]:
        return [report.match_count(self.loaded, self._request.goal, self._total(result))]

    def _total(self, counts: list[int]) -> int:
        """Every group has the empty match, if any has, but it counts once."""
        return sum(counts) - (len(counts) - 1) * self._request.goal.is_met_by(0)


def _count_each(requests: Sequence[Request], progress: Progress | None, **limits: Any) -> list[int]:
    watch = requests[0].watch(limits)
    return [request.payment().count(watch) for request in requests]


class _Listed(NamedTuple):
    items: tuple[int, ...]
    total: Number


class EveryMatch(Listing[_Listed]):
    def __init__(self, loaded: Loaded, request: Request, groups: Sequence[Group], limit: int | None) -> None:
        self.loaded = loaded
        self._request = request
        self._parts = request.for_each(groups)
        self._limit = limit

    def answers(self, limits: dict[str, Any]) -> Iterator[_Listed]:
        # Kept, since the search for near misses has what is left of the same limits.
        self._watch = self._request.watch(limits)
        first, *rest = map(self._matches_in, self._parts)
        not_empty = [(answer for answer in answers if answer.items) for answers in rest]
        return islice(merge(first, *not_empty, key=lambda answer: len(answer.items)), self._limit)

    def doubts(self, answer: _Listed) -> Iterable[Caveat]:
        return doubts.doubts_of(self.loaded, answer.items, self._request.grouped_by)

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
        each = [part.payment().nearest("nearest", self._watch, None).sides for part in self._parts]
        sides = nearest_sides(each, goal) if all(each) else []
        return report.nearest_totals(self.loaded, goal, sides), status_of_sides(sides)

    def _matches_in(self, part: Request) -> Iterator[_Listed]:
        for selected, total in part.payment().matches(self._watch):
            yield _Listed(part.copies.items_at(selected), total)
