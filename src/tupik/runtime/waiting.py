"""Saying once why a search waits."""

import sys
from collections.abc import Callable
from functools import cache

_COMPILING = (
    "compiling code for this machine, which takes some seconds, and is lost if the run is stopped first;"
    " `tupik compile` does it once for all"
)


def _tell_a_terminal(message: str) -> None:
    if sys.stderr is not None and not sys.stderr.closed and sys.stderr.isatty():
        print(f"tupik: {message}", file=sys.stderr)


tell: Callable[[str], None] = _tell_a_terminal
"""The library speaks only to a terminal. A front may put its own way here."""


@cache
def announce_compiling() -> None:
    tell(_COMPILING)
