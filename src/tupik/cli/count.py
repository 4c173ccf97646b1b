"""`tupik count`: how many dead ends there are, at one capacity or at all."""

from time import perf_counter
from typing import Annotated

from typer import Option

from tupik.cli.exits import Exit
from tupik.cli.options import Capacity, File, Json, Limits, Reading
from tupik.cli.sources import Batch, Source
from tupik.model.errors import InputError
from tupik.model.instance import Instance, Number
from tupik.report.tables import table
from tupik.report.text import counted, number_text

Curve = Annotated[bool, Option("--curve", help="Count at every capacity, from 0 to the total weight.")]
Plot = Annotated[str | None, Option("--plot", metavar="OUT.png", help="Draw the count at every capacity.")]


def command(
    file: File,
    reading: Reading,
    limits: Limits,
    capacity: Capacity = None,
    curve: Curve = False,
    plot: Plot = None,
    as_json: Json = False,
) -> Exit:
    """Count the packings with no room for another item, exactly and without listing them.

    \b
    Examples:
      tupik count examples/rolls.csv
      tupik count examples/rolls.csv --plot curve.png
    """
    from tupik.api.dead_ends import dead_ends
    from tupik.formats.options import Need
    from tupik.report.curves import plot_curve
    from tupik.report.plots import check_plot

    if plot is not None:
        check_plot(plot)

    def answer(source: Source) -> None:
        if plot is not None and not source.alone:
            raise InputError("--plot draws one instance, but there are several")
        one, start = source.instance, perf_counter()
        count = dead_ends(one.weights, one.capacity, quantities=one.quantities, **vars(limits)).count()
        capacities, counts = _curve(one, limits) if curve or plot is not None else ([], [])
        seconds = perf_counter() - start
        if plot is not None:
            plot_curve(plot, one, capacities, counts, count)
        if as_json:
            fields = {"capacities": capacities, "curve": counts} if curve else {}
            source.print_json(seconds, capacity=one.capacity, count=count, **fields)
        elif curve:
            source.print_text(
                *table(["Capacity", "Dead ends"], zip(capacities, counts, strict=True), left=())
            )
        else:
            source.print_text(f"{counted(count, 'dead end')} at capacity {number_text(one.capacity)}.")

    return Batch([file], reading, Need.WEIGHTS, capacity).answer_each(answer)


def _curve(instance: Instance, limits: Limits) -> tuple[list[Number], list[int]]:
    """Capacities in steps of the weights' last decimal place, and the count at each."""
    from tupik.api.count_curve import count_curve
    from tupik.model.numbers import column

    units, scale = column(instance.weights, "weights")
    counts = count_curve(units, quantities=instance.quantities, **vars(limits))
    return list(map(scale.restore, range(len(counts)))), counts
