"""Schedule projects beside CP-SAT's cumulative model, each run in a process of its own, on one thread.

Tupik is timed from the numbers to its checked answer, warm. CP-SAT's model is built off the clock.
"""

import csv
import random
import re
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

import tupik
from benchmarks.isolation import timed
from benchmarks.outcome import Outcome, Trial, compare, parser_of
from tupik.formats.load import load
from tupik.runtime.kernels import Kernel
from tupik.tables.options import Need, ReadOptions
from tupik.tables.works import sheet_of


class Case(NamedTuple):
    durations: Any
    needs: list[tuple[int, int]]
    demands: Any
    capacities: Any

    def makespan(self, starts: Sequence[Any]) -> int | None:
        """None if the schedule breaks a link or overdraws a resource."""
        ends = [start + duration for start, duration in zip(starts, self.durations, strict=True)]
        for moment in set(starts):
            running = [
                own
                for own, start, end in zip(self.demands, starts, ends, strict=True)
                if start <= moment < end
            ]
            if any(sum(loads) > capacity for *loads, capacity in zip(*running, self.capacities, strict=True)):
                return None
        return max(ends) if all(starts[a] >= ends[b] for a, b in self.needs) else None


def read(path: Path) -> Case:
    durations, needs, resources = sheet_of(
        load(path, ReadOptions(capacity=0, job="schedule"), Need.WEIGHTS)[0], (), None
    )
    return Case(
        durations,
        needs,
        list(zip(*(one.demands for one in resources), strict=True)),
        [one.capacity for one in resources],
    )


def generated(works: int, seed: int) -> Case:
    draw = random.Random(seed)
    needs = [
        (work, draw.randrange(max(work - 80, 0), work))
        for work in range(1, works)
        for _ in range(draw.randint(0, 3))
    ]
    demands = [[draw.randint(1, 10) * (draw.random() < 0.6) for _ in range(4)] for _ in range(works)]
    return Case(
        [draw.randint(1, 10) for _ in range(works)], needs, demands, [draw.randint(15, 40) for _ in range(4)]
    )


def with_tupik(case: Case, cap: float) -> Outcome:
    plan, seconds = timed(lambda: tupik.schedule(*case, time_limit=cap, threads=1))()
    return Outcome(case.makespan(plan.starts), plan.optimal, seconds, plan.bound)


def with_cp_sat(case: Case, cap: float) -> Outcome:
    from ortools.sat.python import cp_model

    model, horizon = cp_model.CpModel(), sum(case.durations)
    starts, makespan = (
        [model.new_int_var(0, horizon, "") for _ in case.durations],
        model.new_int_var(0, horizon, ""),
    )
    spans = [model.new_fixed_size_interval_var(*own, "") for own in zip(starts, case.durations, strict=True)]
    for a, b in case.needs:
        model.add(starts[a] >= starts[b] + case.durations[b])
    for start, duration in zip(starts, case.durations, strict=True):
        model.add(makespan >= start + duration)
    for demands, capacity in zip(zip(*case.demands, strict=True), case.capacities, strict=True):
        model.add_cumulative(spans, demands, capacity)
    model.minimize(makespan)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, cap
    start = perf_counter()
    status, seconds = solver.solve(model), perf_counter() - start
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return Outcome(
        case.makespan(list(map(solver.value, starts))) if found else None, status == cp_model.OPTIMAL, seconds
    )


def trials(folder: Path, only: str) -> Iterator[Trial]:
    def trial(group: str, name: str, case: Case, known: int | None = None, proved: bool = False) -> Trial:
        return Trial(
            group,
            name,
            known,
            proved,
            {"tupik": partial(with_tupik, case), "cp-sat": partial(with_cp_sat, case)},
        )

    for row in csv.DictReader((folder / "optima.csv").read_text().splitlines()):
        if re.search(only, row["file"]):
            yield trial(
                row["set"],
                row["file"],
                read(folder / row["file"]),
                int(row["optimum"]),
                row["proved"] == "yes",
            )
    for seed in range(3 * bool(re.search(only, "generated"))):
        yield trial("generated", f"1,000 works, seed {seed}", generated(1000, seed))


if __name__ == "__main__":
    options, Kernel.mode = parser_of("schedules", __doc__, ["cp-sat"]).parse_args(), "always"
    for seed in range(30):  # which loads every kernel
        tupik.schedule(*generated(24, seed)._replace(capacities=[12] * 4), time_limit=0.3 if seed else 60)
    compare(trials(options.folder, options.only), options, sense=-1)
