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
from typing import Any, NamedTuple

import psutil

_POLL_SECONDS = 0.25  # between two looks at a run's time and memory

# A short solve is repeated until its runs have taken so long together, or there have been so many.
_REPEAT_SECONDS = 0.1
_MOST_REPEATS = 30

_READY = "ready"  # the child's word that it is prepared, upon which the cap begins to count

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
        return _await_outcome(receiver, process.pid, cap, memory_cap)
    except EOFError:
        return "crashed"
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.join()


def _await_outcome(receiver: Connection, pid: int, cap: float, memory_cap: int) -> Run | str:
    first_word: str = receiver.recv()
    if first_word != _READY:
        return first_word
    deadline = perf_counter() + cap + _REPEAT_SECONDS
    while not receiver.poll(_POLL_SECONDS):
        if perf_counter() > deadline:
            return "time-out"
        if _resident_bytes(pid) > memory_cap:
            return "out of memory"
    outcome: Run | str = receiver.recv()
    if isinstance(outcome, Run) and outcome.seconds > cap:
        return "time-out"
    return outcome


def _child(prepare: Callable[[], Timed], pipe: Connection) -> None:
    os.setpgid(0, 0)  # a group of its own, so that whatever it starts is ended with it
    for stream in (sys.stdout, sys.stderr):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    try:
        run = prepare()
        pipe.send(_READY)
        answer, seconds = run()
        pipe.send(Run(answer, seconds, _peak_bytes()))
    except BaseException as error:  # a Rust panic is not an Exception
        pipe.send(f"failed: {type(error).__name__}")


def _peak_bytes() -> int:
    """The most resident memory that this process has had, or any child of it."""
    of_self = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    of_children = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    unit = 1 if sys.platform == "darwin" else 1024
    return max(of_self, of_children) * unit


def _resident_bytes(pid: int) -> int:
    """The resident memory now of a process, or of the largest that it has started."""
    with suppress(psutil.Error):
        parent = psutil.Process(pid)
        return max(member.memory_info().rss for member in (parent, *parent.children(recursive=True)))
    return 0
