"""The likeliest explanation of a total: the shortest match and its rivals, or else the nearest totals."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from tupik.model.decimals import simplest
from tupik.model.errors import Interrupted, LimitError
from tupik.model.instance import Number
from tupik.model.numbers import column
from tupik.model.results import Match
from tupik.model.status import Status
from tupik.runtime.search import confirm
from tupik.runtime.watch import Progress, Watch
from tupik.solvers.common.problem import Method
from tupik.solvers.sums import counting, explanation
from tupik.solvers.sums.approach import Approach
from tupik.solvers.sums.listing import Listing
from tupik.solvers.sums.matching import every_match, window

_MIRROR_SECONDS = 1  # for the target's opposite, which is only a hint


class Goal(NamedTuple):
    """A target, how far from it a total still counts as a match, and the most items that one may have."""

    target: Number
    tolerance: Number = 0
    most_items: int | None = None

    def offset(self, total: Number) -> Number:
        """How far a total lies above the target."""
        return simplest(Fraction(total) - Fraction(self.target))

    def is_met_by(self, total: Number) -> bool:
        return abs(Fraction(self.offset(total))) <= Fraction(self.tolerance)


class Finding(NamedTuple):
    """An answer and what is known around it. `match` is None if none has few enough items."""

    match: Match | None
    sides: Sequence[Match] = ()
    """The answers below and above the target, once it is proved that no match is exact."""
    others: list[int] | None = None
    """The sizes of other matches: empty if there is none, and None if that is unknown."""
    plenty: float | None = None
    """The decimal logarithm of how many matches chance alone would give."""
    is_mirrored: bool = False
    """Whether the target's opposite has a match."""

    def meets(self, goal: Goal) -> bool:
        """Whether some rows were found whose total is within the tolerance."""
        match = self.match
        if match is None or match.status is Status.INFEASIBLE:
            return False
        return bool(match.selected) and goal.is_met_by(match.total)


class Payment:
    """The searches for one goal among some amounts. The method `solve` finds the nearest totals.

    `patience` scales the time that goes into a shorter match and its rivals, once there is an answer.
    """

    def __init__(
        self, amounts: Sequence[Number], goal: Goal, solve: Method, method: str, patience: float = 1
    ) -> None:
        self._patience = patience
        self._amounts = column(amounts, "numbers")
        self._goal = goal
        self._solve = solve
        self._method = method
        self._units, self._scale = self._amounts
        self._low, self._high = window(self._scale, goal.target, goal.tolerance)

    def best(
        self, side: str, has_debits: bool, watch: Watch, progress: Progress | None, longest: int | None = None
    ) -> Finding:
        """The one answer. With debits and credits, the user may have meant their signs the other way.

        No time goes into shortening a match, or into its rivals, beyond `longest` items.
        """
        try:
            if self._goal.most_items is None:
                finding = self.nearest(side, watch, progress)
            else:
                finding = Finding(self._shortest(watch))
        except Interrupted as stop:
            raise Interrupted(stop.solution and Finding(stop.solution)) from None
        if finding.match and finding.match.optimal and self._goal.is_met_by(finding.match.total):
            return self._explained(finding, side, longest, watch)
        if has_debits and finding.sides:
            with suppress(LimitError):
                mirror = self._approach(-Fraction(self._goal.target))
                opposite = mirror.match("nearest", watch.within(_MIRROR_SECONDS * self._patience))
                return finding._replace(is_mirrored=opposite.exact)
        return finding

    def nearest(self, side: str, watch: Watch, progress: Progress | None) -> Finding:
        """The nearest total. If it is proved not to be exact, those below and above the target come too."""
        approach = self._approach(self._goal.target)
        match = approach.match(side, watch, progress)
        if match.exact or match.status not in (Status.OPTIMAL, Status.INFEASIBLE):
            return Finding(match)
        try:
            below = approach.match("at_most", watch, progress)
            above = approach.match("at_least", watch, progress)
        except Interrupted:
            raise Interrupted(match) from None
        return Finding(match, [below, above])

    def matches(self, watch: Watch) -> Iterator[tuple[tuple[int, ...], Number]]:
        """The positions and the total of every match, fewest items first."""
        for selected in every_match(self._units, self._low, self._high, watch, None, self._goal.most_items):
            yield selected, self._total(selected)

    def count(self, watch: Watch) -> int:
        """The number of matches, which may include the empty one."""
        if self._goal.most_items is None:
            return counting.count(self._units, self._low, self._high, watch)
        return sum(map(len, Listing(self._units, self._low, self._high, watch, self._goal.most_items)))

    def _approach(self, target: Number) -> Approach:
        return Approach(self._amounts, target, self._solve, self._method)

    def _shortest(self, watch: Watch) -> Match | None:
        """The shortest match within the tolerance that is not empty, if there is one of few enough items."""
        for selected, total in self.matches(watch):
            if selected:
                return Match(
                    total=total,
                    selected=selected,
                    exact=not self._goal.offset(total),
                    bound=0,
                    status=Status.OPTIMAL,
                    method=self._method,
                    work=0,
                )
        return None

    def _explained(self, finding: Finding, side: str, longest: int | None, watch: Watch) -> Finding:
        """The shortest match within the tolerance that a brief search finds, and what it shows of others."""
        match = finding.match
        assert match is not None
        units = self._units
        most_items = self._goal.most_items
        target = Fraction(self._goal.target)
        low = self._scale.ceil(target) if side == "at_least" else self._low
        high = self._scale.floor(target) if side == "at_most" else self._high
        survey = explanation.Survey([], False)
        with suppress(KeyboardInterrupt):  # which must not cost the answer in hand
            survey = explanation.survey(units, low, high, most_items or longest, watch, self._patience)
        if longest is not None and not most_items:
            survey = survey._replace(complete=False)

        # A target of 0 is met by the empty choice, but the user is after rows that cancel out.
        candidates = [match.selected, *survey.matches] if match.selected else survey.matches
        if not candidates and not survey.complete and not target:
            candidates = [explanation.cancelling(units, watch) or ()]
        selected = min(candidates, key=self._length_and_distance, default=())
        confirm(low <= units[list(selected)].sum() <= high, "a match")
        if self._total(selected) != match.total:  # it is shorter than the nearest, whose bound still holds
            total = self._total(selected)
            match = replace(match, total=total, exact=not self._goal.offset(total))

        # A match of the same amounts, from other rows, is no rival.
        amounts = sorted(units[list(selected)].tolist())
        others = [len(rival) for rival in survey.matches if sorted(units[list(rival)].tolist()) != amounts]
        are_known = others or survey.complete or not selected
        is_open = not survey.complete and not most_items
        return finding._replace(
            match=replace(match, selected=selected),
            others=others if are_known else None,
            plenty=explanation.expected_matches(units, self._scale.floor(target)) if is_open else None,
        )

    def _total(self, selected: Sequence[int]) -> Number:
        return self._scale.restore(int(self._units[list(selected)].sum()))

    def _length_and_distance(self, selected: Sequence[int]) -> tuple[int, Fraction]:
        return len(selected), abs(Fraction(self._goal.offset(self._total(selected))))
