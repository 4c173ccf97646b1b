"""`tupik partition`: the fairest split in two."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from tupik.cli.amounts import Amounts
from tupik.cli.exits import Exit, exit_for
from tupik.cli.job import Job
from tupik.cli.options import Delivery, Epsilon, Files, Limits, Method, Reading
from tupik.cli.sources import Batch, Source, fields_of
from tupik.model.instance import Instance

if TYPE_CHECKING:
    from tupik.model.results import Split

EqualSizes = Annotated[bool, Option("--equal-sizes", help="The parts' counts differ by at most one.")]

_FIELDS = "parts", "sums", "difference", "bound", "optimal", "status", "method", "work"


def command(
    files: Files,
    delivery: Delivery,
    reading: Reading,
    limits: Limits,
    equal_sizes: EqualSizes = False,
    method: Method = "auto",
    epsilon: Epsilon = None,
) -> Exit:
    """Split the numbers into two parts whose sums differ least.

    \b
    Examples:
      tupik partition examples/players.csv --equal-sizes
      seq 100 | tupik partition - --json
    """
    from tupik.solvers import methods
    from tupik.tables.options import Need

    methods.find(method, methods.PLAIN_SUM_METHODS, epsilon)
    return _Partition(equal_sizes, method, epsilon).run(Batch(files, reading, Need.AMOUNTS), limits, delivery)


@dataclass(frozen=True)
class _Partition(Job["Split"]):
    objective = "difference"

    equal_sizes: bool
    method: str
    epsilon: float | None

    def search(self, task: Instance, **limits: Any) -> "Split":
        from tupik.api.partition import partition

        return partition(Amounts.of(task).numbers, **vars(self), **limits)

    def status(self, result: "Split") -> Exit:
        return exit_for(result.status)

    def objects(self, source: Source, result: "Split") -> Iterable[dict[str, object]]:
        split = _by_rows(source, result)
        return [fields_of(split, _FIELDS) | {"rows": list(map(source.rows_of, split.parts))}]

    def lines(self, source: Source, result: "Split") -> list[str]:
        from tupik.report.splits import split_lines

        return split_lines(source.loaded, _by_rows(source, result))

    def write(self, path: str, source: Source, result: "Split") -> None:
        source.write_groups(path, "part", map(Counter, _by_rows(source, result).parts))


def _by_rows(source: Source, split: "Split") -> "Split":
    """The split with rows of the file for positions."""
    amounts = Amounts.of(source.instance)
    return replace(split, parts=(amounts.rows_of(split.parts[0]), amounts.rows_of(split.parts[1])))
