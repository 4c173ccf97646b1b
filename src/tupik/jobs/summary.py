"""What a workbook says beside an answer's rows: the verdict, the caveats, the totals and the settings."""

import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from itertools import starmap
from typing import Any, NamedTuple, TypeGuard

from tupik.formats.summary import Section
from tupik.jobs.description import Description
from tupik.jobs.problem import Problem
from tupik.jobs.settings import Settings
from tupik.jobs.shared_settings import DELIVERY
from tupik.model.instance import Number
from tupik.model.notes import Text
from tupik.report.blocks import Block, Cell, Grid, Heading, Sentence
from tupik.report.caveats import Caveat, on_condition
from tupik.tables.loaded import Loaded

_BARE = re.compile(r"-?[0-9]+(?:\.[0-9]{1,2})?")  # three digits after a point might be thousands
_MOST_SENTENCES = 60  # from the end of a report, where its verdict is
_MOST_TOTALS = 100  # of one field, such as the teams' sums


class Run(NamedTuple):
    """A job as it was asked for. `worded` is how the front speaks of settings."""

    job: Description
    settings: Settings
    worded: Callable[[Text], str] = str
    title: str = ""
    remarks: Sequence[str] = ()
    """On the input, if it is not as its file has it."""

    def summary_of(self, problem: Problem[Any], result: Any, caveats: Sequence[Caveat]) -> list[Section]:
        verdict = on_condition(problem.verdict(result).words, caveats)
        totals = totals_of(self.job, problem, result)
        return self.summary(problem.loaded, [Sentence(verdict)], problem.report(result), caveats, totals)

    def summary(
        self,
        loaded: Loaded,
        verdict: Sequence[Sentence],
        report: Sequence[Block],
        caveats: Sequence[Caveat],
        totals: Sequence[tuple[str, Number]] = (),
    ) -> list[Section]:
        sentences = [block for block in report if _is_told(block)]
        sentences = [*verdict, *sentences[-_MOST_SENTENCES:]]
        told = [[self.worded(sentence.text)] for sentence in sentences]
        about = [["Name", self.title]] if self.title else []
        about += [["Job", self.job.card.title], ["Table", loaded.table.source]]
        about += [[remark] for remark in self.remarks]
        grids = [block for block in report if isinstance(block, Grid) and block.is_summary]
        sections = [
            Section([], about),
            Section(["Verdict"], told),
            Section(["Caveats"], [[self.worded(caveat.text)] for caveat in caveats], is_a_warning=True),
            Section(["Totals"], totals),
            *(Section(grid.header, _rows_of(grid)) for grid in grids),
            Section(["Settings"], list(self.stated())),
        ]
        return [section for section in sections if section.rows]

    def stated(self) -> Iterator[tuple[str, str]]:
        """Each setting that bears on the answer, by its label, with all its texts."""
        texts: dict[str, list[str]] = {}
        for name, text in self.settings.given:
            texts.setdefault(name, []).append("yes" if text is True else str(text))
        for setting in self.job.every_setting:
            if setting.name in texts and setting not in DELIVERY:
                given = texts[setting.name] if setting.repeats else texts[setting.name][-1:]
                shown = "; ".join(given[:_MOST_TOTALS]) + ("; …" if len(given) > _MOST_TOTALS else "")
                yield self.job.label_of(setting), shown


def _is_told(block: Block) -> TypeGuard[Sentence | Heading]:
    """A group's sentences need its heading."""
    return block.is_major if isinstance(block, Heading) else isinstance(block, Sentence) and not block.is_item


def _rows_of(grid: Grid) -> list[list[Cell]]:
    """A bare figure becomes a number again, which a spreadsheet can add up."""

    def typed(column: int, cell: Cell) -> Cell:
        return (
            Decimal(cell)
            if column not in grid.left and isinstance(cell, str) and _BARE.fullmatch(cell)
            else cell
        )

    return [list(starmap(typed, enumerate(row))) for row in [*grid.rows, *filter(None, [grid.footer])]]


def totals_of(job: Description, problem: Problem[Any], result: Any) -> list[tuple[str, Number]]:
    """The answer's main figures, each with its words."""
    fields = next(iter(problem.fields(result)), {})
    totals = []
    for name, words in job.totals.items():
        figure = fields.get(name)
        if isinstance(figure, list | tuple):
            totals += [(words.format(place), each) for place, each in enumerate(figure[:_MOST_TOTALS], 1)]
        elif figure is not None:
            totals.append((words, figure))
    return totals + problem.further_totals(result)
