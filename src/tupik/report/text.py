"""Words for reports. Users' text in them takes no effect on a terminal."""

import re
from itertools import compress
from typing import Any

from tupik.model.decimals import number_text
from tupik.model.status import Status

# Control characters, line separators, marks that reorder a line, and halves of surrogate pairs.
_ACTIVE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_VERDICTS = {
    Status.OPTIMAL: "Optimal",
    Status.APPROXIMATE: "Approximate",
    Status.TIME_LIMIT: "Stopped at the time limit",
    Status.MEMORY_LIMIT: "Stopped at the memory limit",
    Status.INTERRUPTED: "Interrupted",
    Status.INFEASIBLE: "Infeasible",
}


class Laid(str):
    """A line of a table or of a paragraph. The first also has the `whole`, for a page to lay out its
    own way.
    """

    whole: Any = None

    @classmethod
    def lines(cls, lines: list[str], whole: Any) -> list[str]:
        laid: list[Any] = list(map(cls, lines))
        for first in laid[:1]:
            first.whole = whole
        return laid


def safe(text: str) -> str:
    r"""`text` on one line, with whatever a terminal would obey spelled out.

    >>> print(safe("\x1b[31m[bold]Café\n"))
    \x1b[31m[bold]Café\n
    """
    return text if text.isprintable() else _ACTIVE.sub(lambda found: ascii(found[0])[1:-1], text)


def taken(result: Any) -> dict[int, int]:
    """The copies of each item that a result's `counts` has any of."""
    return dict(compress(enumerate(result.counts), result.counts))


def counted(count: int, noun: str) -> str:
    """A count and its noun.

    >>> counted(1, "item"), counted(3, "item")
    ('1 item', '3 items')
    """
    return f"{number_text(count)} {noun}{'' if count == 1 else 's'}"


def verdict(status: Status) -> str:
    """How a search ended, as the opening of a sentence."""
    return _VERDICTS[status]
