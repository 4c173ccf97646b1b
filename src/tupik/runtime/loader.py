"""Loading kernels on a thread of their own, safely beside `fork`, and whatever state Numba is in.

A load holds locks of Numba's, of LLVM's and of the import system's. A child forked meanwhile would
inherit them with no thread to release them. So a fork waits for the load that is under way, and the
child starts afresh any that it needs.
"""

import os
import threading
import warnings
from collections.abc import Callable
from concurrent.futures import Future  # with it `logging`, whose own fork hook must run after ours
from contextlib import suppress
from typing import Any, NamedTuple

from tupik.runtime.threads import COMPILER_THREAD, started


class Loaded(NamedTuple):
    """A kernel's machine code, or None if it must be interpreted; and what went wrong, if anything did."""

    code: Callable[..., Any] | None
    trouble: str | None = None


loads: dict[tuple[Callable[..., Any], bool], Future[Loaded]] = {}
"""Every load that this process has started, by the kernel's source and whether it is for pairs."""

_busy = threading.RLock()  # held during a load, and during a fork
_warned: set[str] = set()


def load(source: Callable[..., Any], arguments: tuple[Any, ...], paired: bool) -> Future[Loaded]:
    """The load of `source` for the types of `arguments`, which is started once."""
    key = source, paired
    known = loads.get(key)
    if known is not None:
        return known
    fresh: Future[Loaded] = Future()

    def run() -> None:
        with _busy:
            fresh.set_result(_compile(source, arguments))

    # Started before it is listed, so that Ctrl-C in between leaves no load that nobody runs.
    thread = started(run, COMPILER_THREAD)
    if thread is None:
        run()
    return loads.setdefault(key, fresh)


def warn_once(trouble: str | None) -> None:
    """Tell the caller, in their own thread, of the process's first trouble with the compiler."""
    if trouble is not None and not _warned:
        _warned.add(trouble)
        warnings.warn(trouble, RuntimeWarning, stacklevel=2)


def _compile(source: Callable[..., Any], arguments: tuple[Any, ...]) -> Loaded:
    try:
        from tupik.runtime.compiler import compile_kernel

        return Loaded(*compile_kernel(source, arguments))
    except BaseException as error:  # a broken installation can raise anything, SystemExit included
        one_line = " ".join(str(error).split())
        cause = f"{type(error).__name__}: {one_line:.300}"
        return Loaded(None, f"Numba cannot be used ({cause}); answers stay exact, but come far more slowly")


def _before_fork() -> None:
    while True:
        with suppress(KeyboardInterrupt):  # Python would ignore it here, and fork at once
            _busy.acquire()
            return


def _in_child() -> None:
    loads.clear()  # a future has a lock too. Kernels keep the code that they have adopted
    _busy.release()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_before_fork, after_in_parent=_busy.release, after_in_child=_in_child)
