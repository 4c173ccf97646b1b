"""`tupik web`: the page."""

import os
from importlib.util import find_spec
from typing import Annotated

from typer import Argument, Option

from tupik.model.errors import InputError
from tupik.report.console import note, say
from tupik.report.text import safe

File = Annotated[str | None, Argument(metavar="FILE", help="A table for the page to start with.")]
Port = Annotated[
    int, Option("--port", metavar="N", min=0, max=65535, help="The port; any free one by default.")
]
NoBrowser = Annotated[bool, Option("--no-browser", help="Only print the address.")]


def command(file: File = None, port: Port = 0, no_browser: NoBrowser = False) -> None:
    """Open a page for all these jobs. It runs on this machine, and your data goes nowhere else.

    \b
    Example:
      tupik web examples/projects.csv
    """
    import threading
    import webbrowser

    from tupik.formats.source import read_bytes

    if not (find_spec("starlette") and find_spec("uvicorn")):
        raise InputError('the page needs the extra "web": run pip install ".[web]" in a clone of Tupik')
    from tupik.web.server import serve

    def announce(address: str) -> None:
        say(address)
        note("the page is at that address until Ctrl-C")
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    serve(None if file is None else (safe(os.path.basename(file)), read_bytes(file, file)), port, announce)
