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
from tupik.jobs.schedule.roles import ROLES
from tupik.jobs.schedule.sheet import task_sheet
from tupik.runtime.kernels import Kernel
from tupik.tables.options import ReadOptions

_RESOURCES = 4  # in a generated project


class Case(NamedTuple):
    """The arguments of `tupik.schedule`."""

    durations: Any
    needs: list[tuple[int, int]]
    demands: Any
    capacities: Any

    def makespan(self, starts: Sequence[Any]) -> int | None:
        """None if the schedule breaks a link or overdraws a resource."""
        ends = [start + duration for start, duration in zip(starts, self.durations, strict=True)]
        if any(starts[later] < ends[earlier] for later, earlier in self.needs):
            return None
        for moment in set(starts):  # the use of a resource rises only when a work starts
            running = [work for work in range(len(starts)) if starts[work] <= moment < ends[work]]
            for resource, capacity in enumerate(self.capacities):
                if sum(self.demands[work][resource] for work in running) > capacity:
                    return None
        makespan: int = max(ends)
        return makespan


def read(path: Path) -> Case:
    loaded = load(read_file(path), ReadOptions(), ROLES)[0]
    sheet = task_sheet(loaded, (), None)
    demands = list(zip(*(resource.demands for resource in sheet.resources), strict=True))
    capacities = [resource.capacity for resource in sheet.resources]
    return Case(sheet.durations, sheet.needs, demands, capacities)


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


def with_tupik(case: Case, cap: float) -> Outcome:
    run = timed(lambda: tupik.schedule(*case, time_limit=cap, threads=1))
    plan, seconds = run()
    return Outcome(case.makespan(plan.starts), plan.optimal, seconds, plan.bound)


def model_of(case: Case) -> Any:
    """CP-SAT's cumulative model, whose first variables are the starts."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    horizon = sum(case.durations)
    starts = [model.new_int_var(0, horizon, "") for _ in case.durations]
    makespan = model.new_int_var(0, horizon, "")
    works = list(zip(starts, case.durations, strict=True))
    spans = [model.new_fixed_size_interval_var(start, duration, "") for start, duration in works]
    for later, earlier in case.needs:
        model.add(starts[later] >= starts[earlier] + case.durations[earlier])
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
        return Outcome(None, False, seconds)
    return Outcome(case.makespan(list(map(value_of, starts))), proved, seconds)


def trial_of(group: str, name: str, case: Case, known: int | None = None, proved: bool = False) -> Trial:
    solvers = {"tupik": partial(with_tupik, case), "cp-sat": partial(with_cp_sat, case)}
    return Trial(group=group, name=name, known=known, known_is_proved=proved, solvers=solvers)


def trials(folder: Path, only: str) -> Iterator[Trial]:
    for row in csv.DictReader((folder / "optima.csv").read_text().splitlines()):
        if re.search(only, row["file"]):
            case = read(folder / row["file"])
            yield trial_of(row["set"], row["file"], case, int(row["optimum"]), proved=row["proved"] == "yes")
    if re.search(only, "generated"):
        for seed in range(3):
            yield trial_of("generated", f"1,000 works, seed {seed}", generated(1000, seed))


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
