"""Why a project has no schedule: some of its links, times and capacities that cannot all hold."""

from collections.abc import Iterator

import numpy as np

from tupik.model.schedules import Clash
from tupik.runtime.watch import Watch
from tupik.solvers.scheduling.statement import Statement
from tupik.solvers.scheduling.timing import Arcs, Paths, Schedules, Timing, longest_paths

_MOST_TRIALS = 400
_LEAST_CONFLICTS = 2000
_CONFLICTS_FACTOR = 3
"""A trial may take so many times the first proof's conflicts. If it does not end, what it left out stays."""


def in_time(timing: Timing, paths: Paths) -> Clash:
    """A cycle of links, or a chain of them to a deadline, that cannot hold whatever the resources."""
    if paths.cycle:
        return tuple(("needs", arc) for arc in paths.cycle)
    late = np.flatnonzero(paths.starts > timing.latest)
    if not len(late):
        return ()
    work = int(late[0])
    chain = [("deadlines", work)]
    while paths.last_arcs[work] >= 0:
        chain.append(("needs", paths.last_arcs[work]))
        work = int(timing.arcs.tails[paths.last_arcs[work]])
    if timing.earliest[work] > 0:
        chain.append(("earliest", work))
    return tuple(reversed(chain))


def narrowing(statement: Statement, conflicts: int, watch: Watch) -> Iterator[Clash]:
    """Ever smaller clashes, once it is proved that there is no schedule. Long stretches go first."""
    count = statement.works
    clash = [("needs", arc) for arc in range(len(statement.arcs.tails))]
    clash += [("earliest", work) for work in np.flatnonzero(statement.earliest[:count]).tolist()]
    clash += [("deadlines", work) for work in np.flatnonzero(statement.has_deadline[:count]).tolist()]
    clash += [("capacities", resource) for resource in range(len(statement.capacities))]
    yield tuple(clash)

    most_conflicts = max(_CONFLICTS_FACTOR * conflicts, _LEAST_CONFLICTS)
    stretch = len(clash)
    first = len(clash)
    for _ in range(_MOST_TRIALS):
        if first >= len(clash):
            if stretch == 1:
                return
            stretch = (stretch + 1) // 2
            first = 0
        fewer = clash[:first] + clash[first + stretch :]
        if _has_no_schedule(_with_only(tuple(fewer), statement), most_conflicts, watch):
            clash = fewer
            yield tuple(clash)
        else:
            first += stretch


def _with_only(clash: Clash, statement: Statement) -> Statement:
    def places(argument: str) -> list[int]:
        return [place for name, place in clash if name == argument]

    works = np.arange(len(statement.durations))
    is_time_off = works >= statement.works
    return statement._replace(
        arcs=Arcs(*(column[places("needs")] for column in statement.arcs)),
        earliest=np.where(is_time_off | np.isin(works, places("earliest")), statement.earliest, 0),
        has_deadline=is_time_off | np.isin(works, places("deadlines")),
        demands=statement.demands[:, places("capacities")],
        capacities=statement.capacities[places("capacities")],
    )


def _has_no_schedule(statement: Statement, most_conflicts: int, watch: Watch) -> bool:
    from tupik.solvers.scheduling.learning import search as learning

    timing = statement.timing(statement.unit)
    if in_time(timing, longest_paths(timing.arcs, timing.earliest)):
        return True
    schedules = Schedules(timing, 0)
    for _ in learning.turns(timing, schedules, schedules.offer, watch):
        watch.check()
        if schedules.starts is not None or schedules.work > most_conflicts:
            return False
    return schedules.starts is None
