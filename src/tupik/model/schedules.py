"""What `schedule` is given beside numbers, and its answer."""

from dataclasses import dataclass
from typing import NamedTuple

from tupik.model.errors import InputError
from tupik.model.instance import Number
from tupik.model.results import MOST_SHOWN, Outcome
from tupik.model.status import Status

LINK_KINDS = "FS", "SS", "FF", "SF"

Clash = tuple[tuple[str, int], ...]
"""Entries of the arguments of `schedule`, such as `("deadlines", 3)`, that cannot all hold."""


@dataclass(frozen=True)
class Link:
    """A need of any kind: the `work` starts or finishes at least `lag` after its `predecessor` does.

    The kind's first letter is the predecessor's start or finish, and the second the work's. A negative lag
    is a lead.

    >>> Link(3, 1, kind="SS", lag=2)
    Link(work=3, predecessor=1, kind='SS', lag=2)
    """

    work: int
    predecessor: int
    kind: str = "FS"
    lag: Number = 0

    def __post_init__(self) -> None:
        if not isinstance(self.kind, str) or self.kind not in LINK_KINDS:
            raise InputError(f"a link's kind must be one of {', '.join(LINK_KINDS)}, not {self.kind!r:.40}")


class TimeOff(NamedTuple):
    """A stretch in which no work can have a resource. None is empty, and no two of a resource overlap."""

    resource: int
    start: Number
    end: Number


@dataclass(frozen=True, repr=False)
class Schedule(Outcome):
    """When each work starts and ends. No schedule ends before `bound`, and `gap` is `makespan - bound`.

    `critical_path` is the makespan if resources had no limit. `slack` is how long each work could slip by
    itself. If there is no schedule, `oversize` has the works that need more than there is, or else `clash`
    has links, times and capacities that cannot all hold.
    """

    _objective = "makespan"

    makespan: Number
    starts: tuple[Number, ...]
    ends: tuple[Number, ...]
    critical_path: Number
    bound: Number
    gap: Number
    status: Status
    method: str
    work: int
    oversize: tuple[int, ...] = ()
    slack: tuple[Number, ...] = ()
    clash: Clash = ()

    def __repr__(self) -> str:
        starts = repr(self.starts) if len(self.starts) <= MOST_SHOWN else f"<{len(self.starts):,} works>"
        return f"Schedule(makespan={self.makespan!r}, starts={starts}, {self._verdict()})"
