"""A report is a list of blocks, which each front lays out in its own way.

Blocks hold the user's text as it is. It is the front that makes it safe.
"""

from collections.abc import Container, Sequence
from typing import NamedTuple

from tupik.model.decimals import number_text
from tupik.model.instance import Number
from tupik.model.notes import Text
from tupik.report.words import safe

Cell = str | Number


class Heading(NamedTuple):
    """The title of one group of the answer, such as a team."""

    text: str
    is_major: bool = False
    """Whether it heads a whole report, which has headings of its own."""


class Sentence(NamedTuple):
    text: Text
    is_item: bool = False
    """Whether it is one of a list, which the sentence before them leads into."""
    is_one_line: bool = False
    """Whether it must not be wrapped, since it is a record that a program may read."""
    starts_section: bool = False
    is_verdict: bool = False
    """Whether it says what is proved, and so is where a caveat belongs."""


class Grid(NamedTuple):
    """A table. The columns in `left` hold text, and the others numbers."""

    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    footer: Sequence[Cell] | None = None
    left: Container[int] = (0,)
    is_summary: bool = False
    """Whether it sums up the answer, as a buying list does, and so comes first on a page."""
    is_drawn: bool = False
    """Whether the picture's checklist says all that it does."""


Block = Heading | Sentence | Grid


def verdict_sentence(text: str) -> Sentence:
    return Sentence(text, is_verdict=True)


def cell_text(cell: Cell) -> str:
    """A cell on one line, with every digit of a number."""
    return safe(cell) if isinstance(cell, str) else number_text(cell)
