"""An order as the command that gives the same answer, for each kind of shell."""

import os
import re
import shlex

from tupik.report.words import safe
from tupik.web.orders import MAIN, Order

POSIX = "POSIX"
POWERSHELL = "PowerShell"

_PLAIN_WORD = re.compile(r"--[a-z-]+|[^\W\d][\w.-]*|[1-9][0-9]{0,8}")  # PowerShell may rewrite other numbers
_APOSTROPHE = re.compile("['‘’‚‛]")  # PowerShell takes each for the plain one


def usual_shell() -> str:
    return POWERSHELL if os.name == "nt" else POSIX


def commands(order: Order) -> dict[str, str]:
    words = _words(order)
    return {POSIX: shlex.join(words), POWERSHELL: " ".join(map(_for_powershell, words))}


def _words(order: Order) -> list[str]:
    second_file = order.job.second_file and order.job.second_file.name
    files = [order.sheets[MAIN].name]
    flags = []
    for name, text in order.given:
        if name == second_file:
            files.append(str(text))
        else:
            flags += [f"--{name}", safe(text)] if isinstance(text, str) else [f"--{name}"]
    return ["tupik", order.job.command, *files, *flags]


def _for_powershell(word: str) -> str:
    """
    >>> print(*map(_for_powershell, ["--need", "$24", "O'Neil", "1,5"]))
    --need '$24' 'O''Neil' '1,5'
    """
    if _PLAIN_WORD.fullmatch(word):
        return word
    return "'" + _APOSTROPHE.sub(r"\g<0>\g<0>", word) + "'"
