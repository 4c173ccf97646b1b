"""`tupik pack`: the cheapest cutting plan, or the fewest bins."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from tupik.cli.job import Job, Run
from tupik.cli.options import Delivery, Epsilon, Files, Limits, Reading
from tupik.cli.sources import Batch, Source, fields_of
from tupik.model.decimals import number_text
from tupik.model.errors import InputError

if TYPE_CHECKING:
    from tupik.model.containers import Plan
    from tupik.report.pictures import Picture
    from tupik.report.plans import Supply
    from tupik.tables.loaded import Loaded

Length = Annotated[
    str | None, Option("--capacity", metavar="C", help="The length of each bar, or size of each bin.")
]
StockFile = Annotated[
    str | None,
    Option("--stock", metavar="FILE", help="A table of lengths, and perhaps costs and quantities."),
]
Kerf = Annotated[str | None, Option("--kerf", metavar="K", help="What each cut between two pieces loses.")]

_FIELDS = "bins", "cost", "bound", "gap", "optimal", "status", "method", "work", "oversize"


def command(
    files: Files,
    delivery: Delivery,
    reading: Reading,
    limits: Limits,
    capacity: Length = None,
    stock: StockFile = None,
    kerf: Kerf = None,
    epsilon: Epsilon = None,
) -> Run:
    """Cut pieces from the fewest bars or the cheapest stock; or pack items into the fewest bins.

    \b
    Examples:
      tupik pack examples/cuts.csv --capacity 4800 --kerf 3 --plot cuts.pdf
      tupik pack examples/cuts.csv --stock examples/stock.csv --kerf 3
    """
    from tupik.formats.write import check_output
    from tupik.tables.options import Need

    if stock is not None and capacity is not None:
        raise InputError("give --capacity for one length, or --stock for several, but not both")
    if stock is not None and delivery.output is not None:
        check_output(delivery.output, [stock])
    job = _Pack(None if stock is None else _read_stock(stock, reading), kerf, epsilon)
    return Run(
        job,
        Batch(files, reading, Need.WEIGHTS, capacity if stock is None else 0, job="pack"),
        limits,
        delivery,
    )


def _read_stock(path: str, reading: Reading) -> "Loaded":
    from tupik.formats.load import load
    from tupik.report.console import note
    from tupik.tables.options import Need, ReadOptions

    first, *others = load(
        path,
        ReadOptions(
            capacity=0, quantity="none", decimal=reading.decimal, encoding=reading.encoding, job="pack"
        ),
        Need.WEIGHTS,
    )
    if others:
        raise InputError(f"{path}: --stock needs one table, but this has several")
    for remark in first.notes[1:]:
        note(f"{path}: {remark}")
    return first


@dataclass(frozen=True)
class _Pack(Job["Plan"]):
    objective = "cost"

    stock: "Loaded | None"
    kerf: str | None
    epsilon: float | None

    def task(self, source: Source) -> Any:
        from tupik.tables.names import Role

        source.loaded.refuse_negative(source.loaded.chosen[Role.WEIGHT], source.loaded.weights)
        supply = self._supply(source)
        return source.instance.weights, supply.stock, source.instance.quantities, supply.kerf

    def _supply(self, source: Source) -> "Supply":
        from tupik.model.containers import Stock
        from tupik.report.plans import Supply
        from tupik.tables.stock import cost_column, stock_of

        kerf = 0 if self.kerf is None else source.number(self.kerf, "--kerf")
        if self.stock is None:
            return Supply([Stock(source.instance.capacity, 1)], kerf)
        money = None if (column := cost_column(self.stock)) is None else self.stock.measure(column).notation
        return Supply(stock_of(self.stock, source.loaded.weights.notation), kerf, money)

    def search(self, task: Any, **limits: Any) -> "Plan":
        from tupik.api.pack import pack

        return pack(*task, epsilon=self.epsilon, **limits)

    def objects(self, source: Source, result: "Plan") -> Iterable[dict[str, object]]:
        patterns = [
            fields_of(one, ("stock", "times", "counts", "pieces", "leftover")) for one in result.patterns
        ]
        return [fields_of(result, _FIELDS) | {"patterns": patterns}]

    def lines(self, source: Source, result: "Plan") -> list[str]:
        from tupik.report.plans import plan_lines

        return plan_lines(source.loaded, self._supply(source), result)

    def picture(self, source: Source, result: "Plan") -> "Picture":
        from tupik.report.plans import plan_picture

        return plan_picture(source.loaded, self._supply(source), result)

    def write(self, path: str, source: Source, result: "Plan") -> None:
        from tupik.formats.write import write_extended
        from tupik.tables.cells import Typed

        supply = self._supply(source)
        rows = (
            (
                item,
                [
                    Typed(number_text(figure))
                    for figure in (number, one.times, supply.size(one.stock), copies, one.leftover)
                ],
            )
            for number, one in enumerate(result.patterns, 1)
            for item, copies in one.pieces
        )
        write_extended(path, source.loaded, ["pattern", "repeats", "stock", "in each", "leftover"], rows)
