"""What the engines of scheduling are given, and the best schedule so far."""

from typing import Any, NamedTuple

import numpy as np

from tupik.model.arrays import Bigs, Bigs2D, Ints, running_totals
from tupik.runtime.pairs import packed
from tupik.solvers.common.incumbent import Minimum


class Network(NamedTuple):
    """A project for kernels. Work w follows the works `needs[first_need[w] : first_need[w + 1]]`."""

    durations: Bigs
    demands: Bigs2D
    capacities: Bigs
    first_need: Ints
    needs: Ints


class Project(NamedTuple):
    """Works in an order in which each comes after all that it needs."""

    durations: Ints
    demands: Ints
    """A row for each work, and a column for each resource. Every work fits when it runs alone."""
    capacities: Ints
    needs: list[list[int]]
    """For each work, the works that must end before it starts."""

    def mirrored(self) -> "Project":
        """The project with time running backwards, and its works in reverse order."""
        last = len(self.needs) - 1
        needs: list[list[int]] = [[] for _ in self.needs]
        for work, predecessors in enumerate(self.needs):
            for predecessor in predecessors:
                needs[last - predecessor].append(last - work)
        return Project(self.durations[::-1].copy(), self.demands[::-1].copy(), self.capacities, needs)

    def heads(self) -> list[int]:
        """Each work's earliest start, if resources had no limit."""
        starts: list[int] = []
        ends: list[int] = []
        for duration, predecessors in zip(self.durations.tolist(), self.needs, strict=True):
            start = max(map(ends.__getitem__, predecessors), default=0)
            starts.append(start)
            ends.append(start + duration)
        return starts

    def network(self, kind: np.dtype[Any]) -> Network:
        """The project for kernels, with its numbers in cells of this kind."""
        need_counts = np.array(list(map(len, self.needs)), np.int64)
        needs = [predecessor for predecessors in self.needs for predecessor in predecessors]
        return Network(
            durations=packed(self.durations, kind),
            demands=packed(self.demands, kind),
            capacities=packed(self.capacities, kind),
            first_need=running_totals(need_counts),
            needs=np.array(needs, np.int64),
        )


class Schedules(Minimum[Ints]):
    """The shortest schedule so far, and a bound. At first the works run one after another."""

    def __init__(self, project: Project) -> None:
        self.project = project
        earliest_ends = map(int.__add__, project.heads(), project.durations.tolist())
        self.critical_path = max(earliest_ends, default=0)
        totals = running_totals(project.durations)
        super().__init__(objective=int(totals[-1]), answer=totals[:-1], bound=self.critical_path)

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
