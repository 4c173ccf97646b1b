"""When each row of a task sheet may start and must end, and the calendar that its dates are read by."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from tupik.jobs.schedule import columns
from tupik.jobs.schedule.days import Calendar, start_given
from tupik.jobs.schedule.description import START
from tupik.jobs.schedule.network import Network
from tupik.jobs.schedule.working_time import WorkingTime, terms_in, unit_named
from tupik.jobs.settings import Settings
from tupik.model.notes import give
from tupik.tables.dates import date_of, day_orders
from tupik.tables.loaded import Loaded
from tupik.tables.vocabulary import phrase, phrases

_NOTHING = {"", "na", "n a", "none", "nv", "nc", "nd"}
_SERIAL_DAYS = 30_000, 80_000
"""A workbook counts days from 1900, and its export may have such a number where a date was."""

# From ten to three o'clock. Planners write the start or the end of the working day beside every date.
_WITHIN_THE_DAY = re.compile(r"[ T](?:1[0-4]:[0-9]{2}(?![0-9:]* ?AM)|1[01]:[0-9:]+ ?AM|0?[12]:[0-9:]+ ?PM)")

_WAYS = "start_from", "start_by", "finish_from", "finish_by"


class Limit(NamedTuple):
    """A row starts no earlier than this, or ends no later."""

    row: int
    is_deadline: bool
    time: Fraction
    column: int


class Windows:
    def __init__(
        self, loaded: Loaded, network: Network, settings: Settings, time: WorkingTime, unit: str
    ) -> None:
        self._loaded = loaded
        self._table = table = loaded.table
        self._network = network
        self._rows = [row for row in network.rows if row < network.own or network.is_summary(row)]
        self._time = time
        self._unit = unit
        self.doubts: dict[tuple[str, int], None] = {}
        """As an ordered set: each way in which times were not used as they are stated, with the column."""

        entries = "starts", "earliest", "deadlines", "constraint_dates"
        dated = {entry: columns.free(table, entry) for entry in entries}
        whole = loaded.whole_table
        cells = [cell for some in dated.values() for column in some for cell in whole.column(column)]
        cells += [cell for column in columns.called(table, "ends") for cell in whole.column(column)]
        orders = day_orders(cells)
        self._is_day_first = orders[0]
        self._is_order_in_doubt = len(orders) > 1

        start = start_given(settings, table.plan) or self._first_start(dated["starts"])
        self.calendar = (
            None if start is None else Calendar(start, 1 / time.days_in(unit), settings, table.plan)
        )
        self.limits: list[Limit] = []
        for column in dated["earliest"]:
            self.limits += self._limits(column, dict.fromkeys(self._rows, ("start_from",)))
        for column in dated["deadlines"]:
            self.limits += self._limits(column, dict.fromkeys(self._rows, ("finish_by",)))
        for column in columns.free(table, "constraints")[:1]:
            ways = self._ways(column)
            if dated["constraint_dates"]:
                self.limits += self._limits(dated["constraint_dates"][0], ways)
            elif any(ways.values()):
                self.doubts["constraint", column] = None
            table.accounted.add(column)

    def _first_start(self, start_columns: list[int]) -> date | None:
        for column in start_columns[:1]:
            cells = self._loaded.whole_table.column(column)
            start = min(filter(None, (date_of(cell, self._is_day_first) for cell in cells)), default=None)
            if start is not None:
                self._note_date_used(column)
                self._table.accounted.add(column)
                title = self._table.title(column)
                fact = f"the project starts on {start}, the first date in {title}, whose others bind nothing"
                self._table.remark(f"{fact}; for another day, " + give(START.name), column=column)
                return start
        return None

    def _note_date_used(self, column: int) -> None:
        if self._is_order_in_doubt:
            self.doubts["day first" if self._is_day_first else "month first", column] = None

    def _ways(self, column: int) -> dict[int, list[str]]:
        """For each row, which of its ends its constraint holds, and which way."""
        ways = {}
        for row in self._rows:
            cell = phrase(self._network.cells[row][column])
            ways[row] = [way for way in _WAYS if cell in phrases(f"plan.constraint_types.{way}")]
            if not ways[row] and cell and cell not in phrases("plan.constraint_types.none"):
                self.doubts["constraint", column] = None
        return ways

    def _limits(self, column: int, ways: Mapping[int, Sequence[str]]) -> Iterator[Limit]:
        self._table.accounted.add(column)
        for row in self._rows:
            cell = self._network.cells[row][column]
            if phrase(cell) in _NOTHING:
                continue
            for way in ways[row]:
                stretch = self._stretch(column, cell)
                if stretch is None:
                    continue
                is_at_start = way.startswith("start")
                is_deadline = way.endswith("by")
                moment = stretch[0] if is_at_start else stretch[1]
                if is_at_start == is_deadline:  # it holds the end of the work that a limit does not
                    if self._network.is_summary(row):
                        self.doubts["constraint", column] = None
                        continue
                    duration = Fraction(self._loaded.weights.numbers[row])
                    moment += duration if is_deadline else -duration
                    if duration == 0:  # a milestone is on its day from morning to evening
                        moment = stretch[1] if is_deadline else stretch[0]
                yield Limit(row, is_deadline, moment, column)

    def _stretch(self, column: int, cell: str) -> tuple[Fraction, Fraction] | None:
        """The morning and the evening of a date, or a moment of working time twice."""
        day = date_of(cell, self._is_day_first)
        if day is not None:
            if self.calendar is None:
                self.doubts["no start", column] = None
                return None
            self._note_date_used(column)
            if _WITHIN_THE_DAY.search(cell):
                self.doubts["time of day", column] = None
            return self.calendar.stretch_of((day, day))

        terms = terms_in(cell)
        own_unit = unit_named(self._table.header[column]) or self._unit
        days = None if terms is None else self._time.amount(terms, own_unit) * self._time.days_in(own_unit)
        if days is None or _SERIAL_DAYS[0] < days < _SERIAL_DAYS[1]:
            self.doubts["no time", column] = None
            return None
        moment = days / self._time.days_in(self._unit)
        return moment, moment
