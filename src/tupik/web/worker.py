"""One order of the page's, run by the command line's own code: `python -m tupik.web.worker`.

Standard input has the body's size and the body. After that, a line stops the search, and the end of input
the process.
"""

import _thread
import io
import json
import os
import signal
import sys
import threading
from contextlib import redirect_stderr, suppress
from functools import partial
from typing import Any

from tupik.batch.answers import timed
from tupik.cli.app import JOBS
from tupik.cli.exits import Exit, complain
from tupik.cli.frame import prepared
from tupik.cli.job import Run
from tupik.formats import source
from tupik.model.errors import InputError
from tupik.runtime import machine
from tupik.web import answers, preview
from tupik.web.messages import DEFAULT_SECONDS, MOST_ORDER_BYTES, MOST_SECONDS, STOCK_FILE, Order

_SHARERS = 2  # of the memory that one search would get alone


def main() -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with suppress(ValueError, OSError):
        body = io.BytesIO(sys.stdin.buffer.read(int(sys.stdin.buffer.readline())))
        with redirect_stderr(io.StringIO()):
            try:
                _serve(Order.of(body.readline(MOST_ORDER_BYTES)), body.read())
            except KeyboardInterrupt:
                _tell(error="It was stopped before there was any answer.")
            except Exception as error:
                complain(error)
                _tell(error=_notes()[-1].removeprefix("error: "))
    os._exit(0)  # without waiting for the listener, or for a compilation


def _serve(order: Order, data: bytes) -> None:
    source.handed = {STOCK_FILE: order.stock.encode(errors="replace"), order.name: data}
    is_searching = threading.Event()
    threading.Thread(target=_listen, args=[is_searching], daemon=True).start()
    run = prepared(JOBS[order.job], order.arguments)
    assert isinstance(run, Run)
    if order.look is not None:
        _tell(table=preview.of(run.batch, order.name, order.look))
        return
    first, *others = run.batch.sources_in(order.name)
    if others:
        raise InputError(f"{order.name} holds {len(others) + 1} problems, but the page solves one at a time")
    seconds = DEFAULT_SECONDS if run.limits.time_limit is None else min(run.limits.time_limit, MOST_SECONDS)
    limits = {"time_limit": seconds, "memory_limit": machine.safe_share() // _SHARERS, "threads": None}
    search = partial(
        run.job.search,
        run.job.task(first),
        **limits,
        progress=lambda *figures: _tell(progress=answers.progress(*figures)),
    )
    is_searching.set()
    answer = timed(search)
    is_searching.clear()
    if isinstance(answer.outcome, Exception) or answer.outcome is None:
        raise answer.outcome or KeyboardInterrupt
    notes = [note for note in _notes() if not note.startswith("columns used")][:20]
    _tell(answer=answers.of(run.job, first, answer.outcome) | {"command": order.command, "notes": notes})
    for extension in ("csv", "xlsx") * (run.job.status(answer.outcome) is not Exit.INFEASIBLE):
        _tell(file=answers.download(run.job, first, answer.outcome, extension))


def _listen(is_searching: threading.Event) -> None:
    """A stop that comes while the file is being read waits for the search."""

    def interrupt() -> None:
        is_searching.wait()
        _thread.interrupt_main()

    while sys.stdin.buffer.readline():
        threading.Thread(target=interrupt, daemon=True).start()
    os._exit(0)


def _notes() -> list[str]:
    assert isinstance(sys.stderr, io.StringIO)
    return [
        line.removeprefix("tupik: ")
        for line in sys.stderr.getvalue().split("\n")
        if line.startswith("tupik: ")
    ]


def _tell(**message: Any) -> None:
    sys.stdout.write(json.dumps(message) + "\n")
    sys.stdout.flush()


if __name__ == "__main__":
    main()
