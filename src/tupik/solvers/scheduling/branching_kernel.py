"""The inner loop of the exact search: at each moment, every dead end of the ready and the running works.

A running work that a dead end leaves out is postponed whole, as if it had never started. Without that the
search would not be exact, since it can pay to hold a ready work back. These dead ends are the complements of
the minimal delaying sets of Demeulemeester and Herroelen (1992). The next moment is the first at which one
of the chosen works ends.

The left-shift rule: if postponing frees enough for a work that starts now to have started at the last
moment, then the branch in which it did is no worse.
"""

from typing import NamedTuple

from tupik.model.arrays import Flags, Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import PAUSED
from tupik.runtime.primitives import at, inlined
from tupik.runtime.state import Big, State
from tupik.solvers.scheduling.cutsets import Table, is_dominated, remember
from tupik.solvers.scheduling.project import Network

EXHAUSTED, FOUND, SPENT = range(3)
COUNT, IS_FRESH, FIELDS = range(3)
UNSTARTED = -1


class Guide(NamedTuple):
    """The time that must follow each work's end; two orders of the works; and the measures, a row for
    each work.
    """

    tails: Ints
    by_urgency: Ints
    by_tail: Ints
    weights: Ints
    limits: Ints
    energies: Ints


class Path(NamedTuple):
    """For each depth: the works' ends, the candidates and which are chosen, the moment, and the
    resources left.
    """

    ends: Ints
    candidates: Ints
    chosen: Flags
    times: Ints
    rooms: Ints
    levels: Ints
    freed: Ints


class SearchState(State):
    target: Big
    left_shift: int
    cutsets: int
    depth: int
    is_new: int
    used: int
    nodes: int
    work: int
    work_limit: int


@kernel
def explore(network: Network, guide: Guide, path: Path, table: Table, state: SearchState, budget: int) -> int:
    """Go on until the works' `ends` at the present depth are a schedule that meets the target."""
    pause = state.work + 4 * budget
    while state.work < pause:
        depth = state.depth
        if depth < 0 or state.work >= state.work_limit:
            return EXHAUSTED if depth < 0 else SPENT
        ends, time = path.ends[depth], path.times[depth]
        if state.is_new:
            state.is_new, state.nodes, state.work = 0, state.nodes + 1, state.work + 6 * len(ends)
            if not _is_hopeful(network, guide, state, ends, time) or (
                state.cutsets and is_dominated(table, state, ends, time)
            ):
                state.depth -= 1
            elif _gather(network, guide, path, depth) == 0:
                return FOUND
        elif not _next_choice(network, guide, path, state):
            remember(table, state, ends, time)
            state.depth -= 1
        elif _is_dead_end(network, path, depth) and not (
            state.left_shift and depth and _can_shift(network, path, depth)
        ):
            _advance(network, path, depth)
            state.depth, state.is_new = depth + 1, 1
    return PAUSED


@inlined
def _is_hopeful(network: Network, guide: Guide, state: SearchState, ends: Ints, time: int) -> bool:
    """Whether the tails, and the energy that is left in each measure, allow the target."""
    energies, holds = guide.energies, time <= state.target
    for measure in range(len(energies)):
        energies[measure] = 0
    for work in guide.by_tail:
        left = network.durations[at(work)] if ends[at(work)] < 0 else ends[at(work)] - time
        if left > 0:
            span = state.target - time - guide.tails[at(work)]
            holds &= left <= span
            for measure in range(len(energies)):
                energies[measure] += left * guide.weights[at(work), measure]
                holds &= energies[measure] <= span * guide.limits[measure]
            if not holds:
                break
    return holds


@inlined
def _gather(network: Network, guide: Guide, path: Path, depth: int) -> int:
    """List the running and the ready works, the most urgent first. A ready milestone is passed at once."""
    ends, time, count = path.ends[depth], path.times[depth], 0
    for work in guide.by_urgency:
        is_ready = ends[at(work)] < 0
        for entry in range(network.starts[at(work)], network.starts[at(work + 1)] if is_ready else 0):
            is_ready &= 0 <= ends[at(network.earlier[at(entry)])] <= time
        if is_ready and network.durations[at(work)] == 0:
            ends[at(work)] = time
        elif is_ready or ends[at(work)] > time:
            path.candidates[depth, at(count)], path.chosen[depth, at(count)], count = work, False, count + 1
    for resource in range(len(network.capacities)):
        path.rooms[depth, resource] = network.capacities[resource]
    path.levels[depth, COUNT], path.levels[depth, IS_FRESH] = count, 1
    return count


