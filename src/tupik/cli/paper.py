"""`tupik paper`: the paper's tables and figure, recomputed."""

from dataclasses import replace

from tupik.cli.command import Command
from tupik.cli.console import say
from tupik.cli.exits import Exit
from tupik.jobs.settings import Settings
from tupik.jobs.shared_settings import JSON
from tupik.jobs.shared_settings import PLOT as ANY_PLOT

PLOT = replace(ANY_PLOT, sentence="Draw the paper's figure.")


def _run(files: list[str], settings: Settings) -> Exit:
    from tupik.cli.layout import lines_of
    from tupik.report.exhibits import exhibit_fields, paper_report, plot_figure
    from tupik.report.jsonl import json_line
    from tupik.report.plots import check_plot
    from tupik.teaching.paper import curve, exhibits
    from tupik.teaching.printed import FIGURE

    plot = settings[PLOT]
    if plot is not None:
        check_plot(plot)
    if settings[JSON]:
        say(*(json_line(exhibit_fields(exhibit)) for exhibit in exhibits()))
    else:
        say(*lines_of(paper_report(exhibits())))
    if plot is not None:
        plot_figure(plot, curve(), FIGURE)
    return Exit.FINISHED


COMMAND = Command(
    name="paper",
    summary="Recompute the paper's tables and figure, beside what it printed.",
    examples=("tupik paper --plot figure.png",),
    files=None,
    settings=(PLOT, JSON),
    run=_run,
)
