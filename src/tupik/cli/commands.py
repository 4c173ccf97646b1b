"""The commands: one for each job in the catalogue, and those for the page, for dead ends and for teaching."""

from importlib import import_module

from tupik.cli.command import MANY_FILES, Command, Files
from tupik.cli.exits import Exit
from tupik.jobs.catalogue import JOBS
from tupik.jobs.description import Description
from tupik.jobs.settings import Settings
from tupik.model.errors import InputError

_OTHERS = "web", "compile", "list", "count", "explain", "compare", "paper"  # each in a module of its name
NAMES = (*JOBS, *_OTHERS)


def named(name: str) -> Command:
    if name in JOBS:
        return _command_for(JOBS[name])
    command: Command = import_module(f"tupik.cli.{name}").COMMAND
    return command


def _command_for(job: Description) -> Command:
    second = job.second_file

    def run(files: list[str], settings: Settings) -> Exit:
        from tupik.cli import solving

        if second is None:
            return solving.run(job, files, settings)
        if len(files) != 2 or files == ["-", "-"]:
            raise InputError(f"{job.command} takes two files, as in: {job.examples[0]}")
        return solving.run(job, files[:1], settings.with_also(second, files[1]))

    return Command(
        name=job.command,
        summary=job.summary,
        examples=job.examples,
        files=MANY_FILES
        if second is None
        else Files(second.sentence, are_many=True, names=second.placeholder),
        settings=[setting for setting in job.every_setting if setting is not second],
        run=run,
    )
