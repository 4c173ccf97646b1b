"""`tupik explain`: a small instance worked step by step."""

from time import perf_counter
from typing import TYPE_CHECKING

from tupik.cli.command import ONE_FILE, Command
from tupik.cli.exits import Exit, exit_for
from tupik.cli.plain import batch_of
from tupik.jobs.choose.description import CAPACITY
from tupik.jobs.settings import TEXT, Setting, Settings
from tupik.jobs.shared_settings import JSON, READING
from tupik.report.blocks import Sentence
from tupik.tables.roles import KNAPSACK

if TYPE_CHECKING:
    from tupik.cli.sources import Source

METHOD = Setting[str](
    "method", TEXT, "M", "dead-end, dead-end-dp, bellman, dp3 or graphical.", default="dead-end"
)


def _run(files: list[str], settings: Settings) -> Exit:
    from tupik.jobs.choose.report import choice
    from tupik.report.workings import steps_of, working_fields
    from tupik.teaching.explain import explain

    method = settings[METHOD]

    def answer(source: "Source") -> Exit:
        start = perf_counter()
        working = explain(source.instance, method)
        if settings[JSON]:
            source.print_json(perf_counter() - start, working_fields(working))
        else:
            first, *rest = choice(source.loaded, working.packing)
            if isinstance(first, Sentence):  # the empty choice has no table to set it apart
                first = first._replace(starts_section=True)
            source.print_report([*steps_of(source.instance, working, method), first, *rest])
        return exit_for(working.packing.status)

    return batch_of(files, settings, KNAPSACK).answer_each(answer)


COMMAND = Command(
    name="explain",
    summary="Work a small knapsack step by step, as in the paper's tables.",
    examples=("tupik explain examples/projects.csv",),
    files=ONE_FILE,
    settings=(CAPACITY, METHOD, JSON, *READING),
    run=_run,
)
