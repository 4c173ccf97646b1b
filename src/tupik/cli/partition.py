"""`tupik partition`: the fairest split."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from tupik.cli.amounts import Amounts
from tupik.cli.job import Job, Run
from tupik.cli.options import Delivery, Epsilon, Files, Limits, Method, Reading
from tupik.cli.sources import Batch, Source, fields_of

if TYPE_CHECKING:
    from tupik.model.results import Split
    from tupik.report.pictures import Picture

EqualSizes = Annotated[bool, Option("--equal-sizes", help="The parts' counts differ by at most one.")]

Parts = Annotated[int, Option("--parts", metavar="K", min=1, help="How many parts to make.")]
Objective = Annotated[str, Option("--objective", metavar="WHAT", help="spread, largest or smallest.")]
Together = Annotated[
    list[str] | None, Option("--together", metavar="COLUMN", help="Rows with the same entry share a part.")
]
Apart = Annotated[
    list[str] | None,
    Option("--apart", metavar="COLUMN", help="Rows with the same entry do not; or 'role is GK'."),
]

_FIELDS = "parts", "sums", "difference", "bound", "gap", "objective", "optimal", "status", "method", "work"


def command(
    files: Files,
    delivery: Delivery,
    reading: Reading,
    limits: Limits,
    parts: Parts = 2,
    objective: Objective = "spread",
    equal_sizes: EqualSizes = False,
    together: Together = None,
    apart: Apart = None,
    method: Method = "auto",
    epsilon: Epsilon = None,
) -> Run:
    """Split the numbers into parts whose sums differ least.

    \b
    Examples:
      tupik partition examples/players.csv --equal-sizes
      tupik partition examples/squad.csv --weight points --parts 2 --apart "position is GK"
      seq 100 | tupik partition - --json
    """
    from tupik.solvers.methods import registry
    from tupik.tables.options import Need

    registry.find(method, registry.PLAIN_SUM_METHODS, epsilon)
    options = {
        "parts": parts,
        "objective": objective,
        "equal_sizes": equal_sizes,
        "method": method,
        "epsilon": epsilon,
    }
    batch = Batch(files, reading, Need.AMOUNTS, rules="\n".join([*(together or ()), *(apart or ())]))
    return Run(_Partition(options, together or [], apart or []), batch, limits, delivery)


@dataclass(frozen=True)
class _Partition(Job["Split"]):
    objective = "difference"

    options: dict[str, Any]
    together: list[str]
    apart: list[str]

    def task(self, source: Source) -> Any:
        amounts = Amounts.of(source.instance)
        together, apart = (
            list(map(amounts.positions_of, self._sets(source, option).values()))
            for option in ("together", "apart")
        )
        return amounts.numbers, together, apart

    def _sets(self, source: Source, option: str) -> dict[str, list[int]]:
        from tupik.tables.ruling import sets_of

        return {
            name: rows
            for text in getattr(self, option)
            for name, rows in sets_of(source.loaded.table, text, f"--{option}").items()
        }

    def search(self, task: Any, **limits: Any) -> "Split":
        from tupik.api.partition import partition

        return partition(task[0], together=task[1], apart=task[2], **self.options, **limits)

    def objects(self, source: Source, result: "Split") -> Iterable[dict[str, object]]:
        split = _by_rows(source, result)
        return [fields_of(split, _FIELDS) | {"rows": list(map(source.rows_of, split.parts))}]

    def lines(self, source: Source, result: "Split") -> list[str]:
        from tupik.report.splits import clash_lines, split_lines

        if result.status == "infeasible":
            return clash_lines(self._sets(source, "apart"), len(result.parts))
        return split_lines(source.loaded, _by_rows(source, result))

    def picture(self, source: Source, result: "Split") -> "Picture":
        from tupik.report.splits import split_picture

        return split_picture(source.loaded, _by_rows(source, result))

    def write(self, path: str, source: Source, result: "Split") -> None:
        source.write_groups(path, "part", map(Counter, _by_rows(source, result).parts))


def _by_rows(source: Source, split: "Split") -> "Split":
    """The split with rows of the file for positions."""
    return replace(split, parts=tuple(map(Amounts.of(source.instance).rows_of, split.parts)))
