"""The engines of scheduling, in turns: the genetic search, and the exact one forwards and backwards."""

from collections.abc import Iterator

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.racing import Racer, race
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

    mirror = project.mirrored()
    greatest_energies = durations * bounds.precision(project)
    kind = watch.cells_for(greatest_energies, project.capacities)

    # One turn of breeding comes before the bounds, which are not needed if it meets the critical path.
    next(evolving.turns(schedules, mirror, kind, watch))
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

    def forwards(own: Schedules, watch: Watch) -> Iterator[int]:
        def offer(ends: Ints) -> None:
            own.offer(ends - durations)

        return branching.turns(project, tails, measures, own, offer, kind, watch)

    def backwards(own: Schedules, watch: Watch) -> Iterator[int]:
        def offer(ends: Ints) -> None:
            late_starts = ends.max() - ends[::-1]
            own.offer(evolving.justified(project, late_starts, kind, watch))

        return branching.turns(mirror, mirror_tails, mirror_measures, own, offer, kind, watch)

    def breeding(own: Schedules, watch: Watch) -> Iterator[int]:
        return evolving.turns(own, mirror, kind, watch)

    race([Racer(forwards), Racer(backwards), Racer(breeding, weight=_BREEDING_WEIGHT)], schedules, watch)
