"""The inner loop of the genetic search (Hartmann, 1998), with forward-backward improvement.

An order becomes a schedule by starting each work in turn as early as it fits. Doing that again backwards,
from the last to end, and then forwards, never lengthens the schedule and usually shortens it (Valls and
others, 2005). In every order, each work comes after all that it needs.
"""

from typing import NamedTuple

from tupik.model.arrays import Bigs, Bigs2D, Ints, Ints2D
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import DONE, PAUSED, SPENT
from tupik.runtime.primitives import at, helper, inlined, last_within, random_below
from tupik.runtime.state import Big, State
from tupik.solvers.scheduling.project import Network

_STALE = 4000
"""Children without a gain, after which the population starts again: variety at the cost of what it knew."""

_MOST_MUTATIONS = 3
"""A child has up to so many works moved. More would explore more, and keep less of its parents."""

_LONGEST_MOVE = 40
"""A mutation moves a work by at most so many places, which bounds its cost in a large project."""

_RIVALS = 8
"""A child is compared with so many members. More find one more like it, each for a pass over its order."""

# What is charged as work, by which the engines share their turns.
_MUTATION_WORK = 30
_PLACING_WORK = 25  # for each work that is placed
_STEP_WORK = 3  # for each step of the profile that it is tried in

_FAR = 1 << 62  # beyond the distance between any two orders


class Population(NamedTuple):
    """Orders of the works, and the room to breed another."""

    orders: Ints2D
    """A row for each member."""
    makespans: Bigs
    """Each member's makespan."""
    best_starts: Bigs
    """The shortest schedule that has been bred."""
    child: Ints
    """The order that is being bred."""
    positions: Ints
    """Scratch: each work's place in the child."""
    marks: Ints
    """Scratch: a set of works, which are those whose mark is the state's `stamp`."""


class Profile(NamedTuple):
    """A schedule that is being built, with what it leaves of the resources as a step function of time."""

    times: Bigs
    """When each step begins, rising. The last step has no end, and all is free in it."""
    free: Bigs2D
    """A row for each step, with what is free of each resource."""
    ends: Bigs
    """The end of each work that has been placed."""


class BreedState(State):
    record: Big
    """The makespan to beat. Once it has fallen, it is that of `best_starts`."""
    enough: Big
    """A bound on the makespan: a record that meets it ends the search."""
    members: int
    """How many rows of the population are filled."""
    idle: int
    """Children since one was shorter than the member that it was set against."""
    stamp: int
    """Raised to empty the set in `marks`."""
    seed: int
    """The state of `random_below`."""
    work: int
    work_limit: int
    """The `work` at which this turn ends."""


@kernel
def evolve(
    forward: Network,
    backward: Network,
    population: Population,
    profile: Profile,
    state: BreedState,
    budget: int,
) -> int:
    """Breed children, and keep the shortest schedule. `backward` is the mirror of `forward`.

    Returns DONE when the record is short enough, SPENT or PAUSED. At first, row 0 must hold an order.
    """
    pause = state.work + budget
    size = len(population.orders)
    child = population.child
    while state.work < pause:
        if state.record <= state.enough:
            return DONE
        if state.work >= state.work_limit:
            return SPENT

        # The population is filled from its first order: as it stands, and then in well shuffled copies.
        is_filling = state.members < size
        mother = father = 0
        if not is_filling:
            mother = random_below(state, size)
            father = random_below(state, size)
        _cross(population, state, mother, father)
        if not is_filling:
            mutations = random_below(state, _MOST_MUTATIONS + 1)
        elif state.members > 0:
            mutations = len(child)
        else:
            mutations = 0
        for _ in range(mutations):
            _mutate(forward, backward, population.marks, state, child)

        # The child keeps the order of its improved schedule, so its own children inherit the gain.
        makespan = _place_works(forward, profile, state, child)
        for network in (backward, forward):
            _turn_round(profile.ends, child)
            makespan = _place_works(network, profile, state, child)

        if makespan < state.record:
            state.record = makespan
            for work in range(len(child)):
                population.best_starts[work] = profile.ends[work] - forward.durations[work]
        _admit(population, state, makespan)
    return PAUSED


@kernel
def lay_out(network: Network, profile: Profile, state: BreedState, order: Ints) -> None:
    """Make the schedule of one order, in `profile.ends`.

    The makespan is not returned, since compiled code cannot hand a 128-bit number to Python.
    """
    _place_works(network, profile, state, order)


@inlined
def _cross(population: Population, state: BreedState, mother: int, father: int) -> None:
    """Give the child the mother's order, but for a stretch that follows the father's."""
    child = population.child
    cut = random_below(state, len(child) + 1)
    other_cut = random_below(state, len(child) + 1)
    stretches = (mother, min(cut, other_cut)), (father, max(cut, other_cut)), (mother, len(child))

    # Each stretch takes its parent's first works that the child lacks, so none comes before one it needs.
    state.stamp += 1
    filled = 0
    for parent, end in stretches:
        for work in population.orders[parent]:
            if filled < end and population.marks[at(work)] != state.stamp:
                child[at(filled)] = work
                population.marks[at(work)] = state.stamp
                filled += 1


