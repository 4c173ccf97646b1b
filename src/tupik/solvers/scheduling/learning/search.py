"""The engine that learns: its memory and its turns. The loop is in `search_kernel`.

It asks for a schedule shorter than the best. Each better one only tightens that question, so all that was
learnt stays true.
"""

from collections.abc import Callable, Iterator

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.outcomes import DONE, FOUND, FULL
from tupik.runtime.watch import Watch
from tupik.solvers.scheduling import twins
from tupik.solvers.scheduling.learning import building, search_kernel
from tupik.solvers.scheduling.learning.layout import FIRST_LIST, LATEST_TIME, NONE, LearnState
from tupik.solvers.scheduling.timing import Arcs, Schedules, Timing, longest_paths

FIRST_NOGOOD_CELLS = 1 << 16
_MOST_NOGOOD_CELLS = 1 << 25
"""The room for nogoods doubles between these. After that, they are forgotten sooner."""

FIRST_EXPLANATIONS_EACH = 16
"""The first room for explanations, for each event that one step may add."""

LIFETIME = 40_000
"""An unused nogood is kept for so many conflicts, over its glue. More nogoods prune more, but slowly."""

_FIRST_TURN = 1 << 18
_LONGEST_TURN = 1 << 22

_SETUP_WORK = 1 << 17
_SCHEDULE_WORK_EACH = 1000
"""The charges for the Python at the start, and for each work of a schedule that is found."""


def turns(timing: Timing, schedules: Schedules, offer: Callable[[Ints], None], watch: Watch) -> Iterator[int]:
    """Prove the optimum, or that there is no schedule. Yields the work of each turn.

    Each better schedule goes to `offer`, which must pass it, or a shorter one, on to `schedules`.
    """
    earliest = longest_paths(timing.arcs, timing.earliest).starts
    latest = -longest_paths(timing.arcs.reversed(), -timing.latest_within(schedules.makespan - 1)).starts
    if (earliest > latest).any():
        schedules.tighten(schedules.makespan)
        return
    learner = Learner(timing._replace(earliest=earliest, latest=latest), watch)
    yield _SETUP_WORK

    state = learner.state
    turn = _FIRST_TURN
    aimed_below = None
    while True:
        if aimed_below != schedules.makespan:
            aimed_below = schedules.makespan
            if not learner.aim_below(aimed_below, schedules.starts):
                break
        work_before = state.work
        conflicts_before = state.conflicts
        outcome = learner.run(turn)
        schedules.work += state.conflicts - conflicts_before
        if outcome == DONE:
            break
        if outcome == FOUND:
            offer(learner.trail.bounds[: 2 * state.works : 2].astype(earliest.dtype))
            state.work += _SCHEDULE_WORK_EACH * state.works
        schedules.tighten(timing.makespan(learner.trail.roots[: 2 * state.works : 2]))
        yield state.work - work_before
        turn = min(2 * turn, _LONGEST_TURN)
    schedules.tighten(schedules.makespan)


def fits_words(timing: Timing) -> bool:
    """Whether its literals do. If not, the engine is interpreted."""
    last_end = (timing.latest + timing.durations).max()
    return bool(max(last_end, np.abs(timing.arcs.lags).max(initial=0)) < LATEST_TIME)


class Learner:
    """The search of one project, whose earliest and latest starts obey its arcs."""

    def __init__(self, timing: Timing, watch: Watch) -> None:
        kind = np.int64 if fits_words(timing) else object
        self._timing = timing = timing._replace(
            durations=timing.durations.astype(kind),
            arcs=timing.arcs._replace(lags=timing.arcs.lags.astype(kind)),
            earliest=timing.earliest.astype(kind),
            latest=timing.latest.astype(kind),
        )
        self._watch = watch
        self._twins = twins.classes_of(timing)
        arcs = Arcs(*map(np.concatenate, zip(timing.arcs, twins.arcs_of(self._twins, timing), strict=True)))
        self._pairs = building.exclusive_pairs(timing._replace(arcs=arcs), timing.earliest, timing.latest)
        self._graph = building.graph_of(arcs, timing.durations, *self._pairs)
        self._resources = building.resources_of(timing, timing.earliest, timing.latest)

        # Every bound starts one short, so that its first event lets the arcs and the resources hear of it.
        works = len(timing.durations)
        bounds = building.bounds_of(timing.earliest - 1, timing.latest + 1, len(self._pairs[0]))
        spare = 2 * works + int(np.diff(self._graph.first_arc).max()) + 4
        first_nogood = FIRST_LIST + FIRST_EXPLANATIONS_EACH * spare
        pool = first_nogood + FIRST_NOGOOD_CELLS + 2 * len(bounds)
        self._slots = building.slots_of(bounds, works, watch)
        self.trail = building.trail_of(bounds, len(bounds) + 4 * spare, pool, watch)
        self._analysis = building.analysis_of(self.trail, watch)
        self.state = LearnState.of(
            works=works,
            spare=spare,
            explanations=FIRST_LIST,
            first_nogood=first_nogood,
            nogoods_end=first_nogood,
            conflict=NONE,
            bump=1,
            lifetime=LIFETIME,
        )

    def aim_below(self, makespan: int, best_starts: Ints | None) -> bool:
        """Ask for a shorter schedule, near to the best one if there is any; False if none can be."""
        timing = self._timing
        if best_starts is not None:
            starts = twins.in_order(best_starts, self._twins)
            firsts, seconds = self._pairs
            self._slots.preferred[:] = np.concatenate((starts, starts[firsts] < starts[seconds]))
        bounds = building.bounds_of(timing.earliest, timing.latest_within(makespan - 1), orders=0)
        while search_kernel.is_short_of_events(self.trail, self.state):
            self._make_room()
        return bool(
            self._watch.call(search_kernel.narrow_root, self.trail, bounds, self.state, steps=len(bounds))
        )

    def run(self, work: int) -> int:
        """Returns FOUND, DONE or SPENT."""
        state = self.state
        state.work_limit = state.work + work
        while True:
            arrays = self.trail, self._graph, self._resources, self._slots, self._analysis
            outcome = self._watch.drive(search_kernel.explore, *arrays, state)
            if outcome != FULL:
                return outcome
            self._make_room()

    def _make_room(self) -> None:
        state = self.state
        trail = self.trail
        if search_kernel.is_short_of_events(trail, state):
            self.trail = trail._replace(
                events=self._doubled(trail.events), levels=self._doubled(trail.levels)
            )
            self._analysis = building.analysis_of(self.trail, self._watch)
        elif search_kernel.is_short_of_explanations(state):
            self._make_room_for_explanations()
        else:
            if len(trail.pool) > _MOST_NOGOOD_CELLS // 2 or not self._watch.affords(8 * trail.pool.nbytes):
                state.lifetime //= 2
                state.next_sweep = state.next_restart = 0
            self.trail = trail._replace(pool=self._doubled(trail.pool))

    def _make_room_for_explanations(self) -> None:
        """Move the nogoods further along the pool, and with them all that points to one."""
        state = self.state
        trail = self.trail
        distance = state.first_nogood
        pool = self._watch.empty(len(trail.pool) + distance, trail.pool.dtype)
        pool[:distance] = trail.pool[:distance]
        pool[2 * distance :] = trail.pool[distance:]
        self.trail = trail._replace(pool=pool)
        self._watch.call(
            search_kernel.follow_nogoods, self.trail, self._slots, self.state, distance, steps=len(pool) // 64
        )

    def _doubled(self, table: Ints) -> Ints:
        grown = self._watch.zeros((2 * len(table), *table.shape[1:]), table.dtype)
        grown[: len(table)] = table
        return grown
