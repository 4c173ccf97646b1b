"""The progress display: value, bound and gap on standard error, if that is a terminal."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter
from typing import TYPE_CHECKING

from tupik.model.decimals import number_text
from tupik.model.instance import Number
from tupik.report.words import gap_text, safe
from tupik.runtime.threads import started

if TYPE_CHECKING:
    from rich.live import Live

_QUIET_SECONDS = 0.5


class Display:
    """A progress callback. It shows nothing, and imports nothing, until a search has run for a while."""

    def __init__(self, measure: str = "value") -> None:
        self._measure = measure
        self._live: Live | None = None

    def __call__(self, value: Number, bound: Number, seconds: float) -> None:
        if seconds < _QUIET_SECONDS:
            return
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        if self._live is None:
            console = Console(stderr=True)
            self._live = Live(console=console, auto_refresh=False, transient=True, redirect_stdout=False)
            self._live.start()
        figures = f"{self._measure} {number_text(value)}  bound {number_text(bound)}"
        self._live.update(Text(f"{figures}  gap {gap_text(value, bound)}  {seconds:.1f} s"), refresh=True)

    def clear(self) -> None:
        """Take the display off the screen, until the next report."""
        if self._live is not None:
            self._live.stop()
            self._live = None


@contextmanager
def progress_display(measure: str = "value") -> Iterator[Display | None]:
    """A callback for `progress=`, or None where nobody would see it. `measure` names the first figure."""
    if not sys.stderr.isatty():
        yield None
        return
    display = Display(measure)
    try:
        yield display
    finally:
        display.clear()


@contextmanager
def reading_display(file: str) -> Iterator[None]:
    """Show that a file is being read, once that has taken a while."""
    is_typed = file == "-" and (sys.stdin is None or sys.stdin.isatty())
    if is_typed or not sys.stderr.isatty():
        yield
        return
    done = threading.Event()
    start = perf_counter()

    def show() -> None:
        line = ""
        while not done.wait(_QUIET_SECONDS):
            line = f"tupik: reading {safe(file)[-40:]}  {perf_counter() - start:.1f} s"
            print(line, end="\r", file=sys.stderr, flush=True)
        if line:
            print(" " * len(line), end="\r", file=sys.stderr, flush=True)

    thread = started(show)
    try:
        yield
    finally:
        done.set()
        if thread:
            thread.join()
