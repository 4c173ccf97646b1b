"""The one best match for a payment: in the whole sheet, or within any one of its groups."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from time import perf_counter
from typing import Any, NamedTuple

from tupik.jobs import checks
from tupik.jobs.groups import Group, call_each
from tupik.jobs.payment import doubts, report
from tupik.jobs.payment.request import Request
from tupik.jobs.problem import Fields, Problem, fields_of, gravest
from tupik.model.errors import Interrupted
from tupik.model.results import Match
from tupik.model.status import Status
from tupik.report.blocks import Block
from tupik.report.caveats import Caveat
from tupik.report.output import Output, chosen_rows
from tupik.report.pictures import Picture
from tupik.report.rows import lines_of
from tupik.report.verdicts import Verdict
from tupik.solvers.sums.payment import Finding, Goal
from tupik.tables.loaded import Loaded
from tupik.tables.lookup import reference_to

_FIELDS = "total", "selected", "exact", "bound", "optimal", "status", "method", "work"

# So many groups each get a whole survey for a shorter match. More share that time, down to a least share.
_PATIENT_GROUPS = 4
_LEAST_PATIENCE = 0.05

_AFTER_EVERY_MATCH = 2**63  # as a number of items


class BestMatch(Problem[Finding]):
    def __init__(self, loaded: Loaded, request: Request, side: str, patience: float = 1) -> None:
        self.loaded = loaded
        self._request = request
        self.call = partial(request.best, side, bool(loaded.weights.notation.debit_sign), patience)

    def status(self, result: Finding) -> Status:
        if result.match is None:
            return Status.OPTIMAL
        return gravest([result.match.status, status_of_sides(result.sides)])

    def verdict(self, result: Finding) -> Verdict:
        has_a_twin = report.has_a_twin_left_out(self.loaded, self._match(result), self._request.copies.items)
        return report.verdict(self._request.goal, result, has_a_twin)

    def doubts(self, result: Finding) -> Iterable[Caveat]:
        return doubts.doubts_of(self.loaded, self._match(result).selected, self._request.grouped_by)

    def fields(self, result: Finding) -> Iterable[Fields]:
        match = self._match(result)
        below, above = [side.total if side.optimal else None for side in result.sides] or (None, None)
        unique = None if result.others is None else not result.others
        rows = lines_of(self.loaded, match.selected)
        return [fields_of(match, *_FIELDS) | {"unique": unique, "below": below, "above": above, "rows": rows}]

    def report(self, result: Finding) -> list[Block]:
        request = self._request
        columns = " and ".join(checks.called(self.loaded, column) for column in request.grouped_by)
        grouping = ",".join(reference_to(self.loaded.table, column) for column in request.grouped_by)
        scope = report.Scope(
            request.copies.items, f" within one {columns}" if columns else "", grouping or None
        )
        if result.match is None:
            return [report.listing_verdict(self.loaded, request.goal, 0, Status.OPTIMAL, scope.words)]
        return report.best_match(self.loaded, request.goal, self._match(result), result, scope)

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


class Findings(NamedTuple):
    in_groups: list[Finding]
    in_sheet: Finding | None = None
    """If no group has a match, and the groups were only a preference."""


class BestInAGroup(Problem[Findings]):
    """Groups that the user did not ask for are only preferred: if none has a match, any rows may make one."""

    def __init__(
        self, loaded: Loaded, request: Request, side: str, groups: Sequence[Group], is_asked_for: bool
    ) -> None:
        self.loaded = loaded
        self._request = request
        self._groups = groups
        patience = min(max(_PATIENT_GROUPS / len(groups), _LEAST_PATIENCE), 1)
        self._parts = [BestMatch(loaded, request.within(group), side, patience) for group in groups]
        self._whole = BestMatch(loaded, request._replace(grouped_by=[]), side)
        calls = [part.call for part in self._parts]
        self.call = partial(_search, calls, None if is_asked_for else self._whole.call, request.goal)

    def status(self, result: Findings) -> Status:
        part, finding = self._best(result)
        return part.status(finding)

    def verdict(self, result: Findings) -> Verdict:
        part, finding = self._best(result)
        return part.verdict(finding)

    def doubts(self, result: Findings) -> Iterator[Caveat]:
        part, finding = self._best(result)
        if result.in_sheet is not None and finding.match is not None:
            (column,) = self._request.grouped_by
            items = set(self._request.copies.items_at(finding.match.selected))
            if sum(not items.isdisjoint(group.items) for group in self._groups) > 1:
                yield doubts.mixing(self.loaded, column, [], items)
        yield from part.doubts(finding)

    def fields(self, result: Findings) -> Iterable[Fields]:
        part, finding = self._best(result)
        (best,) = part.fields(finding)
        if result.in_sheet is not None:
            return [best]
        groups = [
            {"group": group.name} | fields
            for group, part, finding in zip(self._groups, self._parts, result.in_groups, strict=True)
            for fields in part.fields(finding)
        ]
        return [best | {"groups": groups}]

    def report(self, result: Findings) -> list[Block]:
        part, finding = self._best(result)
        return part.report(finding)

    def picture(self, result: Findings) -> Picture:
        part, finding = self._best(result)
        return part.picture(finding)

    def output(self, result: Findings) -> Output:
        part, finding = self._best(result)
        return part.output(finding)

    def _best(self, result: Findings) -> tuple[BestMatch, Finding]:
        """The winner, with what the other groups show of its rivals."""
        if result.in_sheet is not None:
            return self._whole, result.in_sheet
        goal = self._request.goal
        findings = result.in_groups
        place = min(range(len(findings)), key=lambda place: _rank(findings[place], goal))
        best = findings[place]
        rest = [*findings[:place], *findings[place + 1 :]]
        return self._parts[place], (_among_matches if best.meets(goal) else _among_misses)(best, rest, goal)


def status_of_sides(sides: Sequence[Match]) -> Status:
    """That no total lies on one side of the target is no failure."""
    return gravest(side.status for side in sides if side.status is not Status.INFEASIBLE)


def nearest_sides(sides_of_groups: Sequence[Sequence[Match]], goal: Goal) -> list[Match]:
    """The nearest total on each side in any group, which is proved only if each group's is."""
    nearest = []
    for sides in zip(*sides_of_groups, strict=True):
        possible = [side for side in sides if side.status is not Status.INFEASIBLE]
        best = min(possible, key=lambda side: _distance(side, goal), default=sides[0])
        nearest.append(replace(best, status=status_of_sides(sides)) if possible else best)
    return nearest


