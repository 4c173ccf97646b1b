"""The engines for remainders, sides and patterns, each by itself against trying every split."""

import random
from decimal import Decimal
from itertools import product

import numpy as np
import pytest

import tupik
from tests.solvers.containers import naive
from tupik.model.numbers import column
from tupik.runtime.watch import Watch
from tupik.solvers.common.remainders import ResidueClass, widest_class
from tupik.solvers.partition import endings, engines, filling, patterning
from tupik.solvers.partition.bounds import least_score
from tupik.solvers.partition.search import Dividing
from tupik.solvers.partition.teams import OBJECTIVES, Splits, Teams


def any_teams(draw, weights):
    count = len(weights)
    parts = draw.randint(2, 4)
    fewest, most = draw.choice([(0, count), (count // parts, -(-count // parts))])
    falling = np.array(sorted(weights, reverse=True))
    return Teams(falling, np.ones(count, np.int64), [], [], parts, fewest, most, draw.choice(OBJECTIVES))


def best_score(teams):
    homes = np.array(list(product(range(teams.parts), repeat=len(teams.weights) - 1)))
    is_in = np.pad(homes, ((0, 0), (1, 0)))[:, :, None] == np.arange(teams.parts)
    sizes = is_in.sum(axis=1)
    sums = (is_in * teams.weights[:, None]).sum(axis=1)
    sums = sums[(sizes.min(axis=1) >= teams.fewest) & (sizes.max(axis=1) <= teams.most)]
    scores = {"spread": np.ptp(sums, axis=1), "largest": sums.max(axis=1), "smallest": -sums.min(axis=1)}
    return scores[teams.objective].min()


def run(teams, turns):
    """Whether it proves the optimum, with no first split. Its bound must be true after every turn."""
    best = best_score(teams)
    splits = Splits(teams, least_score(teams))
    for _ in turns(splits):
        assert splits.bound <= best, teams
    assert splits.bound <= best <= splits.score, teams
    return splits.proved


def test_profiles_bound_and_fill_the_best_split():
    draw = random.Random(1)
    proved = 0
    for _ in range(250):
        modulus = draw.choice([2, 5, 10])
        shared = ResidueClass(modulus, draw.choice([0, 1, modulus - 1]))
        weights = [modulus * draw.randint(0, 7) + shared.remainder for _ in range(draw.randint(5, 8))]
        for place in range(draw.randrange(3)):
            weights[place] += draw.randint(1, modulus - 1)
        proved += run(
            any_teams(draw, weights), lambda splits, shared=shared: filling.turns(splits, shared, Watch())
        )
    assert proved > 240


def test_sides_never_cut_off_the_best_split(compiled):
    draw = random.Random(2)
    proved = 0
    for _ in range(250):
        weights = [draw.choice([0, 5, 40, 150]), *(draw.randint(30, 50) for _ in range(draw.randint(4, 7)))]
        proved += run(any_teams(draw, weights), lambda splits: engines._by_sides(splits, Watch()))
    assert proved > 100


def test_patterns_prove_the_best_split(both_modes):
    draw = random.Random(both_modes)
    for _ in range(150 if both_modes == "always" else 8):
        weights = draw.choices([draw.randint(0, 40) for _ in range(5)], k=draw.randint(4, 8))
        assert run(any_teams(draw, weights), lambda splits: patterning.turns(splits, Watch()))


@pytest.mark.parametrize(
    ("amounts", "found"),
    [
        ([100 * dollars + 99 for dollars in range(3, 40, 2)], (200, 199)),
        ([702, 751, *range(200, 999, 50)], (50, 0)),
    ],
)
def test_the_widest_class_passes_over_exceptions(amounts, found):
    assert widest_class(np.array(sorted(amounts)), 2) == found


def test_round_numbers_with_one_exception_are_proved(compiled):
    numbers = [50 * steps for steps in range(4, 44)] + [751]
    # They make 955 fifties and 1, so one of six parts has a fifty more, and the 1 cannot lift five.
    split = tupik.partition(numbers, parts=6)
    assert (split.status, split.difference) == ("optimal", 50)


def test_prices_in_teams_of_one_size_differ_by_whole_dollars(compiled):
    prices = [Decimal(f"{dollars}.99") for dollars in [*range(10, 45), 46]]
    split = tupik.partition(prices, parts=3, equal_sizes=True)
    assert (split.status, split.difference) == ("optimal", 1)


def test_a_profile_is_only_a_bound_where_its_tables_would_pass_the_memory_limit():
    weights = np.array([1000 * steps + 999 for steps in (9000, 8000, 7000, 6000, 5000, 4000, 3000, 2001)])
    teams = Teams(weights, np.ones(8, np.int64), [], [], 2, 0, 8, "spread")
    for limit, is_filled in (None, True), (10_000, False):
        splits = Splits(teams, best_score(teams))
        list(filling.turns(splits, ResidueClass(1000, 999), Watch(memory_limit=limit)))
        assert (splits.homes is not None) == is_filled


@pytest.mark.parametrize("objective", ["spread", "largest", "smallest"])
def test_a_few_endings_raise_the_bound_but_never_past_the_optimum(objective):
    draw = random.Random(objective)
    raised = 0
    for _ in range(40):
        numbers = [20 * draw.randint(1, 6) + draw.choice([9, 15, 19]) for _ in range(9)]
        equal_sizes = draw.random() < 0.5
        search = Dividing(column(numbers, "numbers"), 3, objective, equal_sizes, None, None, None)
        splits = search._splits
        first_bound = splits.bound
        for _ in endings.turns(splits):
            pass
        assert splits.bound * search._unit <= naive.best_score(numbers, 3, objective, equal_sizes, [], [])
        raised += splits.bound > first_bound
    assert raised >= 10
