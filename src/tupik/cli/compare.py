"""`tupik compare`: the methods side by side."""

from dataclasses import replace
from time import perf_counter
from typing import Annotated

from typer import Option

from tupik.cli.exits import Exit, exit_for
from tupik.cli.options import Capacity, File, Json, Limits, Reading
from tupik.cli.sources import Batch, Source
from tupik.model.errors import InputError, Interrupted

Compared = Annotated[
    str | None, Option("--method", metavar="M,M", help="The methods to run, with commas; all by default.")
]
Plot = Annotated[str | None, Option("--plot", metavar="OUT.png", help="Draw the work and the times.")]

DEFAULT_SECONDS = 2.0


def command(
    file: File,
    reading: Reading,
    limits: Limits,
    capacity: Capacity = None,
    method: Compared = None,
    plot: Plot = None,
    as_json: Json = False,
) -> Exit:
    """Run the methods side by side: value, work and time.

    The limits are for each method, and the time limit is 2 seconds unless given.

    \b
    Example:
      tupik compare examples/projects.csv
    """
    from tupik.report.plots import check_plot
    from tupik.report.progress import progress_display
    from tupik.report.trials import plot_trials, trial_fields, trial_lines
    from tupik.tables.options import Need
    from tupik.teaching.compare import compare

    if plot is not None:
        check_plot(plot)
    names = [] if method is None else [name.strip() for name in method.split(",")]
    if limits.time_limit is None:
        limits = replace(limits, time_limit=DEFAULT_SECONDS)

    def answer(source: Source) -> Exit:
        if plot is not None and not source.alone:
            raise InputError("--plot draws one instance, and this file has several")
        start, interrupted = perf_counter(), False
        try:
            with progress_display() as progress:
                trials = compare(source.instance, names, **vars(limits), progress=progress)
        except Interrupted as stop:
            trials, interrupted = stop.solution, True
        if as_json:
            source.print_json(perf_counter() - start, methods=list(map(trial_fields, trials)))
        else:
            source.print_text(*trial_lines(trials))
        if interrupted:
            return Exit.INTERRUPTED
        if plot is not None:
            plot_trials(plot, source.instance.name, trials)
        return min(exit_for(trial.status) for trial in trials)  # a comparison has finished if any method has

    return Batch([file], reading, Need.KNAPSACK, capacity).answer_each(answer)