@inlined
def _mutate(forward: Network, backward: Network, marks: Ints, state: BreedState, order: Ints) -> None:
    """Move a work some way, but not past one that it is linked to."""
    last = len(order) - 1
    place = random_below(state, len(order))
    direction = 2 * random_below(state, 2) - 1
    work = order[place]

    # Mark its predecessors, and its successors, which are its predecessors in the mirror.
    state.stamp += 1
    for need in range(forward.first_need[work], forward.first_need[work + 1]):
        marks[forward.needs[need]] = state.stamp
    for need in range(backward.first_need[last - work], backward.first_need[last - work + 1]):
        marks[last - backward.needs[need]] = state.stamp

    distance = 1 + random_below(state, min(len(order), _LONGEST_MOVE))
    for _ in range(distance):
        beside = place + direction
        if not 0 <= beside <= last or marks[order[beside]] == state.stamp:
            break
        order[place] = order[beside]
        order[beside] = work
        place = beside
    state.work += _MUTATION_WORK


@inlined
def _turn_round(ends: Ints, order: Ints) -> None:
    """Make the order one of the same works in the mirrored project, the last to end first."""
    # An insertion sort by end. It is stable, so a milestone stays after a work that it needs and ends with.
    for place in range(1, len(order)):
        work = order[place]
        while place > 0 and ends[at(order[at(place - 1)])] > ends[at(work)]:
            order[at(place)] = order[at(place - 1)]
            place -= 1
        order[at(place)] = work

    # Reverse it, and rename the works: in the mirror, work w is `last - w`.
    last = len(order) - 1
    for place in range(last // 2 + 1):
        order[place], order[last - place] = last - order[last - place], last - order[place]


@helper
def _place_works(network: Network, profile: Profile, state: BreedState, order: Ints) -> int:
    """Start each work in turn as early as it fits, and return the makespan."""
    times = profile.times
    free = profile.free
    steps = 1
    times[0] = 0
    for resource in range(len(network.capacities)):
        free[0, resource] = network.capacities[resource]

    for work in order:
        duration = network.durations[at(work)]
        start = times[0]
        for need in range(network.first_need[at(work)], network.first_need[at(work + 1)]):
            start = max(start, profile.ends[at(network.needs[at(need)])])

        # Find the steps, from `first` up to `step`, that the work runs in. A step begins at every end, and so
        # at `start`. Where the work does not fit, it can start no sooner than the next step.
        first = step = last_within(times, 0, steps, start)
        while step < steps and times[at(step)] < start + duration:
            fits = True
            for resource in range(len(network.capacities)):  # branch-free on purpose
                fits &= network.demands[at(work), resource] <= free[at(step), resource]
            step += 1
            state.work += _STEP_WORK
            if not fits:
                first = step
                start = times[at(step)]
        end = start + duration
        profile.ends[at(work)] = end

        # If it ends within a step, split that step, since the work holds nothing in the later part.
        if step > first and (step == steps or times[at(step)] > end):
            for later in range(steps, step - 1, -1):
                times[at(later)] = times[at(later - 1)]
                for resource in range(len(network.capacities)):
                    free[at(later), resource] = free[at(later - 1), resource]
            times[at(step)] = end
            steps += 1

        for occupied in range(first, step):
            for resource in range(len(network.capacities)):
                free[at(occupied), resource] -= network.demands[at(work), resource]
        state.work += _PLACING_WORK + steps - first
    return times[steps - 1]  # type: ignore[no-any-return]


@inlined
def _admit(population: Population, state: BreedState, makespan: int) -> None:
    """Put the child in the next empty row, or else in the place of a member like it that is no shorter.

    Since a child competes only with its like, the members stay varied.
    """
    child = population.child
    size = len(population.orders)
    row = state.members
    if row < size:
        state.members += 1
    else:
        # Of a few members, find the one whose works lie nearest to their places in the child.
        for place in range(len(child)):
            population.positions[at(child[place])] = place
        least_distance = _FAR
        for _ in range(_RIVALS):
            rival = random_below(state, size)
            distance = 0
            for place in range(len(child)):
                distance += abs(population.positions[at(population.orders[rival, place])] - place)
            if distance < least_distance:
                least_distance = distance
                row = rival

        state.idle = 0 if makespan < population.makespans[row] else state.idle + 1
        if state.idle > _STALE:
            state.members = 1  # the others are bred afresh from the first
        if makespan > population.makespans[row]:
            return

    if state.members < size:
        state.idle = 0
    population.makespans[row] = makespan
    for place in range(len(child)):
        population.orders[row, place] = child[place]