def _search(
    calls: Sequence[Callable[..., Finding]],
    call_for_sheet: Callable[..., Finding] | None,
    goal: Goal,
    time_limit: float | None = None,
    **limits: Any,
) -> Findings:
    start = perf_counter()
    shortest = None

    def in_group(call: Callable[..., Finding], **limits: Any) -> Finding:
        """A match that is longer than another group's cannot win, so little time goes into it."""
        nonlocal shortest
        finding = call(longest=shortest, **limits)
        if finding.match is not None and finding.meets(goal):
            shortest = min(len(finding.match.selected), shortest or _AFTER_EVERY_MATCH)
        return finding

    try:
        findings = call_each([partial(in_group, call) for call in calls], time_limit, **limits)
    except Interrupted as stop:
        raise Interrupted(stop.solution and Findings(stop.solution)) from None
    if call_for_sheet is None or any(finding.meets(goal) for finding in findings):
        return Findings(findings)
    time_left = None if time_limit is None else max(time_limit - (perf_counter() - start), 0)
    try:
        return Findings(findings, call_for_sheet(time_limit=time_left, **limits))
    except Interrupted as stop:
        raise Interrupted(Findings(findings, stop.solution)) from None


def _rank(finding: Finding, goal: Goal) -> tuple[float, Fraction]:
    """Matches come first, the shortest first; then the nearest totals."""
    match = finding.match
    if match is None or match.status is Status.INFEASIBLE:
        return float("inf"), Fraction(0)
    return (len(match.selected) if finding.meets(goal) else _AFTER_EVERY_MATCH), _distance(match, goal)


def _distance(match: Match, goal: Goal) -> Fraction:
    return abs(Fraction(goal.offset(match.total)))


def _among_matches(best: Finding, rest: list[Finding], goal: Goal) -> Finding:
    rivals = [finding for finding in rest if finding.meets(goal)]
    sizes = list(best.others or [])
    for rival in rivals:
        assert rival.match is not None
        sizes += [len(rival.match.selected), *(rival.others or [])]
    is_known = best.others is not None and all(map(_is_settled, rest))
    has_sides = all(finding.sides for finding in [best, *rest])
    sides = nearest_sides([finding.sides for finding in [best, *rest]], goal) if has_sides else ()
    assert best.match is not None
    bound = min(finding.match.bound for finding in [best, *rivals] if finding.match is not None)
    return best._replace(
        match=replace(best.match, bound=bound),
        others=sorted(sizes) if sizes or is_known else None,
        sides=sides,
    )


def _among_misses(best: Finding, rest: list[Finding], goal: Goal) -> Finding:
    """Without a match, it takes every group's search to prove that a total is the nearest."""
    findings = [best, *rest]
    matches = [
        finding.match
        for finding in findings
        if finding.match and finding.match.status is not Status.INFEASIBLE
    ]
    match = best.match
    if match is not None and matches:
        match = replace(
            match, status=gravest(each.status for each in matches), bound=min(each.bound for each in matches)
        )
    has_sides = all(finding.sides for finding in findings)
    sides = nearest_sides([finding.sides for finding in findings], goal) if has_sides else ()
    return best._replace(
        match=match, sides=sides, is_mirrored=any(finding.is_mirrored for finding in findings)
    )


def _is_settled(finding: Finding) -> bool:
    return finding.match is None or finding.match.status in (Status.OPTIMAL, Status.INFEASIBLE)
