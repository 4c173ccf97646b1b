"""What a workbook says beside an answer's rows: the verdict, the caveats, the totals and the settings."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from tupik.formats.summary import Section
from tupik.jobs.description import Description
from tupik.jobs.problem import Problem
from tupik.jobs.settings import Settings
from tupik.jobs.shared_settings import DELIVERY
from tupik.model.instance import Number
from tupik.model.notes import Text
from tupik.report.blocks import Block, Grid, Sentence
from tupik.report.caveats import Caveat, on_condition
from tupik.tables.loaded import Loaded

_MOST_SENTENCES = 20  # from the end of a report, where its verdict is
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
        sentences = [block for block in report if isinstance(block, Sentence) and not block.is_item]
        told = [[self.worded(sentence.text)] for sentence in [*verdict, *sentences[-_MOST_SENTENCES:]]]
        about = [["Name", self.title]] if self.title else []
        about += [["Job", self.job.card.title], ["Table", loaded.table.source]]
        about += [[remark] for remark in self.remarks]
        grids = [block for block in report if isinstance(block, Grid) and block.is_summary]
        sections = [
            Section([], about),
            Section(["Verdict"], told),
            Section(["Caveats"], [[self.worded(caveat.text)] for caveat in caveats], is_a_warning=True),
            Section(["Totals"], totals),
            *(Section(grid.header, [*grid.rows, *filter(None, [grid.footer])]) for grid in grids),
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
    return totals
