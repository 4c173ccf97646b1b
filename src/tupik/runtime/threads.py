"""Threads that last no longer than the call that wants them.

There is no pool: a forked child would inherit one without its threads, and Python closes pools when
the main thread ends. Where no thread can be started, the caller does all the work itself.
"""

import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from queue import SimpleQueue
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


class Crew:
    """Threads that wait for jobs until they are dismissed.

    A thread that is started for each short job is seldom given a core of its own before the job is over.
    """

    def __init__(self) -> None:
        self._jobs: SimpleQueue[Callable[[], object] | None] = SimpleQueue()
        self._threads: list[threading.Thread] = []

    def offer(self, job: Callable[[], object], count: int) -> None:
        """Have up to so many threads run a job, which raises nothing. The caller must not rely on any."""
        while len(self._threads) < count and (thread := started(partial(_serve, self._jobs))) is not None:
            self._threads.append(thread)
        for _ in self._threads[:count]:
            self._jobs.put(job)

    def dismiss(self) -> None:
        """Wait for the jobs that were offered, and end the threads."""
        self._jobs.put(None)
        self._jobs = SimpleQueue()
        while self._threads:
            self._threads.pop().join()


def _serve(jobs: SimpleQueue[Callable[[], object] | None]) -> None:
    while (job := jobs.get()) is not None:
        job()
        del job  # or the lanes of a round that is over would live on while this waits
    jobs.put(None)  # for the next thread. Ctrl-C may have started one that the crew never heard of.


@contextmanager
def repeating(steps: Sequence[Callable[[], bool]]) -> Iterator[None]:
    """While the block runs, a thread for each step repeats it until it returns False.

    The end of the block waits for the steps that are under way, and raises the first failure of any.
    """
    needed = True
    failures: list[BaseException] = []
    running: list[threading.Thread] = []

    def repeat(step: Callable[[], bool]) -> None:
        try:
            while needed and step():
                pass
        except BaseException as failure:
            failures.append(failure)

    try:
        for step in steps:
            thread = started(partial(repeat, step))
            if thread is not None:
                running.append(thread)
        yield
    finally:
        needed = False
        for thread in running:
            thread.join()
    if failures:
        raise failures[0]


def mapped(task: Callable[[Piece], Result], pieces: Sequence[Piece], threads: int) -> list[Result]:
    """`task` on each piece, on this thread and `threads - 1` others, with the results in order."""
    if threads < 2:
        return list(map(task, pieces))
    waiting = deque(range(len(pieces)))
    results: dict[int, Result] = {}

    def do_next_piece() -> bool:
        try:
            place = waiting.popleft()  # which is atomic, as a test for emptiness before it would not be
        except IndexError:
            return False
        results[place] = task(pieces[place])
        return True

    with repeating([do_next_piece] * (threads - 1)):
        while do_next_piece():
            pass
    return [results[place] for place in range(len(pieces))]
