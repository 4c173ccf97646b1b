"""The inner loop of the exact search: at each moment, every dead end of the ready and the running works.

A running work that a dead end leaves out is postponed whole, as if it had never started. Without that the
search would not be exact, since it can pay to hold a ready work back. These dead ends are the complements of
the minimal delaying sets of Demeulemeester and Herroelen (1992). The next moment is the first at which one
of the chosen works ends.

The left-shift rule: if postponing frees enough for a work that starts now to have started at the last
moment, then the branch in which it did is no worse.

The short loops that gather a condition with `&=` are branch-free on purpose.
"""

from typing import NamedTuple

from tupik.model.arrays import Bigs, Bigs2D, Flags2D, Ints, Ints2D
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import DONE, FOUND, PAUSED, SPENT
from tupik.runtime.primitives import at, inlined
from tupik.runtime.state import Big, State
from tupik.solvers.scheduling.cutsets import Cutsets, is_dominated, remember
from tupik.solvers.scheduling.project import Network

UNSTARTED = -1
"""The end of a work that has not started. Every true end is zero or more."""

# The columns of `Path.levels`.
CANDIDATES = 0  # how many there are
IS_FRESH = 1  # whether no choice of them has been made yet
LEVEL_COLUMNS = 2

# What is charged as work, by which the engines share their turns.
_NODE_WORK = 6  # for each work of the project
_CHOICE_WORK = 10  # for each candidate
_WORK_A_STEP = 4  # of the budget


class Guide(NamedTuple):
    """What steers and bounds the search."""

    tails: Bigs
    """The time that must follow each work's end."""
    by_urgency: Ints
    """The works by falling duration plus tail. Each comes after all that it needs."""
    by_tail: Ints
    """The works by falling tail."""
    weights: Bigs2D
    """A row for each work, with its weight in each measure."""
    limits: Bigs
    """Each measure's limit."""
    energies: Bigs
    """Scratch: a running total for each measure."""


class Path(NamedTuple):
    """The nodes from the root to the present one. All but `freed` have a row for each depth."""

    times: Bigs
    """The node's moment."""
    ends: Bigs2D
    """Each work's end, or `UNSTARTED`, before the node's choice."""
    candidates: Ints2D
    """The running and the ready works, the most urgent first."""
    chosen: Flags2D
    """Which of the candidates are in the present choice."""
    rooms: Bigs2D
    """What that choice leaves of each resource."""
    levels: Ints2D
    """The columns `CANDIDATES` and `IS_FRESH`."""
    freed: Bigs
    """Scratch for the left-shift rule: an amount of each resource."""


class BranchState(State):
    target: Big
    """The longest makespan that is still wanted."""
    uses_left_shift: int
    uses_cutsets: int
    depth: int
    """The present node's row of the path; -1 when the search is exhausted."""
    is_new: int
    """Whether that node has yet to be tested, and its candidates listed."""
    next_entry: int
    """The first free cell of the cutsets."""
    nodes: int
    """How many have been entered."""
    work: int
    work_limit: int
    """The `work` at which this turn ends."""


@kernel
def explore(
    network: Network, guide: Guide, path: Path, cutsets: Cutsets, state: BranchState, budget: int
) -> int:
    """Search depth first for a schedule that meets the target.

    Returns FOUND when `path.ends[state.depth]` is one, DONE when there is no other, SPENT or PAUSED.
    """
    pause = state.work + _WORK_A_STEP * budget
    while state.work < pause:
        depth = state.depth
        if depth < 0:
            return DONE
        if state.work >= state.work_limit:
            return SPENT
        ends = path.ends[depth]
        time = path.times[depth]
        if state.is_new:
            # A node is tested once, on entry, and gets its candidates only if it may lead to a gain.
            state.is_new = 0
            state.nodes += 1
            state.work += _NODE_WORK * len(ends)
            is_pruned = not _is_hopeful(network, guide, state, ends, time)
            if state.uses_cutsets and not is_pruned:
                is_pruned = is_dominated(cutsets, state, ends, time)
            if is_pruned:
                state.depth -= 1
            elif _gather(network, guide, path, depth) == 0:
                return FOUND  # nothing runs and nothing is ready, so every work has ended
        elif not _next_choice(network, guide, path, state):
            # Only now that all its choices have been searched may the node dominate others.
            remember(cutsets, state, ends, time)
            state.depth -= 1
        elif _is_dead_end(network, path, depth):
            # The root has no earlier moment to shift a work to.
            if state.uses_left_shift and depth > 0 and _can_shift(network, path, depth):
                continue
            _advance(network, path, depth)
            state.depth = depth + 1
            state.is_new = 1
    return PAUSED


@inlined
def _is_hopeful(network: Network, guide: Guide, state: BranchState, ends: Ints, time: int) -> bool:
    """Whether the tails, and the energy that is left in each measure, allow the target."""
    energies = guide.energies
    for measure in range(len(energies)):
        energies[measure] = 0
    is_hopeful = time <= state.target
    for work in guide.by_tail:
        time_left = network.durations[at(work)] if ends[at(work)] < 0 else ends[at(work)] - time
        if time_left > 0:
            # No work before this one has a shorter tail, so all of them must be done within its span.
            span = state.target - time - guide.tails[at(work)]
            is_hopeful &= time_left <= span
            for measure in range(len(energies)):
                energies[measure] += time_left * guide.weights[at(work), measure]
                is_hopeful &= energies[measure] <= span * guide.limits[measure]
            if not is_hopeful:
                break
    return is_hopeful


