"""What the engines of scheduling are given, and the best schedule so far."""

from typing import Any, NamedTuple

import numpy as np

from tupik.model.arrays import Ints, running_totals
from tupik.runtime.pairs import packed
from tupik.solvers.common.incumbent import Minimum


class Network(NamedTuple):
    """A project for kernels. Work w follows `earlier[starts[w]:starts[w + 1]]`."""

    durations: Ints
    demands: Ints
    capacities: Ints
    starts: Ints
    earlier: Ints


class Project(NamedTuple):
    """Works in an order in which each comes after all that it needs. `demands` has a row for each, and
    all fit.
    """

    durations: Ints
    demands: Ints
    capacities: Ints
    needs: list[list[int]]

    def mirrored(self) -> "Project":
        """The project with time running backwards, and its works in reverse order."""
        last, needs = len(self.needs) - 1, [list[int]() for _ in self.needs]
        for work, earlier in enumerate(self.needs):
            for other in earlier:
                needs[last - other].append(last - work)
        return Project(self.durations[::-1].copy(), self.demands[::-1].copy(), self.capacities, needs)

    def heads(self) -> list[int]:
        """Each work's earliest start, if resources had no limit."""
        durations, ends = self.durations.tolist(), list[int]()
        for duration, earlier in zip(durations, self.needs, strict=True):
            ends.append(max(map(ends.__getitem__, earlier), default=0) + duration)
        return [end - duration for end, duration in zip(ends, durations, strict=True)]

    def network(self, kind: np.dtype[Any]) -> Network:
        starts = running_totals(np.array(list(map(len, self.needs)), np.int64))
        earlier = np.array([other for own in self.needs for other in own], np.int64)
        return Network(
            packed(self.durations, kind),
            packed(self.demands, kind),
            packed(self.capacities, kind),
            starts,
            earlier,
        )


class Schedules(Minimum[Ints]):
    """The shortest schedule so far, and a bound. At first the works run one after another."""

    def __init__(self, project: Project) -> None:
        self.project = project
        earliest_ends = map(int.__add__, project.heads(), project.durations.tolist())
        self.critical_path = max(earliest_ends, default=0)
        totals = running_totals(project.durations)
        super().__init__(int(totals[-1]), totals[:-1], self.critical_path)

    @property
    def makespan(self) -> int:
        return self.objective

    @property
    def starts(self) -> Ints:
        return self.answer

    def offer(self, starts: Ints) -> None:
        """Keep a copy of the schedule if it is the shortest yet."""
        makespan = int((starts + self.project.durations).max(initial=0))
        if makespan < self.makespan:
            self._keep(makespan, starts.copy())
