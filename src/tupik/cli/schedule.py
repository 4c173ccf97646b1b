"""`tupik schedule`: the shortest schedule for a task sheet."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from tupik.cli.job import Job, Run
from tupik.cli.options import Delivery, Epsilon, Files, Limits, Reading
from tupik.cli.sources import Batch, Source, fields_of
from tupik.model.decimals import number_text

if TYPE_CHECKING:
    from tupik.model.schedules import Schedule
    from tupik.report.pictures import Picture
    from tupik.tables.works import Sheet

Resources = Annotated[
    list[str] | None,
    Option(
        "--resource", metavar="COLUMN=N", help="A column of demands, and how much there is; may be repeated."
    ),
]
Duration = Annotated[
    str | None, Option("--duration", metavar="COLUMN", help="The column of durations; as --weight.")
]
Predecessors = Annotated[
    str | None, Option("--needs", metavar="COLUMN", help="The column of predecessors, or none.")
]

_FIELDS = (
    "makespan",
    "starts",
    "ends",
    "critical_path",
    "bound",
    "gap",
    "optimal",
    "status",
    "method",
    "work",
    "oversize",
)


def command(
    files: Files,
    delivery: Delivery,
    reading: Reading,
    limits: Limits,
    resources: Resources = None,
    duration: Duration = None,
    needs: Predecessors = None,
    epsilon: Epsilon = None,
) -> Run:
    """Find the shortest schedule for linked works that share limited resources.

    \b
    Example:
      tupik schedule examples/works.csv --resource crew=4 --resource cranes=1 --plot gantt.png
    """
    from tupik.tables.options import Need

    reading = replace(reading, weight=duration or reading.weight, quantity="none")
    batch = Batch(
        files, reading, Need.WEIGHTS, 0, job="schedule", rules="\n".join([*(resources or ()), needs or ""])
    )
    return Run(_Schedule(resources or [], needs, epsilon), batch, limits, delivery)


@dataclass(frozen=True)
class _Schedule(Job["Schedule"]):
    objective = "makespan"

    resources: list[str]
    needs: str | None
    epsilon: float | None

    def task(self, source: Source) -> Any:
        from tupik.report.console import note
        from tupik.report.rows import row_name
        from tupik.solvers.scheduling.search import in_order

        durations, needs, resources = self._sheet(source)
        in_order(len(durations), needs, lambda work: row_name(source.loaded, work))
        if not needs:
            note("no work has a predecessor; --needs names their column")
        if not resources:
            note("no resource is limited; --resource crew=4 limits the column 'crew'")
        demands = [[one.demands[work] for one in resources] for work in range(len(durations))]
        return durations, needs, demands, [one.capacity for one in resources]

    def _sheet(self, source: Source) -> "Sheet":
        from tupik.tables.works import sheet_of

        return sheet_of(source.loaded, self.resources, self.needs)

    def search(self, task: Any, **limits: Any) -> "Schedule":
        from tupik.api.schedule import schedule

        return schedule(*task, epsilon=self.epsilon, **limits)

    def objects(self, source: Source, result: "Schedule") -> Iterable[dict[str, object]]:
        return [fields_of(result, _FIELDS) | {"rows": source.rows_of(range(len(result.starts)))}]

    def lines(self, source: Source, result: "Schedule") -> list[str]:
        from tupik.report.schedules import schedule_lines

        return schedule_lines(source.loaded, self._sheet(source), result)

    def picture(self, source: Source, result: "Schedule") -> "Picture":
        from tupik.report.schedules import schedule_picture

        return schedule_picture(source.loaded, self._sheet(source), result)

    def write(self, path: str, source: Source, result: "Schedule") -> None:
        from tupik.formats.write import write_extended
        from tupik.tables.cells import Typed

        times = (
            [Typed(number_text(time)) for time in own] for own in zip(result.starts, result.ends, strict=True)
        )
        write_extended(path, source.loaded, ["start", "end"], enumerate(times))
