"""From a cut list to the cheapest plan."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from tupik.api.pack import pack
from tupik.formats.source import Opener
from tupik.jobs.cuts.description import BAR_LENGTH, KERF, STOCK
from tupik.jobs.cuts.report import PlanReport
from tupik.jobs.cuts.roles import ROLES
from tupik.jobs.cuts.supply import Supply, stock_notes, stock_table
from tupik.jobs.job import Fields, Job, Problem, fields_of
from tupik.jobs.reading import Reader, options_of
from tupik.jobs.settings import Settings
from tupik.jobs.shared_settings import EPSILON
from tupik.model.containers import Plan
from tupik.model.errors import InputError
from tupik.model.instance import Number
from tupik.model.notes import give, setting
from tupik.report.blocks import Block
from tupik.report.output import Output
from tupik.report.pictures import Picture
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role

_FIELDS = "bins", "cost", "bound", "gap", "optimal", "status", "method", "work", "oversize"
_PATTERN_FIELDS = "stock", "times", "counts", "pieces", "leftover"


class PlanCuts(Job):
    objective = "cost"

    def __init__(self, settings: Settings, open_file: Opener) -> None:
        self._settings = settings
        self._stock: Loaded | None = None
        options = replace(options_of(settings), capacity=settings[BAR_LENGTH])
        path = settings[STOCK]
        if path is None:
            self.reader = Reader(options, ROLES)
            return
        if options.capacity is not None:
            either = give(BAR_LENGTH.name) + " for one length, or " + setting(STOCK.name) + " for several"
            raise InputError(either + ", but not both")
        self._stock = stock_table(open_file(path), options)
        self.notes = stock_notes(self._stock)
        self.reader = Reader(options, replace(ROLES, capacity=None))

    def pose(self, loaded: Loaded) -> Problem[Plan]:
        loaded.refuse_negative(loaded.chosen[Role.WEIGHT], loaded.weights)
        kerf_text = self._settings[KERF]
        kerf = 0 if kerf_text is None else loaded.number(kerf_text, KERF.name)
        if self._stock is None:
            supply = Supply.of_length(loaded.instance.capacity)
        else:
            supply = Supply.of_table(self._stock, loaded.weights.notation)
        return _CheapestPlan(loaded, supply, kerf, self._settings[EPSILON])


class _CheapestPlan(Problem[Plan]):
    def __init__(self, loaded: Loaded, supply: Supply, kerf: Number, epsilon: float | None) -> None:
        self.loaded = loaded
        instance = loaded.instance
        self.call = partial(pack, instance.weights, supply.stock, instance.quantities, kerf, epsilon=epsilon)
        self._report_of = partial(PlanReport, loaded, supply, kerf)

    def fields(self, result: Plan) -> Iterable[Fields]:
        patterns = [fields_of(pattern, *_PATTERN_FIELDS) for pattern in result.patterns]
        return [fields_of(result, *_FIELDS) | {"patterns": patterns}]

    def report(self, result: Plan) -> list[Block]:
        return self._report_of(result).blocks()

    def picture(self, result: Plan) -> Picture:
        return self._report_of(result).picture()

    def output(self, result: Plan) -> Output:
        return self._report_of(result).output()
