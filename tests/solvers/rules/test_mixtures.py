"""Every engine against brute force, on random mixtures of rules."""

import math
import random
from fractions import Fraction
from functools import partial

import pytest

import tupik
from tests.oracles import dot, exact
from tests.solvers.rules.naive import holds, ranked_values
from tests.solvers.rules.problems import (
    Problem,
    any_rule,
    check,
    grouped,
    linked,
    mixture,
    numbers,
    pairs,
    several_capacities,
    solve,
    some_total,
    stated,
)
from tupik.runtime.kernels import Kernel
from tupik.runtime.watch import Watch
from tupik.solvers.rules import choices, closures, conflicts, engines, general, tree_kernel


@pytest.mark.parametrize(
    ("engine", "make"),
    [
        (general, mixture),
        (choices, grouped),
        (conflicts, partial(linked, "conflicts")),
        (closures, partial(linked, "needs")),
    ],
    ids=["general", "choices", "conflicts", "closures"],
)
def test_each_engine_agrees_with_brute_force(engine, make, both_modes, monkeypatch):
    monkeypatch.setattr(choices, "FEWEST_GROUPS", 1)
    monkeypatch.setattr(choices, "FIRST_CORE", 1)
    monkeypatch.setattr(engines, "MOST_LOOSE_ITEMS", 0)
    calls = []
    real_solve = engine.solve

    def counted_solve(*arguments, **options):
        calls.append(arguments)
        real_solve(*arguments, **options)

    monkeypatch.setattr(engine, "solve", counted_solve)
    draw = random.Random(both_modes)
    rounds = 250 if both_modes == "always" else 60
    problems = [make(draw) for _ in range(rounds)]
    feasible = sum(check(solve(problem), problem) for problem in problems)
    assert len(calls) > rounds // 2
    assert feasible > rounds // 3
    if engine is general:
        assert feasible < rounds


@pytest.mark.parametrize(
    ("kind", "shares"), [("conflicts", (0.03, 0.2)), ("needs", (0.005, 0.03))], ids=["conflicts", "needs"]
)
@pytest.mark.thorough
def test_the_special_engines_agree_with_the_general_one_past_brute_force(kind, shares, compiled, monkeypatch):
    draw = random.Random(kind)
    problems = []
    for _ in range(40):
        weights = [draw.randint(1, draw.choice([30, 1000])) for _ in range(draw.randint(20, 70))]
        values = draw.choice([[weight + 10 for weight in weights], [draw.randint(-20, 100) for _ in weights]])
        links = pairs(draw, len(weights), draw.uniform(*shares))
        capacity = sum(weights) // draw.randint(2, 12)
        problems.append(Problem(values, weights, capacity, None, [(kind, links)]))
    special = [solve(problem).value for problem in problems]
    monkeypatch.setattr(engines, "_solve_special", lambda *_: False)
    assert special == [solve(problem).value for problem in problems]


@pytest.mark.parametrize("size", [10**20, 10**45], ids=["within 128 bits", "beyond"])
def test_wide_numbers_are_searched_compiled_in_words(size, compiled, monkeypatch):
    """They are rounded outward first, so no kernel here needs a form for pairs."""
    kernels = set()
    real_drive = Watch.drive

    def checked_drive(watch, kernel, *arguments, **options):
        assert kernel.form_for(arguments) is kernel
        kernels.add(kernel)
        return real_drive(watch, kernel, *arguments, **options)

    monkeypatch.setattr(Watch, "drive", checked_drive)
    draw = random.Random(size)
    for kind in ["conflicts", "needs"] * 5:
        values = [draw.randint(size, 3 * size) for _ in range(7)]
        weights = [draw.randint(size, 3 * size) for _ in range(7)]
        rules = [(kind, pairs(draw, 7, 0.15))]
        problem = Problem(values, weights, int(some_total(draw, weights)), None, rules)
        assert check(solve(problem), problem)
    assert tree_kernel.explore in kernels
    assert all(kernel.compiled is not None for kernel in kernels)


def test_the_best_k_are_those_of_brute_force(compiled):
    draw = random.Random(1)
    for _ in range(120):
        problem = mixture(draw)
        values, weights, capacity, quantities, rules = problem
        k = draw.randint(1, 12)
        packings = tupik.best_packings(
            values, weights, capacity, k, quantities=quantities, rules=list(map(stated, rules))
        )
        assert [dot(values, best.counts) for best in packings] == ranked_values(*problem)[:k]
        assert len({best.counts for best in packings}) == len(packings)
        assert all(best.optimal and holds(rule, best.counts) for best in packings for rule in rules)


