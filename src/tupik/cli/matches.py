"""`tupik subset-sum` with `--all`, `--limit` or `--count`: matches as they are found, or their number."""

from collections import Counter
from itertools import islice
from time import perf_counter

from tupik.cli.exits import Exit, exit_for, gravest
from tupik.cli.options import Delivery, Limits
from tupik.cli.payment import Payment, Task
from tupik.cli.sources import Batch, Source
from tupik.formats.write import check_output
from tupik.model.errors import InputError, LimitError
from tupik.model.numbers import column
from tupik.model.status import Status
from tupik.report import matches as report
from tupik.report.console import note, say
from tupik.report.text import safe
from tupik.runtime.watch import Watch
from tupik.solvers.sums import counting
from tupik.solvers.sums.listing import Listing
from tupik.solvers.sums.matching import every_match, window


def answer_matches(
    batch: Batch,
    payment: Payment,
    count: bool,
    limit: int | None,
    most_items: int | None,
    limits: Limits,
    delivery: Delivery,
) -> Exit:
    """List or count the matches of each instance."""
    if delivery.output is not None:
        check_output(delivery.output, batch.files)

    def answer(source: Source) -> Exit:
        if delivery.output is not None and not source.alone:
            raise InputError("--output holds the rows of one instance, but there are several")
        matches = _Matches(source, payment.task(source), most_items, Watch(**vars(limits)), delivery)
        return matches.count() if count else matches.list(limit, payment)

    return batch.answer_each(answer)


class _Matches:
    def __init__(
        self, source: Source, task: Task, most_items: int | None, watch: Watch, delivery: Delivery
    ) -> None:
        self.source, self.task, self.most_items, self.watch, self.delivery = (
            source,
            task,
            most_items,
            watch,
            delivery,
        )
        self.units, self.scale = column(task.amounts.numbers, "numbers")
        self.window = window(self.scale, *task.goal)

    def count(self) -> Exit:
        if self.most_items is None:
            found = counting.count(self.units, *self.window, self.watch)
        else:
            found = sum(map(len, Listing(self.units, *self.window, self.watch, self.most_items)))
        if self.delivery.as_json:
            self.source.print_json(perf_counter() - self.watch.start, count=found)
        else:
            empty = self.window[0] <= 0 <= self.window[1]
            self.source.print_text(
                report.count_line(self.source.loaded, self.task.goal, found, self.most_items, empty)
            )
        return Exit.FINISHED

    def list(self, limit: int | None, payment: Payment) -> Exit:
        """Print the matches as they are found, and then whether those are all."""
        source, goal, as_json = self.source, self.task.goal, self.delivery.as_json
        count, status, kept = 0, Status.OPTIMAL, []
        if not (as_json or source.alone):
            say(safe(f"== {source.place} =="))
        try:
            for selected in islice(
                every_match(self.units, *self.window, self.watch, None, self.most_items), limit
            ):
                rows, count = self.task.amounts.rows_of(selected), count + 1
                kept += [Counter(rows)] * (self.delivery.output is not None)
                total = self.scale.restore(int(self.units[[*selected]].sum()))
                if as_json:
                    seconds = perf_counter() - self.watch.start
                    source.print_json(
                        seconds,
                        total=total,
                        selected=rows,
                        exact=not goal.offset(total),
                        rows=source.rows_of(rows),
                    )
                else:
                    say(report.listed_match(source.loaded, rows, total))
        except LimitError as stop:
            status = stop.status
        except KeyboardInterrupt:
            status = Status.INTERRUPTED
        finally:  # a closed pipe does not cost the file
            if self.delivery.output is not None:
                source.write_groups(self.delivery.output, "match", kept)
        (note if as_json else say)(
            report.listing_verdict(source.loaded, goal, count, status, count == limit, self.most_items)
        )
        if count or status is not Status.OPTIMAL or as_json or self.most_items is not None:
            return exit_for(status)
        sides = payment.nearest(self.task, self.watch, None).sides
        for line in report.side_lines(source.loaded, goal, sides):
            say(line)
        return gravest(*(exit_for(side.status) for side in sides if side.status is not Status.INFEASIBLE))
