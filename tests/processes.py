"""Scripts in a Python process of their own."""

import os
import subprocess
import sys
import textwrap


def python(*arguments, timeout=120, **environment):
    """The finished process. It compiles as a user's would, whatever the tests were told."""
    inherited = {name: value for name, value in os.environ.items() if name != "TUPIK_COMPILE"}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(
        command, env=inherited | environment, capture_output=True, text=True, timeout=timeout
    )


def printed(*arguments, **environment):
    """The words that a process prints, which must end well and complain of nothing."""
    done = python(*arguments, **environment)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.split()


def script(text):
    return "-c", textwrap.dedent(text)


def empty_caches(folder):
    """The environment of a process that has no compiled code but what it stores below this folder."""
    return {"NUMBA_CACHE_DIR": str(folder / "cache"), "XDG_CACHE_HOME": str(folder / "home")}
