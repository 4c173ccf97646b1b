"""The commands: one for each job in the catalogue, and those for the page, for dead ends and for teaching."""

from importlib import import_module

from tupik.cli.command import MANY_FILES, Command
from tupik.cli.exits import Exit
from tupik.jobs.catalogue import JOBS
from tupik.jobs.description import Description
from tupik.jobs.settings import Settings

_OTHERS = "web", "compile", "list", "count", "explain", "compare", "paper"  # each in a module of its name
NAMES = (*JOBS, *_OTHERS)


def named(name: str) -> Command:
    if name in JOBS:
        return _command_for(JOBS[name])
    command: Command = import_module(f"tupik.cli.{name}").COMMAND
    return command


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
