"""The engines of scheduling, in turns: the genetic search, and the exact one forwards and backwards."""

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.turns import Engine, take_turns
from tupik.runtime.watch import Watch
from tupik.solvers.scheduling import bounds, branching, evolving
from tupik.solvers.scheduling.project import Schedules

_BREEDING_WEIGHT = 2
"""The genetic search gets half the work of each exact one. More would go to schedules, and less to proofs."""


def solve(schedules: Schedules, watch: Watch) -> None:
    """Prove the shortest schedule. One direction of time is often far easier than the other."""
    project = schedules.project
    durations = project.durations
    if len(project.capacities) == 0:
        schedules.offer(np.array(project.heads(), durations.dtype))
    if schedules.proved:
        return

    # One turn of breeding comes before the bounds, which are not needed if it meets the critical path.
    mirror = project.mirrored()
    greatest_energies = durations * bounds.precision(project)
    kind = watch.cells_for(greatest_energies, project.capacities)
    breeding = evolving.turns(schedules, mirror, kind, watch)
    next(breeding)
    if schedules.proved:
        return

    # A work's head in one direction of time is its tail in the other.
    measures = bounds.measures_of(project)
    mirror_measures = measures.mirrored()
    heads, forward_bound = bounds.heads(project, measures)
    mirror_heads, backward_bound = bounds.heads(mirror, mirror_measures)
    tails = mirror_heads[::-1].copy()
    mirror_tails = heads[::-1].copy()
    longest_chain = int((heads + durations + tails).max())
    schedules.tighten(max(forward_bound, backward_bound, longest_chain))

    def offer(ends: Ints) -> None:
        schedules.offer(ends - durations)

    def offer_mirrored(ends: Ints) -> None:
        late_starts = ends.max() - ends[::-1]
        schedules.offer(evolving.justified(project, late_starts, kind, watch))

    forward = branching.turns(project, tails, measures, schedules, offer, kind, watch)
    backward = branching.turns(mirror, mirror_tails, mirror_measures, schedules, offer_mirrored, kind, watch)
    engines = [Engine(forward), Engine(backward), Engine(breeding, weight=_BREEDING_WEIGHT)]
    take_turns(engines, lambda: schedules.proved, watch)
