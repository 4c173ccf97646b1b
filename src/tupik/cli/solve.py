"""`tupik solve`: the knapsack, for every instance in every file."""

from collections.abc import Generator, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from tupik.cli.exits import Exit, exit_for, gravest
from tupik.cli.job import Job, Run
from tupik.cli.options import Capacity, Delivery, Epsilon, Files, Limits, Method, Reading
from tupik.cli.rules import Rules
from tupik.cli.sources import Batch, Source
from tupik.model.errors import InputError
from tupik.model.instance import Instance
from tupik.report.console import note
from tupik.report.text import taken

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from tupik.batch.answers import Answer
    from tupik.model.results import Packing
    from tupik.report.pictures import Picture
    from tupik.runtime.watch import Progress

Best = Annotated[
    int | None,
    Option("--best", metavar="K", min=1, help="The K best packings; without rules, the dead ends only."),
]


def command(
    files: Files,
    rules: Rules,
    delivery: Delivery,
    reading: Reading,
    limits: Limits,
    capacity: Capacity = None,
    method: Method = "auto",
    epsilon: Epsilon = None,
    best: Best = None,
) -> Run:
    """Choose the most valuable items that fit the capacity.

    \b
    Examples:
      tupik solve examples/projects.csv
      tupik solve examples/projects.csv --capacity 750 --output chosen.csv
      tupik solve examples/squad.csv --capacity 420 --rule "count = 7" --rule "count per club <= 2"
      tupik solve instances/*.txt --jobs 4 --time-limit 60 --json
    """
    from tupik.solvers.methods import registry
    from tupik.tables.options import Need

    registry.find(method, registry.KNAPSACK_METHODS, epsilon)
    if best is not None and method not in ("auto", "dead-end"):
        raise InputError(f"--best searches the dead ends, so it cannot use --method {method}")
    job = _Solve(method, epsilon) if best is None else _Rank(best)
    return Run(job, Batch(files, reading, Need.KNAPSACK, capacity, rules.ruling()), limits, delivery)


@dataclass(frozen=True)
class _Solve(Job["Packing"]):
    method: str
    epsilon: float | None

    @property
    def spreads_one(self) -> bool:
        return self.method == "dead-end"

    def search(self, task: Instance, **limits: Any) -> "Packing":
        from tupik.batch.knapsacks import solve_instance

        return solve_instance(self.method, self.epsilon, task, **limits)

    def answers(
        self, tasks: Iterable[Any], executor: "Executor | None", limits: Limits, progress: "Progress | None"
    ) -> Generator["Answer", None, None]:
        from tupik.batch.knapsacks import spread_answers

        if not self.spreads_one:
            return super().answers(tasks, executor, limits, progress)
        return spread_answers(self.search, tasks, executor, vars(limits), progress)

    def objects(self, source: Source, result: "Packing") -> Iterable[dict[str, object]]:
        from tupik.report.packings import packing_fields
        from tupik.report.rules import rule_fields

        return [
            packing_fields(result)
            | {"rows": source.rows_of(taken(result))}
            | rule_fields(source.loaded, result)
        ]

    def lines(self, source: Source, result: "Packing") -> list[str]:
        from tupik.report.packings import packing_lines

        return packing_lines(source.loaded, result)

    def picture(self, source: Source, result: "Packing") -> "Picture":
        return _budget_bar(source, result)

    def write(self, path: str, source: Source, result: "Packing") -> None:
        source.write_groups(path, None, [taken(result)])


@dataclass(frozen=True)
class _Rank(Job["list[Packing]"]):
    places: int

    def search(self, task: Instance, **limits: Any) -> "list[Packing]":
        from tupik.api.best_dead_ends import best_dead_ends
        from tupik.runtime.watch import Watch
        from tupik.solvers.common.items import Items

        numbers = task.values, task.weights, task.capacity
        if not task.rules:
            return best_dead_ends(*numbers, self.places, quantities=task.quantities, **limits)
        from tupik.solvers.methods.choice import ranked

        progress = limits.pop("progress")
        return ranked(Items.of(*numbers, task.quantities), task.rules, self.places, Watch(**limits), progress)

    def status(self, result: "list[Packing]") -> Exit:
        return gravest(*(exit_for(packing.status) for packing in result)) if result else Exit.INFEASIBLE

    def objects(self, source: Source, result: "list[Packing]") -> Iterable[dict[str, object]]:
        from tupik.report.packings import packing_fields
        from tupik.report.rules import rule_fields

        if not result:
            note(f"{source.place}: no packing stays within the capacity")
        return (
            {"rank": rank, **packing_fields(one), **rule_fields(source.loaded, one)}
            for rank, one in enumerate(result, start=1)
        )

    def lines(self, source: Source, result: "list[Packing]") -> list[str]:
        from tupik.report.packings import ranking_lines

        if not result:
            note(f"{source.place}: no packing stays within the capacity")
        return ranking_lines(source.loaded, result) if result else []

    def picture(self, source: Source, result: "list[Packing]") -> "Picture":
        return _budget_bar(source, result[0])

    def write(self, path: str, source: Source, result: "list[Packing]") -> None:
        source.write_groups(path, None, [taken(result[0])])


def _budget_bar(source: Source, packing: "Packing") -> "Picture":
    from tupik.report.pictures import one_bar

    title = f"Value {source.loaded.values.notation.show(packing.value)}"
    return one_bar(source.loaded, taken(packing), packing.weight, source.instance.capacity, title)
