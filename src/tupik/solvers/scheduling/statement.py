"""The arguments of `schedule`, checked, and in exact integers. The works stay in the caller's order."""

from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

import numpy as np

from tupik.model.arrays import NARROW, Flags, Ints, common_divisor
from tupik.model.errors import InputError
from tupik.model.numbers import Numbers, Scale, column, not_negative, rational
from tupik.model.schedules import Link, TimeOff
from tupik.solvers.rules.statement import read_links
from tupik.solvers.scheduling.timing import Arcs, Timing

MOST_WORKS = 10_000
"""The dead-end search has tables with a cell for every pair of works."""

_LONGEST_CYCLE_SHOWN = 20


class Statement(NamedTuple):
    """Time off comes behind the caller's works, as works that are fixed and not counted."""

    durations: Ints
    arcs: Arcs
    """One for each of the caller's needs."""
    earliest: Ints
    deadlines: Ints
    has_deadline: Flags
    demands: Ints
    capacities: Ints
    works: int
    """How many the caller has."""
    scale: Scale
    order: Ints | None
    """If the project is *plain*, with nothing but pairs for its needs: the works, each after all it needs."""

    @property
    def unit(self) -> int:
        """A schedule that is as early as it can be has only multiples of this for its starts."""
        return common_divisor(np.concatenate((self.durations, self.arcs.lags, self.earliest))) or 1

    def timing(self, unit: int) -> Timing:
        """For the engines: times in multiples of `unit`, and only the resources that are scarce."""
        # With no moment wasted, each work adds at most its duration or its longest lag to a schedule.
        reaches = self.durations.copy()
        np.maximum.at(reaches, self.arcs.tails, self.arcs.lags)
        horizon = self.earliest.max(initial=0) + reaches.sum()
        latest_ends = np.where(self.has_deadline, np.minimum(self.deadlines, horizon), horizon)
        is_scarce = self.demands.sum(axis=0) > self.capacities
        return Timing(
            durations=self.durations // unit,
            demands=np.ascontiguousarray(self.demands[:, is_scarce]),
            capacities=self.capacities[is_scarce],
            arcs=self.arcs._replace(lags=self.arcs.lags // unit),
            earliest=self.earliest // unit,
            latest=(latest_ends - self.durations) // unit,
            is_counted=np.arange(len(reaches)) < self.works,
        )


def statement_of(
    durations: Numbers,
    needs: Any,
    demands: Any,
    capacities: Numbers | None,
    earliest: Any = None,
    deadlines: Any = None,
    time_off: Sequence[TimeOff] = (),
) -> Statement:
    lengths, scale = not_negative(column(durations, "durations"), "durations")
    count = len(lengths)
    if count > MOST_WORKS:
        raise InputError(f"at most {MOST_WORKS:,} works can be scheduled, not {count:,}")
    pairs, links = _pairs_and_links(() if needs is None else needs, count)
    order = np.array(in_order(count, np.delete(pairs, list(links), axis=0).tolist()), np.int64)
    openings = _times_by_work(earliest, count, "earliest")
    closings = _times_by_work(deadlines, count, "deadlines")
    for place, link in links.items():
        rational(link.lag, f"the lag of needs[{place}]")

    # All times go on one scale.
    extras = [link.lag for link in links.values()] + [*openings.values(), *closings.values()]
    extras += [time for off in time_off for time in (off.start, off.end)]
    times = lengths
    if extras:
        times, scale = column([*map(scale.restore, lengths.tolist()), *extras], "times")
    fits_words = int(np.abs(times).sum()) * (count + 2) < NARROW
    times = times.astype(np.int64 if fits_words else object)
    lengths, lags, opening_times, closing_times, breaks = np.split(
        times, np.cumsum([count, len(links), len(openings), len(closings)])
    )

    all_earliest = np.concatenate((np.zeros_like(lengths), breaks[::2]))
    all_earliest[list(openings)] = np.maximum(opening_times, 0)
    all_deadlines = np.concatenate((np.zeros_like(lengths), breaks[1::2]))
    all_deadlines[list(closings)] = closing_times
    has_deadline = np.arange(len(all_deadlines)) >= count
    has_deadline[list(closings)] = True

    held, limits = _resources(demands, () if capacities is None else capacities, count)
    held[lengths == 0] = 0  # a milestone holds nothing
    taken_off = np.zeros((len(time_off), len(limits)), held.dtype)
    for row, off in zip(taken_off, time_off, strict=True):
        row[off.resource] = limits[off.resource]
    return Statement(
        durations=np.concatenate((lengths, breaks[1::2] - breaks[::2])),
        arcs=_arcs(pairs, links, lags, lengths),
        earliest=all_earliest,
        deadlines=all_deadlines,
        has_deadline=has_deadline,
        demands=np.vstack((held, taken_off)),
        capacities=limits,
        works=count,
        scale=scale,
        order=None if links or has_deadline.any() or all_earliest.any() else order,
    )


def in_order(count: int, needs: Iterable[Sequence[int]], name: Callable[[int], str] = str) -> list[int]:
    """The works, each after all that it needs; or an error that names a cycle."""
    sorter = TopologicalSorter[int](dict.fromkeys(range(count), ()))
    for work, predecessor in needs:
        sorter.add(work, predecessor)
    try:
        return list(sorter.static_order())
    except CycleError as error:
        cycle = error.args[1]
        names = [name(work) for work in reversed(cycle)]
        if len(names) > _LONGEST_CYCLE_SHOWN:
            names = [*names[: _LONGEST_CYCLE_SHOWN - 2], "...", names[-1]]
        chain = " -> ".join(names)
        raise InputError(f"the needs form a cycle, in which each work waits for the next: {chain}") from None


def _pairs_and_links(needs: Any, count: int) -> tuple[Ints, dict[int, Link]]:
    """A work and its predecessor for each need; and by their places, the needs that are `Link`s."""
    links = {}
    if isinstance(needs, Iterable) and not isinstance(needs, Mapping) and not hasattr(needs, "ndim"):
        needs = list(needs)
        links = {place: need for place, need in enumerate(needs) if isinstance(need, Link)}
        for place, link in links.items():
            needs[place] = link.work, link.predecessor
    return read_links(needs, 0, count, "needs", are_needs=True).items.reshape(-1, 2), links


def _arcs(pairs: Ints, links: dict[int, Link], link_lags: Ints, durations: Ints) -> Arcs:
    """A kind's first letter is the predecessor's end of the link, and its second the work's."""
    works, predecessors = np.ascontiguousarray(pairs.T)
    lags = durations[predecessors]
    for (place, link), lag in zip(links.items(), link_lags.tolist(), strict=True):
        if link.kind[0] == "F":
            lag += durations[predecessors[place]]
        if link.kind[1] == "F":
            lag -= durations[works[place]]
        lags[place] = lag
    return Arcs(predecessors, works, lags)


def _times_by_work(given: Any, count: int, name: str) -> dict[int, Any]:
    """The times of those works that have one."""
    if given is None:
        return {}
    if isinstance(given, str | bytes | Mapping | Set) or not np.iterable(given):
        raise InputError(f"{name} must have a number or None for each work")
    times = list(given)
    if len(times) != count:
        raise InputError(f"there are {count} durations, but {name} has {len(times)} entries")
    column([0 if time is None else time for time in times], name)
    return {work: time for work, time in enumerate(times) if time is not None}


def _resources(demands: Any, capacities: Numbers, count: int) -> tuple[Ints, Ints]:
    """The demands and the capacities, each resource on its own scale."""
    limits, limit_scale = not_negative(column(capacities, "capacities"), "capacities")
    resources = len(limits)
    if demands is None and resources == 0:
        return np.zeros((count, 0), np.int64), np.zeros(0, np.int64)

    rows = _demand_rows(demands, count, resources)
    scaled_demands = np.zeros((count, resources), object)
    scaled_capacities = np.zeros(resources, object)
    for resource, limit in enumerate(limits.tolist()):
        name = f"resource {resource} of demands"
        units, scale = not_negative(column([row[resource] for row in rows], name), name)
        scaled_demands[:, resource] = units.tolist()
        # Rounding down loses nothing, since every load is a whole number on the demands' scale.
        scaled_capacities[resource] = limit * scale.denominator // limit_scale.denominator
    if scaled_demands.sum() + scaled_capacities.sum() < NARROW:
        return scaled_demands.astype(np.int64), scaled_capacities.astype(np.int64)
    return scaled_demands, scaled_capacities


def _demand_rows(demands: Any, count: int, resources: int) -> list[list[Any]]:
    """The caller's demands as a list for each work, or an error if they have another shape."""
    if isinstance(demands, str | Mapping) or not isinstance(demands, Iterable):
        raise InputError("demands must have a row for each work, with a number for each of the capacities")
    if hasattr(demands, "__array__"):
        demands = np.asarray(demands)  # a data frame would yield its columns' names
    rows = []
    for row in demands:
        is_row = isinstance(row, Iterable) and not isinstance(row, str)
        rows.append(list(row) if is_row else [row])
    if len(rows) != count:
        raise InputError(f"there are {count} durations but {len(rows)} rows of demands")
    for work, row in enumerate(rows):
        if len(row) != resources:
            raise InputError(f"demands[{work}] has {len(row)} numbers, but there are {resources} capacities")
    return rows
