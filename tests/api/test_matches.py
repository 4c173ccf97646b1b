from itertools import combinations, islice
from random import Random

import pytest

import tupik
from tests.cases import cases
from tests.solvers.sums.naive import multisets
from tupik.solvers.sums import counting, listing, matching


@pytest.mark.parametrize("case", cases("subset_sum"))
def test_cases(case):
    found = list(tupik.matches(case["weights"], case["target"]))
    assert len(found) == case["expected"]["count_distinct_multisets"]


@pytest.mark.parametrize("unit", [1, 10**25])
@pytest.mark.parametrize(
    ("piece", "table_items", "patience"), [(4, 0, 0.05), (4, 3, 1e-9), (1 << 14, 20, 0.05)]
)
def test_against_brute_force(monkeypatch, unit, piece, table_items, patience):
    monkeypatch.setattr(listing, "PIECE", piece)
    monkeypatch.setattr(listing, "TABLE_ITEMS", table_items)
    monkeypatch.setattr(matching, "FIRST_PROOF_SECONDS", patience)
    monkeypatch.setattr(matching, "_FEW_CHOICES_BITS", 0)
    random = Random(piece)
    for _ in range(150):
        top = random.choice([3, 10, 60])
        numbers = [unit * random.randint(-top // 2, top) for _ in range(random.randint(0, 11))]
        target = unit * random.randint(-top, 3 * top)
        tolerance = unit * random.choice([0, 0, 2])
        found = list(tupik.matches(numbers, target, tolerance=tolerance))
        amounts = [tuple(sorted(numbers[i] for i in match)) for match in found]
        assert sorted(amounts) == sorted(multisets(numbers, target - tolerance, target + tolerance))
        assert [len(match) for match in found] == sorted(map(len, found))
        for match in found:
            assert list(match) == sorted(set(match))
            assert all(j in match for i in match for j in range(i) if numbers[j] == numbers[i])


def test_the_empty_match_and_zeros_count():
    assert list(tupik.matches([0, 5, 0], 0)) == [(), (0,), (0, 2)]


def test_a_target_between_two_cents():
    assert list(tupik.matches(["1.00", "1.01"], "1.005")) == []
    assert sorted(tupik.matches(["1.00", "1.01"], "1.005", tolerance="0.005")) == [(0,), (1,)]


@pytest.mark.parametrize(("count", "size"), [(2000, 1), (2000, 2), (2000, 3), (34, 17)])
def test_a_planted_match_comes_first(count, size):
    random = Random(size)
    numbers = [random.getrandbits(48) for _ in range(count)]
    planted = tuple(sorted(random.sample(range(count), size)))
    assert next(tupik.matches(numbers, sum(numbers[i] for i in planted), time_limit=60)) == planted


def test_large_matches_come_without_a_search_of_smaller_sizes():
    numbers = [Random(seed).randint(1, 10**6) for seed in range(3000)]
    found = list(islice(tupik.matches(numbers, sum(numbers) // 2, time_limit=60), 5))
    assert [sum(numbers[i] for i in match) for match in set(found)] == [sum(numbers) // 2] * 5


def test_no_match_at_all_is_proved_without_listing():
    numbers = [10 * Random(seed).randint(1, 10**6) for seed in range(500)] + [1]
    assert list(tupik.matches(numbers, sum(numbers[:200]) + 5, time_limit=60)) == []


def test_a_limit_is_an_error_not_an_end():
    numbers = [Random(seed).getrandbits(100) for seed in range(90)]
    with pytest.raises(tupik.LimitError):
        list(tupik.matches(numbers, sum(numbers) // 2, time_limit=0.2))


def test_input_is_checked_at_the_call():
    with pytest.raises(tupik.InputError, match="tolerance"):
        tupik.matches([1], 1, tolerance=-1)
    with pytest.raises(tupik.InputError, match=r"numbers\[0\]"):
        tupik.matches([None], 1)


@pytest.mark.parametrize("engine", ["dense", "sparse", "listing"])
def test_counting_and_max_items_agree_with_every_subset(engine, monkeypatch):
    if engine != "dense":
        monkeypatch.setattr(counting, "MOST_CELLS", 0)
    if engine == "listing":
        monkeypatch.setattr(counting, "MOST_TOTALS", 0)
    monkeypatch.setattr(counting, "_SPARSE_SLOWNESS", 10**9)
    random = Random(engine)
    for _ in range(200):
        scale = random.choice([1, 3] if engine == "dense" else [1, 2**61 + 1, 10**30])
        count = random.randint(0, 9)
        numbers = [scale * random.randint(-4, 9) + random.choice([0, 0, 1]) for _ in range(count)]
        target = scale * random.randint(-6, 30)
        tolerance = random.choice([0, 0, 2, 4 * scale])
        subsets = {tuple(sorted(subset)) for size in range(10) for subset in combinations(numbers, size)}
        expected = [subset for subset in subsets if abs(sum(subset) - target) <= tolerance]
        assert tupik.count_matches(numbers, target, tolerance) == len(expected)
        short = list(tupik.matches(numbers, target, tolerance=tolerance, max_items=3))
        assert len(short) == sum(len(subset) <= 3 for subset in expected)


def test_a_count_beyond_64_bits():
    ways = [1] + [0] * 3000
    for number in range(1, 151):
        ways = [here + (ways[total - number] if total >= number else 0) for total, here in enumerate(ways)]
    assert tupik.count_matches(range(1, 151), 3000) == ways[3000] > 2**100
