"""`tupik count`: how many dead ends there are, at one capacity or at all."""

from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Annotated

from typer import Option

from tupik.cli.exits import Exit
from tupik.cli.options import Capacity, File, Json, Limits, Reading
from tupik.cli.sources import Batch, Source
from tupik.model.errors import InputError
from tupik.report.tables import table
from tupik.report.text import counted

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
    from tupik.report.plots import check_plot
    from tupik.tables.options import Need

    if plot is not None:
        check_plot(plot)
    if not curve and plot is None:
        answer = partial(_count, limits=limits, as_json=as_json)
    else:
        stated = capacity is not None or _states_capacity(file, reading)
        capacity = capacity if stated else "0"
        answer = partial(_count_all, limits=limits, as_json=as_json, curve=curve, plot=plot, stated=stated)
    return Batch([file], reading, Need.WEIGHTS, capacity).answer_each(answer)


def _count(source: Source, limits: Limits, as_json: bool) -> None:
    from tupik.api.dead_ends import dead_ends

    one, start = source.instance, perf_counter()
    count = dead_ends(one.weights, one.capacity, quantities=one.quantities, **vars(limits)).count()
    if as_json:
        source.print_json(perf_counter() - start, capacity=one.capacity, count=count)
    else:
        source.print_text(_sentence(count, source))


def _count_all(
    source: Source, limits: Limits, as_json: bool, curve: bool, plot: str | None, stated: bool
) -> None:
    """Count in steps of the weights' last decimal place. `stated` says that the capacity is the user's."""
    from tupik.api.count_curve import count_curve
    from tupik.model.numbers import column, rational
    from tupik.report.curves import plot_curve

    if plot is not None and not source.alone:
        raise InputError("--plot draws one instance, but there are several")
    one, start = source.instance, perf_counter()
    units, scale = column(one.weights, "weights")
    counts = count_curve(units, quantities=one.quantities, **vars(limits))
    capacities, seconds = list(map(scale.restore, range(len(counts)))), perf_counter() - start
    step = min(scale.floor(rational(one.capacity, "capacity")), len(counts) - 1)
    count = counts[step] if step >= 0 else 0
    if plot is not None:
        plot_curve(plot, one, capacities, counts, count if stated else None)
    if as_json:
        own = {"capacity": one.capacity, "count": count} if stated else {}
        source.print_json(seconds, **own, **({"capacities": capacities, "curve": counts} if curve else {}))
    elif curve:
        source.print_text(*table(["Capacity", "Dead ends"], zip(capacities, counts, strict=True), left=()))
    elif stated:
        source.print_text(_sentence(count, source))


def _states_capacity(file: str, reading: Reading) -> bool:
    """Whether the file reads without `--capacity`. A stream can be read only once, so it is taken to."""
    from tupik.formats.load import load
    from tupik.tables.options import Need, ReadOptions

    try:
        return not Path(file).is_file() or bool(load(file, ReadOptions(**vars(reading)), Need.WEIGHTS))
    except InputError:
        return False


def _sentence(count: int, source: Source) -> str:
    return (
        f"{counted(count, 'dead end')} at capacity"
        f" {source.loaded.weights.notation.show(source.instance.capacity)}."
    )
