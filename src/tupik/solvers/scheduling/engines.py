"""The engines of scheduling, in a race.

The one that learns takes any project. A plain one also has the genetic search, and the dead-end search
forwards and backwards in time, which start sooner and are the quicker on a few dozen works.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from tupik.model.arrays import NARROW, Ints
from tupik.runtime.racing import Racer, race
from tupik.runtime.watch import Watch
from tupik.solvers.scheduling import bounds, branching, evolving
from tupik.solvers.scheduling.project import Project
from tupik.solvers.scheduling.timing import Schedules

LEARNING_DELAY = 1 << 18
"""A plain project that is proved by then never sets that engine up."""

_FEW_WORKS = 40

# The weights of learning, of breeding, and of each dead-end search. The more, the less an engine runs.
_WEIGHTS_WITH_FEW = 2, 6, 1
_WEIGHTS_WITH_MANY = 1, 2, 6


def solve(schedules: Schedules, order: Ints | None, watch: Watch) -> None:
    """Prove the shortest schedule, or that there is none. A plain project has an `order` of its works."""
    if order is None:
        race([Racer(partial(_learning, is_alone=True))], schedules, watch)
        return

    one_after_another = schedules.starts
    plain = _Plain(schedules, order, watch)
    # One turn of breeding comes before the bounds, which are not needed if it meets the critical path.
    next(plain.breeding(schedules, watch))
    if not schedules.proved:
        plain.bound(schedules)
        learning, breeding, dead_ends = _WEIGHTS_WITH_FEW if len(order) <= _FEW_WORKS else _WEIGHTS_WITH_MANY
        racers = [
            Racer(plain.forwards, dead_ends),
            Racer(plain.backwards, dead_ends),
            Racer(plain.breeding, breeding),
            Racer(_learning, learning, LEARNING_DELAY),
        ]
        race(racers, schedules, watch)
    if schedules.starts is one_after_another:
        plain.justify(schedules, watch)


def _learning(schedules: Schedules, watch: Watch, is_alone: bool = False) -> Iterator[int]:
    from tupik.solvers.scheduling.learning import search  # only when they are needed: imports take time
    from tupik.solvers.scheduling.shifting import Shifter

    timing = schedules.timing
    schedules.tighten(bounds.by_windows(timing))
    if schedules.proved or not (is_alone or search.fits_words(timing)):
        return
    shifter = Shifter(timing, watch)

    def offer(starts: Ints) -> None:
        schedules.offer(shifter.improved(starts))

    first = shifter.first_try() if is_alone else None
    if first is not None:
        schedules.offer(first)  # which is kept, if time runs out while it is improved
        schedules.replace(shifter.improved(first))
    if not schedules.proved:
        yield from search.turns(timing, schedules, offer, watch)


class _Plain:
    """The engines for a plain project. They know a work by its place in `order`."""

    def __init__(self, schedules: Schedules, order: Ints, watch: Watch) -> None:
        timing = schedules.timing
        self._places = order.argsort()
        needs: list[list[int]] = [[] for _ in order]
        for predecessor, work in zip(*self._places[np.array(timing.arcs[:2])].tolist(), strict=True):
            needs[work].append(predecessor)

        # Words serve if they hold every energy and every load.
        precision = bounds.precision(timing.capacities)
        greatest = max(int(timing.durations.sum()) * precision, timing.demands.sum())
        numbers = np.int64 if greatest < NARROW // 2 else object
        self._project = Project(
            durations=timing.durations[order].astype(numbers),
            demands=timing.demands[order].astype(numbers),
            capacities=timing.capacities.astype(numbers),
            needs=needs,
        )
        self._mirror = self._project.mirrored()
        self._kind = watch.cells_for(self._project.durations * precision, self._project.capacities)

    def justify(self, schedules: Schedules, watch: Watch) -> None:
        """To run the works one after another may be as short as can be, and yet not as early."""
        assert schedules.starts is not None
        starts = schedules.starts[self._places.argsort()].astype(self._project.durations.dtype)
        schedules.replace(evolving.justified(self._project, starts, self._kind, watch)[self._places])

    def bound(self, schedules: Schedules) -> None:
        """Tighten the bound, and prepare the dead-end searches. A mirrored head is a tail."""
        self._measures = bounds.measures_of(self._project)
        self._mirror_measures = self._measures.mirrored()
        heads, forward_bound = bounds.heads(self._project, self._measures)
        mirror_heads, backward_bound = bounds.heads(self._mirror, self._mirror_measures)
        self._tails = mirror_heads[::-1].copy()
        self._mirror_tails = heads[::-1].copy()
        longest_chain = int((heads + self._project.durations + self._tails).max())
        schedules.tighten(max(forward_bound, backward_bound, longest_chain))

    def breeding(self, schedules: Schedules, watch: Watch) -> Iterator[int]:
        def offer(starts: Ints) -> None:
            schedules.offer(starts[self._places])

        return evolving.turns(self._project, self._mirror, schedules, offer, self._kind, watch)

    def forwards(self, schedules: Schedules, watch: Watch) -> Iterator[int]:
        def offer(ends: Ints) -> None:
            self._offer_justified(ends - self._project.durations, schedules, watch)

        return branching.turns(
            self._project, self._tails, self._measures, schedules, offer, self._kind, watch
        )

    def backwards(self, schedules: Schedules, watch: Watch) -> Iterator[int]:
        def offer(ends: Ints) -> None:
            self._offer_justified(ends.max() - ends[::-1], schedules, watch)

        tails, measures = self._mirror_tails, self._mirror_measures
        return branching.turns(self._mirror, tails, measures, schedules, offer, self._kind, watch)

    def _offer_justified(self, starts: Ints, schedules: Schedules, watch: Watch) -> None:
        schedules.offer(evolving.justified(self._project, starts, self._kind, watch)[self._places])
