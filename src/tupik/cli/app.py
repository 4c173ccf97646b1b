"""The commands. Each module's `command` imports the library only when it runs, so that help is quick."""

from typing import Annotated

import typer

from tupik import __version__
from tupik.cli import (
    compare,
    count,
    cover,
    explain,
    load,
    pack,
    paper,
    partition,
    schedule,
    solve,
    subset_sum,
)
from tupik.cli import list as listing
from tupik.cli.frame import Command, framed
from tupik.report.console import say

# Plain help: Rich's takes longer to import than all the rest.
app = typer.Typer(
    add_completion=True,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        say(f"tupik {__version__}")
        raise typer.Exit


@app.callback()
def _tupik(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Choose within a budget, match payments, make teams, plan cuts, load trucks and schedule works, exactly.

    \b
    Example:
      tupik solve examples/projects.csv

    Exit status: 0 finished, 1 infeasible, 2 bad input or usage, 3 stopped at a limit,
    70 a fault in Tupik, 130 interrupted.
    """


app.command("solve", cls=Command)(framed(solve.command))
app.command("cover", cls=Command)(framed(cover.command))
app.command("subset-sum", cls=Command)(framed(subset_sum.command))
app.command("partition", cls=Command)(framed(partition.command))
app.command("pack", cls=Command)(framed(pack.command))
app.command("load", cls=Command)(framed(load.command))
app.command("schedule", cls=Command)(framed(schedule.command))
app.command("list", cls=Command)(framed(listing.command))
app.command("count", cls=Command)(framed(count.command))
app.command("explain", cls=Command)(framed(explain.command))
app.command("compare", cls=Command)(framed(compare.command))
app.command("paper", cls=Command)(framed(paper.command))
