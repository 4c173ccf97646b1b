"""One order of the page's, in a process of its own: `python -m tupik.web.worker`.

Standard input has the body's size and the body. After that, a line stops the search, and the end of input
the process. The worker is handed every file's bytes, and opens no path that an order names.
"""

import _thread
import io
import json
import os
import signal
import sys
import threading
import warnings
from contextlib import suppress
from functools import partial
from typing import Any, BinaryIO

from tupik.batch.answers import timed
from tupik.jobs.job import Job
from tupik.jobs.problem import Listing, Problem
from tupik.jobs.settings import Settings
from tupik.jobs.shared_settings import TIME_LIMIT
from tupik.jobs.summary import Run
from tupik.jobs.troubles import note_of
from tupik.model.errors import InputError
from tupik.model.notes import Note, remark
from tupik.model.status import Status
from tupik.runtime import machine, waiting
from tupik.web import answers, preview, shells, views
from tupik.web.listings import FirstAnswers
from tupik.web.orders import DEFAULT_SECONDS, MAIN, MOST_ORDER_BYTES, MOST_SECONDS, Order
from tupik.web.wording import note_fields, worded

_SHARERS = 2  # of the memory that one search would get alone
_WAITED = "the search had to wait for code to be compiled; in a minute or two, none will"
_DOWNLOADS = "csv", "xlsx"

_is_searching = threading.Event()
_warnings: list[Note] = []


def main() -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    warnings.showwarning = lambda message, *_: _warnings.append(answers.note_on(message))
    waiting.tell = lambda _: _warnings.append(remark(_WAITED))
    with suppress(ValueError, OSError):  # the server has gone
        pipe = _taken_from_standard_input()
        size = int(pipe.readline())
        body = io.BytesIO(pipe.read(size))
        threading.Thread(target=_listen, args=[pipe], daemon=True).start()
        _answer(body)
    os._exit(0)  # without waiting for the listener, or for a compilation


def _taken_from_standard_input() -> BinaryIO:
    """The server's pipe, under a descriptor that no library knows of.

    On Windows, whatever touches a pipe waits while a thread is reading it. The Fortran runtime that SciPy
    loads looks at standard input as it starts, and would wait for ever.
    """
    pipe = os.fdopen(os.dup(0), "rb")
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)
    return pipe


def _answer(body: io.BytesIO) -> None:
    order = None
    try:
        order = Order.of(body.readline(MOST_ORDER_BYTES), body.read())
        _serve(order)
    except KeyboardInterrupt:
        _tell(error="It was stopped before there was any answer.")
    except Exception as error:
        note = note_of(error)
        trouble = note_fields(note, order and order.job) | {"sheet": order and order.sheet_of(note)}
        _tell(error=trouble["text"], trouble=trouble)


def _serve(order: Order) -> None:
    settings = order.settings
    job = order.job.start(settings, order.open)
    if order.view is not None:
        viewer = job.viewer() if order.view == MAIN else job.side_viewer()
        _tell(view=views.of(order.job, viewer, order.sheets[order.view].opened()))
    elif order.look is not None:
        _tell(table=preview.of(order.job, job.viewer(), order.sheets[MAIN].opened(), order.look))
    else:
        settings.check_required()
        _solve(order, job, settings)


def _solve(order: Order, job: Job, settings: Settings) -> None:
    problem = _posed(job, order)
    result = _search(problem, settings)
    remarks = [f"{name} was edited on the page." for name in order.edited]
    run = Run(order.job, settings, partial(worded, job=order.job), order.title, remarks)
    caveats = problem.caveats(result)
    every_note = [*job.notes, *problem.loaded.notes, *problem.notes(result), *_warnings]
    commands = shells.commands(order)
    answer = answers.of(run, problem, result, caveats, every_note)
    _tell(answer=answer | {"command": commands[shells.POSIX], "commands": commands, "edited": order.edited})
    if problem.status(result) is Status.INFEASIBLE:
        return
    for extension in _DOWNLOADS:
        output = problem.output(result)
        if output is not None:
            summary = run.summary_of(problem, result, caveats) if extension == "xlsx" else ()
            _tell(file=answers.download(order.job, problem.loaded, output, extension, summary))


def _posed(job: Job, order: Order) -> Problem[Any]:
    sheet = order.sheets[MAIN].opened()
    instances = job.reader.read(sheet)
    if len(instances) > 1:
        raise InputError(f"{sheet.name} holds {len(instances)} problems, but the page solves one at a time")
    posed = job.pose(instances[0])
    return FirstAnswers(posed) if isinstance(posed, Listing) else posed


def _search(problem: Problem[Any], settings: Settings) -> Any:
    seconds = settings[TIME_LIMIT]
    search = partial(
        problem.call,
        time_limit=DEFAULT_SECONDS if seconds is None else min(seconds, MOST_SECONDS),
        memory_limit=machine.safe_share() // _SHARERS,
        threads=None,
        progress=lambda *figures: _tell(progress=answers.progress(*figures)),
    )
    _is_searching.set()
    outcome = timed(search).outcome
    _is_searching.clear()
    if outcome is None:
        raise KeyboardInterrupt
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def _listen(pipe: BinaryIO) -> None:
    """A stop that comes while the file is being read waits for the search."""

    def interrupt() -> None:
        _is_searching.wait()
        _thread.interrupt_main()

    while pipe.readline():
        threading.Thread(target=interrupt, daemon=True).start()
    os._exit(0)


def _tell(**message: Any) -> None:
    sys.stdout.write(json.dumps(message, separators=(",", ":")) + "\n")
    sys.stdout.flush()


if __name__ == "__main__":
    main()
