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
from typing import Any

from tupik.batch.answers import timed
from tupik.formats.source import File, uploaded
from tupik.jobs.job import Job
from tupik.jobs.problem import Problem
from tupik.jobs.settings import Settings
from tupik.jobs.shared_settings import TIME_LIMIT
from tupik.jobs.troubles import note_of
from tupik.model.errors import InputError
from tupik.model.notes import Note, NoteKind, remark
from tupik.model.status import Status
from tupik.runtime import machine, waiting
from tupik.web import answers, preview
from tupik.web.controls import note_fields
from tupik.web.orders import DEFAULT_SECONDS, MOST_ORDER_BYTES, MOST_SECONDS, Order

_SHARERS = 2  # of the memory that one search would get alone
_WAITED = "the search had to wait for code to be compiled; in a minute or two, none will"
_DOWNLOADS = "csv", "xlsx"

_is_searching = threading.Event()
_warnings: list[Note] = []


def main() -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    warnings.showwarning = lambda message, *_: _warnings.append(remark(f"warning: {message}"))
    waiting.tell = lambda _: _warnings.append(remark(_WAITED))
    with suppress(ValueError, OSError):  # the server has gone
        size = int(sys.stdin.buffer.readline())
        body = io.BytesIO(sys.stdin.buffer.read(size))
        threading.Thread(target=_listen, daemon=True).start()
        _answer(body)
    os._exit(0)  # without waiting for the listener, or for a compilation


def _answer(body: io.BytesIO) -> None:
    order = None
    try:
        order = Order.of(body.readline(MOST_ORDER_BYTES))
        _serve(order, body.read())
    except KeyboardInterrupt:
        _tell(error="It was stopped before there was any answer.")
    except Exception as error:
        trouble = note_fields(note_of(error), order.job if order else None)
        _tell(error=trouble["text"], trouble=trouble)


def _serve(order: Order, data: bytes) -> None:
    def side_file(name: str) -> File:
        return uploaded(name, order.side_files[name].encode(errors="replace"))

    settings = order.settings
    job = order.job.start(settings, side_file)
    sheet = uploaded(order.name, data)
    if order.look is not None:
        _tell(table=preview.of(order.job, job, sheet, order.look))
        return
    settings.check_required()
    problem = _posed(job, sheet)
    result = _search(problem, settings)
    every_note = [*job.notes, *problem.loaded.notes, *problem.notes(result), *_warnings]
    notes = answers.notes(order.job, every_note, but=(NoteKind.COLUMNS,))
    caveats = problem.caveats(result)
    _tell(answer=answers.of(order.job, problem, result, caveats) | {"command": order.command, "notes": notes})
    if problem.status(result) is Status.INFEASIBLE:
        return
    for extension in _DOWNLOADS:
        output = problem.output(result)
        if output is not None:
            _tell(file=answers.download(order.job, problem.loaded, output, extension, caveats))


def _posed(job: Job, sheet: File) -> Problem[Any]:
    instances = job.reader.read(sheet)
    if len(instances) > 1:
        raise InputError(f"{sheet.name} holds {len(instances)} problems, but the page solves one at a time")
    problem = job.pose(instances[0])
    assert isinstance(problem, Problem)  # no setting that the page has makes a listing
    return problem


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


def _listen() -> None:
    """A stop that comes while the file is being read waits for the search."""

    def interrupt() -> None:
        _is_searching.wait()
        _thread.interrupt_main()

    while sys.stdin.buffer.readline():
        threading.Thread(target=interrupt, daemon=True).start()
    os._exit(0)


def _tell(**message: Any) -> None:
    sys.stdout.write(json.dumps(message) + "\n")
    sys.stdout.flush()


if __name__ == "__main__":
    main()
