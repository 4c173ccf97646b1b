"""The `tupik` command, also `python -m tupik`."""

import gc
import io
import os
import signal
import sys
import threading
from typing import NoReturn

from tupik.cli.exits import Exit
from tupik.report.console import note


def main() -> NoReturn:
    """Run the command line and end the process."""
    sys.stdout, sys.stderr = sys.stdout or io.StringIO(), sys.stderr or io.StringIO()  # None if closed
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # An orderly end, so that workers here or on a cluster are not left searching.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        from tupik.cli.app import app

        app(prog_name="tupik")
    except KeyboardInterrupt:
        _leave(Exit.INTERRUPTED)
    except SystemExit as stop:
        _leave(int(stop.code or 0))
    _leave(Exit.FINISHED)


def _leave(status: int) -> NoReturn:
    """End the process without waiting for a compilation that a stopped search left running."""
    at_once = any(thread.name == "tupik-compiler" for thread in threading.enumerate())
    if at_once and status == Exit.LIMIT:
        note("time ran out while code was being loaded or compiled; a longer run compiles it once for all")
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
