"""A job's answers as they are found, and then whether those are all."""

from time import perf_counter
from typing import Any

from tupik.cli.console import note, say
from tupik.cli.exits import Exit, exit_for
from tupik.cli.layout import lines_of
from tupik.cli.sources import Source
from tupik.jobs.problem import Listing
from tupik.jobs.shared_settings import JSON, OUTPUT, limits_of
from tupik.jobs.summary import Run
from tupik.model.errors import LimitError
from tupik.model.status import Status
from tupik.report.caveats import Caveat, caveat_fields, one_for_each_column, with_caveats


def show(listing: Listing[Any], source: Source, asked: Run) -> Exit:
    """Print one instance's listing, and write it if that is asked for."""
    settings = asked.settings
    if not settings[JSON]:
        source.print_name()
    caveats: list[Caveat] = []
    count, status = _print_answers(listing, source, asked, caveats)
    verdict = listing.verdict(count, status)
    if settings[JSON]:
        note(str(verdict.text))
        return exit_for(status)
    say(*lines_of(with_caveats([verdict], caveats)))
    if count == 0 and status is Status.OPTIMAL:
        blocks, status = listing.near_misses()
        if blocks:
            say(*lines_of(blocks))
    return exit_for(status)


def _print_answers(
    listing: Listing[Any], source: Source, asked: Run, caveats: list[Caveat]
) -> tuple[int, Status]:
    """How many answers there were, and how the listing ended. Their caveats are added to the list."""
    settings = asked.settings
    as_json = settings[JSON]
    path = settings[OUTPUT]
    start = perf_counter()
    count = 0
    kept = []
    status = Status.INTERRUPTED
    answers = listing.answers(limits_of(settings))
    try:
        for answer in answers:
            count += 1
            if path is not None:
                kept.append(answer)
            own_caveats = one_for_each_column(listing.doubts(answer))
            if own_caveats:
                caveats[:] = one_for_each_column([*caveats, *own_caveats])
            if as_json:
                source.print_json(perf_counter() - start, listing.fields(answer) | caveat_fields(own_caveats))
            else:
                say(*lines_of([listing.line(answer)]))
    except LimitError as stop:
        status = stop.status
    except KeyboardInterrupt:
        pass
    else:
        status = Status.OPTIMAL
    finally:  # a closed pipe does not cost the file
        if path is not None:
            summary = asked.summary(listing.loaded, [listing.verdict(count, status)], [], caveats)
            listing.output(kept).write(path, listing.loaded, summary)
    return count, status
