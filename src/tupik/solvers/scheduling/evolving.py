"""Good schedules, from a population of orders of the works.

This proves nothing. The loop is in `evolving_kernel`.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.pairs import unpacked
from tupik.runtime.watch import Watch
from tupik.solvers.scheduling.evolving_kernel import BreedState, Population, Profile, evolve, lay_out
from tupik.solvers.scheduling.project import Project
from tupik.solvers.scheduling.timing import Schedules

_MEMBERS = 100
"""The size of the population. A larger one is more varied, and slower to improve."""

# Turns double in work. Short ones let the quickest engine end an easy search, and long ones cost less Python.
_FIRST_TURN = 1 << 17
_LONGEST_TURN = 1 << 23

_STEPS_TO_PLACE = 20
"""Roughly what it takes to place one work, by which the watch judges whether to compile."""


def turns(
    project: Project,
    mirror: Project,
    schedules: Schedules,
    offer: Callable[[Ints], None],
    kind: np.dtype[Any],
    watch: Watch,
) -> Iterator[int]:
    """Improve for ever, and pass each better schedule's starts to `offer`. Yields the work of each turn."""
    count = len(project.needs)
    population = _first_population(project, mirror, kind, watch)
    profile = _empty_profile(project, kind, watch)
    forward = project.network(kind)
    backward = mirror.network(kind)
    state = BreedState.of(kind, seed=1, record=schedules.makespan)

    def collect() -> None:
        if state.record < record_before:
            offer(unpacked(population.best_starts))

    turn = _FIRST_TURN
    while True:
        record_before = state.record
        state.work_limit = state.work + turn
        state.enough = schedules.bound
        watch.drive(evolve, forward, backward, population, profile, state, after=collect, steps=count * count)
        yield turn
        turn = min(2 * turn, _LONGEST_TURN)


def justified(project: Project, starts: Ints, kind: np.dtype[Any], watch: Watch) -> Ints:
    """The same schedule with each work as early as it can be."""
    network = project.network(kind)
    profile = _empty_profile(project, kind, watch)
    order = starts.argsort(kind="stable")
    watch.call(lay_out, network, profile, BreedState.of(kind), order, steps=_STEPS_TO_PLACE * len(order))
    return unpacked(profile.ends) - project.durations


def _first_population(project: Project, mirror: Project, kind: np.dtype[Any], watch: Watch) -> Population:
    """A population to be bred from one order: by the longest chain that each work begins."""
    count = len(project.needs)
    rows = watch.empty((_MEMBERS + 2, count))
    tails = np.array(mirror.heads(), project.durations.dtype)[::-1]
    rows[0] = np.argsort(-(tails + project.durations), kind="stable")
    return Population(
        orders=rows[:_MEMBERS],
        makespans=watch.empty(_MEMBERS, kind),
        best_starts=watch.zeros(count, kind),
        child=rows[_MEMBERS],
        positions=rows[_MEMBERS + 1],
        marks=np.zeros(count, np.int64),
    )


def _empty_profile(project: Project, kind: np.dtype[Any], watch: Watch) -> Profile:
    count = len(project.needs)
    most_steps = 2 * count + 2
    return Profile(
        times=watch.empty(most_steps, kind),
        free=watch.empty((most_steps, len(project.capacities)), kind),
        ends=watch.empty(count, kind),
    )
