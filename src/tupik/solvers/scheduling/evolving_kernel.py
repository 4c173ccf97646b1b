"""The inner loop of the genetic search (Hartmann, 1998), with forward-backward improvement (Valls and
others, 2005).

An order becomes a schedule by starting each work in turn as early as it fits. Doing that again backwards,
from the last to end, and then forwards, never lengthens the schedule and usually shortens it.
"""

from typing import NamedTuple

from tupik.model.arrays import Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import PAUSED
from tupik.runtime.primitives import at, helper, inlined, last_within, random_below
from tupik.runtime.state import Big, State
from tupik.solvers.scheduling.project import Network

_STALE = 4000  # children without a gain, after which the population starts again


class Pool(NamedTuple):
    """The population and two rows of scratch; then the load profile: what is free from each of `times` on."""

    orders: Ints
    makespans: Ints
    times: Ints
    free: Ints
    ends: Ints
    best: Ints
    marks: Ints


class PoolState(State):
    record: Big
    enough: Big
    members: int
    idle: int
    stamp: int
    seed: int
    work: int
    work_limit: int


@kernel
def evolve(forward: Network, backward: Network, pool: Pool, state: PoolState, budget: int) -> int:
    """Breed until the work is spent, or a schedule is short enough. Its starts are then in `best`."""
    pause, size = state.work + budget, len(pool.orders) - 2
    child = pool.orders[size]
    while state.work < pause:
        if state.work >= state.work_limit or state.record <= state.enough:
            return 0
        is_young = state.members < size
        _cross(
            pool,
            state,
            child,
            0 if is_young else random_below(state, size),
            0 if is_young else random_below(state, size),
        )
        for _ in range(min(state.members, 1) * len(child) if is_young else random_below(state, 4)):
            _shift(forward, backward, pool, state, child)
        makespan = place_works(forward, pool, state, child)
        for network in (backward, forward):
            _turn_round(pool, child)
            makespan = place_works(network, pool, state, child)
        if makespan < state.record:
            state.record = makespan
            for work in range(len(child)):
                pool.best[work] = pool.ends[work] - forward.durations[work]
        _admit(pool, state, child, makespan)
    return PAUSED


@inlined
def _cross(pool: Pool, state: PoolState, child: Ints, mother: int, father: int) -> None:
    """The mother's order, but for a stretch that follows the father's."""
    first, second, count = random_below(state, len(child) + 1), random_below(state, len(child) + 1), 0
    state.stamp += 1
    for parent, end in ((mother, min(first, second)), (father, max(first, second)), (mother, len(child))):
        for work in pool.orders[parent]:
            if count < end and pool.marks[at(work)] != -state.stamp:
                child[at(count)], pool.marks[at(work)], count = work, -state.stamp, count + 1


@inlined
def _shift(forward: Network, backward: Network, pool: Pool, state: PoolState, order: Ints) -> None:
    """Move a work some way, but not past one that it is linked to."""
    last, place, step = len(order) - 1, random_below(state, len(order)), 2 * random_below(state, 2) - 1
    work, state.stamp = order[place], state.stamp + 1
    for entry in range(forward.starts[work], forward.starts[work + 1]):
        pool.marks[forward.earlier[entry]] = -state.stamp
    for entry in range(backward.starts[last - work], backward.starts[last - work + 1]):
        pool.marks[last - backward.earlier[entry]] = -state.stamp
    for _ in range(1 + random_below(state, min(len(order), 40))):
        if not 0 <= place + step <= last or pool.marks[order[place + step]] == -state.stamp:
            break
        order[place], order[place + step], place = order[place + step], work, place + step
    state.work += 30


@inlined
def _turn_round(pool: Pool, order: Ints) -> None:
    """The same works in the mirrored project, the last to end first."""
    for place in range(1, len(order)):
        work = order[place]
        while place and pool.ends[at(order[at(place - 1)])] > pool.ends[at(work)]:
            order[at(place)], place = order[at(place - 1)], place - 1
        order[at(place)] = work
    last = len(order) - 1
    for place in range(last // 2 + 1):
        order[place], order[last - place] = last - order[last - place], last - order[place]


@helper
def place_works(network: Network, pool: Pool, state: PoolState, order: Ints) -> int:
    """Start each work as early as it fits; return the makespan."""
    times, free, steps = pool.times, pool.free, 1
    times[0] = 0
    for resource in range(len(network.capacities)):
        free[0, resource] = network.capacities[resource]
    for work in order:
        start, duration = times[0], network.durations[at(work)]
        for entry in range(network.starts[at(work)], network.starts[at(work + 1)]):
            start = max(start, pool.ends[at(network.earlier[at(entry)])])
        first = step = last_within(times, 0, steps, start)
        while step < steps and times[at(step)] < start + duration:
            fits = True
            for resource in range(len(network.capacities)):
                fits &= network.demands[at(work), resource] <= free[at(step), resource]
            step, state.work = step + 1, state.work + 3
            if not fits:
                first, start = step, times[at(step)]
        pool.ends[at(work)] = start + duration
        if step > first and (step == steps or times[at(step)] > start + duration):
            for later in range(steps, step - 1, -1):
                times[at(later)] = times[at(later - 1)]
                for resource in range(len(network.capacities)):
                    free[at(later), resource] = free[at(later - 1), resource]
            times[at(step)], steps = start + duration, steps + 1
        for own in range(first, step):
            for resource in range(len(network.capacities)):
                free[at(own), resource] -= network.demands[at(work), resource]
        state.work += 25 + steps - first
    return times[steps - 1]  # type: ignore[no-any-return]


@inlined
def _admit(pool: Pool, state: PoolState, child: Ints, makespan: int) -> None:
    """The child replaces the most alike of a few members, if it is no worse. That keeps them varied."""
    place, size = state.members, len(pool.orders) - 2
    if place < size:
        state.members += 1
    else:
        for position in range(len(child)):
            pool.orders[size + 1, at(child[position])] = position
        nearest = 1 << 62
        for _ in range(8):
            member, distance = random_below(state, size), 0
            for position in range(len(child)):
                distance += abs(pool.orders[size + 1, at(pool.orders[member, position])] - position)
            place, nearest = member if distance < nearest else place, min(distance, nearest)
        state.idle = 0 if makespan < pool.makespans[place] else state.idle + 1
        state.members = 1 if state.idle > _STALE else size
        if makespan > pool.makespans[place]:
            return
    state.idle *= state.members == size
    pool.makespans[place] = makespan
    for position in range(len(child)):
        pool.orders[place, position] = child[position]
