"""The one best answer of `tupik subset-sum`: the shortest match, or else the nearest totals."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

from tupik.cli.amounts import Amounts
from tupik.cli.exits import Exit, exit_for, gravest
from tupik.cli.job import Job
from tupik.cli.sources import Source, fields_of
from tupik.model.errors import InputError, Interrupted, LimitError
from tupik.model.numbers import column
from tupik.model.results import Match
from tupik.model.status import Status
from tupik.report.matches import Finding, Goal, match_lines
from tupik.report.pictures import Picture, one_bar
from tupik.runtime.search import confirm
from tupik.runtime.watch import Progress, Watch
from tupik.solvers.methods import registry
from tupik.solvers.sums import explanation
from tupik.solvers.sums.approach import Approach
from tupik.solvers.sums.matching import every_match, window

_FIELDS = "total", "selected", "exact", "bound", "optimal", "status", "method", "work"


class Task(NamedTuple):
    amounts: Amounts
    goal: Goal
    has_sides: bool
    """Whether the amounts are debits and credits, whose signs the user may have meant the other way."""


@dataclass(frozen=True)
class Payment(Job[Finding]):
    """The options, with the target and the tolerance as they were typed."""

    objective = "total"

    target: str
    tolerance: str
    side: str
    method: str
    epsilon: float | None
    max_items: int | None = None

    def task(self, source: Source) -> Task:
        goal = Goal(source.number(self.target, "--target"), source.number(self.tolerance, "--tolerance"))
        if goal.tolerance < 0:
            raise InputError(f"--tolerance must be zero or more, not {self.tolerance}")
        return Task(Amounts.of(source.instance), goal, bool(source.loaded.weights.notation.debit_sign))

    def search(self, task: Task, progress: Progress | None = None, **limits: Any) -> Finding:
        watch = Watch(**limits, epsilon=registry.stopping_share(self.method, self.epsilon))
        try:
            finding = (
                self.nearest(task, watch, progress) if self.max_items is None else self._short(task, watch)
            )
        except Interrupted as stop:
            raise Interrupted(stop.solution and _by_rows(Finding(stop.solution), task)) from None
        if finding.match and finding.match.exact and finding.match.optimal:
            finding = self._explained(finding.match, task, watch)
        elif task.has_sides and finding.sides:
            with suppress(LimitError):
                mirror = task._replace(goal=Goal(-Fraction(task.goal.target), 0))
                finding = finding._replace(
                    mirrored=self._approach(mirror).match("nearest", watch.within(1)).exact
                )
        return _by_rows(finding, task)

    def nearest(self, task: Task, watch: Watch, progress: Progress | None) -> Finding:
        """The answer. If it is proved not to be exact, the answers below and above the target come too."""
        approach = self._approach(task)
        match = approach.match(self.side, watch, progress)
        if match.exact or match.status not in (Status.OPTIMAL, Status.INFEASIBLE):
            return Finding(match)
        try:
            return Finding(match, [approach.match(side, watch, progress) for side in ("at_most", "at_least")])
        except Interrupted:
            raise Interrupted(match) from None

    def _approach(self, task: Task) -> Approach:
        solve = registry.find(self.method, registry.PLAIN_SUM_METHODS, self.epsilon)
        return Approach(task.amounts.numbers, task.goal.target, solve, self.method)

    def _short(self, task: Task, watch: Watch) -> Finding:
        """The shortest match within the tolerance, if there is one of few enough items."""
        units, scale = column(task.amounts.numbers, "numbers")
        found = every_match(units, *window(scale, *task.goal), watch, None, self.max_items)
        if (selected := next(filter(None, found), None)) is None:
            return Finding(None, most_items=self.max_items)
        total = scale.restore(int(units[list(selected)].sum()))
        match = Match(total, selected, not task.goal.offset(total), 0, Status.OPTIMAL, self.method, 0)
        return Finding(match, most_items=self.max_items)

    def _explained(self, match: Match, task: Task, watch: Watch) -> Finding:
        """The shortest match that a brief search finds, and what it shows of others."""
        units, scale = column(task.amounts.numbers, "numbers")
        target, selected = scale.floor(Fraction(task.goal.target)), match.selected
        survey = explanation.Survey([], False)
        with suppress(KeyboardInterrupt):  # which must not cost the answer in hand
            survey = explanation.survey(units, target, target, self.max_items, watch)
        if survey.matches and (not selected or len(survey.matches[0]) < len(selected)):
            selected = survey.matches[0]
        elif not (selected or survey.complete):
            selected = explanation.cancelling(units, watch) or ()
        confirm(units[list(selected)].sum() == target, "a match")
        own = sorted(units[list(selected)].tolist())
        others = [len(one) for one in survey.matches if sorted(units[list(one)].tolist()) != own]
        plenty = None if survey.complete or self.max_items else explanation.expected_matches(units, target)
        known = others if others or survey.complete or not selected else None
        return Finding(replace(match, selected=selected), (), known, plenty, most_items=self.max_items)

    def status(self, result: Finding) -> Exit:
        sides = (side.status for side in result.sides if side.status is not Status.INFEASIBLE)
        return gravest(*map(exit_for, [result.match.status, *sides] if result.match else []))

    def objects(self, source: Source, result: Finding) -> Iterable[dict[str, object]]:
        below, above = [side.total if side.optimal else None for side in result.sides] or (None, None)
        unique = None if result.others is None else not result.others
        match = result.match or Match(0, (), False, 0, Status.OPTIMAL, self.method, 0)
        rest = {"unique": unique, "below": below, "above": above, "rows": source.rows_of(match.selected)}
        return [fields_of(match, _FIELDS) | rest]

    def lines(self, source: Source, result: Finding) -> list[str]:
        return match_lines(source.loaded, self.task(source).goal, result)

    def picture(self, source: Source, result: Finding) -> Picture:
        chosen, total = (
            (Counter(result.match.selected), result.match.total) if result.match else (Counter(), 0)
        )
        return one_bar(
            source.loaded,
            chosen,
            total,
            source.number(self.target, "--target"),
            "The amounts against the target",
        )

    def write(self, path: str, source: Source, result: Finding) -> None:
        source.write_groups(path, None, [Counter(result.match.selected if result.match else ())])


def _by_rows(finding: Finding, task: Task) -> Finding:
    match = finding.match and replace(finding.match, selected=task.amounts.rows_of(finding.match.selected))
    return finding._replace(match=match)
