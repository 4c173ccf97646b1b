"""`tupik solve`: the knapsack, for every instance in every file."""

from functools import partial

from tupik.cli.exits import Exit, exit_for
from tupik.cli.options import Capacity, Epsilon, Files, Json, Limits, Method, Reading
from tupik.cli.sources import Batch, Source, search


def command(
    files: Files,
    reading: Reading,
    limits: Limits,
    capacity: Capacity = None,
    method: Method = "auto",
    epsilon: Epsilon = None,
    as_json: Json = False,
) -> Exit:
    """Choose the most valuable items that fit.

    \b
    Example:
      tupik solve examples/projects.csv
    """
    from tupik.api.knapsack import knapsack
    from tupik.formats.read import Need
    from tupik.report.packings import packing_fields, packing_lines

    def answer(source: Source) -> Exit:
        one = source.instance
        solve = partial(knapsack, one.values, one.weights, one.capacity, quantities=one.quantities)
        packing, seconds = search(partial(solve, method=method, epsilon=epsilon), limits)
        if as_json:
            source.print_json(seconds, **packing_fields(packing))
        else:
            source.print_text(*packing_lines(one, packing))
        return exit_for(packing.status)

    return Batch(files, reading, Need.KNAPSACK, capacity).answer_each(answer)
