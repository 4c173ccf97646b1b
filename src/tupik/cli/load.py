"""`tupik load`: the most valuable load for several containers."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from tupik.cli.amounts import Amounts
from tupik.cli.job import Job, Run
from tupik.cli.options import Delivery, Epsilon, Files, Limits, Reading
from tupik.cli.sources import Batch, Source, fields_of
from tupik.model.instance import Number

if TYPE_CHECKING:
    from tupik.model.containers import Load
    from tupik.report.pictures import Picture

Capacities = Annotated[
    list[str], Option("--capacity", metavar="C", help="One container's capacity; repeat it for each.")
]

_FIELDS = "value", "parts", "weights", "bound", "gap", "optimal", "status", "method", "work"


def command(
    files: Files,
    capacities: Capacities,
    delivery: Delivery,
    reading: Reading,
    limits: Limits,
    epsilon: Epsilon = None,
) -> Run:
    """Load the most valuable items into several containers; with no values, the most weight.

    \b
    Example:
      tupik load examples/crates.csv --capacity 8000 --capacity 5000
    """
    from tupik.tables.options import Need

    return Run(
        _Load(capacities, epsilon), Batch(files, reading, Need.WEIGHTS, 0, job="load"), limits, delivery
    )


@dataclass(frozen=True)
class _Load(Job["Load"]):
    capacities: list[str]
    epsilon: float | None

    def task(self, source: Source) -> Any:
        from tupik.tables.names import Role

        source.loaded.refuse_negative(source.loaded.chosen[Role.WEIGHT], source.loaded.weights)
        weights, rows = Amounts.of(source.instance)
        return [source.instance.values[row] for row in rows], weights, self._capacities(source)

    def _capacities(self, source: Source) -> list[Number]:
        return [source.number(text, "--capacity") for text in self.capacities]

    def search(self, task: Any, **limits: Any) -> "Load":
        from tupik.api.multiple_knapsack import multiple_knapsack

        return multiple_knapsack(*task, epsilon=self.epsilon, **limits)

    def objects(self, source: Source, result: "Load") -> Iterable[dict[str, object]]:
        load = _by_rows(source, result)
        return [fields_of(load, _FIELDS) | {"rows": list(map(source.rows_of, load.parts))}]

    def lines(self, source: Source, result: "Load") -> list[str]:
        from tupik.report.loads import load_lines

        return load_lines(source.loaded, self._capacities(source), _by_rows(source, result))

    def picture(self, source: Source, result: "Load") -> "Picture":
        from tupik.report.loads import load_picture

        return load_picture(source.loaded, self._capacities(source), _by_rows(source, result))

    def write(self, path: str, source: Source, result: "Load") -> None:
        source.write_groups(path, "container", map(Counter, _by_rows(source, result).parts))


def _by_rows(source: Source, load: "Load") -> "Load":
    return replace(load, parts=tuple(map(Amounts.of(source.instance).rows_of, load.parts)))
