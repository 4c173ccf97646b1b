"""An explanation as a file, with each row's original cells."""

import os
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from tupik.formats.output import Output
from tupik.formats.summary import Summary
from tupik.formats.write import check_output, header_of, is_workbook, write_sheets
from tupik.jobs.statement.book import Book
from tupik.jobs.statement.findings import CERTAIN, LEFT_OVER, TO_CHECK, Finding, Findings
from tupik.model.decimals import number_text
from tupik.model.instance import Number
from tupik.tables.cells import Typed, typed_as
from tupik.tables.loaded import Loaded
from tupik.tables.table import Row

_TITLES = "outcome", "match", "by", "difference", "reason", "alternative"


class Workbook:
    """A workbook has a sheet for each outcome, and one of totals. Any other file has one table."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._statement = findings.case.statement
        self._invoices = findings.case.invoices
        self._numbers = {finding.match: number for number, finding in enumerate(findings.all, start=1)}
        places = max(book.loaded.weights.notation.places for book in (self._statement, self._invoices))
        self._money = typed_as("0." + "0" * places if places else "")

    def write(self, path: str | os.PathLike[str], loaded: Loaded, summary: Summary = ()) -> None:
        check_output(path, [loaded.path, self._invoices.loaded.path])
        write_sheets(path, self._sheets() if is_workbook(path) else [self._table()], summary)

    def _sheets(self) -> list[Output]:
        findings = self._findings
        payments_left = [
            [*_cells(self._statement, payment), findings.remark_on(payment)]
            for payment in findings.payments_left
        ]
        invoices_left = [_cells(self._invoices, invoice) for invoice in findings.invoices_left]
        return [
            self._side_by_side("matches", _TITLES[1:4], list(self._lines(findings.certain))),
            self._side_by_side(TO_CHECK, _TITLES[1:], list(self._lines(findings.to_check))),
            _one_side("payments left over", self._statement, payments_left, "note"),
            _one_side("invoices left over", self._invoices, invoices_left),
            self._totals(),
        ]

    def _table(self) -> Output:
        findings = self._findings
        lines = list(self._lines(findings.all))
        for payment in findings.payments_left:
            lines.append(({"outcome": LEFT_OVER, "reason": findings.remark_on(payment)}, payment, None))
        lines += [({"outcome": LEFT_OVER}, None, invoice) for invoice in findings.invoices_left]
        return self._side_by_side("matches", _TITLES, lines)

    def _lines(self, some: Sequence[Finding]) -> Iterator["_Line"]:
        """A line for each row of a match's longer side. Each amount stands once, so a column adds up."""
        for finding in some:
            match = finding.match
            every_line = {
                "outcome": TO_CHECK if finding.reason else CERTAIN,
                "match": _count(self._numbers[match]),
            }
            first_line = {"by": finding.evidence, "difference": self._amount(match.difference)}
            if finding.reason:
                first_line |= {"reason": finding.reason, "alternative": self._findings.alternative(finding)}
            payments = sorted(match.payments, key=self._statement.line)
            invoices = sorted(match.invoices, key=self._invoices.line)
            for place, (payment, invoice) in enumerate(zip_longest(payments, invoices)):
                yield every_line if place else every_line | first_line, payment, invoice

    def _side_by_side(self, name: str, titles: Sequence[str], lines: Sequence["_Line"]) -> Output:
        paid = ["statement row", *header_of(self._statement.loaded)]
        owed = ["invoice row", *header_of(self._invoices.loaded)]
        rows: list[Row] = [
            [
                *(added.get(title, "") for title in titles),
                *_cells(self._statement, payment),
                *_cells(self._invoices, invoice),
            ]
            for added, payment, invoice in lines
        ]
        sources = {
            len(titles) + 1: self._statement.loaded,
            len(titles) + len(paid) + 1: self._invoices.loaded,
        }
        return Output([*titles, *paid, *owed], rows, sources, name)

    def _totals(self) -> Output:
        rows: list[Row] = [
            [
                f"{tally.outcome} {tally.currency}".strip(),
                *(_count(tally.payments), self._amount(tally.paid)),
                *(_count(tally.invoices), self._amount(tally.owed)),
                self._amount(tally.difference),
            ]
            for tally in self._findings.tallies()
        ]
        header = ["outcome", "payments", "amount paid", "invoices", "amount invoiced", "difference"]
        return Output(header, rows, {}, "totals")

    def _amount(self, number: Number) -> str:
        text = number_text(number)
        return text if "/" in text else self._money(text)


_Line = tuple[dict[str, str], int | None, int | None]
"""The added cells by their titles, a payment and an invoice."""


def _one_side(name: str, book: Book, rows: Sequence[Row], *further: str) -> Output:
    return Output(["row", *header_of(book.loaded), *further], list(rows), {1: book.loaded}, name)


def _cells(book: Book, entry: int | None) -> list[str]:
    """The row's number, and its cells."""
    if entry is None:
        return [""] * (1 + len(book.table.header))
    return [_count(book.line(entry)), *book.table.rows[book.items[entry]]]


def _count(number: int) -> str:
    return Typed(number)