@inlined
def _next_choice(network: Network, guide: Guide, path: Path, state: SearchState) -> bool:
    """The paper's step: drop the last work chosen, and add each later one that fits. False when none is left.

    A work that is too urgent to wait for the next moment is never dropped.
    """
    depth = state.depth
    works, chosen, room, count = (
        path.candidates[depth],
        path.chosen[depth],
        path.rooms[depth],
        path.levels[depth, COUNT],
    )
    place, state.work = 0, state.work + 10 * count
    if count == 0:
        return False
    if not path.levels[depth, IS_FRESH]:
        place = count - 1
        while place >= 0 and not chosen[at(place)]:
            place -= 1
        if place < 0 or _is_urgent(network, guide, path, state, works[place]):
            return False
        chosen[place], place = False, place + 1
        _change(network, room, works[place - 1], 1)
    path.levels[depth, IS_FRESH] = 0
    for later in range(place, count):
        if _fits(network, room, works[later]):
            chosen[later] = True
            _change(network, room, works[later], -1)
        elif _is_urgent(network, guide, path, state, works[later]):
            break
    return True


@inlined
def _is_urgent(network: Network, guide: Guide, path: Path, state: SearchState, work: int) -> bool:
    depth = state.depth
    soonest = state.target
    for other in path.candidates[depth, : path.levels[depth, COUNT]]:
        soonest = min(soonest, _end(network, path, depth, other))
    return bool(soonest + network.durations[at(work)] + guide.tails[at(work)] > state.target)


@inlined
def _end(network: Network, path: Path, depth: int, work: int) -> int:
    """When a candidate ends, if it is chosen."""
    end = path.ends[depth, at(work)]
    return end if end >= 0 else path.times[depth] + network.durations[at(work)]  # type: ignore[no-any-return]


@inlined
def _fits(network: Network, room: Ints, work: int) -> bool:
    fits = True
    for resource in range(len(room)):
        fits &= network.demands[at(work), resource] <= room[resource]
    return fits


@inlined
def _change(network: Network, room: Ints, work: int, sign: int) -> None:
    for resource in range(len(room)):
        room[resource] += sign * network.demands[at(work), resource]


@inlined
def _is_dead_end(network: Network, path: Path, depth: int) -> bool:
    for place in range(path.levels[depth, COUNT]):
        if not path.chosen[depth, place] and _fits(network, path.rooms[depth], path.candidates[depth, place]):
            return False
    return True


@inlined
def _can_shift(network: Network, path: Path, depth: int) -> bool:
    ends, freed, has_postponed = path.ends[depth], path.freed, False
    for resource in range(len(freed)):
        freed[resource] = path.rooms[depth - 1, resource]
    for place in range(path.levels[depth, COUNT]):
        if not path.chosen[depth, place] and ends[at(path.candidates[depth, place])] >= 0:
            has_postponed = True
            _change(network, freed, path.candidates[depth, place], 1)
    for place in range(path.levels[depth, COUNT] if has_postponed else 0):
        work = path.candidates[depth, place]
        if path.chosen[depth, place] and ends[at(work)] < 0 and _fits(network, freed, work):
            for other in path.candidates[depth - 1, : path.levels[depth - 1, COUNT]]:
                if other == work:
                    return True
    return False


@inlined
def _advance(network: Network, path: Path, depth: int) -> None:
    ends, is_first = path.ends[depth + 1], True
    for work in range(len(ends)):
        ends[work] = path.ends[depth, work]
    for place in range(path.levels[depth, COUNT]):
        work = path.candidates[depth, place]
        ends[at(work)] = _end(network, path, depth, work) if path.chosen[depth, place] else UNSTARTED
        if path.chosen[depth, place] and (is_first or ends[at(work)] < path.times[depth + 1]):
            path.times[depth + 1], is_first = ends[at(work)], False
