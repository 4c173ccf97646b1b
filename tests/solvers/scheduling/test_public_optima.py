"""Published optima of PSPLIB's j30 projects and of Patterson's, on some that are quick to prove."""

import csv
from itertools import islice

import pytest

import tupik

J30 = ["j301_8", "j302_4", "j305_5", "j309_5", "j3010_6", "j3021_7", "j3025_8", "j3041_9", "j3045_10"]
PATTERSON = ["pat3", "pat9", "pat14", "pat58", "pat75", "pat103"]
FILES = [f"j30/{name}.sm" for name in J30] + [f"patterson/{name}.rcp" for name in PATTERSON]


def read_psplib(text):
    def rows_under(title):
        section = text.split(title)[1].split("*")[0]
        lines = [line.split() for line in section.splitlines()]
        return [list(map(int, words)) for words in lines if words and words[0].isdigit()]

    needs = []
    for job, _modes, _count, *successors in rows_under("PRECEDENCE RELATIONS:"):
        needs += [(successor - 1, job - 1) for successor in successors]
    requests = rows_under("REQUESTS/DURATIONS:")  # job, mode, duration and demands
    durations = [request[2] for request in requests]
    demands = [request[3:] for request in requests]
    (capacities,) = rows_under("RESOURCEAVAILABILITIES:")
    return durations, needs, demands, capacities


def read_patterson(text):
    numbers = map(int, text.split())
    count, resources = islice(numbers, 2)
    capacities = list(islice(numbers, resources))
    durations = []
    demands = []
    needs = []
    for work in range(count):
        durations.append(next(numbers))
        demands.append(list(islice(numbers, resources)))
        successor_count = next(numbers)
        needs += [(successor - 1, work) for successor in islice(numbers, successor_count)]
    return durations, needs, demands, capacities


@pytest.mark.parametrize("file", FILES)
def test_the_published_optimum_is_proved(file, public_data, compiled):
    folder = public_data / "schedules"
    if not folder.exists():
        pytest.skip("the public projects are not here")
    rows = csv.DictReader((folder / "optima.csv").read_text(encoding="utf-8").splitlines())
    (optimum,) = (int(row["optimum"]) for row in rows if row["file"] == file)
    read = read_psplib if file.endswith(".sm") else read_patterson
    durations, needs, demands, capacities = read((folder / file).read_text(encoding="utf-8"))

    plan = tupik.schedule(durations, needs, demands, capacities)

    assert plan.optimal
    ends = [start + duration for start, duration in zip(plan.starts, durations, strict=True)]
    assert plan.makespan == plan.bound == max(ends) == optimum
    assert min(plan.starts) == 0
    assert all(plan.starts[work] >= ends[predecessor] for work, predecessor in needs)
    for moment in range(optimum):
        running = [work for work, start in enumerate(plan.starts) if start <= moment < ends[work]]
        for resource, capacity in enumerate(capacities):
            assert sum(demands[work][resource] for work in running) <= capacity
