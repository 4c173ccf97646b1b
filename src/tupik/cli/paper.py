"""`tupik paper`: the paper's tables and figure, recomputed."""

from typing import Annotated

from typer import Option

from tupik.cli.options import Json

Plot = Annotated[str | None, Option("--plot", metavar="OUT.png", help="Draw the paper's figure.")]


def command(plot: Plot = None, as_json: Json = False) -> None:
    """Recompute the paper's tables and figure, beside what it printed.

    \b
    Example:
      tupik paper --plot figure.png
    """
    from tupik.report.console import say
    from tupik.report.exhibits import exhibit_fields, paper_lines, plot_figure
    from tupik.report.jsonl import json_line
    from tupik.report.plots import check_plot
    from tupik.teaching.paper import curve, exhibits
    from tupik.teaching.printed import FIGURE

    if plot is not None:
        check_plot(plot)
    recomputed = exhibits()
    say(*(json_line(exhibit_fields(one)) for one in recomputed) if as_json else paper_lines(recomputed))
    if plot is not None:
        plot_figure(plot, curve(), FIGURE)
