"""`tupik solve`: the knapsack, for every instance in every file."""

from collections import deque
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from tupik.cli.exits import Exit, complain, exit_for, gravest
from tupik.cli.options import Capacity, Epsilon, Files, Jobs, Json, Limits, Method, Reading, Scheduler
from tupik.cli.sources import Batch, Source
from tupik.model.errors import InputError
from tupik.model.instance import Instance
from tupik.report.console import note
from tupik.report.progress import progress_display

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from tupik.api.batch import Answer
    from tupik.model.results import Packing


@dataclass(frozen=True)
class Request:
    """What to find for each instance, and how to hand it over."""

    method: Method = "auto"
    epsilon: Epsilon = None
    best: Annotated[
        int | None, Option("--best", metavar="K", min=1, help="The K best packings with no room to spare.")
    ] = None
    output: Annotated[
        str | None, Option("--output", metavar="CHOSEN.csv", help="Write the chosen rows, as CSV or XLSX.")
    ] = None
    as_json: Json = False


def command(
    files: Files,
    request: Request,
    reading: Reading,
    limits: Limits,
    capacity: Capacity = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> Exit:
    """Choose the most valuable items that fit the capacity.

    \b
    Examples:
      tupik solve examples/projects.csv
      tupik solve examples/projects.csv --capacity 750 --output chosen.csv
      tupik solve instances/*.txt --jobs 4 --time-limit 60 --json
    """
    from tupik.api.cluster import open_executor, workers
    from tupik.formats.read import Need

    _check(request, files)
    batch = Batch(files, reading, Need.KNAPSACK, capacity)
    sources = iter(batch)
    with open_executor(jobs, scheduler) as executor:
        if executor is not None and not workers(executor):
            note(f"the cluster has no workers yet: waiting for `dask worker {scheduler}`")
        if (first := next(sources, None)) is None:
            return batch.status
        if request.output is not None and not first.alone:
            raise InputError("--output holds the rows of one instance, but there are several")
        if jobs and first.alone and request.method != "dead-end":
            executor = None  # one instance is better off here, with every core and all the memory
        batch.record(_solve_all(chain([first], sources), request, limits, executor))
    return batch.status


def _check(request: Request, files: list[str]) -> None:
    """Refuse now what would otherwise fail for every instance, or after a long search."""
    from tupik.api import methods

    methods.find(request.method, methods.KNAPSACK_METHODS, request.epsilon)
    if request.best is not None and request.method not in ("auto", "dead-end"):
        raise InputError(f"--best searches the dead ends, so it cannot use --method {request.method}")
    if request.output is not None:
        from tupik.formats.write import check_output

        check_output(request.output, files)


def _solve_all(
    sources: Iterator[Source], request: Request, limits: Limits, executor: "Executor | None"
) -> Exit:
    from tupik.api.batch import answers
    from tupik.api.solve_many import knapsack_answers

    unanswered: deque[Source] = deque()

    def instances() -> Iterator[Instance]:
        for source in sources:
            unanswered.append(source)
            yield source.instance

    if request.best is None:
        solve = partial(knapsack_answers, method=request.method, epsilon=request.epsilon)
    else:
        solve = partial(answers, partial(_best_few, request.best))
    status = Exit.FINISHED
    with progress_display() as display, closing(solve(instances(), executor, vars(limits), display)) as found:
        for answer in found:
            if display is not None:
                display.clear()
            status = gravest(status, _hand_over(unanswered.popleft(), answer, request))
            if answer.interrupted:
                return Exit.INTERRUPTED
    return status


def _best_few(count: int, instance: Instance, **limits: Any) -> "list[Packing]":
    from tupik.api.best_dead_ends import best_dead_ends

    values, weights, capacity = instance.values, instance.weights, instance.capacity
    return best_dead_ends(values, weights, capacity, count, quantities=instance.quantities, **limits)


def _hand_over(source: Source, answer: "Answer", request: Request) -> Exit:
    if answer.outcome is None:
        return Exit.INTERRUPTED
    if isinstance(answer.outcome, Exception):
        return complain(answer.outcome, source.place)
    packings = [answer.outcome] if request.best is None else answer.outcome
    if not packings:
        note(f"{source.place}: no packing stays within the capacity")
        return Exit.INFEASIBLE
    status = gravest(*(exit_for(packing.status) for packing in packings))
    try:
        _print(source, packings, answer.seconds, request)
    finally:  # a closed pipe does not cost the file
        if request.output is not None and status is not Exit.INFEASIBLE:
            from tupik.formats.write import write_rows

            write_rows(request.output, source.loaded, packings[0].counts)
    return status


def _print(source: Source, packings: "list[Packing]", seconds: float, request: Request) -> None:
    from tupik.report.packings import packing_fields, packing_lines, ranking_lines

    if request.as_json:
        for rank, packing in enumerate(packings, start=1):
            source.print_json(seconds, **({"rank": rank} if request.best else {}), **packing_fields(packing))
    elif request.best:
        source.print_text(*ranking_lines(source.instance, packings))
    else:
        source.print_text(*packing_lines(source.instance, packings[0]))
