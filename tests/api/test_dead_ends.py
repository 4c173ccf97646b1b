import math
import pickle
import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from itertools import chain, islice

import numpy as np
import pytest

import tupik
from tests.cases import cases
from tests.solvers.dead_ends.naive import instances, naive_dead_ends, positions
from tupik.runtime.watch import Watch
from tupik.solvers.dead_ends import halves, ranking, stock, table

EXAMPLE_3 = [4, 1, 2, 3, 2, 1, 2]


def rows_of(run):
    return [tuple(row) for block in run.blocks() for row in block.tolist()]


def huge_weights(count, bits=48):
    rng = random.Random(count)
    return [rng.getrandbits(bits) + 1 for _ in range(count)]


def is_dead_end(selected, weights, capacity):
    room = capacity - sum(weights[item] for item in selected)
    return room >= 0 and all(weights[item] > room for item in set(range(len(weights))) - set(selected))


def test_listing_is_every_dead_end_in_the_papers_order(both_modes):
    for weights, capacity, quantities in instances(1, 400):
        expected = naive_dead_ends(weights, capacity, quantities)
        ends = tupik.dead_ends(weights, capacity, quantities=quantities)
        assert rows_of(ends) == expected
        assert list(ends) == list(map(positions, expected))
        assert bool(ends) == bool(expected)


def test_table_4():
    order = [0, 3, 2, 4, 6, 1, 5]
    numbers = [int("".join(str(row[i]) for i in order), 2) for row in rows_of(tupik.dead_ends(EXAMPLE_3, 10))]
    assert numbers == [114, 113, 106, 105, 102, 101, 99, 92, 91, 87, 79, 62, 61, 59, 55, 47, 31]


@pytest.mark.parametrize("case", cases("enumerate"))
def test_cases(case):
    weights, capacity, expected = case["weights"], case["capacity"], case["expected"]
    ends = tupik.dead_ends(weights, capacity)
    assert ends.count() == int(expected["maximal_count"])
    if "maximal_sets" in expected:
        assert sorted(map(list, ends)) == expected["maximal_sets"]
    if "maximal_count_distinct_multisets" in expected:
        assert len(set(ends)) == ends.count()
        kinds = Counter(weights)
        patterns = tupik.dead_ends(list(kinds), capacity, quantities=list(kinds.values()))
        assert patterns.count() == len(set(patterns)) == expected["maximal_count_distinct_multisets"]


