"""One measurement in a process of its own, under a cap on time and memory."""

import multiprocessing
import os
import resource
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from time import perf_counter
from typing import Any, NamedTuple, cast

import psutil

_POLL_SECONDS = 0.25
_REPEAT_SECONDS = 0.1
_MOST_REPEATS = 30

Timed = Callable[[], tuple[Any, float]]
"""Solves once, and gives the answer and the seconds that solving took."""


class Run(NamedTuple):
    """A finished run. The peak is of resident memory, with the interpreter and the input in it."""

    answer: Any
    seconds: float
    peak_bytes: int


def timed(solve: Callable[[], Any]) -> Timed:
    """Time a solver from outside. A short solve is repeated and its best time kept, so that it is warm."""

    def run() -> tuple[Any, float]:
        times: list[float] = []
        while sum(times) < _REPEAT_SECONDS and len(times) < _MOST_REPEATS:
            start = perf_counter()
            answer = solve()
            times.append(perf_counter() - start)
        return answer, min(times)

    return run


def isolated(prepare: Callable[[], Timed], cap: float, memory_cap: int) -> Run | str:
    """Call `prepare`, off the clock, and then what it returns. The outcome is a run, or why there is none."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_child, args=(prepare, sender))
    process.start()
    sender.close()
    assert process.pid is not None
    try:
        if (outcome := receiver.recv()) != "ready":
            return cast(str, outcome)
        deadline = perf_counter() + cap + _REPEAT_SECONDS
        while not receiver.poll(_POLL_SECONDS):
            if perf_counter() > deadline:
                return "time-out"
            if _resident(process.pid) > memory_cap:
                return "out of memory"
        outcome = receiver.recv()
        return "time-out" if isinstance(outcome, Run) and outcome.seconds > cap else cast(Run | str, outcome)
    except EOFError:
        return "crashed"
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.join()


def _child(prepare: Callable[[], Timed], pipe: Connection) -> None:
    os.setpgid(0, 0)
    for stream in (sys.stdout, sys.stderr):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    try:
        run = prepare()
        pipe.send("ready")
        answer, seconds = run()
        peak = max(
            resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
        )
        pipe.send(Run(answer, seconds, peak * (1 if sys.platform == "darwin" else 1024)))
    except BaseException as error:  # a Rust panic is not an Exception
        pipe.send(f"failed: {type(error).__name__}")


def _resident(process: int) -> int:
    with suppress(psutil.Error):
        parent = psutil.Process(process)
        return max(member.memory_info().rss for member in (parent, *parent.children(recursive=True)))
    return 0
