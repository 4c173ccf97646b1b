"""The works of a task sheet and the links between them. A summary is no work: its links bind its works."""

from collections import defaultdict, deque
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from tupik.jobs.schedule.columns import free
from tupik.jobs.schedule.links import LinkColumn, Mention, RowNames, kind_in
from tupik.jobs.schedule.working_time import WorkingTime, terms_in, unit_named
from tupik.model.errors import InputError
from tupik.tables.loaded import Loaded
from tupik.tables.table import quoted
from tupik.tables.vocabulary import phrase

MOST_LINKS = 300_000
"""Once each link of a summary has become one for each work that it binds."""


class Tie(NamedTuple):
    """A link between two rows, as a cell states it."""

    later: int
    earlier: int
    kind: str
    lag: Fraction
    column: int

    @property
    def is_plain(self) -> bool:
        return self.kind == "FS" and self.lag == 0


class Network:
    """Rows are the sheet's own, and then those that a condition left out.

    One of those that a link leads through is a work of no length, so that the link still holds.
    """

    def __init__(self, loaded: Loaded, columns: list[LinkColumn], time: WorkingTime, unit: str) -> None:
        table = loaded.table
        self._loaded = loaded
        self._time = time
        self._unit = unit
        self._summary_lines = set(table.plan.parents.values())
        # A summary that was left out, for whatever reason, still binds the works in it.
        left_out = self._summary_lines - {*loaded.whole_table.lines} | {*table.sifted}
        sifted = sorted(left_out & table.omitted.keys())
        self.own = len(table.rows)
        self.lines = [*table.lines, *sifted]
        self.cells = [*table.rows, *(table.omitted[line][0] for line in sifted)]
        rows = {line: row for row, line in enumerate(self.lines)}
        self._parents = {
            rows[line]: rows[parent]
            for line, parent in table.plan.parents.items()
            if line in rows and parent in rows
        }

        self.doubts: dict[tuple[str, int], None] = {}
        """As an ordered set: each way in which links are not modelled as they are stated, with the column."""
        self._kind_columns = free(table, "link_kinds") if columns else []
        self._lag_columns = free(table, "lags") if columns else []
        table.accounted.update(self._kind_columns, self._lag_columns)
        self.stated = self._stated(columns)
        self._members: dict[int, list[int]] = defaultdict(list)
        for row in self.rows:
            for summary in self._summaries_of(row):
                if self.lines[row] not in self._summary_lines:
                    self._members[summary].append(row)
        self.works = [row for row in self.rows if row not in self._members]
        """The rows that are scheduled."""
        self.ties = self._between_works()
        """Each link between two works, with the one that was stated."""

    def works_in(self, row: int) -> list[int]:
        return self._members.get(row) or [row]

    def is_summary(self, row: int) -> bool:
        return row in self._members

    def _summaries_of(self, row: int) -> Iterator[int]:
        while row in self._parents:
            row = self._parents[row]
            yield row

    def _stated(self, columns: list[LinkColumn]) -> list[Tie]:
        """The links of the sheet's own rows, and of all that those lead to. That settles `rows`."""
        link_columns = [column for column, _ in columns]
        names = [
            RowNames(self._loaded, self.cells, self.lines, column, link_columns) for column in link_columns
        ]
        ties = []
        reached = dict.fromkeys(range(self.own))
        waiting = deque(reached)
        while waiting:
            row = waiting.popleft()
            further = list(self._summaries_of(row))
            for (column, lists_successors), its_names in zip(columns, names, strict=True):
                for other, mention in self._listed(its_names, row, column):
                    later, earlier = (other, row) if lists_successors else (row, other)
                    ties.append(
                        Tie(later, earlier, mention.kind, self._lag(mention, earlier, column), column)
                    )
                    further.append(other)
                    if earlier >= self.own > later and self.lines[earlier] not in self._summary_lines:
                        self.doubts["left out", column] = None
            waiting += [other for other in dict.fromkeys(further) if other not in reached]
            reached |= dict.fromkeys(further)
        self.rows = sorted(reached)
        for column, its_names in zip(link_columns, names, strict=True):
            if its_names.unknown:
                self.doubts["elsewhere", column] = None
        return list({tie[:4]: tie for tie in ties}.values())

    def _listed(self, names: RowNames, row: int, column: int) -> list[tuple[int, Mention]]:
        table = self._loaded.table
        cell = self.cells[row][column]
        try:
            listed = list(names.listed(cell))
        except InputError as error:
            raise table.error_at(self.lines[row], column, error.note.text) from None
        for other, _ in listed:
            if other == row:
                raise table.error_at(self.lines[row], column, f"{quoted(cell)} names the row itself")
            if other in self._summaries_of(row) or row in self._summaries_of(other):
                raise table.error_at(
                    self.lines[row], column, f"{quoted(cell)} links a summary with a row within it"
                )
        return [(other, self._with_the_rows_own(mention, row)) for other, mention in listed]

    def _with_the_rows_own(self, mention: Mention, row: int) -> Mention:
        """A sheet may have the kind and the lag of a row's links in columns of their own."""
        for column in self._kind_columns + self._lag_columns:
            cell = self.cells[row][column].strip()
            if not phrase(cell):
                continue
            kind = kind_in(cell) if column in self._kind_columns else None
            lag = terms_in(cell.lstrip("+-")) if column in self._lag_columns else None
            if kind and mention.kind == "FS":
                mention = mention._replace(kind=kind)
            elif lag and not mention.lag:
                unit = unit_named(self._loaded.table.header[column])
                terms = [term._replace(unit=term.unit or unit) for term in lag]
                mention = mention._replace(sign=-1 if cell[0] == "-" else 1, lag=terms)
            elif not (kind or lag):
                self.doubts["unread", column] = None
        return mention

    def _lag(self, mention: Mention, earlier: int, column: int) -> Fraction:
        if any(term.is_elapsed for term in mention.lag):
            self.doubts["elapsed", column] = None
        if not mention.is_share:
            return mention.sign * self._time.amount(list(mention.lag), self._unit)
        if earlier >= self.own or self.lines[earlier] in self._summary_lines:
            self.doubts["share", column] = None
            return Fraction(0)
        return mention.sign * mention.lag[0].amount / 100 * Fraction(self._loaded.weights.numbers[earlier])

    def _between_works(self) -> list[tuple[Tie, Tie]]:
        """Of a summary's works, a link need bind only those that can be its first, or its last.

        That is exact for the end of an earlier summary, and the start of a later one. For the other two ends
        it is exact only if one work can be, since the link would then be met by any of them.
        """
        ties: list[tuple[Tie, Tie]] = []
        before: dict[int, set[int]] = defaultdict(set)
        after: dict[int, set[int]] = defaultdict(set)

        def outermost(row: int, end: str) -> list[int]:
            works = self.works_in(row)
            neighbours = before if end == "S" else after
            members = set(works)
            return [work for work in works if members.isdisjoint(neighbours[work])] or works

        for tie in sorted(
            self.stated, key=lambda tie: len(self.works_in(tie.later)) + len(self.works_in(tie.earlier))
        ):
            earlier_works = outermost(tie.earlier, tie.kind[0])
            later_works = outermost(tie.later, tie.kind[1])
            if (tie.kind[0] == "S" and len(earlier_works) > 1) or (
                tie.kind[1] == "F" and len(later_works) > 1
            ):
                self.doubts["summary", tie.column] = None
            if len(ties) + len(earlier_works) * len(later_works) > MOST_LINKS:
                raise self._loaded.table.file_error(f"the links bind more than {MOST_LINKS:,} pairs of works")
            for later in later_works:
                for earlier in earlier_works:
                    ties.append((tie._replace(later=later, earlier=earlier), tie))
                    if tie.kind == "FS" and tie.lag >= 0:
                        before[later].add(earlier)
                        after[earlier].add(later)
        return ties