@inlined
def _gather(network: Network, guide: Guide, path: Path, depth: int) -> int:
    """List the node's candidates, with none chosen, and return how many there are."""
    ends = path.ends[depth]
    time = path.times[depth]
    count = 0
    for work in guide.by_urgency:
        is_ready = ends[at(work)] < 0
        if is_ready:
            for need in range(network.first_need[at(work)], network.first_need[at(work + 1)]):
                is_ready &= 0 <= ends[at(network.needs[at(need)])] <= time
        if is_ready and network.durations[at(work)] == 0:
            # A milestone is passed at once. The works that wait for it come later in this loop.
            ends[at(work)] = time
        elif is_ready or ends[at(work)] > time:
            path.candidates[depth, at(count)] = work
            path.chosen[depth, at(count)] = False
            count += 1
    for resource in range(len(network.capacities)):
        path.rooms[depth, resource] = network.capacities[resource]
    path.levels[depth, CANDIDATES] = count
    path.levels[depth, IS_FRESH] = 1
    return count


@inlined
def _next_choice(network: Network, guide: Guide, path: Path, state: BranchState) -> bool:
    """The paper's step: drop the last work chosen, and add each later one that fits.

    Returns False when no choice is left. A work that is too urgent to wait for the next moment is never
    dropped.
    """
    depth = state.depth
    candidates = path.candidates[depth]
    chosen = path.chosen[depth]
    room = path.rooms[depth]
    count = path.levels[depth, CANDIDATES]
    state.work += _CHOICE_WORK * count
    if count == 0:
        return False

    first_to_add = 0
    if not path.levels[depth, IS_FRESH]:
        last = count - 1
        while last >= 0 and not chosen[at(last)]:
            last -= 1
        if last < 0 or _is_urgent(network, guide, path, state, candidates[last]):
            return False
        chosen[last] = False
        _add_demand(network, room, candidates[last], 1)
        first_to_add = last + 1
    path.levels[depth, IS_FRESH] = 0

    for place in range(first_to_add, count):
        if _fits(network, room, candidates[place]):
            chosen[place] = True
            _add_demand(network, room, candidates[place], -1)
        elif _is_urgent(network, guide, path, state, candidates[place]):
            break  # no choice of the later works makes up for leaving this one out
    return True


@inlined
def _is_urgent(network: Network, guide: Guide, path: Path, state: BranchState, work: int) -> bool:
    """Whether the work would miss the target if it waited, even for the soonest possible next moment."""
    depth = state.depth
    soonest = state.target
    for candidate in path.candidates[depth, : path.levels[depth, CANDIDATES]]:
        soonest = min(soonest, _end_if_chosen(network, path, depth, candidate))
    return bool(soonest + network.durations[at(work)] + guide.tails[at(work)] > state.target)


@inlined
def _end_if_chosen(network: Network, path: Path, depth: int, work: int) -> int:
    """A running candidate keeps its end, and a ready one starts now."""
    end: int = path.ends[depth, at(work)]
    if end < 0:
        end = path.times[depth] + network.durations[at(work)]
    return end


@inlined
def _fits(network: Network, room: Ints, work: int) -> bool:
    fits = True
    for resource in range(len(room)):
        fits &= network.demands[at(work), resource] <= room[resource]
    return fits


@inlined
def _add_demand(network: Network, room: Ints, work: int, sign: int) -> None:
    """Give the work's demands back to the room if `sign` is 1, and take them from it if that is -1."""
    for resource in range(len(room)):
        room[resource] += sign * network.demands[at(work), resource]


@inlined
def _is_dead_end(network: Network, path: Path, depth: int) -> bool:
    """Whether the choice has room for no other candidate."""
    for place in range(path.levels[depth, CANDIDATES]):
        if not path.chosen[depth, place] and _fits(network, path.rooms[depth], path.candidates[depth, place]):
            return False
    return True


@inlined
def _can_shift(network: Network, path: Path, depth: int) -> bool:
    """Whether the left-shift rule cuts off the present choice."""
    ends = path.ends[depth]

    # The room that the last moment would have had, without the works that are now postponed.
    freed = path.freed
    for resource in range(len(freed)):
        freed[resource] = path.rooms[depth - 1, resource]
    has_postponed = False
    for place in range(path.levels[depth, CANDIDATES]):
        work = path.candidates[depth, place]
        if not path.chosen[depth, place] and ends[at(work)] >= 0:
            has_postponed = True
            _add_demand(network, freed, work, 1)
    if not has_postponed:
        return False

    # A work that starts now could have started then, if it fits that room and was a candidate.
    for place in range(path.levels[depth, CANDIDATES]):
        work = path.candidates[depth, place]
        if path.chosen[depth, place] and ends[at(work)] < 0 and _fits(network, freed, work):
            for earlier_candidate in path.candidates[depth - 1, : path.levels[depth - 1, CANDIDATES]]:
                if earlier_candidate == work:
                    return True
    return False


@inlined
def _advance(network: Network, path: Path, depth: int) -> None:
    """Write the child of the present choice: its works' ends, and its moment."""
    ends = path.ends[depth + 1]
    for work in range(len(ends)):
        ends[work] = path.ends[depth, work]
    has_moment = False
    for place in range(path.levels[depth, CANDIDATES]):
        work = path.candidates[depth, place]
        if path.chosen[depth, place]:
            end = _end_if_chosen(network, path, depth, work)
            ends[at(work)] = end
            if not has_moment or end < path.times[depth + 1]:
                path.times[depth + 1] = end
                has_moment = True
        else:
            ends[at(work)] = UNSTARTED
