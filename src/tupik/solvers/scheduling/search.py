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


def in_order(count: int, needs: Iterable[Sequence[int]], name: Callable[[int], str] = str) -> list[int]:
    """The works, each after all that it needs; or an error that names a cycle."""
    sorter = TopologicalSorter[int](dict.fromkeys(range(count), ()))
    for work, earlier in needs:
        sorter.add(work, earlier)
    try:
        return list(sorter.static_order())
    except CycleError as error:
        names = list(map(name, error.args[1][::-1]))
        shown = names if len(names) <= 20 else [*names[:18], "...", names[-1]]
        raise InputError(
            f"the needs form a cycle, in which each work waits for the next: {' -> '.join(shown)}"
        ) from None


class Scheduling(Search[Schedule]):
    """Times are over the durations' common divisor. Resources that never run short are dropped."""

    def __init__(self, durations: Numbers, needs: Any, demands: Any, capacities: Numbers | None) -> None:
        self._durations, self._scale = not_negative(column(durations, "durations"), "durations")
        if (count := len(self._durations)) > MOST_WORKS:
            raise InputError(f"at most {MOST_WORKS:,} works can be scheduled, not {count:,}")
        self._needs = read_links(
            () if needs is None else needs, 0, count, "needs", are_needs=True
        ).items.reshape(-1, 2)
        self._order = np.array(in_order(count, self._needs.tolist()), np.int64)
        self._demands, self._capacities = _resources(demands, () if capacities is None else capacities, count)
        self._demands[self._durations == 0] = 0
        self._oversize = tuple(np.flatnonzero((self._demands > self._capacities).any(axis=1)).tolist())
        self._unit, earlier = common_divisor(self._durations) or 1, [list[int]() for _ in range(count)]
        for work, other in self._order.argsort()[self._needs].tolist():
            earlier[work].append(other)
        scarce = self._demands.sum(axis=0) > self._capacities
        project = Project(
            self._durations[self._order] // self._unit,
            self._demands[self._order][:, scarce],
            self._capacities[scarce],
            earlier,
        )
        is_narrow = (
            max(int(project.durations.sum()) * bounds.precision(project), project.demands.sum()) < NARROW // 2
        )
        durations, demands, capacities = (
            np.ascontiguousarray(own, np.int64 if is_narrow else object) for own in project[:3]
        )
        self._schedules = Schedules(Project(durations, demands, capacities, earlier))

    def run(self, watch: Watch) -> None:
        if not self._oversize:
            engines.solve(self._schedules, watch)

    def standing(self) -> tuple[Number, Number] | None:
        if self._oversize:
            return None
        schedules = self._schedules
        return self._scale.restore_with_bound(schedules.makespan * self._unit, schedules.bound * self._unit)

    def result(self, stopped: Status | None) -> Schedule:
        schedules, restore = self._schedules, self._scale.restore
        critical = restore(schedules.critical_path * self._unit)
        if (figures := self.standing()) is None:
            return Schedule(
                restore(0),
                (),
                (),
                critical,
                restore(0),
                restore(0),
                Status.INFEASIBLE,
                "auto",
                0,
                self._oversize,
            )
        starts = schedules.starts[self._order.argsort()].astype(object) * self._unit
        ends = starts + self._durations
        moments = np.concatenate((ends, starts)).argsort(kind="stable")
        loads = np.concatenate((-self._demands, self._demands))[moments].cumsum(axis=0)
        in_turn = (starts[self._needs[:, 0]] >= ends[self._needs[:, 1]]).all() and (starts >= 0).all()
        confirm(
            in_turn
            and (loads <= self._capacities).all()
            and ends.max(initial=0) == schedules.makespan * self._unit,
            "a schedule",
        )
        times = (tuple(map(restore, own.tolist())) for own in (starts, ends))
        gap, status = (
            restore((schedules.makespan - schedules.bound) * self._unit),
            status_of(schedules.proved, stopped),
        )
        return Schedule(
            figures[0], next(times), next(times), critical, figures[1], gap, status, "auto", schedules.work
        )


def _resources(demands: Any, capacities: Numbers, count: int) -> tuple[Ints, Ints]:
    """The demands and the capacities as Python integers, each resource on its own scale."""
    limits, scale = not_negative(column(capacities, "capacities"), "capacities")
    if demands is None and not len(limits):
        return np.zeros((count, 0), object), np.zeros(0, object)
    if isinstance(demands, str | Mapping) or not isinstance(demands, Iterable):
        raise InputError("demands must have a row for each work, with a number for each of the capacities")
    rows = list(np.asarray(demands) if hasattr(demands, "__array__") else demands)
    rows = [list(row) if isinstance(row, Iterable) and not isinstance(row, str) else [row] for row in rows]
    if len(rows) != count:
        raise InputError(f"there are {count} durations but {len(rows)} rows of demands")
    for work, row in ((work, row) for work, row in enumerate(rows) if len(row) != len(limits)):
        raise InputError(f"demands[{work}] has {len(row)} numbers, but there are {len(limits)} capacities")
    table, rooms = np.zeros((count, len(limits)), object), np.zeros(len(limits), object)
    for resource, limit in enumerate(limits.tolist()):
        name = f"resource {resource} of demands"
        units, own = not_negative(column([row[resource] for row in rows], name), name)
        table[:, resource], rooms[resource] = units.tolist(), limit * own.denominator // scale.denominator
    return table, rooms
