"""A statement, from the caller's numbers to a checked explanation."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence

from tupik.model.reconciliations import Doubt, Reconciliation, Settlement, Sides
from tupik.model.status import Status
from tupik.runtime.search import Search, confirm, status_of
from tupik.runtime.watch import Watch
from tupik.solvers.reconciling.books import Books, Candidate, Grade, Kinds
from tupik.solvers.reconciling.explaining import Explainer
from tupik.solvers.reconciling.tidying import in_order


class Reconciling(Search[Reconciliation]):
    """One call of `reconcile`. `grades` has the strongest evidence first."""

    def __init__(
        self, books: Books, grades: Sequence[Grade], traits: Iterable[Hashable], watch: Watch
    ) -> None:
        self._books = books
        self._grades = grades
        self._kinds = Kinds(books, traits)
        self._explainer = Explainer(books, self._kinds, watch)
        self._is_proved = False

    def run(self, watch: Watch) -> None:
        self._explainer.explain(self._grades)
        self._is_proved = not self._explainer.given_up

    def standing(self) -> tuple[int, int]:
        explained = sum(len(candidate.payments) for candidate, _ in self._dealt())
        if self._is_proved:
            return explained, explained
        return explained, self._books.payments

    def result(self, stopped: Status | None) -> Reconciliation:
        books = self._books
        settled = set(self._explainer.settled)
        dealt = list(self._dealt())
        unsettled = [(candidate, rows) for candidate, rows in dealt if candidate not in settled]
        finders = self._explainer.candidates.finders
        tidied = dict(
            zip((rows for _, rows in unsettled), in_order(unsettled, finders, self._kinds), strict=True)
        )
        matches = []
        for candidate, first_rows in dealt:
            rows = tidied.get(first_rows, first_rows)
            self._check(candidate, rows)
            doubt = None if candidate in settled else self._doubt(candidate)
            alternative = None
            if doubt:
                is_exchanged = rows != first_rows
                alternative = (
                    self._positions(first_rows) if is_exchanged else self._alternative(candidate, rows)
                )
            difference = books.scale.restore(books.difference(*rows))
            matches.append(Settlement(*self._positions(rows), difference, doubt, alternative))
        matches.sort(key=lambda match: match.payments)
        used = Counter(row for _, sides in dealt for side in tidied.get(sides, sides) for row in side)
        confirm(max(used.values(), default=1) == 1, "an explanation")
        payments = [row for row in range(books.payments) if row not in used]
        invoices = [row for row in range(books.invoices) if row + books.payments not in used]
        explained, bound = self.standing()
        return Reconciliation(
            matches=tuple(matches),
            payments_left=tuple(payments),
            invoices_left=tuple(invoices),
            explained=explained,
            bound=bound,
            gap=bound - explained,
            status=status_of(self._is_proved, stopped),
            method="auto",
            work=sum(finder.work for finder in self._explainer.candidates.finders),
        )

    def _dealt(self) -> Iterator[tuple[Candidate, Sides]]:
        """Each match with rows of its own, the earliest first. Ctrl-C may have left one in two places."""
        explainer = self._explainer
        taken = Counter[int]()
        for candidate in [*explainer.settled, *explainer.chosen().elements()]:
            needs = Counter(candidate.kinds)
            if all(taken[kind] + rows <= len(self._kinds.rows[kind]) for kind, rows in needs.items()):
                yield candidate, self._rows_of(candidate, taken)

    def _rows_of(self, candidate: Candidate, taken: Counter[int]) -> Sides:
        def side(kinds: tuple[int, ...]) -> tuple[int, ...]:
            rows = []
            for kind in kinds:
                rows.append(self._kinds.rows[kind][taken[kind]])
                taken[kind] += 1
            return tuple(sorted(rows))

        return side(candidate.payments), side(candidate.invoices)

    def _positions(self, rows: Sides) -> Sides:
        payments, invoices = rows
        return payments, tuple(row - self._books.payments for row in invoices)

    def _doubt(self, candidate: Candidate) -> Doubt:
        if candidate in self._explainer.rivals:
            return "tie"
        return "chance" if self._explainer.is_chancy.get(candidate) else "unproved"

    def _alternative(self, candidate: Candidate, rows: Sides) -> Sides | None:
        rival = self._explainer.rivals.get(candidate)
        if rival == candidate:
            return self._positions(self._with_a_twin(rows))
        if rival is None:
            others = self._explainer.candidates.of(candidate.payments)
            real = (each for each in others if each.invoices and each.kinds != candidate.kinds)
            rival = min(real, default=None)
        return None if rival is None else self._positions(self._rows_of(rival, Counter()))

    def _with_a_twin(self, rows: Sides) -> Sides:
        """The match with one row changed for another of its kind, an invoice if it can be."""
        payments, invoices = rows
        old, new = next(
            (row, twin)
            for row in invoices + payments
            for twin in self._kinds.rows[int(self._kinds.of_row[row])]
            if twin not in invoices + payments
        )
        payments, invoices = (tuple(sorted(new if row == old else row for row in side)) for side in rows)
        return payments, invoices

    def _check(self, candidate: Candidate, rows: Sides) -> None:
        """Hold a match against the caller's amounts, limits and evidence."""
        payments, invoices = self._positions(rows)
        grade = self._grades[candidate.grade]
        shorter, longer = sorted(map(len, rows))
        has_its_shape = shorter == 1 and longer <= self._books.longest
        adds_up = abs(self._books.difference(*rows)) <= self._books.tolerance
        has_one_owner = grade.owners is None or len(set(grade.owners[list(invoices)].tolist())) == 1
        confirm(has_its_shape and adds_up and has_one_owner and grade.admits(payments, invoices), "a match")
