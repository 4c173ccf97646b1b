"""`tupik compile`: machine code for every kernel that lacks it."""

from time import perf_counter

from tupik.cli.command import Command
from tupik.cli.console import note, say
from tupik.cli.exits import Exit
from tupik.jobs.settings import Settings
from tupik.report.words import counted


def _run(files: list[str], settings: Settings) -> Exit:
    from tupik.compiling.workers import compile_here, lacking

    wanted = lacking()
    if not wanted:
        say("Nothing to compile: every kernel is ready.")
        return Exit.FINISHED
    start = perf_counter()
    compiling = compile_here(wanted)
    note(f"compiling {counted(len(wanted), 'kernel')}; what is done is kept if you stop")
    for done, form in enumerate(compiling, start=1):
        note(f"{done} of {len(wanted)}: {form.title}")
    say(f"Compiled {counted(len(wanted), 'kernel')} in {perf_counter() - start:.0f} s.")
    return Exit.FINISHED


COMMAND = Command(
    name="compile",
    summary="Compile what this installation lacks, so that no later search waits.",
    examples=("tupik compile",),
    files=None,
    settings=(),
    run=_run,
)
