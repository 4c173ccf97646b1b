"""The command line's start. Typer takes longer to import than a small job to solve, so it comes last."""

import re
import sys

from tupik.cli import commands
from tupik.cli.exits import Ended

_EXPANDED_ON_WINDOWS = re.compile(r"[*?\[~%$]")  # by Typer, since no shell there does it


def run() -> None:
    """Carry out the command line."""
    name, *words = sys.argv[1:] or [""]
    needs_expanding = sys.platform == "win32" and any(map(_EXPANDED_ON_WINDOWS.search, words))
    if name in commands.NAMES and not needs_expanding:
        command = commands.named(name)
        gathered = command.gathered(words)
        if gathered is not None:
            raise Ended(int(command.status(*gathered)))

    from tupik.cli import app

    app.run()