def as_knapsack(costs, amounts, need, quantities, rules):
    """A cover is a knapsack with all its numbers negated."""
    values = [-exact(cost) for cost in costs]
    weights = [-exact(amount) for amount in amounts]
    return Problem(values, weights, -need, quantities, rules)


def test_a_cover_is_the_cheapest(compiled):
    draw = random.Random(2)
    for _ in range(150):
        costs, amounts, need, quantities, rules = mixture(draw)
        rules = rules[: draw.randint(0, 2)]
        cheapest = tupik.cover(costs, amounts, need, quantities, list(map(stated, rules)))
        check(cheapest, as_knapsack(costs, amounts, need, quantities, rules))


@pytest.mark.thorough
def test_unlimited_copies_are_as_good_as_plenty(compiled):
    draw = random.Random(3)
    for _ in range(100):
        values = numbers(draw, 3, ("small", "signed"))
        weights = [draw.randint(2, 9) for _ in range(3)]
        rules = [any_rule(draw, 3) for _ in range(draw.randint(0, 2))]
        capacity = draw.randint(0, 15)
        problem = Problem(values, weights, capacity, math.inf, rules)
        check(solve(problem), problem._replace(quantities=[7] * 3))

        costs = [abs(value) + 1 for value in values]
        cheapest = tupik.cover(costs, weights, capacity, math.inf)
        check(cheapest, as_knapsack(costs, weights, capacity, [8] * 3, []))


@pytest.mark.thorough
def test_the_rules_named_as_clashing_do_clash_and_each_is_needed(compiled):
    draw = random.Random(4)
    clashes = 0
    for _ in range(300):
        problem = mixture(draw)
        best = solve(problem)
        if best.status != "infeasible":
            continue
        clashes += 1
        named = [rule_of(use, problem) for use in best.clash]
        weightless = problem._replace(weights=[0] * len(problem.values), capacity=0)
        assert not ranked_values(*weightless._replace(rules=named))
        for left_out in range(len(named)):
            others = named[:left_out] + named[left_out + 1 :]
            assert ranked_values(*weightless._replace(rules=others))
    assert clashes > 30


def rule_of(use, problem):
    """The one limit or link that an entry of a clash names, as a rule of its own."""
    if use.rule is None:
        return "total", problem.weights, None, None, problem.capacity
    rule = problem.rules[use.rule]
    if rule[0] != "total":
        return rule[0], [use.group]
    _, amounts, labels, low, high = rule
    if labels is not None:
        amounts = [amount if label == use.group else 0 for amount, label in zip(amounts, labels, strict=True)]
    return "total", amounts, None, low, high


def hard_capacities(count=250, height=10):
    return several_capacities(random.Random(5), count, height, divisor=4)


def hard_conflicts():
    draw = random.Random(6)
    weights = [draw.randint(20, 100) for _ in range(400)]
    links = [(a, b) for a, b in pairs(draw, len(weights), 0.1) if a > b]
    values = [weight + draw.randint(0, 10) for weight in weights]
    return Problem(values, weights, sum(weights) // 3, None, [("conflicts", links)])


@pytest.mark.parametrize("make", [hard_capacities, hard_conflicts], ids=["general", "conflicts"])
def test_ctrl_c_and_a_time_limit_leave_an_answer_and_a_bound(make, compiled):
    def interrupt(*_):
        raise KeyboardInterrupt

    problem = make()
    with pytest.raises(tupik.Interrupted) as stop:
        solve(problem, progress=interrupt)
    stopped = {"interrupted": stop.value.solution, "time_limit": solve(problem, time_limit=0.5)}
    for status, best in stopped.items():
        assert best.status == status
        assert best.gap == best.bound - best.value > 0
        assert all(holds(rule, best.counts) for rule in problem.rules)


def test_epsilon_stops_within_its_share(compiled):
    best = solve(hard_capacities(), epsilon=0.02)
    assert best.status == "approximate"
    assert 0 < best.gap <= Fraction(2, 100) * best.value


def test_a_search_stopped_before_any_answer_does_not_say_infeasible(monkeypatch):
    monkeypatch.setattr(Kernel, "mode", "never")
    problem = hard_capacities(60, 4)
    equalities = [("total", amounts, None, high, high) for _, amounts, _, _, high in problem.rules]
    with pytest.raises(tupik.LimitError, match="before any feasible answer"):
        solve(problem._replace(rules=equalities), time_limit=0.05)
