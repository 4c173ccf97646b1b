"""The answer of `schedule`."""

from dataclasses import dataclass

from tupik.model.instance import Number
from tupik.model.results import MOST_SHOWN, Outcome
from tupik.model.status import Status


@dataclass(frozen=True, repr=False)
class Schedule(Outcome):
    """When each work starts and ends. No schedule ends before `bound`, and `gap` is `makespan - bound`.

    `critical_path` is the makespan if resources had no limit. If there is no schedule, `oversize` has the
    works that need more than there is.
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

    def __repr__(self) -> str:
        starts = repr(self.starts) if len(self.starts) <= MOST_SHOWN else f"<{len(self.starts):,} works>"
        return f"Schedule(makespan={self.makespan!r}, starts={starts}, {self._verdict()})"
