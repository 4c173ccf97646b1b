"""A listing as one answer, since the page shows no more than its start."""

from collections.abc import Iterable
from itertools import chain, islice
from typing import Any, NamedTuple

from tupik.jobs.problem import Fields, Listing, Problem
from tupik.model.errors import LimitError
from tupik.model.status import Status
from tupik.report.blocks import Block, Sentence
from tupik.report.caveats import Caveat
from tupik.report.output import Output
from tupik.report.verdicts import Verdict
from tupik.report.words import counted

MOST_ANSWERS = 200


class Listed(NamedTuple):
    answers: list[Any]
    status: Status
    has_more: bool


class FirstAnswers(Problem[Listed]):
    def __init__(self, listing: Listing[Any]) -> None:
        self.loaded = listing.loaded
        self.call = self._list
        self._listing = listing

    def _list(self, progress: object, **limits: Any) -> Listed:
        answers: list[Any] = []
        status = Status.OPTIMAL
        try:
            answers.extend(islice(self._listing.answers(limits), MOST_ANSWERS + 1))
        except LimitError as stop:
            status = stop.status
        except KeyboardInterrupt:
            status = Status.INTERRUPTED
        return Listed(answers[:MOST_ANSWERS], status, has_more=len(answers) > MOST_ANSWERS)

    def verdict(self, result: Listed) -> Verdict:
        """One answer of many is no answer to rely on, so a listing is never green."""
        if not result.answers and result.status is Status.OPTIMAL:
            return Verdict("none", "Proved impossible")
        return Verdict("near", f"A list of {counted(len(result.answers), 'answer')}")

    def doubts(self, result: Listed) -> Iterable[Caveat]:
        return chain.from_iterable(map(self._listing.doubts, result.answers))

    def fields(self, result: Listed) -> Iterable[Fields]:
        return []

    def report(self, result: Listed) -> list[Block]:
        verdict = self._listing.verdict(len(result.answers), result.status)
        if result.has_more:
            verdict = Sentence(
                f"These are the first {MOST_ANSWERS}; the command lists more.", is_verdict=True
            )
        return [*map(self._listing.line, result.answers), verdict]

    def output(self, result: Listed) -> Output | None:
        return self._listing.output(result.answers) if result.answers else None

    def placings(self, result: Listed) -> None:
        return None
