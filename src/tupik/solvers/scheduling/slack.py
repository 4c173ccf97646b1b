"""How long each work could slip by itself, without breaking a link, a limit or the makespan."""

from typing import NamedTuple, Self

import numpy as np

from tupik.model.arrays import Ints, Ints2D
from tupik.solvers.scheduling.statement import Statement

_MOST_CELLS = 1 << 20
"""Of a table of works by steps by resources. A large project is taken a few works at a time."""


class Loads(NamedTuple):
    """What a schedule holds of each resource, as a step function of time."""

    times: Ints
    """When each step begins, rising."""
    held: Ints2D

    @classmethod
    def of(cls, starts: Ints, ends: Ints, demands: Ints2D) -> Self:
        moments = np.concatenate((starts, ends))
        events = moments.argsort(kind="stable")
        times = moments[events]
        is_last_at_its_time = np.append(times[1:] != times[:-1], True)[: len(times)]
        held = np.concatenate((demands, -demands))[events].cumsum(axis=0)
        return cls(times[is_last_at_its_time], held[is_last_at_its_time])


def slack_of(statement: Statement, starts: Ints, loads: Loads) -> Ints:
    """For each of the caller's works."""
    count = statement.works
    ends = starts + statement.durations
    makespan = ends[:count].max(initial=0)
    latest_ends = np.where(statement.has_deadline, np.minimum(statement.deadlines, makespan), makespan)
    tails, heads, lags = statement.arcs
    binds = tails != heads
    np.minimum.at(latest_ends, tails[binds], (starts[heads] - lags + statement.durations[tails])[binds])

    # Past its own end a work needs room beside the others, so it can slip up to the first step that has none.
    slipping = np.flatnonzero(((latest_ends > ends) & statement.demands.any(axis=1))[:count])
    slipping = slipping[ends[slipping].argsort(kind="stable")]
    batch = _MOST_CELLS // (loads.held.size + 1) + 1
    for first in range(0, len(slipping), batch):
        works = slipping[first : first + batch]
        steps = slice(*loads.times.searchsorted([ends[works[0]], latest_ends[works].max()]))
        times = loads.times[steps]
        is_full = (loads.held[steps] > statement.capacities - statement.demands[works, None]).any(axis=2)
        is_full &= times >= ends[works, None]
        latest_ends[works] = np.minimum(latest_ends[works], np.where(is_full, times, makespan).min(axis=1))
    slack: Ints = (latest_ends - ends)[:count]
    return slack
