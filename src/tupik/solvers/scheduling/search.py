"""A project, from the caller's numbers to a checked schedule."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np

from tupik.model.arrays import NARROW, Ints, common_divisor
from tupik.model.errors import InputError
from tupik.model.instance import Number
from tupik.model.numbers import Numbers, column, not_negative
from tupik.model.schedules import Schedule
from tupik.model.status import Status
from tupik.runtime.search import Search, confirm, status_of
from tupik.runtime.watch import Watch
from tupik.solvers.rules.statement import read_links
from tupik.solvers.scheduling import bounds, engines
from tupik.solvers.scheduling.project import Project, Schedules

MOST_WORKS = 10_000
"""The exact search has tables with a cell for every pair of works."""

_LONGEST_CYCLE_SHOWN = 20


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


class Scheduling(Search[Schedule]):
    """One call of `schedule`. It holds the works in the caller's order, and the engines get a `Project`."""

    has_rounds = True

    def __init__(self, durations: Numbers, needs: Any, demands: Any, capacities: Numbers | None) -> None:
        self._durations, self._scale = not_negative(column(durations, "durations"), "durations")
        count = len(self._durations)
        if count > MOST_WORKS:
            raise InputError(f"at most {MOST_WORKS:,} works can be scheduled, not {count:,}")

        links = read_links(() if needs is None else needs, 0, count, "needs", are_needs=True)
        self._needs = links.items.reshape(-1, 2)  # a work and its predecessor in each row
        self._order = np.array(in_order(count, self._needs.tolist()), np.int64)
        self._places = self._order.argsort()  # of the caller's works, in the project

        self._demands, self._capacities = _resources(demands, () if capacities is None else capacities, count)
        self._demands[self._durations == 0] = 0  # a milestone holds nothing
        is_oversize = (self._demands > self._capacities).any(axis=1)
        self._oversize = tuple(np.flatnonzero(is_oversize).tolist())

        self._unit = common_divisor(self._durations) or 1
        self._schedules = Schedules(self._project())

    def _project(self) -> Project:
        """The works in order, with times over the durations' common divisor, and only scarce resources."""
        needs: list[list[int]] = [[] for _ in range(len(self._order))]
        for work, predecessor in self._places[self._needs].tolist():
            needs[work].append(predecessor)
        is_scarce = self._demands.sum(axis=0) > self._capacities
        project = Project(
            durations=self._durations[self._order] // self._unit,
            demands=self._demands[self._order][:, is_scarce],
            capacities=self._capacities[is_scarce],
            needs=needs,
        )

        # Words serve if they hold every energy and every load.
        greatest_energy = int(project.durations.sum()) * bounds.precision(project)
        greatest_load = project.demands.sum()
        kind = np.int64 if max(greatest_energy, greatest_load) < NARROW // 2 else object
        return Project(
            durations=np.ascontiguousarray(project.durations, kind),
            demands=np.ascontiguousarray(project.demands, kind),
            capacities=np.ascontiguousarray(project.capacities, kind),
            needs=needs,
        )

    def run(self, watch: Watch) -> None:
        if not self._oversize:
            engines.solve(self._schedules, watch)

    def standing(self) -> tuple[Number, Number] | None:
        if self._oversize:
            return None
        schedules = self._schedules
        return self._scale.restore_with_bound(schedules.makespan * self._unit, schedules.bound * self._unit)

    def result(self, stopped: Status | None) -> Schedule:
        schedules = self._schedules
        restore = self._scale.restore
        critical_path = restore(schedules.critical_path * self._unit)
        standing = self.standing()
        if standing is None:
            zero = restore(0)
            return Schedule(
                makespan=zero,
                starts=(),
                ends=(),
                critical_path=critical_path,
                bound=zero,
                gap=zero,
                status=Status.INFEASIBLE,
                method="auto",
                work=0,
                oversize=self._oversize,
            )

        starts = schedules.starts[self._places].astype(object) * self._unit
        ends = starts + self._durations
        self._check(starts, ends)
        makespan, bound = standing
        return Schedule(
            makespan=makespan,
            starts=tuple(map(restore, starts.tolist())),
            ends=tuple(map(restore, ends.tolist())),
            critical_path=critical_path,
            bound=bound,
            gap=restore((schedules.makespan - schedules.bound) * self._unit),
            status=status_of(schedules.proved, stopped),
            method="auto",
            work=schedules.work,
        )

    def _check(self, starts: Ints, ends: Ints) -> None:
        """Hold a schedule against the caller's needs, and against every resource."""
        works, predecessors = self._needs.T
        is_in_order = (starts[works] >= ends[predecessors]).all() and (starts >= 0).all()

        # The ends are listed first, so that at one moment works give back before others take.
        events = np.concatenate((ends, starts)).argsort(kind="stable")
        loads = np.concatenate((-self._demands, self._demands))[events].cumsum(axis=0)
        fits = (loads <= self._capacities).all()

        has_its_makespan = ends.max(initial=0) == self._schedules.makespan * self._unit
        confirm(is_in_order and fits and has_its_makespan, "a schedule")


def _resources(demands: Any, capacities: Numbers, count: int) -> tuple[Ints, Ints]:
    """The demands and the capacities as Python integers, each resource on its own scale."""
    limits, limit_scale = not_negative(column(capacities, "capacities"), "capacities")
    resources = len(limits)
    if demands is None and resources == 0:
        return np.zeros((count, 0), object), np.zeros(0, object)

    rows = _demand_rows(demands, count, resources)
    scaled_demands = np.zeros((count, resources), object)
    scaled_capacities = np.zeros(resources, object)
    for resource, limit in enumerate(limits.tolist()):
        name = f"resource {resource} of demands"
        units, scale = not_negative(column([row[resource] for row in rows], name), name)
        scaled_demands[:, resource] = units.tolist()
        # Rounding down loses nothing, since every load is a whole number on the demands' scale.
        scaled_capacities[resource] = limit * scale.denominator // limit_scale.denominator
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
