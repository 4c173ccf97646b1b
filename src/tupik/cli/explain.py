"""`tupik explain`: a small instance worked step by step."""

from time import perf_counter
from typing import Annotated

from typer import Option

from tupik.cli.exits import Exit, exit_for
from tupik.cli.options import Capacity, File, Json, Reading
from tupik.cli.sources import Batch, Source

Explained = Annotated[
    str, Option("--method", metavar="M", help="dead-end, dead-end-dp, bellman, dp3 or graphical.")
]


def command(
    file: File,
    reading: Reading,
    capacity: Capacity = None,
    method: Explained = "dead-end",
    as_json: Json = False,
) -> Exit:
    """Work a small knapsack step by step, as in the paper's tables.

    \b
    Example:
      tupik explain examples/projects.csv
    """
    from tupik.report.workings import working_fields, working_lines
    from tupik.tables.options import Need
    from tupik.teaching.explain import explain

    def answer(source: Source) -> Exit:
        start = perf_counter()
        working = explain(source.instance, method)
        if as_json:
            source.print_json(perf_counter() - start, **working_fields(working))
        else:
            source.print_text(*working_lines(source.loaded, working, method))
        return exit_for(working.packing.status)

    return Batch([file], reading, Need.KNAPSACK, capacity).answer_each(answer)
