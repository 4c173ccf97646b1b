"""The engines of scheduling in turns of work: the genetic search, and the exact one forwards and
backwards.
"""

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.turns import Engine, take_turns
from tupik.runtime.watch import Watch
from tupik.solvers.scheduling import bounds, branching, evolving
from tupik.solvers.scheduling.project import Schedules


def solve(schedules: Schedules, watch: Watch) -> None:
    """Prove the shortest schedule. One direction of time is often far easier than the other."""
    project = schedules.project
    if not len(project.capacities):
        schedules.offer(np.array(project.heads(), project.durations.dtype))
    if schedules.proved:
        return
    mirror, durations = project.mirrored(), project.durations
    kind = watch.cells_for(durations * bounds.precision(project), project.capacities)
    breeding = evolving.turns(schedules, mirror, kind, watch)
    next(breeding)
    if schedules.proved:
        return
    measures = bounds.measures_of(project)
    (heads, end), (tails, start) = bounds.heads(project, measures), bounds.heads(mirror, measures.mirrored())
    schedules.tighten(max(end, start, int((heads + durations + tails[::-1]).max())))

    def offer_mirrored(ends: Ints) -> None:
        schedules.offer(evolving.justified(project, ends.max() - ends[::-1], kind, watch))

    forward = branching.turns(
        project,
        tails[::-1].copy(),
        measures,
        schedules,
        lambda ends: schedules.offer(ends - durations),
        kind,
        watch,
    )
    backward = branching.turns(
        mirror, heads[::-1].copy(), measures.mirrored(), schedules, offer_mirrored, kind, watch
    )
    engines = [Engine(forward), Engine(backward), Engine(breeding, weight=2)]
    take_turns(engines, lambda: schedules.proved, watch)
