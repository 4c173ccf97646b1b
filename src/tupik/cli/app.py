"""The commands. Each module's `command` imports the library only when it runs, so that help is quick."""

from collections.abc import Callable
from typing import Annotated, Any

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
    web,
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


JOBS: dict[str, Callable[..., Any]] = {
    "solve": solve.command,
    "cover": cover.command,
    "subset-sum": subset_sum.command,
    "partition": partition.command,
    "pack": pack.command,
    "load": load.command,
    "schedule": schedule.command,
}
_OTHERS = {
    "web": web,
    "list": listing,
    "count": count,
    "explain": explain,
    "compare": compare,
    "paper": paper,
}

for _name, _command in (JOBS | {name: module.command for name, module in _OTHERS.items()}).items():
    app.command(_name, cls=Command)(framed(_command))
