"""A plain project, as the genetic search and the dead-end search are given it."""

from typing import Any, NamedTuple

import numpy as np

from tupik.model.arrays import Bigs, Bigs2D, Ints, running_totals
from tupik.runtime.pairs import packed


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
