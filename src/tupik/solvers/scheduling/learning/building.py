"""The arrays of the engine that learns, from a project."""

import numpy as np

from tupik.model.arrays import Ints, running_totals
from tupik.runtime.watch import Watch
from tupik.solvers.scheduling.learning import layout
from tupik.solvers.scheduling.learning.layout import NONE, Analysis, Graph, Resources, Slots, Trail
from tupik.solvers.scheduling.packs import packs_of
from tupik.solvers.scheduling.timing import Arcs, Timing

MOST_ORDERS = 20_000
_MOST_PAIRED_WORKS = 1500
"""Past either, no pair of works gets a variable for its order, and the timetables alone keep them apart."""

MOST_SLOTS = 1 << 18
_MOST_SLOT_BITS = 9
"""In all, and for one side. More slots spare a look at watches that an event did not reach."""

_DEEPEST_REASON = 30
"""How far back reasons are followed to show that a literal is implied."""


def exclusive_pairs(timing: Timing, earliest: Ints, latest: Ints) -> tuple[Ints, Ints]:
    """The pairs of works that no resource lets run together, unless their order is known anyway."""
    count = len(earliest)
    none = np.zeros(0, np.int64)
    if count > _MOST_PAIRED_WORKS:
        return none, none
    clashes = np.zeros((count, count), np.bool_)
    for demands, capacity in zip(timing.demands.T, timing.capacities.tolist(), strict=True):
        holders = np.flatnonzero(demands + demands.max() > capacity)
        clashes[np.ix_(holders, holders)] |= np.add.outer(demands[holders], demands[holders]) > capacity
    is_before = np.less_equal.outer(latest + timing.durations, earliest) | _precedences(timing, earliest)
    firsts, seconds = np.triu(clashes & ~is_before & ~is_before.T, 1).nonzero()
    return (firsts, seconds) if len(firsts) <= MOST_ORDERS else (none, none)


def _precedences(timing: Timing, earliest: Ints) -> Ints:
    """Some of the pairs in which the row's work ends before the column's starts, by a chain of links."""
    tails, heads, lags = timing.arcs
    is_before = np.zeros((len(earliest), len(earliest)), np.bool_)
    plain = np.flatnonzero(lags >= timing.durations[tails])
    plain = plain[(-earliest[tails[plain]]).argsort(kind="stable")]
    for tail, head in zip(tails[plain].tolist(), heads[plain].tolist(), strict=True):
        is_before[tail] |= is_before[head]
        is_before[tail, head] = True
    return is_before


def graph_of(arcs: Arcs, durations: Ints, firsts: Ints, seconds: Ints) -> Graph:
    """An order variable is 1 if the first of its pair ends before the second starts, and 0 the other way."""
    works = len(durations)
    orders = 2 * (works + np.arange(len(firsts)))
    tails = np.concatenate((arcs.tails, firsts, seconds))
    heads = np.concatenate((arcs.heads, seconds, firsts))
    lags = np.concatenate((arcs.lags, durations[firsts], durations[seconds]))
    always = np.full(len(arcs.tails), NONE)
    # The literals that the variable is at least 1, and that its negative is at least 0.
    conditions = np.tile(np.concatenate((always, orders + (1 << layout.SIDE_BITS), orders + 1)), 2)

    table = np.zeros((2 * len(tails), layout.ARC_COLUMNS), durations.dtype)
    sides = np.concatenate((2 * tails, 2 * heads + 1))
    table[:, layout.TAIL] = sides
    table[:, layout.HEAD] = np.concatenate((2 * heads, 2 * tails + 1))
    table[:, layout.LAG] = np.tile(lags, 2)
    table[:, layout.CONDITION] = conditions
    is_optional = conditions != NONE
    order = np.lexsort((is_optional, sides))

    first_arc = running_totals(np.bincount(sides, minlength=2 * works))
    optional = np.flatnonzero(is_optional[order])
    by_condition = (conditions[order][optional] % (1 << layout.SIDE_BITS)).argsort(kind="stable")
    return Graph(
        arcs=table[order],
        first_arc=first_arc,
        first_optional=first_arc[:-1] + np.bincount(sides[~is_optional], minlength=2 * works),
        switched=optional[by_condition].reshape(-1, 2),
    )


def resources_of(timing: Timing, earliest: Ints, latest: Ints) -> Resources:
    packs = packs_of(timing.demands, timing.capacities)
    users = [np.flatnonzero(demands) for demands in packs.demands]
    held = np.ascontiguousarray(timing.demands.T, packs.guards.dtype)
    holders = [np.argsort(-demands, kind="stable")[: np.count_nonzero(demands)] for demands in held]

    def by(times: Ints) -> Ints:
        return _joined([works[times[works].argsort(kind="stable")] for works in users])

    most_steps = 2 * len(earliest) + 2
    return Resources(
        durations=timing.durations,
        packs=packs,
        first_user=running_totals(np.array(list(map(len, users)), np.int64)),
        by_latest_start=by(latest),
        by_earliest_end=by(earliest + timing.durations),
        limits=timing.capacities.astype(held.dtype),
        first_holder=running_totals(np.array(list(map(len, holders)), np.int64)),
        holders=_joined(holders),
        held=held,
        is_stale=np.ones(len(users), np.bool_),
        times=np.zeros(most_steps, earliest.dtype),
        free=np.zeros(most_steps, held.dtype),
    )


def _joined(lists: list[Ints]) -> Ints:
    return np.concatenate([np.zeros(0, np.int64), *lists])


def bounds_of(earliest: Ints, latest: Ints, orders: int) -> Ints:
    """Each side's first bound."""
    starts = np.column_stack((earliest, -latest)).ravel()
    return np.concatenate((starts, np.tile([0, -1], orders).astype(starts.dtype)))


def trail_of(bounds: Ints, events: int, pool: int, watch: Watch) -> Trail:
    return Trail(
        bounds=bounds,
        roots=bounds.copy(),
        latest=np.full(len(bounds), NONE),
        events=watch.empty((events, layout.EVENT_COLUMNS), bounds.dtype),
        levels=watch.zeros((events + 2, layout.LEVEL_COLUMNS)),
        pool=watch.empty(pool, bounds.dtype),
    )


def slots_of(bounds: Ints, works: int, watch: Watch) -> Slots:
    bits = min(max(MOST_SLOTS // (2 * works), 2).bit_length() - 1, _MOST_SLOT_BITS)
    widths = (-bounds[::2] - bounds[1::2]).repeat(2).tolist()
    shifts = [max(width.bit_length() - bits, 0) for width in widths]
    counts = np.array([(width >> shift) + 1 for width, shift in zip(widths, shifts, strict=True)])
    firsts = running_totals(counts)
    sides = np.zeros((len(bounds), layout.SLOT_COLUMNS), bounds.dtype)
    sides[:, layout.FIRST_SLOT] = firsts[:-1]
    sides[:, layout.LEAST] = bounds + 1
    sides[:, layout.SHIFT] = shifts
    watches = watch.empty(int(firsts[-1]))
    watches[:] = NONE
    return Slots(
        sides=sides,
        watches=watches,
        activities=watch.zeros(len(watches), np.float64),
        bounds=watch.zeros(len(watches), bounds.dtype),
        peaks=np.zeros(len(bounds) // 2),
        preferred=bounds[::2].copy(),
    )


def analysis_of(trail: Trail, watch: Watch) -> Analysis:
    return Analysis(
        kept=watch.empty(len(trail.events)),
        strongest=np.full(len(trail.bounds), NONE),
        stack=np.zeros((_DEEPEST_REASON, layout.STACK_COLUMNS), trail.bounds.dtype),
    )
