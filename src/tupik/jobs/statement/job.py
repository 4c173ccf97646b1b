"""From a statement and its invoices to the best explanation."""

from collections.abc import Iterable, Sequence

from tupik.formats.source import Opener
from tupik.jobs.job import Job
from tupik.jobs.problem import Fields, Problem, fields_of
from tupik.jobs.settings import Settings
from tupik.jobs.statement import files, report
from tupik.jobs.statement.book import Book
from tupik.jobs.statement.case import Case
from tupik.jobs.statement.description import INVOICES
from tupik.jobs.statement.doubts import doubts_of
from tupik.jobs.statement.findings import Finding, Findings
from tupik.jobs.statement.near_misses import advice_on_tolerance
from tupik.model.notes import Note
from tupik.model.reconciliations import Reconciliation
from tupik.report.blocks import Block
from tupik.report.caveats import Caveat
from tupik.report.output import Writable
from tupik.report.pictures import Picture
from tupik.report.verdicts import Verdict
from tupik.tables.loaded import Loaded


class MatchStatement(Job):
    objective = "payments"

    def __init__(self, settings: Settings, open_file: Opener) -> None:
        super().__init__(settings, open_file)
        self._open_file = open_file
        self.reader = files.statement_reader(settings)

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

    def output(self, result: Reconciliation) -> Writable:
        from tupik.jobs.statement.workbook import Workbook  # which most runs have no use for

        return Workbook(self._findings(result))
