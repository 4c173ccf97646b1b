"""The first lines of a text, by which its layout is judged."""

from collections.abc import Sequence
from itertools import islice

from tupik.tables import limits

SAMPLE_WIDTH = 2000
"""A line is judged by so many characters, so that a file of one long line is judged as quickly."""


def top_of(lines: list[str]) -> list[str]:
    """The first filled lines, without the spaces around them."""
    filled = islice(filter(str.strip, lines), limits.SAMPLE_ROWS)
    return [line.strip()[:SAMPLE_WIDTH] for line in filled]


def has_digit(text: str) -> bool:
    """Whether a line could be an item. One without a digit is a title, a header or a remark."""
    return any(map(str.isdigit, text))


def most(verdicts: Sequence[object]) -> bool:
    """Whether over half are true."""
    return 2 * sum(map(bool, verdicts)) > len(verdicts)
