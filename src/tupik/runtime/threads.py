"""Threads that last no longer than the call that wants them.

There is no pool: a forked child would inherit one without its threads, and Python closes pools when
the main thread ends. Where no thread can be started, the caller does all the work itself.
"""

import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

Piece = TypeVar("Piece")
Result = TypeVar("Result")

COMPILER_THREAD = "tupik-compiler"


def started(job: Callable[[], object], name: str = "tupik") -> threading.Thread | None:
    """A thread that runs `job`; None if the system has none to give, or Python is closing."""
    thread = threading.Thread(target=job, name=name, daemon=False)
    try:
        thread.start()
    except RuntimeError:
        return None
    return thread


@contextmanager
def repeating(steps: Sequence[Callable[[], bool]]) -> Iterator[None]:
    """While the block runs, a thread for each step repeats it until it returns False."""
    needed, failures, running = True, list[BaseException](), list[threading.Thread | None]()

    def repeat(step: Callable[[], bool]) -> None:
        try:
            while needed and step():
                pass
        except BaseException as failure:
            failures.append(failure)

    try:
        for step in steps:
            running.append(started(lambda step=step: repeat(step)))  # type: ignore[misc]
        yield
    finally:
        needed = False
        for thread in filter(None, running):
            thread.join()
    if failures:
        raise failures[0]


def mapped(task: Callable[[Piece], Result], pieces: Sequence[Piece], threads: int) -> list[Result]:
    """`task` on each piece, on this thread and `threads - 1` others, with the results in order."""
    if threads < 2:
        return list(map(task, pieces))
    waiting, results = deque(range(len(pieces))), dict[int, Result]()

    def step() -> bool:
        try:
            place = waiting.popleft()
        except IndexError:
            return False
        results[place] = task(pieces[place])
        return True

    with repeating([step] * (threads - 1)):
        while step():
            pass
    return [results[place] for place in range(len(pieces))]
