"""Schedule projects beside CP-SAT's cumulative model, each run in a process of its own, on one thread.

Tupik is timed from the numbers to its checked answer, warm. CP-SAT's model is built off the clock.
"""

import csv
import random
import re
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import tupik
from benchmarks import cp_sat
from benchmarks.isolation import timed
from benchmarks.outcome import MINIMISE, Outcome, Trial, compare, parser_of
from tupik.formats.load import load
from tupik.formats.source import read_file
from tupik.jobs.schedule.description import SCHEDULE
from tupik.jobs.schedule.roles import ROLES
from tupik.jobs.schedule.sheet import TaskSheet
from tupik.jobs.settings import Settings
from tupik.runtime.kernels import Kernel
from tupik.tables.options import ReadOptions

_RESOURCES = 4  # in a generated project
_NO_SCHEDULE = 10**9  # stands for the makespan of a project that is infeasible


class Case(NamedTuple):
    """The arguments of `tupik.schedule`."""

    durations: Any
    needs: list[Any]
    demands: Any
    capacities: Any

    def arcs(self) -> Iterator[tuple[int, int, int]]:
        """Each need as a later work, an earlier one, and the least time between their starts."""
        for need in self.needs:
            if isinstance(need, tupik.Link):
                assert need.kind == "SS"
                yield need.work, need.predecessor, int(need.lag)
            else:
                yield need[0], need[1], self.durations[need[1]]

    def makespan(self, starts: Sequence[Any]) -> int | None:
        """None if the schedule breaks a link or overdraws a resource."""
        ends = [start + duration for start, duration in zip(starts, self.durations, strict=True)]
        if any(starts[later] < starts[earlier] + lag for later, earlier, lag in self.arcs()):
            return None
        for moment in set(starts):  # the use of a resource rises only when a work starts
            running = [work for work in range(len(starts)) if starts[work] <= moment < ends[work]]
            for resource, capacity in enumerate(self.capacities):
                if sum(self.demands[work][resource] for work in running) > capacity:
                    return None
        makespan: int = max(ends)
        return makespan


def read(path: Path) -> Case:
    if path.suffix.lower() == ".sch":
        return _with_lags(path)
    loaded = load(read_file(path), ReadOptions(), ROLES)[0]
    sheet = TaskSheet(loaded, Settings(SCHEDULE.settings, []))
    capacities = [resource.capacity for resource in sheet.resources]
    return Case(sheet.durations, sheet.needs, sheet.demands, capacities)


def _with_lags(path: Path) -> Case:
    """ProGen/max: a line of successors and their lags for each work, then one of its demands."""
    lines = [
        list(map(int, re.findall(r"-?\d+", line))) for line in path.read_text().splitlines() if line.strip()
    ]
    count = lines[0][0] + 2
    needs = []
    for work, _, successors, *rest in lines[1 : count + 1]:
        lags = zip(rest[:successors], rest[successors:], strict=True)
        needs += [tupik.Link(later, work, "SS", lag) for later, lag in lags]
    requests = lines[count + 1 : 2 * count + 1]
    return Case([row[2] for row in requests], needs, [row[3:] for row in requests], lines[2 * count + 1])


def generated(works: int, seed: int) -> Case:
    """Each work needs up to three of the 80 before it, and uses each resource with a chance of 0.6."""
    draw = random.Random(seed)

    def demand() -> int:
        amount = draw.randint(1, 10)
        return amount if draw.random() < 0.6 else 0

    needs = []
    for work in range(1, works):
        for _ in range(draw.randint(0, 3)):
            needs.append((work, draw.randrange(max(work - 80, 0), work)))
    demands = [[demand() for _ in range(_RESOURCES)] for _ in range(works)]
    durations = [draw.randint(1, 10) for _ in range(works)]
    capacities = [draw.randint(15, 40) for _ in range(_RESOURCES)]
    return Case(durations, needs, demands, capacities)


