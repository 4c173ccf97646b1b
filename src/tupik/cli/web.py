"""`tupik web`: the page."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from subprocess import DEVNULL, Popen

from tupik.cli.command import Command, Files
from tupik.cli.console import note, say
from tupik.cli.exits import Exit
from tupik.jobs.settings import Setting, Settings, switch, whole
from tupik.model.errors import InputError
from tupik.report.words import safe
from tupik.runtime.threads import started

_LOWEST_PRIORITY = 19

PORT = Setting[int | None]("port", whole(0, 65535), "N", "The port; any free one by default.")
NO_BROWSER = switch("no-browser", "Only print the address.")


def _run(files: list[str], settings: Settings) -> Exit:
    import webbrowser

    from tupik.formats.source import read_file

    if not (find_spec("starlette") and find_spec("uvicorn")):
        raise InputError('the page needs the extra "web": run pip install ".[web]" in a clone of Tupik')
    from tupik.web.server import serve

    def announce(address: str) -> None:
        say(address)
        note("the page is at that address until Ctrl-C")
        if not settings[NO_BROWSER]:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    opened = None
    if files:
        opened = read_file(files[0])._replace(path=safe(os.path.basename(files[0])))
    with _compiling_meanwhile():
        serve(opened, settings[PORT] or 0, announce)
    return Exit.FINISHED


@contextmanager
def _compiling_meanwhile() -> Iterator[None]:
    """`tupik compile` in a process of its own, so that Stop, which ends a search, does not end it."""
    if os.environ.get("TUPIK_COMPILE") == "never":
        yield
        return
    command = [sys.executable, "-P", "-m", "tupik", "compile"]
    with Popen(command, stdin=DEVNULL, stdout=DEVNULL, stderr=DEVNULL) as compiling:
        with suppress(AttributeError, OSError):  # not every system has priorities
            os.setpriority(os.PRIO_PROCESS, compiling.pid, _LOWEST_PRIORITY)
        started(compiling.wait)  # so that it leaves nothing behind when it ends
        try:
            yield
        finally:
            compiling.terminate()


COMMAND = Command(
    name="web",
    summary="Open a page for all these jobs. It runs on this machine, and your data goes nowhere else.",
    examples=("tupik web examples/projects.csv",),
    files=Files("A table for the page to start with.", is_optional=True),
    settings=(PORT, NO_BROWSER),
    run=_run,
)
