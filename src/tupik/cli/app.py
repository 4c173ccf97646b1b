"""The whole command line as a Typer application."""

import sys
from typing import Annotated

import typer

from tupik import __version__
from tupik.cli import commands, typer_commands
from tupik.cli.console import say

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


for _name in commands.NAMES:
    typer_commands.add(commands.named(_name), app)


def run() -> None:
    """Carry out the command line. Typer takes a millisecond to set each command up, so it gets only one."""
    named = [command for command in app.registered_commands if [command.name] == sys.argv[1:2]]
    app.registered_commands = named or app.registered_commands
    app(prog_name="tupik")
