"""What every solving command does with its files: search each instance, here or on workers, and show it."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from itertools import chain
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, TypeVar, cast

from tupik.cli.exits import Exit, complain, exit_for
from tupik.cli.options import Delivery, Limits
from tupik.cli.sources import Batch, Source
from tupik.model.errors import InputError
from tupik.report.console import note
from tupik.report.progress import progress_display

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from tupik.batch.answers import Answer
    from tupik.model.results import Outcome
    from tupik.report.pictures import Picture
    from tupik.runtime.watch import Progress

Result = TypeVar("Result")


class Job(ABC, Generic[Result]):
    """A command's own part: its search, and the forms of its result. Workers get it pickled."""

    objective: ClassVar[str] = "value"
    """What the progress display calls the figure that improves."""

    def task(self, source: Source) -> Any:
        """What `search` is given. It is made where the files are, and may be sent to a worker."""
        return source.instance

    @abstractmethod
    def search(self, task: Any, **limits: Any) -> Result:
        """Call the library, with the limits and `progress`."""

    def status(self, result: Result) -> Exit:
        """The exit status that the result earns. A job whose result is no `Outcome` has its own."""
        return exit_for(cast("Outcome", result).status)

    @abstractmethod
    def objects(self, source: Source, result: Result) -> Iterable[dict[str, object]]:
        """The fields of each line of `--json`."""

    @abstractmethod
    def lines(self, source: Source, result: Result) -> list[str]:
        """The result for people, made safe."""

    @abstractmethod
    def picture(self, source: Source, result: Result) -> "Picture":
        """The result as bars, for `--plot`."""

    @abstractmethod
    def write(self, path: str, source: Source, result: Result) -> None:
        """Write the file of `--output`."""

    @property
    def spreads_one(self) -> bool:
        """Whether workers can share a lone instance."""
        return False

    def answers(
        self, tasks: Iterable[Any], executor: "Executor | None", limits: Limits, progress: "Progress | None"
    ) -> Generator["Answer", None, None]:
        """An answer for each task, in order."""
        from tupik.batch.answers import answers

        return answers(self.search, tasks, executor, vars(limits), progress)

    def run(self, batch: Batch, limits: Limits, delivery: Delivery) -> Exit:
        """Answer every instance of the batch, and give the command's exit status."""
        from tupik.batch.executors import open_executor, workers

        if delivery.output is not None:
            from tupik.formats.write import check_output

            check_output(delivery.output, batch.files)
        if delivery.plot is not None:
            from tupik.report.plots import check_plot

            check_plot(delivery.plot)
        sources = iter(batch)
        with open_executor(delivery.jobs, delivery.scheduler) as executor:
            if executor is not None and not workers(executor):
                note(f"the cluster has no workers yet: waiting for `dask worker {delivery.scheduler}`")
            if (first := next(sources, None)) is None:
                return batch.status
            if delivery.output is not None and not first.alone:
                raise InputError("--output holds the rows of one instance, but there are several")
            if delivery.plot is not None and not first.alone:
                raise InputError("--plot draws one instance, but there are several")
            if delivery.jobs and first.alone and not self.spreads_one:
                executor = None  # one instance is better off here, with every core and all the memory
            self._answer_all(batch, chain([first], sources), executor, limits, delivery)
        return batch.status

    def _answer_all(
        self,
        batch: Batch,
        sources: Iterator[Source],
        executor: "Executor | None",
        limits: Limits,
        delivery: Delivery,
    ) -> None:
        unanswered: deque[Source] = deque()

        def tasks() -> Iterator[Any]:
            for source in sources:
                try:
                    task = self.task(source)
                except InputError as error:
                    batch.record(complain(error, source.place))
                else:
                    unanswered.append(source)
                    yield task

        with (
            progress_display(self.objective) as display,
            closing(self.answers(tasks(), executor, limits, display)) as found,
        ):
            for answer in found:
                if display is not None:
                    display.clear()
                batch.record(self._hand_over(unanswered.popleft(), answer, delivery))
                if answer.interrupted:
                    batch.record(Exit.INTERRUPTED)
                    return

    def _hand_over(self, source: Source, answer: "Answer", delivery: Delivery) -> Exit:
        if answer.outcome is None:
            return Exit.INTERRUPTED
        if isinstance(answer.outcome, Exception):
            return complain(answer.outcome, source.place)
        status = self.status(answer.outcome)
        try:
            if delivery.as_json:
                for fields in self.objects(source, answer.outcome):
                    source.print_json(answer.seconds, **fields)
            else:
                source.print_text(*self.lines(source, answer.outcome))
        finally:  # a closed pipe does not cost the file
            if delivery.output is not None and status is not Exit.INFEASIBLE:
                self.write(delivery.output, source, answer.outcome)
        if delivery.plot is not None and status is not Exit.INFEASIBLE:
            from tupik.report.drawing import draw

            draw(delivery.plot, self.picture(source, answer.outcome))
        return status


class Run(NamedTuple):
    """What a solving command is about to do. The terminal carries it out, and so does the page."""

    job: Job[Any]
    batch: Batch
    limits: Limits
    delivery: Delivery

    def __call__(self) -> Exit:
        return self.job.run(self.batch, self.limits, self.delivery)