@pytest.mark.parametrize("census", ["chosen", "halves", "table", "replayed table"])
def test_counts_and_ranks_agree_with_the_listing(census, monkeypatch):
    if census == "halves":
        monkeypatch.setattr(ranking, "take_census", lambda stock, watch: halves.Halves(stock, 10**6, watch))
    elif census != "chosen":
        monkeypatch.setattr(ranking, "take_census", lambda stock, _: table.CountTable(stock, stock.capacity))
    for weights, capacity, quantities in instances(2, 300):
        if "table" in census and capacity > 10**5:
            continue
        expected = list(map(positions, naive_dead_ends(weights, capacity, quantities)))
        ends = tupik.dead_ends(weights, capacity, quantities=quantities)
        assert ends.count() == len(expected)
        if census == "replayed table" and expected:
            ends._census.cells = 10**18
        for rank in range(-len(expected), len(expected), len(expected) // 8 + 1):
            assert ends[rank] == expected[rank]
        for rank in len(expected), -len(expected) - 1:
            with pytest.raises(IndexError):
                ends[rank]


def test_table_and_halves_agree_beyond_one_chunk():
    rng = random.Random(3)
    weights = [rng.randint(1, 90_000) for _ in range(38)]
    layout = stock.Layout.of(np.array(weights), None, sum(weights) // 2)
    watch = Watch()
    by_table = table.CountTable(layout.stock, layout.stock.capacity).count(watch)
    assert halves.Halves(layout.stock, 10**8, watch).count(watch) == by_table > 10**6


def test_big_counts_with_quantities_match_a_plain_recursion():
    weights = list(range(60, 0, -1))
    quantities = [5] * 60
    capacity = 700
    ways = {(capacity, math.inf): 1}  # by the room left and the lightest item left out
    for weight, quantity in zip(weights, quantities, strict=True):
        before = ways
        ways = Counter()
        for (room, lightest), count in before.items():
            for copies in range(min(quantity, room // weight) + 1):
                ways[room - copies * weight, weight if copies < quantity else lightest] += count
    expected = sum(count for (room, lightest), count in ways.items() if room < lightest)
    assert tupik.dead_ends(weights, capacity, quantities=quantities).count() == expected > 2**64


def test_equal_huge_weights_count_though_their_bound_is_hopeless():
    weights = [10**15 + 1] * 100 + [10**15] * 100
    assert tupik.dead_ends(weights, 100 * 10**15 + 500).count() == math.comb(200, 100)


@pytest.mark.parametrize("weights", [huge_weights(40), [w % 1000 + 1 for w in huge_weights(120)]])
def test_large_instances_rank_sample_and_shard(weights):
    capacity = sum(weights) // 2
    ends = tupik.dead_ends(weights, capacity)
    assert ends[777] == next(islice(ends, 777, None))
    assert all(is_dead_end(selected, weights, capacity) for selected in [*ends.sample(20, 1), ends[-1]])
    middle = ends.count() // 2
    assert list(islice(ends.shards(2)[1], 3)) == [ends[middle], ends[middle + 1], ends[middle + 2]]


def test_a_count_that_cannot_fit_is_refused_but_the_rest_works():
    weights = huge_weights(90)
    ends = tupik.dead_ends(weights, sum(weights) // 2)
    with pytest.raises(tupik.LimitError, match="memory limit"):
        ends.count()
    assert ends[5] == next(islice(ends, 5, None))
    firsts = [next(iter(shard)) for shard in ends.shards(4)]
    assert firsts[0] == ends[0] and len(set(firsts)) == 4


def test_limits():
    ends = tupik.dead_ends(range(1, 301), 20_000, time_limit=0)
    for attempt in ends.count, lambda: list(ends), lambda: ends.sample(1), lambda: ends[-1]:
        with pytest.raises(tupik.LimitError) as stop:
            attempt()
        assert stop.value.status == "time_limit"
    with pytest.raises(tupik.LimitError) as stop:
        ends.count(time_limit=60, memory_limit=100_000)
    assert stop.value.status == "memory_limit"


@pytest.mark.parametrize("by_rank", [True, False])
def test_shards_concatenate_to_the_listing(by_rank, monkeypatch):
    if not by_rank:
        monkeypatch.setattr(ranking, "CHEAP_CELLS", -1)
    for number, (weights, capacity, quantities) in enumerate(instances(4, 250)):
        ends = tupik.dead_ends(weights, capacity, quantities=quantities)
        count = number % 9 + 1
        shards = pickle.loads(pickle.dumps(ends.shards(count)))
        assert len(shards) == count
        assert list(chain(*shards)) == list(ends)
        assert list(chain(*map(rows_of, shards))) == rows_of(ends)
        sizes = [len(list(shard)) for shard in shards]
        assert list(map(bool, shards)) == list(map(bool, sizes))
        assert not by_rank or max(sizes) - min(sizes) <= 1


def test_shards_by_prefix_are_roughly_even(monkeypatch):
    monkeypatch.setattr(ranking, "CHEAP_CELLS", -1)
    weights = huge_weights(22)
    sizes = [len(rows_of(shard)) for shard in tupik.dead_ends(weights, sum(weights) // 3).shards(4)]
    assert max(sizes) < 4 * min(sizes)


def test_samples_are_uniform_and_seeded():
    ends = tupik.dead_ends(EXAMPLE_3, 10)
    drawn = Counter(ends.sample(17_000, seed=5))
    assert set(drawn) == set(ends)
    assert sum((count - 1000) ** 2 / 1000 for count in drawn.values()) < 39.3  # χ², 16 degrees, p = 0.001
    assert ends.sample(30, 1) == pickle.loads(pickle.dumps(ends)).sample(30, 1) != ends.sample(30, 2)
    assert ends.sample(0) == []


def test_huge_quantities_are_not_expanded():
    ends = tupik.dead_ends([3, 2], 10**12, quantities=[10**15, 10**15])
    assert ends.count() == 10**12 // 3 + 1
    assert next(ends.blocks()).tolist() == [[10**12 // 3, 0]]
    assert next(ends.shards(2)[1].blocks())[0, 0] == 10**12 // 6
    with pytest.raises(tupik.LimitError, match="blocks"):
        ends[0]
    assert rows_of(tupik.dead_ends([0, 2], 3, quantities=[10**30, 5])) == [(10**30, 1)]


@pytest.mark.parametrize(("most", "kind"), [(1, np.int8), (127, np.int8), (128, np.int16), (10**5, np.int32)])
def test_blocks_have_the_smallest_type(most, kind, both_modes):
    block = next(tupik.dead_ends([1], 10**6, quantities=[most]).blocks())
    assert (block.dtype, block.tolist()) == (kind, [[most]])


def test_many_items_are_listed_lazily():
    weights = huge_weights(3000, 20)
    capacity = sum(weights) // 2
    first = list(islice(tupik.dead_ends(weights, capacity), 20))
    assert len(set(first)) == 20 and all(is_dead_end(selected, weights, capacity) for selected in first)


@pytest.mark.parametrize("kind", [float, Decimal, Fraction, str])
def test_decimals_are_exact(kind):
    assert list(tupik.dead_ends([kind("0.1"), kind("0.2"), kind("0.3")], kind("0.3"))) == [(2,), (0, 1)]


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: tupik.dead_ends([1, -2.5], 3), r"weights\[1\] is -2.5"),
        (lambda: tupik.dead_ends([1], 3, quantities=[1, 2]), "2 quantities"),
        (lambda: tupik.dead_ends([1], 3, time_limit=-1), "time_limit"),
        (lambda: tupik.dead_ends([1], 3).sample(-1), "k must be"),
        (lambda: tupik.dead_ends([1], 3).sample(1, seed=0.5), "seed must be"),
        (lambda: tupik.dead_ends([1], -3).sample(1), "no dead ends"),
        (lambda: tupik.dead_ends([1], 3).shards(0), "shards must be"),
        (lambda: tupik.count_curve([1, -1]), r"weights\[1\]"),
    ],
)
def test_bad_input(attempt, message):
    with pytest.raises(tupik.InputError, match=message):
        attempt()
