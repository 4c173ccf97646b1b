"""Loading kernels on a thread of their own: stored code if some fits, and else what Numba compiles.

A load holds locks of Numba's, of LLVM's and of the import system's. A child forked meanwhile would
inherit them with no thread to release them. So a fork waits for the load that is under way, and the
child starts afresh any that it needs.
"""

import os
import sys
import threading
import warnings
from collections.abc import Callable
from concurrent.futures import Future  # with it `logging`, whose own fork hook must run after ours
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from tupik.runtime import waiting
from tupik.runtime.stored.signatures import Arguments, classes_in, signature_of
from tupik.runtime.threads import COMPILER_THREAD, started


class Loaded(NamedTuple):
    """A kernel's machine code, or None if it must be interpreted; and what went wrong, if anything did."""

    code: Callable[..., Any] | None
    trouble: str | None = None


Function = Callable[..., Any]

loads: dict[tuple[Function, str], Future[Loaded]] = {}
"""Every load that this process has started, by the kernel's source and its arguments' signature."""

other_forms: dict[tuple[Any, ...], Function] = {}
"""The code for calls that did not have their kernel's usual types. They are right, but slow."""

_busy = threading.RLock()  # held during a load, and during a fork
_warned: set[str] = set()


def has_linked() -> bool:
    """Whether LLVM is loaded, after which stored code takes next to no time."""
    return "tupik.runtime.stored.linker" in sys.modules


def is_stored(source: Function, arguments: Arguments) -> bool:
    """Whether a load is likely to need no compiler."""
    from tupik.runtime.stored import store

    name = store.name_of(source, arguments)
    return name is not None and store.may_have(name)


def load(source: Function, arguments: Arguments) -> Future[Loaded]:
    """The load of `source` for the types of `arguments`, which is started once."""
    key = source, signature_of(arguments)
    known = loads.get(key)
    if known is not None:
        return known
    fresh: Future[Loaded] = Future()

    def run() -> None:
        with _busy:
            fresh.set_result(_loaded(source, arguments, otherwise=partial(_run_another_form, source)))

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


def _loaded(source: Function, arguments: Arguments, otherwise: Function) -> Loaded:
    """Each way is slower than the one before. A broken installation can raise anything, even SystemExit."""
    name = None
    try:
        from tupik.runtime.stored import store

        name = store.name_of(source, arguments)
        return Loaded(_linked(source, arguments, name, otherwise))
    except BaseException as error:
        cause = in_a_line(error)
    try:
        from tupik.runtime.compiler.translation import dispatched

        trouble = f"Numba is used by its public interface alone, which is slower ({cause})"
        return Loaded(dispatched(source, arguments, name), trouble)
    except BaseException as error:
        cause = in_a_line(error)
        return Loaded(None, f"Numba cannot be used ({cause}); answers stay exact, but come far more slowly")


def _linked(source: Function, arguments: Arguments, name: str | None, otherwise: Function) -> Function:
    from tupik.runtime.stored import store

    if name is None or not store.may_have(name):  # said at once, since a short search may soon be over
        waiting.announce_compiling()
    from tupik.runtime.stored import linker

    return linker.link(_object_code(source, arguments, name), arguments, otherwise)


def _object_code(source: Function, arguments: Arguments, name: str | None) -> bytes:
    """The best that is stored for this processor; or else it is compiled, and stored."""
    from tupik.runtime.stored import processors, store

    levels = processors.levels_here()
    for level in levels:
        code = None if name is None else store.read(name, level)
        if code is not None:
            return code

    waiting.announce_compiling()
    from tupik.runtime.compiler import backend, translation

    code = backend.object_code(translation.translated(source, arguments), levels[0])
    if name is not None:
        store.keep(name, levels[0], code)
    return code


def _run_another_form(source: Function, *arguments: Any) -> Any:
    """For arguments that are not of the types for which a kernel's code was loaded."""
    key = source, signature_of(arguments), *classes_in(arguments)
    if key not in other_forms:
        with _busy:
            loaded = _loaded(source, arguments, otherwise=source)
        warn_once(loaded.trouble)
        other_forms[key] = loaded.code or source
    return other_forms[key](*arguments)


def in_a_line(error: BaseException) -> str:
    return f"{type(error).__name__}: {' '.join(str(error).split()):.300}"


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
