"""Every schedule of a tiny project with whole times, by brute force. Nothing here imports the product."""

from typing import NamedTuple

import numpy as np


class Case(NamedTuple):
    """A link is a work, its predecessor, a kind and a lag. Time off is a resource, a start and an end."""

    durations: list
    links: list
    demands: list
    capacities: list
    earliest: list
    deadlines: list
    time_off: list


def is_allowed(case, starts):
    """For each row of starts."""
    ends = starts + np.array(case.durations, int)
    allowed = (starts >= 0).all(axis=1)
    for work, predecessor, kind, lag in case.links:
        moments = {"S": starts, "F": ends}
        allowed &= moments[kind[1]][:, work] >= moments[kind[0]][:, predecessor] + lag
    for work, (opening, closing) in enumerate(zip(case.earliest, case.deadlines, strict=True)):
        if opening is not None:
            allowed &= starts[:, work] >= opening
        if closing is not None:
            allowed &= ends[:, work] <= closing
    rows = np.flatnonzero(allowed)
    for moment in range(ends.max(initial=0)):
        free = list(case.capacities)
        for resource, first, end in case.time_off:
            if first <= moment < end:
                free[resource] = 0
        is_running = (starts[rows] <= moment) & (moment < ends[rows])
        rows = rows[(is_running @ np.array(case.demands, int) <= free).all(axis=1)]
    return np.isin(np.arange(len(starts)), rows)


def schedules_within(case, makespan):
    """The starts of each that is no longer."""
    choices = [np.arange(max(makespan - duration + 1, 0)) for duration in case.durations]
    starts = np.stack(np.meshgrid(*choices, indexing="ij"), axis=-1).reshape(-1, len(choices))
    return starts[is_allowed(case, starts)]
