"""Works that are alike in every way. They can swap their starts in any schedule, so one order will do."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from tupik.model.arrays import Ints
from tupik.solvers.scheduling.timing import Arcs, Timing


def classes_of(timing: Timing) -> list[list[int]]:
    """The sets of two or more such works that hold something."""
    links: list[set[tuple[bool, int, int]]] = [set() for _ in timing.durations]
    for tail, head, lag in zip(*(column.tolist() for column in timing.arcs), strict=True):
        links[tail].add((True, head, lag))
        links[head].add((False, tail, lag))
    figures = np.column_stack(
        (timing.durations, timing.earliest, timing.latest, timing.is_counted, timing.demands)
    ).tolist()
    classes = defaultdict(list)
    for work in np.flatnonzero(timing.demands.any(axis=1)).tolist():
        classes[tuple(figures[work]), frozenset(links[work])].append(work)
    return [works for works in classes.values() if len(works) > 1]


def arcs_of(classes: list[list[int]], timing: Timing) -> Arcs:
    """Each starts no sooner than the last. If only k fit together, it waits for the kth before it to end."""
    arcs = []
    for works in classes:
        demands = timing.demands[works[0]]
        together = int((timing.capacities[demands > 0] // demands[demands > 0]).min())
        duration = timing.durations[works[0]]
        arcs += [(tail, head, 0) for tail, head in pairwise(works)]
        arcs += [(tail, head, duration) for tail, head in zip(works, works[together:], strict=False)]
    tails, heads, lags = np.array(arcs, timing.durations.dtype).reshape(-1, 3).T
    return Arcs(tails.astype(np.int64), heads.astype(np.int64), lags)


def in_order(starts: Ints, classes: list[list[int]]) -> Ints:
    """The same schedule, with the starts of each class rising."""
    starts = starts.copy()
    for works in classes:
        starts[works] = np.sort(starts[works])
    return starts
