"""Published optima of some quick public instances: BPPLIB, and multiple knapsacks."""

import csv

import pytest

import tupik
from tests.solvers.containers.test_patterns import check_plan

BIN_PACKINGS = [
    "falkenauer_u/Falkenauer_u120_02.txt",
    "falkenauer_u/Falkenauer_u250_05.txt",
    "falkenauer_u/Falkenauer_u1000_03.txt",
    "falkenauer_t/Falkenauer_t60_01.txt",
    "falkenauer_t/Falkenauer_t120_13.txt",
    "scholl1/N1C1W1_K.txt",
    "scholl1/N3C1W1_O.txt",
    "scholl2/N1W1B2R3.txt",
    "scholl2/N3W1B1R2.txt",
    "schwerin/Schwerin1_BPP26.txt",
    "schwerin/Schwerin2_BPP80.txt",
    "waescher/Waescher_TEST0030.txt",
    "waescher/Waescher_TEST0065.txt",
]
MULTIPLE_KNAPSACKS = [
    "mkp_small/probT1_0U_R50_T002_M010_N0020_seed07.txt",
    "mkp_small/probT1_1W_R50_T002_M020_N0040_seed05.txt",
    "mkp_fk1/random10_100_1_1000_1_6.txt",
    "mkp_fk1/random12_48_3_1000_1_12.txt",
    "mkp_fk1/random30_60_3_1000_1_6.txt",
]


@pytest.fixture
def instance(request, public_data):
    """The numbers in the file, and its proved optimum."""
    folder = public_data / "containers"
    if not folder.is_dir():
        pytest.skip("the public instances have no folder `containers`")
    with (folder / "optima.csv").open(encoding="utf-8", newline="") as table:
        (row,) = (row for row in csv.DictReader(table) if row["file"] == request.param)
    assert row["proved"] == "yes"
    numbers = [int(word) for word in (folder / request.param).read_text().split()]
    return numbers, int(row["optimum"])


@pytest.mark.parametrize("instance", BIN_PACKINGS, indirect=True)
def test_fewest_bins(instance, compiled):
    (count, capacity, *sizes), optimum = instance
    plan = tupik.pack(sizes, capacity)
    assert (plan.bins, plan.bound, plan.status) == (optimum, optimum, "optimal")
    check_plan(plan, sizes, [1] * count, [(capacity, 1, None)], 0)


@pytest.mark.parametrize("instance", MULTIPLE_KNAPSACKS, indirect=True)
def test_most_valuable_load(instance, compiled):
    (knapsacks, _, *numbers), optimum = instance
    capacities = numbers[:knapsacks]
    weights = numbers[knapsacks::2]
    values = numbers[knapsacks + 1 :: 2]
    load = tupik.multiple_knapsack(values, weights, capacities)
    assert (load.value, load.bound, load.status) == (optimum, optimum, "optimal")

    taken = [item for part in load.parts for item in part]
    assert len(set(taken)) == len(taken)
    assert sum(values[item] for item in taken) == optimum
    for part, capacity in zip(load.parts, capacities, strict=True):
        assert sum(weights[item] for item in part) <= capacity
