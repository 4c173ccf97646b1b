"""What release 1.0.0 wrote still opens. The files in `release_1_0` were made by that release."""

import pickle
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

import tupik

FOLDER = Path(__file__).parent / "release_1_0"


@pytest.fixture(scope="module", params=["as released", "saved again"])
def stored(request):
    objects = pickle.loads((FOLDER / "objects.pickle").read_bytes())
    return objects if request.param == "as released" else pickle.loads(pickle.dumps(objects))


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


@pytest.mark.parametrize("extension", ["csv", "tsv", "xlsx", "json"])
def test_output_files(extension):
    (chosen,) = tupik.read(FOLDER / f"chosen.{extension}")
    assert (chosen.values, chosen.weights, chosen.capacity) == ([310, 420, 260, 85], [190, 240, 130, 35], 600)
    assert chosen.labels == ["Library roof", "Cycle lane", "Street lights", "Clinic ramp"]
