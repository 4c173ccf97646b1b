"""The two streams: results on standard output, everything else on standard error."""

import errno
import shutil
import sys
from contextlib import suppress

from tupik.model.notes import Note
from tupik.report.words import safe


def say(*lines: str) -> None:
    """Print results at once. Users' text in them must have been through `safe`."""
    try:
        print("\n".join(lines) + "\n", end="", flush=True)  # one write, which Ctrl-C cannot part
    except OSError as error:
        if error.errno == errno.EINVAL and sys.platform == "win32":  # how Windows reports a closed pipe
            raise BrokenPipeError from None
        raise


def note(message: str | Note) -> None:
    """Print a remark or an error, made safe and with flags for its settings.

    A standard error that is closed costs no answer.
    """
    with suppress(OSError):
        print(f"tupik: {safe(str(message))}", file=sys.stderr, flush=True)


def terminal_width() -> int | None:
    """The columns of the terminal that shows results; None if they go to a file or a pipe."""
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else None
