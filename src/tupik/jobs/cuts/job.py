"""From a cut list to the cheapest plan for each material."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from tupik.api.pack import pack
from tupik.formats.source import Opener
from tupik.jobs import checks
from tupik.jobs.cuts import materials
from tupik.jobs.cuts.description import BAR_LENGTH, KERF, STOCK, STOCK_SHEET, TRIM
from tupik.jobs.cuts.report import CutOrder, PlanReport
from tupik.jobs.cuts.roles import ROLES
from tupik.jobs.cuts.stock_materials import Allotment, say_whose, stock_for, unmatched_kinds
from tupik.jobs.cuts.supply import Supply, stock_notes, stock_table, stock_viewer
from tupik.jobs.grouped import Grouped
from tupik.jobs.groups import Group
from tupik.jobs.job import Job
from tupik.jobs.problem import Fields, Placings, Problem, fields_of
from tupik.jobs.reading import Reader, Viewer
from tupik.jobs.settings import Setting, Settings
from tupik.jobs.shared_settings import EPSILON
from tupik.model.containers import Plan
from tupik.model.decimals import number_text
from tupik.model.errors import InputError
from tupik.model.instance import Number
from tupik.model.notes import give, setting
from tupik.report.blocks import Block
from tupik.report.caveats import Caveat
from tupik.report.output import Output
from tupik.report.pictures import Picture
from tupik.tables import bearings
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role

_FIELDS = "bins", "cost", "bound", "gap", "optimal", "status", "method", "work", "oversize"
_PATTERN_FIELDS = "stock", "times", "counts", "pieces", "leftover"


class PlanCuts(Job):
    objective = "cost"
    groups_unasked = "there is a plan for each"

    def __init__(self, settings: Settings, open_file: Opener) -> None:
        super().__init__(settings, open_file)
        self._stock: Loaded | None = None
        path = settings[STOCK]
        if path is None:
            self.reader = Reader.of(settings, ROLES, capacity=settings[BAR_LENGTH])
            return
        if settings[BAR_LENGTH] is not None:
            either = give(BAR_LENGTH.name) + " for one length, or " + setting(STOCK.name) + " for several"
            raise InputError(either + ", but not both")
        self.reader = Reader.of(settings, replace(ROLES, capacity=None))
        self._stock = stock_table(open_file(path), self.reader.options, self.settings[STOCK_SHEET])
        self.notes = stock_notes(self._stock)

    def side_viewer(self) -> Viewer:
        return stock_viewer(self.reader.options, self.settings[STOCK_SHEET])

    def usual_groups(self, loaded: Loaded) -> list[int]:
        every_item = range(len(loaded.rows))
        columns = materials.material_columns(loaded)
        return [
            column for column in columns if len(bearings.entries_of(loaded.table, column, every_item)) > 1
        ]

    def pose_whole(self, loaded: Loaded) -> Problem[Plan]:
        return self._plan(loaded, [], "")

    def pose_groups(self, loaded: Loaded, columns: list[int], groups: list[Group]) -> Problem[Any]:
        problems = []
        for group in groups:
            pieces = self.reader.settled(loaded.only(group.items))
            problems.append(self._plan(pieces, columns, group.title(loaded, columns)))
        return _PlanForEach(loaded, columns, groups, problems)

    def _plan(self, loaded: Loaded, columns: list[int], title: str) -> "_CheapestPlan":
        loaded.refuse_negative(loaded.chosen[Role.WEIGHT], loaded.weights)
        if self._stock is None:
            supply, doubts = Allotment(
                Supply.of_length(_not_negative(loaded.instance.capacity, BAR_LENGTH)), {}
            )
        else:
            supply = Supply.of_table(self._stock, loaded.weights.notation)
            supply, doubts = stock_for(
                supply, self._stock, loaded, columns + materials.material_columns(loaded)
            )
        order = CutOrder(
            loaded, supply, kerf=self._loss(loaded, KERF), trim=self._loss(loaded, TRIM), title=title
        )
        return _CheapestPlan(order, self.settings[EPSILON], columns, self._stock, doubts)

    def _loss(self, loaded: Loaded, loss: Setting[str | None]) -> Number:
        text = self.settings[loss]
        return 0 if text is None else _not_negative(loaded.number(text, loss.name), loss)


def _not_negative(size: Number, asked: Setting[Any]) -> Number:
    if size < 0:
        raise InputError(setting(asked.name) + f" must be zero or more, not {number_text(size)}")
    return size


class _CheapestPlan(Problem[Plan]):
    def __init__(
        self,
        order: CutOrder,
        epsilon: float | None,
        grouped_by: list[int],
        stock: Loaded | None,
        doubts_of_stock: dict[int, Caveat],
    ) -> None:
        self._doubts_of_stock = doubts_of_stock
        self._stock = stock
        self.loaded = order.loaded
        self.order = order
        self._grouped_by = grouped_by
        self.call = partial(
            pack,
            sizes=self.loaded.instance.weights,
            capacity=order.supply.stock,
            quantities=self.loaded.instance.quantities,
            kerf=order.kerf,
            trim=order.trim,
            epsilon=epsilon,
        )

    def doubts(self, result: Plan) -> Iterable[Caveat]:
        longest = max(self.order.supply.lengths, default=0)
        yield from materials.doubts_of(self.loaded, result, longest, self._grouped_by)
        for pattern in result.patterns:
            if pattern.stock in self._doubts_of_stock:
                yield self._doubts_of_stock[pattern.stock]
        columns = self._grouped_by + materials.material_columns(self.loaded)
        if self._stock is None or not columns:
            return
        for stock_column in unmatched_kinds(self._stock, self.loaded, columns)[:1]:
            name = checks.called(self.loaded, columns[0])
            condition = (
                f"any stock suits every {name}, whatever its {checks.called(self._stock, stock_column)} says"
            )
            yield checks.caveat(self.loaded, columns[0], condition, say_whose(name))

    def fields(self, result: Plan) -> Iterable[Fields]:
        patterns = [fields_of(pattern, *_PATTERN_FIELDS) for pattern in result.patterns]
        return [fields_of(result, *_FIELDS) | {"patterns": patterns}]

    def report(self, result: Plan) -> list[Block]:
        return PlanReport([self.order], [result]).blocks()

    def picture(self, result: Plan) -> Picture:
        return PlanReport([self.order], [result]).picture()

    def output(self, result: Plan) -> Output:
        return PlanReport([self.order], [result]).output([range(len(self.loaded.rows))])

    def placings(self, result: Plan) -> Placings:
        return PlanReport([self.order], [result]).placings()

    def further_totals(self, result: Plan) -> list[tuple[str, Number]]:
        return PlanReport([self.order], [result]).cost()


class _PlanForEach(Grouped):
    """The plans share one buying list, and their bars are numbered through."""

    def __init__(
        self, loaded: Loaded, columns: list[int], groups: list[Group], problems: list[_CheapestPlan]
    ) -> None:
        super().__init__(loaded, columns, groups, problems, {})
        self._column = columns[0]
        self._orders = [problem.order for problem in problems]

    def doubts(self, result: list[Plan]) -> Iterator[Caveat]:
        yield from super().doubts(result)
        # Each group was planned as if it had all the stock that names no material.
        used = Counter[int]()
        for plan in result:
            for pattern in plan.patterns:
                used[pattern.stock] += pattern.times
        for place, times in used.items():
            counts = [order.supply.stock[place].count for order in self._orders]
            if None not in counts and times > max(filter(None, counts)):
                name = checks.called(self.loaded, self._column)
                otherwise = say_whose(name)
                yield checks.caveat(
                    self.loaded, self._column, f"there is so much stock of each {name}", otherwise
                )

    def report(self, result: list[Plan]) -> list[Block]:
        return PlanReport(self._orders, result).blocks()

    def picture(self, result: list[Plan]) -> Picture:
        return PlanReport(self._orders, result).picture()

    def output(self, result: list[Plan]) -> Output:
        return PlanReport(self._orders, result).output([group.items for group in self._groups])

    def placings(self, result: list[Plan]) -> Placings:
        return PlanReport(self._orders, result).placings()

    def further_totals(self, result: list[Plan]) -> list[tuple[str, Number]]:
        return PlanReport(self._orders, result).cost()
