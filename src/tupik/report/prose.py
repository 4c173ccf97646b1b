"""Sentences as lines that fit the terminal."""

import textwrap

from tupik.report.console import terminal_width
from tupik.report.text import Laid, safe

_WIDEST = 100


def paragraph(text: str, indent: str = "") -> list[str]:
    """`text`, made safe and wrapped at spaces only. `indent` starts each line after the first."""
    width = min(terminal_width() or _WIDEST, _WIDEST)
    lines = textwrap.wrap(
        safe(text), width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )
    return Laid.lines(lines, safe(text))
