"""`tupik subset-sum`: which amounts add up to a total."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from time import perf_counter
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from tupik.cli.amounts import Amounts
from tupik.cli.exits import Exit, exit_for, gravest
from tupik.cli.options import Epsilon, File, Json, Limits, Method, Reading
from tupik.cli.sources import Batch, Source, fields_of, search
from tupik.model.errors import InputError, LimitError
from tupik.model.instance import Number
from tupik.model.status import Status
from tupik.report import sums as report
from tupik.report.console import note, say
from tupik.report.text import safe

if TYPE_CHECKING:
    from tupik.model.results import Match

_FIELDS = "total", "selected", "exact", "bound", "optimal", "status", "method", "work"
_ALTERNATIVE_SECONDS = 0.25


@dataclass(frozen=True)
class Request:
    """What to look for."""

    target: Annotated[str, Option("--target", metavar="T", help="The total to make, such as a payment.")]
    side: Annotated[str, Option("--side", metavar="S", help="nearest, at_most or at_least.")] = "nearest"
    every: Annotated[bool, Option("--all", help="List every match, fewest items first.")] = False
    tolerance: Annotated[
        str, Option("--tolerance", metavar="D", help="A total this near to the target is a match.")
    ] = "0"
    method: Method = "auto"
    epsilon: Epsilon = None
    as_json: Json = False


def command(file: File, request: Request, reading: Reading, limits: Limits) -> Exit:
    """Find the amounts that add up to a total, or come nearest.

    \b
    Examples:
      tupik subset-sum examples/invoices.csv --target 4821.35
      tupik subset-sum examples/invoices.csv --target 3000 --all --tolerance 2.50
    """
    from tupik.solvers import methods
    from tupik.solvers.sums.approach import signs_of
    from tupik.tables.options import Need

    request = replace(request, side=request.side.replace("-", "_"))
    signs_of(request.side)
    methods.find(request.method, methods.PLAIN_SUM_METHODS, request.epsilon)
    if request.every and (request.side, request.method) != ("nearest", "auto"):
        raise InputError("--all lists every total within --tolerance, so it takes no --side or --method")
    return Batch([file], reading, Need.AMOUNTS).answer_each(
        lambda source: _Job(source, request, limits).answer()
    )


class _Job:
    """One instance's searches. Together they keep to the time limit."""

    def __init__(self, source: Source, request: Request, limits: Limits) -> None:
        self.source, self.request, self.limits = source, request, limits
        self.amounts = Amounts.of(source.instance)
        number = source.loaded.number
        self.goal = report.Goal(number(request.target, "--target"), number(request.tolerance, "--tolerance"))
        if self.goal.tolerance < 0:
            raise InputError(f"--tolerance must be zero or more, not {request.tolerance}")
        self.start = perf_counter()

    def answer(self) -> Exit:
        return self._list() if self.request.every else self._find()

    def _seconds(self) -> float:
        return perf_counter() - self.start

    def _limits_left(self, most_seconds: float = float("inf")) -> Limits:
        if self.limits.time_limit is not None:
            most_seconds = min(most_seconds, max(self.limits.time_limit - self._seconds(), 0))
        return replace(self.limits, time_limit=most_seconds)

    def _find(self) -> Exit:
        """Print the best subset; beside it, the nearest totals or whether it is the only match."""
        (match, *sides), seconds = search(self._approach, self._limits_left(), "total")
        alternatives = self._alternatives(match) if match.exact and match.optimal else None
        match = replace(match, selected=self.amounts.rows_of(match.selected))
        if self.request.as_json:
            below, above = [side.total if side.optimal else None for side in sides] or (None, None)
            unique = None if alternatives is None else not alternatives
            self.source.print_json(
                seconds, **fields_of(match, _FIELDS), unique=unique, below=below, above=above
            )
        else:
            self.source.print_text(
                *report.match_lines(self.source.instance, self.goal, match, sides, alternatives)
            )
        return gravest(exit_for(match.status), _exit_for_sides(sides))

    def _approach(self, progress: Any, **limits: Any) -> "list[Match]":
        """The answer. If it is proved not to be exact, the answers below and above the target follow."""
        from tupik.runtime.watch import Watch
        from tupik.solvers import methods
        from tupik.solvers.sums.approach import Approach

        request, watch = self.request, Watch(**limits)
        solve = methods.find(request.method, methods.PLAIN_SUM_METHODS, request.epsilon)
        approach = Approach(self.amounts.numbers, self.goal.target, solve, request.method)
        match = approach.match(request.side, watch, progress)
        if match.exact or match.status not in (Status.OPTIMAL, Status.INFEASIBLE):
            return [match]
        return [match, *(approach.match(side, watch, progress) for side in ("at_most", "at_least"))]

    def _alternatives(self, match: "Match") -> list[int] | None:
        """The size of the shortest other match, in a list that is empty if there is none; None if unknown."""
        from tupik.api.matches import matches

        def amounts(selected: tuple[int, ...]) -> list[Number]:
            return sorted(self.amounts.numbers[position] for position in selected)

        with suppress(LimitError, KeyboardInterrupt):  # neither may cost the answer in hand
            found = matches(
                self.amounts.numbers, self.goal.target, **vars(self._limits_left(_ALTERNATIVE_SECONDS))
            )
            own = amounts(match.selected)
            return list(islice((len(other) for other in found if amounts(other) != own), 1))
        return None

    def _list(self) -> Exit:
        """Print the matches as they are found, and then whether those are all."""
        count, status = 0, Status.OPTIMAL
        if not (self.request.as_json or self.source.alone):
            say(safe(f"== {self.source.place} =="))
        try:
            for _ in self._print_matches():
                count += 1
        except LimitError as limit:
            status = limit.status
        except KeyboardInterrupt:
            status = Status.INTERRUPTED
        tell = note if self.request.as_json else say
        tell(report.listing_verdict(self.goal, count, status))
        if count or status is not Status.OPTIMAL or self.request.as_json:
            return exit_for(status)
        (_, *sides), _ = search(self._approach, self._limits_left(), "total")
        for line in report.side_lines(self.goal, sides):
            say(line)
        return _exit_for_sides(sides)

    def _print_matches(self) -> Iterator[None]:
        """Print a match at each step."""
        from tupik.api.matches import matches
        from tupik.model.numbers import column

        numbers, (target, tolerance) = self.amounts.numbers, self.goal
        units, scale = column(numbers, "numbers")
        for selected in matches(numbers, target, tolerance=tolerance, **vars(self._limits_left())):
            total, rows = scale.restore(int(units[list(selected)].sum())), self.amounts.rows_of(selected)
            if self.request.as_json:
                self.source.print_json(
                    self._seconds(), total=total, selected=rows, exact=not self.goal.offset(total)
                )
            else:
                say(report.listed_match(self.source.instance, rows, total))
            yield


def _exit_for_sides(sides: "list[Match]") -> Exit:
    """A side with no total at all is no failure; one that was cut short is."""
    return gravest(*(exit_for(side.status) for side in sides if side.status is not Status.INFEASIBLE))
