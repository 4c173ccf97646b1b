"""From a statement and its invoices to the best explanation."""

from collections.abc import Iterable, Sequence

from tupik.formats.source import Opener
from tupik.jobs.job import Job
from tupik.jobs.problem import MOST_PLACINGS, Fields, Placings, Problem, fields_of
from tupik.jobs.reading import Viewer, plain_roles
from tupik.jobs.settings import Settings
from tupik.jobs.statement import files, report
from tupik.jobs.statement.book import Book, rows_of
from tupik.jobs.statement.case import Case
from tupik.jobs.statement.columns import reference_columns
from tupik.jobs.statement.description import AMOUNT, DATE, FOR_INVOICES, INVOICES, PARTY, REFERENCE
from tupik.jobs.statement.doubts import doubts_of
from tupik.jobs.statement.findings import Finding, Findings
from tupik.jobs.statement.near_misses import advice_on_tolerance
from tupik.jobs.statement.parties import columns_of_parties
from tupik.model.notes import Note
from tupik.model.reconciliations import Reconciliation
from tupik.report.blocks import Block
from tupik.report.caveats import Caveat
from tupik.report.output import Writable
from tupik.report.pictures import Picture
from tupik.report.verdicts import Verdict
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role


class MatchStatement(Job):
    objective = "payments"

    def __init__(self, settings: Settings, open_file: Opener) -> None:
        super().__init__(settings, open_file)
        self._open_file = open_file
        self.reader = files.statement_reader(settings)

    def further_columns(self, loaded: Loaded) -> dict[int, str]:
        for_statement, _ = files.settings_of_each(self.settings, loaded.table)
        column = Book(loaded, for_statement).date_column
        return {} if column is None else {column: DATE.name}

    def side_viewer(self) -> Viewer:
        own = files.invoices_settings(self.settings)

        def roles_in(loaded: Loaded) -> dict[int, str]:
            book = Book(loaded, own)
            parties = columns_of_parties(book, self.settings[PARTY])
            roles = dict.fromkeys(reference_columns(book, self.settings[REFERENCE], parties), REFERENCE.name)
            roles |= dict.fromkeys(parties, PARTY.name)
            if book.date_column is not None:
                roles[book.date_column] = FOR_INVOICES[DATE.name].name
            for column, role in plain_roles(loaded).items():
                if role != Role.NAME:
                    setting = FOR_INVOICES.get(AMOUNT.name if role == Role.WEIGHT else role)
                    roles[column] = setting.name if setting else role
            return roles

        return Viewer(files.invoices_reader(own), roles_in, files.note_on_invoices)

    def pose(self, loaded: Loaded) -> Problem[Reconciliation]:
        """The groups are those of both sheets, so the case keeps them apart itself."""
        return self.pose_whole(loaded)

    def pose_whole(self, loaded: Loaded) -> Problem[Reconciliation]:
        path = self.settings[INVOICES]
        assert path is not None
        for_statement, for_invoices = files.settings_of_each(self.settings, loaded.table)
        with files.about_the_invoices():
            invoices = Book(files.read_invoices(self._open_file(path), for_invoices), for_invoices)
        try:
            return _BestExplanation(Case(Book(loaded, for_statement), invoices, self.settings))
        finally:
            loaded.notes.extend(
                files.note_on_invoices(note, invoices.loaded.path) for note in invoices.loaded.notes
            )


class _BestExplanation(Problem[Reconciliation]):
    def __init__(self, case: Case) -> None:
        self.loaded = case.statement.loaded
        self.call = case.call
        self._case = case
        self._last: Findings | None = None

    def _findings(self, result: Reconciliation) -> Findings:
        if self._last is None or self._last.result is not result:
            self._last = Findings(self._case, result)
        return self._last

    def verdict(self, result: Reconciliation) -> Verdict:
        """A proved explanation is not green while it has matches to check."""
        verdict = super().verdict(result) if result.optimal else Verdict("near", "The best found so far")
        to_check = len(self._findings(result).to_check)
        return Verdict("near", f"{verdict.words}, with {to_check:,} to check") if to_check else verdict

    def notes(self, result: Reconciliation) -> list[Note]:
        return list(advice_on_tolerance(self._findings(result)))

    def doubts(self, result: Reconciliation) -> Iterable[Caveat]:
        return doubts_of(self._findings(result))

    def fields(self, result: Reconciliation) -> Iterable[Fields]:
        findings = self._findings(result)
        fields = fields_of(result, "explained")
        fields["matches"] = list(map(self._match_fields, findings.all))
        fields["payments_left"] = list(map(self._case.statement.line, findings.payments_left))
        fields["invoices_left"] = list(map(self._case.invoices.line, findings.invoices_left))
        fields["totals"] = [tally._asdict() for tally in findings.tallies()]
        fields["signs"] = "opposite" if self._case.is_opposite else "same"
        return [fields | fields_of(result, "bound", "gap", "optimal", "status", "method", "work")]

    def _match_fields(self, finding: Finding) -> Fields:
        match = finding.match
        return self._rows(match.payments, match.invoices) | {
            "difference": match.difference,
            "certain": finding.reason is None,
            "by": finding.evidence,
            "reason": finding.reason,
            "alternative": match.alternative and self._rows(*match.alternative),
        }

    def _rows(self, payments: Sequence[int], invoices: Sequence[int]) -> Fields:
        return {
            "payments": sorted(map(self._case.statement.line, payments)),
            "invoices": sorted(map(self._case.invoices.line, invoices)),
        }

    def report(self, result: Reconciliation) -> list[Block]:
        return report.explanation(self._findings(result))

    def picture(self, result: Reconciliation) -> Picture:
        return report.picture(self._findings(result))

    def placings(self, result: Reconciliation) -> Placings | None:
        statement = self._case.statement
        invoices = self._case.invoices
        placings = [
            (
                f"{statement.name(payment)} (row {statement.line(payment)})".lstrip(),
                rows_of(invoices, finding.match.invoices) + (", to check" if finding.reason else ""),
            )
            for finding in self._findings(result).all
            for payment in finding.match.payments
        ]
        return placings if len(placings) <= MOST_PLACINGS else None

    def output(self, result: Reconciliation) -> Writable:
        from tupik.jobs.statement.workbook import Workbook  # which most runs have no use for

        return Workbook(self._findings(result))
