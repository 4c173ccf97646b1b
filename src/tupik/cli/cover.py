"""`tupik cover`: the cheapest way to reach a need."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from tupik.cli.job import Job, Run
from tupik.cli.options import Delivery, Epsilon, Files, Limits, Reading
from tupik.cli.rules import Rules
from tupik.cli.sources import Batch, Source
from tupik.model.instance import Instance
from tupik.report.text import taken

if TYPE_CHECKING:
    from tupik.model.results import Cover
    from tupik.report.pictures import Picture

Wanted = Annotated[str, Option("--need", metavar="N", help="The least that the amounts must add up to.")]
Cost = Annotated[str | None, Option("--cost", metavar="COLUMN", help="The column of costs; as --value.")]
Amount = Annotated[
    str | None, Option("--amount", metavar="COLUMN", help="What each row supplies; as --weight.")
]


def command(
    files: Files,
    need: Wanted,
    rules: Rules,
    delivery: Delivery,
    reading: Reading,
    limits: Limits,
    cost: Cost = None,
    amount: Amount = None,
    epsilon: Epsilon = None,
) -> Run:
    """Choose the cheapest items that reach a need.

    \b
    Example:
      tupik cover examples/packs.csv --need 32 --unlimited
    """
    from tupik.solvers.methods import registry
    from tupik.tables.options import Need

    registry.find("auto", registry.KNAPSACK_METHODS, epsilon)
    reading = replace(reading, value=cost or reading.value, weight=amount or reading.weight)
    return Run(
        _Cover(epsilon),
        Batch(files, reading, Need.KNAPSACK, need, rules.ruling(), job="cover"),
        limits,
        delivery,
    )


@dataclass(frozen=True)
class _Cover(Job["Cover"]):
    """The instance's values are the costs, its weights the amounts, and its capacity the need."""

    objective = "cost"

    epsilon: float | None

    def search(self, task: Instance, **limits: Any) -> "Cover":
        from tupik.api.cover import cover

        return cover(
            task.values,
            task.weights,
            task.capacity,
            task.quantities,
            task.rules,
            epsilon=self.epsilon,
            **limits,
        )

    def objects(self, source: Source, result: "Cover") -> Iterable[dict[str, object]]:
        from tupik.report.packings import choice_fields
        from tupik.report.rules import rule_fields

        return [
            choice_fields(result, "cost", "total")
            | {"rows": source.rows_of(taken(result))}
            | rule_fields(source.loaded, result)
        ]

    def lines(self, source: Source, result: "Cover") -> list[str]:
        from tupik.report.covers import cover_lines

        return cover_lines(source.loaded, result)

    def picture(self, source: Source, result: "Cover") -> "Picture":
        from tupik.report.pictures import one_bar

        title = f"Cost {source.loaded.values.notation.show(result.cost)}"
        return one_bar(source.loaded, taken(result), result.total, source.instance.capacity, title)

    def write(self, path: str, source: Source, result: "Cover") -> None:
        source.write_groups(path, None, [taken(result)])
