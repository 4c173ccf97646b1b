"""Each engine and rule against brute force, with thresholds shrunk to force the rare paths."""

from random import Random

import numpy as np
import pytest

import tupik
from tests.solvers.sums.naive import awkward, greatest_total, totals
from tupik.model.arrays import integer_array
from tupik.runtime.watch import Watch
from tupik.solvers.common.problem import Best, Problem
from tupik.solvers.sums import bitset, differencing, interleaving, join, meet, portfolio, quick, structure
from tupik.solvers.sums.interleaving import Interleaver
from tupik.solvers.sums.task import Task, ascending


def tasks(seed, rounds, top, most=12):
    """Tasks with their optima. Half start from a total that is already known."""
    random = Random(seed)
    for _ in range(rounds):
        weights = sorted(awkward(random, random.randint(4, most), top))
        capacity = random.choice([sum(weights) // 2, random.randrange(sum(weights))])
        reached = sorted(total for total in totals(weights) if total <= capacity)
        found = random.choice([0, random.choice(reached[-4:])])
        array = integer_array(weights)
        best = Best(Problem(array, array, capacity))
        watch = Watch(threads=2)
        task = Task(
            weights=array,
            capacity=capacity,
            to_beat=found,
            keep=best.offer,
            interleaver=Interleaver(best, watch),
            watch=watch,
        )
        yield task, reached[-1]


def check(engine, cases):
    """Run the engine where simplifying leaves it something to do; return how often it accepted."""
    accepted = 0
    for task, optimum in cases:
        rest = structure.simplify(task)
        if rest is not None:
            if engine(rest) is False:
                continue
            accepted += 1
        assert task.to_beat == optimum
    return accepted


@pytest.mark.parametrize("small_bits", [0, 500, 1 << 22])
def test_bitset(both_modes, monkeypatch, small_bits):
    monkeypatch.setattr(bitset, "SMALL_BITS", small_bits)
    assert check(bitset.solve, tasks(1, 120, 40)) > 40


def test_bitset_over_many_strips_and_pauses(compiled):
    cases = [case for case in tasks(2, 40, 10**6, most=13) if case[0].reach < 10**8]
    assert check(bitset.solve, cases) > 10


@pytest.mark.parametrize("top", [30, 2**40, 2**80])
@pytest.mark.parametrize("plain_totals", [8, 1 << 15])
def test_meeting_in_the_middle(both_modes, monkeypatch, top, plain_totals):
    monkeypatch.setattr(meet, "PLAIN_TOTALS", plain_totals)
    monkeypatch.setattr(meet, "_INNER_TO_OUTER", 1)
    monkeypatch.setattr(join, "_block_limit", lambda outer_count, *_: 1 << outer_count.bit_length())
    assert check(meet.solve, tasks(3, 100, top)) > 30


@pytest.mark.parametrize("top", [20, 2**30, 2**70])
@pytest.mark.parametrize("rule", structure.RULES)
def test_rules(monkeypatch, rule, top):
    monkeypatch.setattr(structure, "FEWEST_ORDINARY", 2)
    assert check(lambda task: rule(task, portfolio.search), tasks(4, 250, top, most=13)) > 3


@pytest.mark.parametrize("top", [20, 2**30, 2**70])
def test_a_core_total_is_a_total_of_the_whole(top):
    for task, optimum in tasks(5, 150, top):
        start = task.to_beat
        short = differencing.shortlist(task, 6)
        small = differencing.core(short, 3)
        portfolio.search(small)
        assert task.to_beat <= optimum
        if task.to_beat > start:
            assert task.capacity - task.to_beat == small.capacity - small.to_beat


@pytest.mark.parametrize("top", [20, 2**30, 2**70])
def test_the_whole_portfolio(monkeypatch, top):
    monkeypatch.setattr(interleaving, "HEAD_START", 1 << 62)
    monkeypatch.setattr(portfolio, "FIRST_CORE", 2)
    monkeypatch.setattr(portfolio, "CHEAP_WORDS", 0)
    monkeypatch.setattr(structure, "FEWEST_ORDINARY", 2)
    for task, optimum in tasks(6, 150, top, most=15):
        portfolio.search(task)
        assert task.to_beat == optimum


def test_the_general_engine_takes_what_the_others_decline(monkeypatch):
    monkeypatch.setattr(meet, "PLAIN_TOTALS", 2)
    monkeypatch.setattr(meet, "MOST_OUTER_TOTALS", 1)
    for task, optimum in tasks(7, 30, 2**40):
        portfolio.search(task)
        assert task.to_beat == optimum


def test_the_packing_already_held_is_kept_if_nothing_beats_it():
    weights = np.array([12, 7, 5, 12, 18])
    best = Best(Problem(weights, weights, 20))
    best.offer(np.array([False, True, False, True, False]))
    portfolio.solve(best.problem, best, Watch())
    assert best.proved
    assert best.value == greatest_total(weights.tolist(), 20)
    assert best.taken.tolist() == [False, True, False, True, False]


def test_a_quick_fill_of_small_weights_is_the_greatest_total():
    random = Random(10)
    for _ in range(200):
        weights = [random.randint(1, 60) for _ in range(random.randint(1, 9))]
        capacity = random.randint(0, sum(weights) + 1)
        taken = quick.fill(np.array(weights), capacity, 16, Watch())
        assert np.dot(weights, taken) == greatest_total(weights, capacity)


def test_no_subset_is_searched_for_within_a_negative_capacity():
    task, _ = next(tasks(11, 1, 40))
    kept = []
    assert structure.simplify(task.restate(task.weights, -1, -5, kept.append)) is None
    assert kept == []


def test_ascending_is_a_stable_sort():
    numbers = np.random.default_rng(8).integers(0, 50, 3000)
    assert ascending(numbers).tolist() == sorted(range(3000), key=numbers.__getitem__)


def test_the_knapsack_engines_may_finish_a_search_at_any_point(monkeypatch, compiled):
    wins = []
    count = Interleaver.count

    def count_and_note(interleaver, *work):
        count(interleaver, *work)
        wins.append(interleaver.has_proved)

    monkeypatch.setattr(Interleaver, "count", count_and_note)
    for turn, (task, optimum) in enumerate(tasks(9, 300, 2**30, most=14)):
        monkeypatch.setattr(interleaving, "HEAD_START", portfolio._SEARCH_OVERHEAD + turn % 7 * 10)
        match = tupik.subset_sum(task.weights, task.capacity, side="at_most")
        assert (match.total, match.optimal) == (optimum, True)
    assert 20 < sum(wins) < len(wins)


def test_doubling_weights_with_small_offsets_are_proved():
    """Near-equal groups at 1/2, 1/4, … of the capacity send the rules into deep recursion."""
    random = Random(0)
    weights = [(1 << 40 >> group) + random.randrange(1, 200) for group in range(1, 21) for _ in range(4)]
    match = tupik.subset_sum(weights, 1 << 40, side="at_most", time_limit=120)
    assert match.optimal
    assert match.total == tupik.knapsack(weights, weights, 1 << 40, method="refine").value
