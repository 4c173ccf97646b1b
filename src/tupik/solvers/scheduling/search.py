"""A project, from the caller's numbers to a checked schedule."""

import numpy as np

from tupik.model.arrays import Ints
from tupik.model.instance import Number
from tupik.model.schedules import Schedule
from tupik.model.status import Status
from tupik.runtime.search import Search, confirm, status_of
from tupik.runtime.watch import Watch
from tupik.solvers.scheduling import clash, engines
from tupik.solvers.scheduling.slack import Loads, slack_of
from tupik.solvers.scheduling.statement import Statement
from tupik.solvers.scheduling.timing import Schedules, longest_paths


class Scheduling(Search[Schedule]):
    """One call of `schedule`."""

    has_rounds = True

    def __init__(self, statement: Statement) -> None:
        self._statement = statement
        self._oversize = tuple(
            np.flatnonzero((statement.demands > statement.capacities).any(axis=1)).tolist()
        )
        self._unit = statement.unit
        timing = statement.timing(self._unit)
        paths = longest_paths(timing.arcs, timing.earliest, statement.order)
        self._critical_path = 0 if paths.cycle else timing.makespan(paths.starts)
        self._clash = clash.in_time(timing, paths)
        self._schedules = Schedules(timing, self._critical_path)
        if self._oversize or self._clash:
            self._schedules.tighten(self._schedules.makespan)
        elif len(timing.capacities) == 0:
            self._schedules.offer(paths.starts)
        elif statement.order is not None:
            one_after_another = np.zeros_like(timing.durations)
            one_after_another[statement.order[1:]] = timing.durations[statement.order[:-1]].cumsum()
            self._schedules.offer(one_after_another)

    def run(self, watch: Watch) -> None:
        schedules = self._schedules
        if self._oversize or self._clash or len(schedules.timing.capacities) == 0:
            return
        engines.solve(schedules, self._statement.order, watch)
        if schedules.starts is None:
            for narrower in clash.narrowing(self._statement, schedules.work, watch):
                self._clash = narrower

    def standing(self) -> tuple[Number, Number] | None:
        schedules = self._schedules
        if schedules.starts is None:
            return None
        scale = self._statement.scale
        return scale.restore_with_bound(schedules.makespan * self._unit, schedules.bound * self._unit)

    def result(self, stopped: Status | None) -> Schedule | None:
        schedules = self._schedules
        statement = self._statement
        restore = statement.scale.restore
        standing = self.standing()
        if schedules.starts is None or standing is None:
            return self._infeasible() if schedules.proved else None

        starts = schedules.starts * self._unit
        ends = starts + statement.durations
        loads = Loads.of(starts, ends, statement.demands)
        self._check(starts, ends, loads)
        slack = slack_of(statement, starts, loads)
        makespan, bound = standing
        return Schedule(
            makespan=makespan,
            starts=tuple(map(restore, starts[: statement.works].tolist())),
            ends=tuple(map(restore, ends[: statement.works].tolist())),
            critical_path=restore(self._critical_path * self._unit),
            bound=bound,
            gap=restore((schedules.makespan - schedules.bound) * self._unit),
            status=status_of(schedules.proved, stopped),
            method="auto",
            work=schedules.work,
            slack=tuple(map(restore, slack.tolist())),
        )

    def _infeasible(self) -> Schedule:
        restore = self._statement.scale.restore
        return Schedule(
            makespan=restore(0),
            starts=(),
            ends=(),
            critical_path=restore(self._critical_path * self._unit),
            bound=restore(0),
            gap=restore(0),
            status=Status.INFEASIBLE,
            method="auto",
            work=self._schedules.work,
            oversize=self._oversize,
            clash=self._clash,
        )

    def _check(self, starts: Ints, ends: Ints, loads: Loads) -> None:
        """Hold a schedule against the caller's links and times, and against every resource."""
        statement = self._statement
        tails, heads, lags = statement.arcs
        keeps_links = (starts[heads] >= starts[tails] + lags).all()
        is_late = statement.has_deadline & (ends > statement.deadlines)
        keeps_times = (starts >= statement.earliest).all() and not is_late.any()
        fits = (loads.held <= statement.capacities).all()
        has_its_makespan = ends[: statement.works].max(initial=0) == self._schedules.makespan * self._unit
        confirm(keeps_links and keeps_times and fits and has_its_makespan, "a schedule")
