from itertools import product
from random import Random

import pytest

import tupik
from tests.cases import cases
from tests.oracles import exact
from tests.solvers.sums.naive import least_difference


def uniform(count, bits, least=0):
    random = Random(count)
    return [least + random.getrandbits(bits) for _ in range(count)]


def checked(numbers, equal_sizes=False, **options):
    """The split, once it is seen to be one."""
    split = tupik.partition(numbers, equal_sizes=equal_sizes, **{"time_limit": 60, **options})
    first, second = split.parts
    assert sorted(first + second) == list(range(len(numbers)))
    assert split.sums == tuple(sum(exact(numbers[i]) for i in part) for part in split.parts)
    assert split.bound <= split.difference == abs(split.sums[0] - split.sums[1])
    assert not equal_sizes or abs(len(first) - len(second)) <= 1
    return split


@pytest.mark.parametrize("case", cases("partition"))
def test_cases(case):
    assert checked(case["weights"]).difference == case["expected"]["difference"]
    assert checked(case["weights"], True).difference == case["expected"]["difference_equal_sizes"]


@pytest.mark.parametrize("equal_sizes", [False, True])
@pytest.mark.parametrize(
    ("method", "top"), [("auto", 9), ("auto", 2**40), ("auto", 2**61), ("graphical", 50), ("balsub", 50)]
)
def test_against_brute_force(method, top, equal_sizes):
    random = Random(top)
    for _ in range(80):
        numbers = [random.randint(-top // 3, top) for _ in range(random.randint(0, 9))]
        split = checked(numbers, equal_sizes, method=method)
        assert (split.difference, split.optimal) == (least_difference(numbers, equal_sizes), True)


@pytest.mark.parametrize("equal_sizes", [False, True])
@pytest.mark.parametrize(
    ("count", "bits", "least"),
    [(100, 36, 0), (10_000, 48, 0), (1001, 10, 1000), (10_000, 11, 800), (201, 30, 2**30), (3000, 70, 0)],
)
def test_many_numbers_split_perfectly(count, bits, least, equal_sizes):
    numbers = uniform(count, bits, least)
    split = checked(numbers, equal_sizes)
    assert (split.difference, split.optimal) == (sum(numbers) % 2, True)


def test_numbers_that_all_come_twice_do_not_just_cancel():
    numbers = [*uniform(100, 36) * 2, 123_456_789]
    split = checked(numbers)
    assert (split.difference, split.optimal) == (1, True)


def test_a_planted_split_is_found_whatever_the_threads(compiled):
    numbers = uniform(41, 52)
    numbers.append(abs(sum(numbers[:20]) - sum(numbers[20:])))
    alone, together = checked(numbers, threads=1), checked(numbers, threads=3)
    assert alone.difference == 0
    assert alone == together


def test_inputs_with_no_perfect_split_are_proved():
    small = uniform(1000, 30)
    close = sorted(uniform(1001, 30, 2**50))
    light, heavy = uniform(2, 45)
    surpluses = product(range(-201, 202, 2), range(-200, 201, 2))
    expected = [
        ([*small, 2**50], False, 2**50 - sum(small)),
        ([*small, 2**50, 2**50 + 1, 2**50 + 2], False, 2**50 - 1 - sum(small)),
        ([*small[1:], 2**50], True, 2**50 + 2 * sum(sorted(small[1:])[:499]) - sum(small[1:])),
        (close, False, sum(close[:501]) - sum(close[501:])),
        (close, True, sum(close[:501]) - sum(close[501:])),
        ([light] * 201 + [heavy] * 200, False, min(abs(light * i + heavy * j) for i, j in surpluses)),
        ([3**power for power in range(300)], False, (3**299 + 1) // 2),
    ]
    for numbers, equal_sizes, difference in expected:
        split = checked(numbers, equal_sizes)
        assert (split.difference, split.optimal) == (difference, True)


@pytest.mark.parametrize("equal_sizes", [False, True])
def test_round_numbers_with_one_exception_are_proved(equal_sizes):
    numbers = [100 * number for number in uniform(999, 30)]
    numbers.append(30 + sum(numbers) % 200)
    split = checked(numbers, equal_sizes)
    assert (split.difference, split.optimal) == (30, True)


@pytest.mark.parametrize("equal_sizes", [False, True])
@pytest.mark.parametrize(
    ("options", "status"), [({"time_limit": 0}, "time_limit"), ({"method": "greedy"}, "approximate")]
)
def test_an_unproved_split_is_still_a_split(options, status, equal_sizes):
    assert checked(uniform(91, 100), equal_sizes, **options).status == status


def test_progress_ends_with_the_answer():
    seen = []
    split = tupik.partition(uniform(30, 40), progress=lambda *figures: seen.append(figures[:2]))
    assert seen[-1] == (split.difference, split.bound)
    assert all(bound <= split.difference <= difference for difference, bound in seen)
