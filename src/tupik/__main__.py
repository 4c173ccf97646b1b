"""The `tupik` command, also `python -m tupik`."""

import gc
import io
import os
import signal
import sys
import threading
import warnings
from typing import NoReturn

from tupik.cli.console import note
from tupik.cli.exits import Ended, Exit, complain
from tupik.runtime import waiting
from tupik.runtime.threads import COMPILER_THREAD

_OBJECTS_BETWEEN_COLLECTIONS = 20_000  # at Python's 700, collecting takes a tenth of a short run


def main() -> NoReturn:
    """Run the command line and end the process."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    _prepare_streams()
    _exit_on_signals()
    warnings.showwarning = lambda message, *_: note(f"warning: {message}")
    waiting.tell = note  # at a terminal or not
    try:
        from tupik.cli.start import run

        run()
    except KeyboardInterrupt:
        _leave(Exit.INTERRUPTED)
    except SystemExit as stop:
        _leave(_status_of(stop))
    except BaseException as error:  # a Rust panic is no Exception
        _leave(complain(error))
    _leave(Exit.FINISHED)


def _prepare_streams() -> None:
    """A stream that was closed is None. One that cannot encode a name spells it out."""
    sys.stdout = sys.stdout or io.StringIO()
    sys.stderr = sys.stderr or io.StringIO()
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _exit_on_signals() -> None:
    """An orderly end, so that workers here or on a cluster are not left searching."""
    for name in "SIGTERM", "SIGHUP", "SIGBREAK":
        number = getattr(signal, name, None)
        if number is not None and signal.getsignal(number) != signal.SIG_IGN:  # as by nohup
            signal.signal(number, lambda received, _: sys.exit(128 + received))


def _status_of(stop: SystemExit) -> int:
    """Typer and other libraries exit with 1 for reasons of their own, but here that means "infeasible"."""
    if isinstance(stop, Ended) or (isinstance(stop.code, int | None) and stop.code != Exit.INFEASIBLE):
        return int(stop.code or 0)
    if isinstance(stop.__context__, BrokenPipeError):
        return Exit.FINISHED
    return complain(stop.__context__ or stop)


def _leave(status: int) -> NoReturn:
    """End the process without waiting for a compilation that a stopped search left running."""
    at_once = any(thread.name == COMPILER_THREAD for thread in threading.enumerate())
    for stream in sys.stdout, sys.stderr:
        try:
            stream.flush()
        except OSError:  # the reader has gone, and Python would complain of it on the way out
            at_once = True
    if at_once:
        os._exit(status)
    gc.freeze()  # spares a last collection over all of Numba's objects
    sys.exit(status)


if __name__ == "__main__":
    main()
