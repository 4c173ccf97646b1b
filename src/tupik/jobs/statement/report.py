"""An explanation for people: the certain matches, those to check, what is left over, and the totals."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from tupik.jobs.statement.book import Book, rows_of
from tupik.jobs.statement.findings import CERTAIN, LEFT_OVER, TO_CHECK, Finding, Findings, Tally
from tupik.model.status import Status
from tupik.report.blocks import Block, Cell, Grid, Heading, Sentence, verdict_sentence
from tupik.report.pictures import Bar, Picture, Piece
from tupik.report.words import counted, ending

_LONGEST_NAME = 28
_COLOURS = {CERTAIN: 2, TO_CHECK: 1, LEFT_OVER: 7}  # green, amber and brown


def explanation(findings: Findings) -> list[Block]:
    case = findings.case
    blocks: list[Block] = []
    if findings.certain:
        blocks += Heading("Certain"), _matches(findings, findings.certain)
    if findings.to_check:
        blocks += Heading("To check"), _matches(findings, findings.to_check)
        for finding in findings.to_check:
            rows = rows_of(case.statement, finding.match.payments).capitalize()
            blocks.append(
                Sentence(f"{rows}: {finding.reason}. Or else: {findings.alternative(finding)}.", is_item=True)
            )
    if findings.payments_left:
        remarks = list(map(findings.remark_on, findings.payments_left))
        blocks += (
            Heading("Payments left over"),
            _left(case.statement, "Payment", findings.payments_left, remarks),
        )
    if findings.invoices_left:
        blocks += Heading("Invoices left over"), _left(case.invoices, "Invoice", findings.invoices_left, [])
    blocks += Heading("Totals"), _totals(findings)
    return [*blocks, *_verdict(findings)]


def _verdict(findings: Findings) -> Iterator[Sentence]:
    result = findings.result
    payments = counted(findings.case.books.payments, "payment")
    certain = sum(len(finding.match.payments) for finding in findings.certain)
    outcome = f"{result.explained} of {payments} explained, {certain} of them for certain"
    yield verdict_sentence(f"{ending(result.status)}: {outcome}.")
    if result.status is Status.APPROXIMATE:
        yield Sentence("Some payments had too many ways to be matched, so a better explanation may exist.")


def picture(findings: Findings) -> Picture:
    """A bar for each sheet, with its rows by their outcome."""
    tallies = findings.tallies()
    bars = []
    for side in "payments", "invoices":
        pieces = []
        start = 0
        for outcome, colour in _COLOURS.items():
            rows = sum(getattr(tally, side) for tally in tallies if tally.outcome == outcome)
            if rows:
                pieces.append(Piece(start, rows, name=outcome, figure=f"{rows:,}", colour=colour))
            start += rows
        bars.append(Bar(side.capitalize(), start, pieces, counted(start, "row")))
    return Picture(f"{counted(findings.result.explained, 'payment')} explained", bars)


def _matches(findings: Findings, some: Sequence[Finding]) -> Grid:
    """A line for each row of a match's longer side."""
    statement = findings.case.statement
    invoices = findings.case.invoices
    has_differences = any(finding.match.difference for finding in some)
    rows = []
    for match, evidence, _ in some:
        difference = statement.loaded.weights.notation.show(match.difference) if match.difference else ""
        first: list[Cell] = [evidence, difference] if has_differences else [evidence]
        pairs = zip_longest(
            sorted(match.payments, key=statement.line), sorted(match.invoices, key=invoices.line)
        )
        for place, (payment, invoice) in enumerate(pairs):
            rest = first if place == 0 else [""] * len(first)
            rows.append([*_cells(statement, payment), *_cells(invoices, invoice), *rest])
    header = ["Row", "Payment", "Amount", "Row", "Invoice", "Amount", "By"]
    return Grid([*header, "Difference"] if has_differences else header, rows, left=(1, 4, 6))


def _cells(book: Book, entry: int | None) -> list[Cell]:
    if entry is None:
        return ["", "", ""]
    name = book.name(entry)
    if len(name) > _LONGEST_NAME:
        name = f"{name[: _LONGEST_NAME - 1]}…"
    return [book.line(entry), name, book.loaded.weights.notation.show(book.amount(entry))]


def _left(book: Book, title: str, entries: Sequence[int], remarks: Sequence[str]) -> Grid:
    columns: dict[str, Sequence[Cell]] = {"Row": [book.line(entry) for entry in entries]}
    if any(book.days):
        columns["Date"] = [str(book.days[entry] or "") for entry in entries]
    columns[title] = [book.name(entry) for entry in entries]
    columns["Amount"] = [book.loaded.weights.notation.show(book.amount(entry)) for entry in entries]
    currencies = book.currencies
    if len(set(currencies)) > 1:
        columns["Currency"] = [currencies[entry] for entry in entries]
    if any(remarks):
        columns["Note"] = remarks
    texts = [place for place, name in enumerate(columns) if name not in ("Row", "Amount")]
    return Grid(list(columns), list(zip(*columns.values(), strict=True)), left=texts)


def _totals(findings: Findings) -> Grid:
    case = findings.case
    notations = case.statement.loaded.weights.notation, case.invoices.loaded.weights.notation
    paid, owed = (each.figure if case.has_several_currencies else each.show for each in notations)

    def cells(tally: Tally) -> list[Cell]:
        title = f"{tally.outcome.capitalize()} {tally.currency}".strip()
        return [
            title,
            tally.payments,
            paid(tally.paid),
            tally.invoices,
            owed(tally.owed),
            paid(tally.difference),
        ]

    header = ["", "Payments", "Amount", "Invoices", "Amount", "Difference"]
    rows = list(map(cells, findings.tallies()))
    return Grid(header, rows[:-1], rows[-1] if rows else None, is_summary=True)
