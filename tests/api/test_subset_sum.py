import pickle
from decimal import Decimal
from fractions import Fraction
from random import Random

import pytest

import tupik
from tests.cases import cases
from tests.oracles import exact
from tests.solvers.sums.naive import totals

HARD = [Random(seed).getrandbits(100) for seed in range(90)]


def adds_up(numbers, match):
    assert list(match.selected) == sorted(set(match.selected))
    return sum(exact(numbers[position]) for position in match.selected) == exact(match.total)


@pytest.mark.parametrize("method", ["auto", "graphical", "balsub"])
@pytest.mark.parametrize("case", cases("subset_sum"))
def test_cases(case, method):
    if method == "balsub" and exact(case["target"]) > 10**6:
        pytest.skip("balsub's table grows with the largest amount")
    for side in "at_most", "at_least":
        match = tupik.subset_sum(case["weights"], case["target"], side=side, method=method)
        assert exact(match.total) == exact(case["expected"][f"best_{side}"])
        assert match.exact == (case["expected"]["count"] > 0)
        assert match.optimal
        assert adds_up(case["weights"], match)


@pytest.mark.parametrize("top", [12, 10**9, 2**61, 10**30])
def test_every_side_against_brute_force(top):
    random = Random(top)
    for _ in range(150):
        numbers = [random.randint(-top // 2, top) for _ in range(random.randint(0, 8))]
        target = Fraction(random.randint(-6 * top, 12 * top), random.choice([3, 4]))
        reached = sorted(totals(numbers))
        allowed = {
            "nearest": reached,
            "at_most": [total for total in reached if total <= target],
            "at_least": [total for total in reached if total >= target],
        }
        for side, choices in allowed.items():
            match = tupik.subset_sum(numbers, target, side=side)
            if not choices:
                assert (match.status, match.selected, match.exact) == ("infeasible", (), False)
                continue
            assert match.total == min(choices, key=lambda total, target=target: abs(total - target))
            assert (match.optimal, match.exact) == (True, match.total == target)
            assert match.bound == abs(match.total - target)
            assert adds_up(numbers, match)


def test_totals_come_back_in_the_kind_of_the_numbers():
    assert tupik.subset_sum([0.1, 0.2, 0.7], 0.3).total == 0.3
    match = tupik.subset_sum(["1.10", "2.20"], "1.105")
    assert (str(match.total), match.exact, match.bound) == ("1.10", False, Decimal("0.005"))
    assert pickle.loads(pickle.dumps(match)) == match


@pytest.mark.parametrize("planted", [1, 3, 10, 100, 2500, 4990])
@pytest.mark.parametrize("least", [1, 5_000_000])
def test_planted_payments(planted, least):
    random = Random(planted)
    cents = [random.randint(least, 10**7) for _ in range(5000)]
    match = tupik.subset_sum(cents, sum(random.sample(cents, planted)), time_limit=60)
    assert match.exact
    assert adds_up(cents, match)


def test_round_amounts_with_two_exceptions_are_proved():
    random = Random(1)
    numbers = [1000 * random.getrandbits(30) for _ in range(500)] + [7001, 9020]
    target = sum(numbers[:200]) + 500
    assert tupik.subset_sum(numbers, target, side="at_most", time_limit=60).total == target - 479
    match = tupik.subset_sum(numbers, target, side="at_least", time_limit=60)
    assert (match.total, match.optimal) == (target + 500, True)


def test_targets_near_either_end_are_proved():
    numbers = sorted(Random(seed).getrandbits(50) for seed in range(2000))
    target = numbers[11] + 1
    reached = totals(numbers[:13])
    nearest = min(reached, key=lambda total: abs(total - target))
    for goal, expected in (target, nearest), (sum(numbers) - target, sum(numbers) - nearest):
        match = tupik.subset_sum(numbers, goal, time_limit=60)
        assert (match.total, match.optimal) == (expected, True)


@pytest.mark.parametrize(
    ("limit", "status"), [({"time_limit": 0.05}, "time_limit"), ({"memory_limit": 20_000}, "memory_limit")]
)
def test_a_stopped_search_gives_its_best(limit, status):
    match = tupik.subset_sum(HARD, sum(HARD) // 3, **{"time_limit": 60, **limit})
    assert (match.status, match.optimal, match.exact, match.bound) == (status, False, False, 0)
    assert adds_up(HARD, match)


def test_ctrl_c_carries_the_best_so_far():
    calls = []

    def press(*figures):
        calls.append(figures)
        if len(calls) >= 2:
            raise KeyboardInterrupt

    with pytest.raises(tupik.Interrupted) as stop:
        tupik.subset_sum(HARD, sum(HARD) // 3, progress=press)
    assert stop.value.solution.status == "interrupted"
    assert adds_up(HARD, stop.value.solution)


@pytest.mark.parametrize(
    ("numbers", "target", "options", "message"),
    [
        ([1, "x"], 1, {}, r"numbers\[1\]"),
        ([1], float("nan"), {}, "target"),
        ([1], 1, {"side": "under"}, "at_most"),
        ([1], 1, {"method": "magic"}, "balsub"),
        ([1], 1, {"progress": 3}, "progress"),
    ],
)
def test_bad_input(numbers, target, options, message):
    with pytest.raises(tupik.InputError, match=message):
        tupik.subset_sum(numbers, target, **options)
