"""Any job on groups of rows: a problem for each, shown as one."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain
from typing import Any

from tupik.jobs.groups import Group, call_each
from tupik.jobs.problem import Problem, gravest
from tupik.jobs.totals import Fields, Total, total_of
from tupik.model.status import Status
from tupik.report.blocks import Block, Heading, Sentence
from tupik.report.caveats import Caveat
from tupik.report.output import Output
from tupik.report.pictures import Picture
from tupik.report.verdicts import Verdict
from tupik.report.words import counted, ending
from tupik.tables.loaded import Loaded
from tupik.tables.table import listed

_BY_GRAVITY = "proved", "near", "none"


class Grouped(Problem[list[Any]]):
    """The result has one for each group. `totals` has the job's exceptions to how JSON fields add up."""

    def __init__(
        self,
        loaded: Loaded,
        columns: Sequence[int],
        groups: Sequence[Group],
        problems: Sequence[Problem[Any]],
        totals: Mapping[str, Total],
    ) -> None:
        self.loaded = loaded
        self.call = partial(call_each, [problem.call for problem in problems])
        self._groups = groups
        self._titles = [group.title(loaded, columns) for group in groups]
        self._problems = problems
        self._totals = totals

    def status(self, result: list[Any]) -> Status:
        return gravest(problem.status(part) for problem, part in self._each(result))

    def verdict(self, result: list[Any]) -> Verdict:
        """That of the first group that fares worst."""
        verdicts = (problem.verdict(part) for problem, part in self._each(result))
        return max(verdicts, key=lambda verdict: _BY_GRAVITY.index(verdict.kind))

    def doubts(self, result: list[Any]) -> Iterable[Caveat]:
        return chain.from_iterable(problem.doubts(part) for problem, part in self._each(result))

    def fields(self, result: list[Any]) -> Iterable[Fields]:
        every = [fields for problem, part in self._each(result) for fields in problem.fields(part)]
        total = total_of(every, self._groups, len(self.loaded.rows), self._totals)
        return [total | {"status": self.status(result)}]

    def report(self, result: list[Any]) -> list[Block]:
        blocks: list[Block] = []
        for title, (problem, part) in zip(self._titles, self._each(result), strict=True):
            blocks += [Heading(title, is_major=True), *problem.report(part)]
        status = self.status(result)
        ended_so = [
            title
            for title, (problem, part) in zip(self._titles, self._each(result), strict=True)
            if problem.status(part) is status
        ]
        groups = counted(len(self._groups), "group")
        which = groups if len(ended_so) == len(self._groups) else f"{listed(ended_so, 8)}, of {groups}"
        return [*blocks, Sentence(f"{ending(status)}: {which}.", starts_section=True, is_verdict=True)]

    def picture(self, result: list[Any]) -> Picture:
        bars = []
        for title, (problem, part) in zip(self._titles, self._each(result), strict=True):
            picture = problem.picture(part)
            assert picture is not None
            bars += [
                bar._replace(label=f"{title}: {bar.label}" if bar.label else title) for bar in picture.bars
            ]
        return Picture.of(counted(len(self._groups), "group"), bars, len(bars))

    def output(self, result: list[Any]) -> Output:
        outputs = [problem.output(part) for problem, part in self._each(result)]
        titles: Sequence[str] = ()
        rows = []
        for group, output in zip(self._groups, outputs, strict=True):
            assert isinstance(output, Output)
            titles = output.titles
            rows += [(group.items[item], numbers) for item, numbers in output.rows]
        return Output(titles, rows)

    def _each(self, result: list[Any]) -> Iterator[tuple[Problem[Any], Any]]:
        return zip(self._problems, result, strict=True)
