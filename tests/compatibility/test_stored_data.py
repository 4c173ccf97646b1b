"""What each release wrote still opens. The files in a release's folder were made by that release."""

import pickle
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

import tupik
from tests.compatibility.record import EXTENSIONS, run
from tests.compatibility.releases import FOLDERS, entries

ROOT = Path(__file__).parents[2]


def opened(release, is_saved_again):
    objects = pickle.loads((FOLDERS[release] / "objects.pickle").read_bytes())
    return pickle.loads(pickle.dumps(objects)) if is_saved_again else objects


@pytest.fixture(params=[False, True], ids=["as released", "saved again"])
def is_saved_again(request):
    return request.param


@pytest.fixture(params=FOLDERS)
def stored(request, is_saved_again):
    return opened(request.param, is_saved_again)


@pytest.fixture
def stored_by_1_1(is_saved_again):
    return opened("1.1", is_saved_again)


def test_packings(stored):
    plain, read, wide = stored["packing"], stored["read packing"], stored["wide packing"]
    assert repr(plain) == "Packing(value=13, weight=8, selected=(1, 2), status='optimal')"
    assert (plain.counts, plain.bound, plain.gap, plain.optimal) == ((0, 1, 1, 0), 13, 0, True)
    assert (read.value, read.weight, read.selected) == (Decimal("3.10"), 0.3, (0, 1))
    assert (wide.value, wide.counts) == (Fraction(2 * 10**30 + 1), (2, 3))
    assert len({plain, read, wide}) == 3


def test_matches_and_splits(stored):
    match, split = stored["match"], stored["split"]
    assert repr(match) == "Match(total=Decimal('23.10'), selected=(0, 1, 2), exact=True, status='optimal')"
    assert repr(split) == "Split(parts=((0, 1), (2, 3, 4)), sums=(15, 15), difference=0, status='optimal')"
    assert (match.bound, match.optimal, split.bound, split.optimal) == (0, True, 0, True)
    assert len({match, split}) == 2


def test_instances(stored):
    instance = stored["instance"]
    assert instance == tupik.Instance("trip", [3, 6], [Decimal("7.5"), 5], 9, [1, 2], ["tent", "map"])
    assert [best.value for best in tupik.solve_many([instance])] == [6]


def test_dead_ends_and_shards(stored):
    ends = stored["dead ends"]
    assert (list(ends), ends.count(), ends[-1]) == ([(0, 3), (1, 2), (1, 3), (2, 3)], 4, (2, 3))
    assert [list(shard) for shard in stored["shards"]] == [[(0, 3), (1, 2)], [(1, 3), (2, 3)]]
    assert list(stored["counted dead ends"]) == [(0, 0, 2), (0, 1, 1, 2), (1, 1, 1, 2)]
    assert list(stored["wide dead ends"]) == [(0,), (1, 2)]


def test_rules(stored_by_1_1):
    rules, packing = stored_by_1_1["rules"], stored_by_1_1["ruled packing"]
    assert rules == [
        tupik.Total([4, 1, 3, 2], by=["a", "b", "a", "b"], at_most={"a": 5}),
        tupik.Count([0, 1, 2], at_least=1),
        tupik.Conflicts([(1, 2)]),
        tupik.Needs([(0, 3)]),
    ]
    assert (packing.value, packing.selected) == (12, (2, 3))
    assert packing.uses == ((0, "a", 3, None, 5), (1, None, 1, 1, None))
    assert stored_by_1_1["clash"].clash == ((None, None, None, None, 9), (0, None, None, 2, None))
    assert [best.value for best in tupik.solve_many([stored_by_1_1["ruled instance"]])] == [12]


def test_covers_teams_and_loads(stored_by_1_1):
    cover, teams, load = stored_by_1_1["cover"], stored_by_1_1["teams"], stored_by_1_1["load"]
    assert (cover.cost, cover.total, cover.counts, cover.gap) == (24, 32, (2, 0, 1), 0)
    assert (teams.parts, teams.objective, teams.bound, teams.gap) == (((0,), (1, 2), (3,)), "largest", 9, 0)
    assert (load.value, load.parts, load.weights, load.optimal) == (16, ((0,), (1,)), (5, 4), True)


def test_stock_and_plans(stored_by_1_1):
    stock, plan = stored_by_1_1["stock"], stored_by_1_1["plan"]
    assert stock == [tupik.Stock("4.8", "14.40"), tupik.Stock("3.6", 0, 1)]
    assert (plan.bins, plan.cost, plan.optimal) == (2, Decimal("14.40"), True)
    assert [(one.stock, one.counts, one.leftover) for one in plan.patterns] == [
        (0, (2, 0), Decimal("0.6")),
        (1, (1, 1), 0),
    ]
    assert tupik.pack(["2.1", "1.5"], stock, [3, 1]).cost == plan.cost


def test_schedules(stored_by_1_1):
    schedule = stored_by_1_1["schedule"]
    assert (schedule.starts, schedule.ends) == ((0, 6, 2), (2, 9, 6))
    assert (schedule.makespan, schedule.critical_path, schedule.optimal) == (9, 5, True)


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_output_files_of_1_0(extension):
    (chosen,) = tupik.read(FOLDERS["1.0"] / f"chosen.{extension}")
    assert (chosen.values, chosen.weights, chosen.capacity) == ([310, 420, 260, 85], [190, 240, 130, 35], 600)
    assert chosen.labels == ["Library roof", "Cycle lane", "Street lights", "Clinic ramp"]


# For each file of release 1.1: some of its columns, and the numbers that they start with.
COLUMNS_OF_1_1 = {
    "chosen": {"benefit": [420, 260, 180, 190, 165, 310], "cost": [140, 110, 95, 60, 45, 90]},
    "cover": {"price": [5, Decimal("14.5")], "taken": [2, 1]},
    "paid": {"amount": [Decimal("2174.6"), Decimal("1830.25"), Decimal("941.5"), -125]},
    "matches": {"amount": [Decimal("2174.6"), Decimal("96.45")], "match": [1, 1, 1, 2]},
    "teams": {"rating": [2140], "part": [1, 1, 1, 1, 2]},
    "cuts": {"repeats": [5, 5, 5, 3], "leftover": [54, 54, 54, 51]},
    "load": {"weight": [3400, 2600, 1150, 800, 2900, 1750], "container": [1, 1, 1, 1, 2, 2]},
    "schedule": {"start": [0, 2, 11, 6, 2], "end": [2, 6, 14, 11, 3]},
}


@pytest.mark.parametrize("extension", EXTENSIONS)
@pytest.mark.parametrize("name", COLUMNS_OF_1_1)
def test_output_files_of_1_1(name, extension):
    lines = (FOLDERS["1.1"] / f"{name}.csv").read_text("utf-8").splitlines()
    for column, numbers in COLUMNS_OF_1_1[name].items():
        path = FOLDERS["1.1"] / f"{name}.{extension}"
        (table,) = tupik.read(path, value=column, weight=column, quantity="none", capacity=0)
        assert table.weights[: len(numbers)] == numbers
        assert len(table.weights) == len(lines) - 1


@pytest.mark.parametrize(("name", "line"), entries("outputs"))
def test_output_files_keep_their_columns(name, line, tmp_path, monkeypatch):
    def header(path):
        return path.read_text("utf-8-sig").splitlines()[0].split(",")

    monkeypatch.chdir(ROOT)
    run(*line.split(), "--output", tmp_path / "rows.csv")
    released = header(FOLDERS["1.1"] / f"{name}.csv")
    assert header(tmp_path / "rows.csv")[: len(released)] == released
