"""Every public instance is proved with default settings, and every known optimum matches."""

import pytest

import tupik
from benchmarks.knapsack.cases import from_folder

INSTANCES_BY_FOLDER = {
    "pisinger": 390,
    "jooken": 120,
    "kplib": 78,
    "coursera": 22,
    "unicauca": 31,
    "pabulib": 6,
    "tables": 7,
}


@pytest.mark.parametrize(("folder", "count"), INSTANCES_BY_FOLDER.items())
def test_public_optima(folder, count, public_data):
    solved = 0
    for case in from_folder(public_data / folder, public_data / "optima.csv"):
        best = tupik.knapsack(case.values, case.weights, case.capacity)
        assert best.optimal, case.name
        assert best.value == case.optimum or (case.optimum is None and folder == "jooken"), case.name
        solved += 1
    assert solved == count
