"""`tupik compare`: the methods side by side."""

from dataclasses import replace
from time import perf_counter
from typing import TYPE_CHECKING

from tupik.cli.command import ONE_FILE, Command
from tupik.cli.exits import Exit, exit_for
from tupik.cli.plain import batch_of
from tupik.jobs.choose.description import CAPACITY
from tupik.jobs.settings import TEXT, Setting, Settings
from tupik.jobs.shared_settings import JSON, LIMITS, READING, limits_of
from tupik.jobs.shared_settings import PLOT as ANY_PLOT
from tupik.model.errors import InputError, Interrupted
from tupik.tables.roles import KNAPSACK

if TYPE_CHECKING:
    from tupik.cli.sources import Source

METHODS = Setting[str | None]("method", TEXT, "M,M", "The methods to run, with commas; all by default.")
PLOT = replace(ANY_PLOT, sentence="Draw the work and the times.")

DEFAULT_SECONDS = 2.0


def _run(files: list[str], settings: Settings) -> Exit:
    from tupik.cli.progress import progress_display
    from tupik.report.plots import check_plot
    from tupik.report.trials import plot_trials, trial_fields, trial_report
    from tupik.teaching.compare import compare

    plot = settings[PLOT]
    if plot is not None:
        check_plot(plot)
    methods = settings[METHODS]
    names = [] if methods is None else [name.strip() for name in methods.split(",")]
    limits = limits_of(settings)
    if limits["time_limit"] is None:
        limits["time_limit"] = DEFAULT_SECONDS

    def answer(source: "Source") -> Exit:
        if plot is not None and not source.is_alone:
            raise InputError("--plot draws one instance, and this file has several")
        start = perf_counter()
        try:
            with progress_display() as progress:
                trials = compare(source.instance, names, **limits, progress=progress)
            status = min(exit_for(trial.status) for trial in trials)  # it has finished if any method has
        except Interrupted as stop:
            trials = stop.solution
            status = Exit.INTERRUPTED
        if settings[JSON]:
            source.print_json(perf_counter() - start, {"methods": list(map(trial_fields, trials))})
        else:
            source.print_report(trial_report(trials))
        if plot is not None and status is not Exit.INTERRUPTED:
            plot_trials(plot, source.instance.name, trials)
        return status

    return batch_of(files, settings, KNAPSACK).answer_each(answer)


COMMAND = Command(
    name="compare",
    summary="Run the methods side by side: value, work and time.\n\n"
    f"The limits are for each method, and the time limit is {DEFAULT_SECONDS:g} seconds unless given.",
    examples=("tupik compare examples/projects.csv",),
    files=ONE_FILE,
    settings=(CAPACITY, METHODS, PLOT, JSON, *READING, *LIMITS),
    run=_run,
)
