"""The table over totals against brute force, and the small problems that it is there for."""

import math
import random
from decimal import Decimal

import pytest

import tupik
from tests.solvers.rules.problems import check, grouped, mixture, solve
from tupik.runtime.rounds import one_by_one
from tupik.solvers.rules import engines, general, tabling
from tupik.solvers.rules.tree import Tree


@pytest.fixture
def by_the_table(monkeypatch):
    """The table has all the turns that it wants before any tree is searched. The list counts its proofs."""
    proofs = []

    def search_core(cores, core, aim):
        one_by_one(cores._rival.legs_for(1 << 32))
        proofs.append(cores._leaders.proved)
        if not cores._leaders.proved:
            yield from usual(cores, core, aim)

    usual = general._Cores._search_core
    monkeypatch.setattr(general._Cores, "_search_core", search_core)
    monkeypatch.setattr(engines, "_solve_special", lambda *_: False)
    return proofs


@pytest.mark.parametrize("noise", [0, 1], ids=["duals", "any prices"])
def test_it_agrees_with_brute_force_whatever_the_prices(noise, by_the_table, both_modes, monkeypatch):
    draw = random.Random(f"{noise} {both_modes}")
    duals = Tree.prices.fget
    noisy = property(lambda tree: duals(tree) + [noise * draw.uniform(-2, 2) for _ in duals(tree)])
    monkeypatch.setattr(Tree, "prices", noisy)
    rounds = 160 if both_modes == "always" else 24
    for _ in range(rounds):
        problem = draw.choice([mixture, mixture, grouped])(draw)
        check(solve(problem), problem)
    assert sum(by_the_table) > rounds // 8


def subsets(count):
    return ([item for item in range(count) if mask >> item & 1] for mask in range(1 << count))


def test_caps_within_a_budget_agree_with_brute_force(by_the_table, compiled, monkeypatch):
    monkeypatch.setattr(tabling, "_GAP_DIVISORS", (4, 2, 1))
    draw = random.Random(1)
    for _ in range(150):
        costs = [draw.randint(-3, 30) for _ in range(9)]
        values = [cost + draw.randint(0, draw.choice([0, 9])) for cost in costs]
        homes = [draw.randrange(3) for _ in costs]
        low, high, budget = draw.randint(-5, 6), draw.randint(15, 50), draw.randint(30, 110)

        def is_allowed(taken, costs=costs, homes=homes, low=low, high=high, budget=budget):
            spent = [sum(costs[item] for item in taken if homes[item] == home) for home in set(homes)]
            return sum(spent) <= budget and all(low <= each <= high for each in spent)

        best = max(
            (sum(values[item] for item in taken) for taken in subsets(9) if is_allowed(taken)), default=None
        )
        rule = tupik.Total(costs, by=homes, at_least=low, at_most=high)
        found = tupik.knapsack(values, costs, budget, rules=[rule])
        assert (None if found.status == "infeasible" else found.value) == best
    assert sum(by_the_table) > 50


@pytest.mark.parametrize("rule", [tupik.Count(at_most=30), tupik.Conflicts([(0, 1)]), tupik.Needs([(0, 1)])])
def test_prices_that_end_in_99_leave_a_cent_for_each(rule, compiled):
    prices = [Decimal(f"{dollars}.99") for dollars in range(4, 194, 5)]
    # Four cannot reach it, and five cost five cents less than whole dollars.
    found = tupik.knapsack(prices, prices, 895, rules=[rule])
    assert (found.status, found.value) == ("optimal", Decimal("894.95"))


def test_an_exact_total_that_no_count_of_such_prices_makes(compiled):
    prices = [Decimal(f"{dollars}.99") for dollars in range(14, 194, 15)]
    found = tupik.cover(
        [1] * 12, prices, 5000, quantities=[5] * 12, rules=[tupik.Total(prices, exactly=5000)]
    )
    assert found.status == "infeasible"  # it would take a hundred copies


def test_an_unlimited_item_is_endless_only_if_a_choice_can_hold_it():
    needs = [tupik.Needs([(0, 1)])]
    assert tupik.knapsack([1, 1], [0, 5], 3, quantities=[math.inf, 1], rules=needs).value == 0
    assert tupik.cover([-1, 1], [0, -5], 0, quantities=[math.inf, 1], rules=needs).cost == 0
    with pytest.raises(tupik.InputError, match="unbounded"):
        tupik.knapsack([1, 1], [0, 5], 5, quantities=[math.inf, 1], rules=needs)


def test_an_item_that_would_make_endless_room_may_be_barred_too():
    rules = [tupik.Needs([(1, 2)]), tupik.Count([2], at_most=0)]
    assert (
        tupik.knapsack([3, 0, 1], [2, -1, 1], 7, quantities=[math.inf, math.inf, 1], rules=rules).value == 9
    )


def test_a_clash_with_unlimited_copies_names_no_needless_limit():
    rules = [tupik.Count([0], at_least=2), tupik.Total([0, -2, 1], at_least=0, at_most=5)]
    found = tupik.knapsack([1, 1, 1], [1, 1, 1], 9, quantities=[1, math.inf, math.inf], rules=rules)
    assert [use.rule for use in found.clash] == [0]
