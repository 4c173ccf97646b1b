"""What the page may ask for: a command, with only those options that name no path and start no other
process.
"""

import json
import shlex
from collections.abc import Sequence
from typing import NamedTuple

from tupik.model.errors import InputError
from tupik.report.text import safe

MOST_ORDER_BYTES = 1 << 20
STOP = b"stop\n"
STOCK_FILE = "stock.csv"

DEFAULT_SECONDS, MOST_SECONDS = 60, 3600

_JOBS = "solve", "cover", "subset-sum", "partition", "pack", "load", "schedule"
_READING = (
    "value weight quantity name sheet encoding decimal separator header percent skip-blank skip-row keep-row"
)
_OWN = (
    "capacity need target tolerance max-items parts objective"
    " equal-sizes together apart kerf resource time-limit"
)
_ALLOWED = {*_READING.split(), *_OWN.split(), "rule", "needs", "conflicts", "include", "exclude", "unlimited"}


class Order(NamedTuple):
    """The first line of a run's body; the file follows it. With `look`, the table is only shown, from
    that row on.
    """

    job: str
    name: str
    options: Sequence[tuple[str, str | bool]]
    stock: str = ""
    look: int | None = None

    @classmethod
    def of(cls, line: bytes) -> "Order":
        try:
            order = cls(**json.loads(line))
            options = [(flag, text if text is True else str(text)) for flag, text in order.options]
            unknown = {flag for flag, _ in options} - _ALLOWED
            is_sound = (
                order.job in _JOBS and isinstance(order.stock, str) and isinstance(order.look, int | None)
            )
            name = safe(order.name).replace("\\", "/").rpartition("/")[2][-200:].lstrip("-") or "table.csv"
        except (ValueError, TypeError, AttributeError, RecursionError):
            is_sound = False
        if not is_sound or unknown:
            raise InputError("the page cannot ask for that")
        return order._replace(
            name="table.csv" if name == STOCK_FILE and order.stock else name, options=options
        )

    @property
    def arguments(self) -> list[str]:
        """As they would be typed after the command's name. Each text is joined to its flag, and so is
        no flag.
        """
        options = [*self.options, *[("stock", STOCK_FILE)] * bool(self.stock)]
        return [self.name, *(f"--{flag}" if text is True else f"--{flag}={text}" for flag, text in options)]

    @property
    def command(self) -> str:
        """For a POSIX shell."""
        parts = (map(safe, word.partition("=")) for word in self.arguments[1:])
        options = (flag + (f" {shlex.quote(text)}" if equals else "") for flag, equals, text in parts)
        return " ".join(["tupik", self.job, shlex.quote(self.name), *options])
