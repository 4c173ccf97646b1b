"""Published optima of OR-Library's knapsacks with several capacities."""

import csv
from decimal import Decimal

import pytest

import tupik
from tests.oracles import dot, exact


@pytest.mark.parametrize(
    ("prefix", "count"), [("mknap1/", 7), ("sac94/", 39), ("chubeas/OR5x100-0.75_1.dat", 1)]
)
def test_public_optima(prefix, count, public_data, compiled):
    folder = public_data / "rules"
    if not (folder / "optima.csv").exists():
        pytest.skip("the public instances with rules are not here")
    with open(folder / "optima.csv", newline="") as stream:
        rows = [row for row in csv.DictReader(stream) if row["file"].startswith(prefix)]
    assert len(rows) == count

    for row in rows:
        name = f"{row['file']} {row['instance']}"
        instance = tupik.read(folder / row["file"])[int(row["instance"] or 0)]
        assert row["proved"] == "yes", name
        assert instance.rules, name

        best = tupik.knapsack(instance.values, instance.weights, instance.capacity, rules=instance.rules)
        assert best.optimal, name
        assert exact(best.value) == dot(instance.values, best.counts) == exact(Decimal(row["optimum"])), name
        assert dot(instance.weights, best.counts) <= exact(instance.capacity), name
        assert all(dot(rule.amounts, best.counts) <= exact(rule.at_most) for rule in instance.rules), name
