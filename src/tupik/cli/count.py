"""`tupik count`: how many dead ends there are, at one capacity or at all."""

from dataclasses import replace
from functools import partial
from time import perf_counter
from typing import TYPE_CHECKING

from tupik.cli.command import ONE_FILE, Command
from tupik.cli.exits import Exit
from tupik.cli.plain import batch_of
from tupik.jobs.choose.description import CAPACITY
from tupik.jobs.settings import Settings, switch
from tupik.jobs.shared_settings import JSON, LIMITS, READING, limits_of
from tupik.jobs.shared_settings import PLOT as ANY_PLOT
from tupik.model.errors import InputError
from tupik.report.blocks import Grid, Sentence
from tupik.report.words import counted
from tupik.tables.roles import WEIGHTS

if TYPE_CHECKING:
    from tupik.cli.sources import Source

CURVE = switch("curve", "Count at every capacity, from 0 to the total weight.")
PLOT = replace(ANY_PLOT, sentence="Draw the count at every capacity.")


def _run(files: list[str], settings: Settings) -> Exit:
    from tupik.report.plots import check_plot

    plot = settings[PLOT]
    if plot is not None:
        check_plot(plot)
    if plot is None and not settings[CURVE]:
        return batch_of(files, settings, WEIGHTS).answer_each(partial(_count, settings))
    return batch_of(files, settings, WEIGHTS.with_optional_capacity()).answer_each(partial(_curve, settings))


def _count(settings: Settings, source: "Source") -> Exit:
    from tupik.api.dead_ends import dead_ends

    instance = source.instance
    start = perf_counter()
    ends = dead_ends(
        instance.weights, instance.capacity, quantities=instance.quantities, **limits_of(settings)
    )
    count = ends.count()
    if settings[JSON]:
        source.print_json(perf_counter() - start, {"capacity": instance.capacity, "count": count})
    else:
        source.print_report([_sentence(count, source)])
    return Exit.FINISHED


def _curve(settings: Settings, source: "Source") -> Exit:
    """Count in steps of the weights' last decimal place."""
    from tupik.api.count_curve import count_curve
    from tupik.model.numbers import column, rational
    from tupik.report.curves import plot_curve

    plot = settings[PLOT]
    if plot is not None and not source.is_alone:
        raise InputError("--plot draws one instance, but there are several")
    instance = source.instance
    start = perf_counter()
    units, scale = column(instance.weights, "weights")
    counts = count_curve(units, quantities=instance.quantities, **limits_of(settings))
    capacities = list(map(scale.restore, range(len(counts))))
    seconds = perf_counter() - start

    count = None  # at the instance's own capacity
    if source.loaded.has_capacity:
        step = min(scale.floor(rational(instance.capacity, "capacity")), len(counts) - 1)
        count = counts[step] if step >= 0 else 0
    if plot is not None:
        plot_curve(plot, instance, capacities, counts, count)
    if settings[JSON]:
        fields: dict[str, object] = {}
        if count is not None:
            fields |= {"capacity": instance.capacity, "count": count}
        if settings[CURVE]:
            fields |= {"capacities": capacities, "curve": counts}
        source.print_json(seconds, fields)
    elif settings[CURVE]:
        source.print_report(
            [Grid(["Capacity", "Dead ends"], list(zip(capacities, counts, strict=True)), left=())]
        )
    elif count is not None:
        source.print_report([_sentence(count, source)])
    return Exit.FINISHED


def _sentence(count: int, source: "Source") -> Sentence:
    capacity = source.loaded.weights.notation.show(source.instance.capacity)
    return Sentence(f"{counted(count, 'dead end')} at capacity {capacity}.", is_one_line=True)


COMMAND = Command(
    name="count",
    summary="Count the packings with no room for another item, exactly and without listing them.",
    examples=("tupik count examples/rolls.csv", "tupik count examples/rolls.csv --plot curve.png"),
    files=ONE_FILE,
    settings=(CAPACITY, CURVE, PLOT, JSON, *READING, *LIMITS),
    run=_run,
)