def with_people(works: int, seed: int) -> Case:
    """Each work has one or two of 30 people. A fifth of the links have lags, and some a greatest delay."""
    draw = random.Random(seed)
    case = generated(works, seed)
    needs: list[Any] = []
    for later, earlier in case.needs:
        if draw.random() < 0.8:
            needs.append((later, earlier))
            continue
        needs.append(tupik.Link(later, earlier, "SS", draw.randint(0, 12)))
        if draw.random() < 0.1:
            needs.append(tupik.Link(earlier, later, "SS", -draw.randint(100, 200)))
    teams = [draw.sample(range(30), draw.randint(1, 2)) for _ in range(works)]
    return Case(
        case.durations, needs, [[int(person in team) for person in range(30)] for team in teams], [1] * 30
    )


def with_tupik(case: Case, cap: float) -> Outcome:
    run = timed(lambda: tupik.schedule(*case, time_limit=cap, threads=1))
    plan, seconds = run()
    if plan.status == "infeasible":
        return Outcome(_NO_SCHEDULE, True, seconds, _NO_SCHEDULE)
    return Outcome(case.makespan(plan.starts), plan.optimal, seconds, plan.bound)


def model_of(case: Case) -> Any:
    """CP-SAT's cumulative model, whose first variables are the starts."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    reaches = list(case.durations)
    for _, earlier, lag in case.arcs():
        reaches[earlier] = max(reaches[earlier], lag)
    horizon = sum(reaches)
    starts = [model.new_int_var(0, horizon, "") for _ in case.durations]
    makespan = model.new_int_var(0, horizon, "")
    works = list(zip(starts, case.durations, strict=True))
    spans = [model.new_fixed_size_interval_var(start, duration, "") for start, duration in works]
    for later, earlier, lag in case.arcs():
        model.add(starts[later] >= starts[earlier] + lag)
    for start, duration in works:
        model.add(makespan >= start + duration)
    demands_by_resource = zip(*case.demands, strict=True)
    for demands, capacity in zip(demands_by_resource, case.capacities, strict=True):
        model.add_cumulative(spans, demands, capacity)
    model.minimize(makespan)
    return model


def with_cp_sat(case: Case, cap: float) -> Outcome:
    model = model_of(case)
    starts = [model.get_int_var_from_proto_index(work) for work in range(len(case.durations))]
    value_of, proved, seconds = cp_sat.solve(model, cap)
    if value_of is None:
        return Outcome(_NO_SCHEDULE if proved else None, proved, seconds)
    return Outcome(case.makespan(list(map(value_of, starts))), proved, seconds)


def trial_of(group: str, name: str, case: Case, known: int | None = None, proved: bool = False) -> Trial:
    solvers = {"tupik": partial(with_tupik, case), "cp-sat": partial(with_cp_sat, case)}
    return Trial(group=group, name=name, known=known, known_is_proved=proved, solvers=solvers)


def trials(folder: Path, only: str) -> Iterator[Trial]:
    for index in folder / "optima.csv", folder / "lags" / "optima.csv":
        for row in csv.DictReader(index.read_text().splitlines()) if index.exists() else ():
            path = index.parent / row["file"]
            name = str(path.relative_to(folder))
            if re.search(only, name):
                known = _NO_SCHEDULE if row["optimum"] == "infeasible" else int(row["optimum"])
                yield trial_of(name.partition("/")[0], name, read(path), known, proved=row["proved"] == "yes")
    if re.search(only, "generated"):
        for seed in range(3):
            yield trial_of("generated", f"1,000 works, seed {seed}", generated(1000, seed))
            yield trial_of("generated, lags", f"1,000 works, lags, seed {seed}", with_people(1000, seed))


def warm() -> None:
    """Load every kernel, so that the processes forked from this one start warm."""
    Kernel.mode = "always"
    for seed in range(30):
        case = generated(24, seed)._replace(capacities=[12] * _RESOURCES)
        tupik.schedule(*case, time_limit=60 if seed == 0 else 0.3)  # the first waits for the compiler


def main() -> None:
    options = parser_of("schedules", __doc__, ["cp-sat"]).parse_args()
    warm()
    compare(trials(options.folder, options.only), options, MINIMISE)


if __name__ == "__main__":
    main()
