"""Any job on its files: each instance is posed, searched here or on workers, and shown."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import replace
from itertools import chain
from typing import Any

from tupik.batch.answers import Answer, answers
from tupik.batch.executors import open_executor, workers
from tupik.cli import listing
from tupik.cli.console import note
from tupik.cli.exits import Exit, complain, exit_for
from tupik.cli.progress import progress_display
from tupik.cli.sources import Batch, Source
from tupik.formats.source import read_file
from tupik.jobs.description import Description
from tupik.jobs.job import Job
from tupik.jobs.problem import Listing, Problem, make_call
from tupik.jobs.settings import Settings
from tupik.jobs.shared_settings import JSON, OUTPUT, PLOT, PROCESSES, SCHEDULER, limits_of
from tupik.jobs.summary import Run
from tupik.model.errors import InputError
from tupik.report.caveats import Caveat, caveat_fields, on_condition, with_caveats
from tupik.report.plots import check_plot
from tupik.runtime.watch import Progress

Call = Callable[..., Any]


def run(description: Description, files: list[str], settings: Settings) -> Exit:
    """Answer every instance in the files, and give the command's exit status."""
    job = description.start(settings, read_file)
    for remark in job.notes:
        note(remark)
    _check_destinations(files, settings)
    solving = _Solving(Run(description, settings), job, Batch(files, job.reader))
    return solving.list_all() if job.is_listing else solving.answer_all()


def _check_destinations(files: list[str], settings: Settings) -> None:
    """Refuse a file that could not be written, before any long work is done for it."""
    output = settings[OUTPUT]
    if output is not None:
        from tupik.formats.write import check_output

        check_output(output, files + settings.files)
    plot = settings[PLOT]
    if plot is not None:
        check_plot(plot)


class _Solving:
    def __init__(self, asked: Run, job: Job, batch: Batch) -> None:
        self._asked = asked
        self._job = job
        self._batch = batch
        self._settings = asked.settings

    def list_all(self) -> Exit:
        def show(source: Source) -> Exit:
            self._refuse_several(source)
            posed = self._pose(source)
            assert isinstance(posed, Listing)
            return listing.show(posed, source, self._asked)

        return self._batch.answer_each(show)

    def answer_all(self) -> Exit:
        processes = self._settings[PROCESSES]
        scheduler = self._settings[SCHEDULER]
        sources = iter(self._batch)
        with open_executor(processes, scheduler) as executor:
            if executor is not None and not workers(executor):
                note(f"the cluster has no workers yet: waiting for `dask worker {scheduler}`")
            first = next(sources, None)
            if first is not None:
                self._refuse_several(first)
                # One instance is better off here, with every core and all the memory.
                stays_here = processes and first.is_alone and not self._job.spreads_one
                self._answer(chain([first], sources), None if stays_here else executor)
        return self._batch.status

    def _refuse_several(self, source: Source) -> None:
        if self._settings[OUTPUT] is not None and not source.is_alone:
            raise InputError("--output holds the rows of one instance, but there are several")
        if self._settings[PLOT] is not None and not source.is_alone:
            raise InputError("--plot draws one instance, but there are several")

    def _pose(self, source: Source) -> Problem[Any] | Listing[Any]:
        try:
            return self._job.pose(source.loaded)
        finally:
            self._batch.tell(source.file, source.loaded.notes)

    def _answer(self, sources: Iterator[Source], executor: Executor | None) -> None:
        # Workers are sent calls ahead of the answers, which come back in order.
        unanswered: deque[tuple[Source, Problem[Any]]] = deque()

        def calls() -> Iterator[Call]:
            for source in sources:
                try:
                    problem = self._pose(source)
                except InputError as error:
                    self._batch.record(complain(error, source.place))
                    continue
                assert isinstance(problem, Problem)
                unanswered.append((source, problem))
                yield problem.call

        with (
            progress_display(self._job.objective) as display,
            closing(self._answers(calls(), executor, display)) as answered,
        ):
            for answer in answered:
                if display is not None:
                    display.clear()
                self._batch.record(self._hand_over(*unanswered.popleft(), answer))
                if answer.interrupted:
                    self._batch.record(Exit.INTERRUPTED)
                    return

    def _answers(
        self, calls: Iterable[Any], executor: Executor | None, progress: Progress | None
    ) -> Generator[Answer, None, None]:
        limits = limits_of(self._settings)
        if not self._job.spreads_one:
            return answers(make_call, calls, executor, limits, progress)
        from tupik.batch.knapsacks import spread_answers

        return spread_answers(make_call, calls, executor, limits, progress)

    def _hand_over(self, source: Source, problem: Problem[Any], answer: Answer) -> Exit:
        result = answer.outcome
        if result is None:
            return Exit.INTERRUPTED
        if isinstance(result, Exception):
            return complain(result, source.place)
        status = exit_for(problem.status(result))
        caveats = problem.caveats(result)
        try:
            self._print(source, problem, answer, caveats)
        finally:  # a closed pipe does not cost the file
            if status is not Exit.INFEASIBLE:
                self._write(problem, result, caveats)
        if status is not Exit.INFEASIBLE:
            self._draw(problem, result, caveats)
        return status

    def _print(self, source: Source, problem: Problem[Any], answer: Answer, caveats: list[Caveat]) -> None:
        for remark in problem.notes(answer.outcome):
            note(replace(remark, source=source.place))
        if self._settings[JSON]:
            for fields in problem.fields(answer.outcome):
                source.print_json(answer.seconds, fields | caveat_fields(caveats))
        else:
            source.print_report(with_caveats(problem.report(answer.outcome), caveats))

    def _write(self, problem: Problem[Any], result: Any, caveats: list[Caveat]) -> None:
        path = self._settings[OUTPUT]
        if path is None:
            return
        output = problem.output(result)
        if output is not None:
            from tupik.formats.write import is_workbook

            summary = self._asked.summary_of(problem, result, caveats) if is_workbook(path) else ()
            output.write(path, problem.loaded, summary)

    def _draw(self, problem: Problem[Any], result: Any, caveats: list[Caveat]) -> None:
        path = self._settings[PLOT]
        if path is None:
            return
        from tupik.report.drawing import draw

        picture = problem.picture(result)
        if picture is not None:
            draw(path, picture._replace(title=on_condition(picture.title, caveats)))
