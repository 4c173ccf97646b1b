"""The commands: one for each job in the catalogue, and those for the page, for dead ends and for teaching."""

import sys
from typing import Annotated

import typer

from tupik import __version__
from tupik.cli import compare, count, explain, paper, web
from tupik.cli import list as dead_ends
from tupik.cli.command import MANY_FILES, Command
from tupik.cli.console import say
from tupik.cli.exits import Exit
from tupik.jobs.catalogue import JOBS
from tupik.jobs.description import Description
from tupik.jobs.settings import Settings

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


def _command_for(job: Description) -> Command:
    def run(files: list[str], settings: Settings) -> Exit:
        from tupik.cli import solving

        return solving.run(job, files, settings)

    return Command(
        name=job.command,
        summary=job.summary,
        examples=job.examples,
        files=MANY_FILES,
        settings=job.every_setting,
        run=run,
    )


for _job in JOBS.values():
    _command_for(_job).add_to(app)
for _module in web, dead_ends, count, explain, compare, paper:
    _module.COMMAND.add_to(app)


def run() -> None:
    """Carry out the command line. Typer takes a millisecond to set each command up, so it gets only one."""
    named = [command for command in app.registered_commands if [command.name] == sys.argv[1:2]]
    app.registered_commands = named or app.registered_commands
    app(prog_name="tupik")
