"""Every engine against brute force, on random mixtures of rules."""

import math
import random
from decimal import Decimal
from fractions import Fraction

import pytest

import tupik
from tests.oracles import dot, exact
from tests.solvers.rules.naive import holds, ranked_values
from tupik import Conflicts, Count, Needs, Total
from tupik.runtime.kernels import Kernel
from tupik.solvers.rules import choices, closures, conflicts, engines, general

KINDS = {
    "small": lambda draw: draw.randint(1, 9),
    "large": lambda draw: draw.randint(1, 10**6),
    "signed": lambda draw: draw.randint(-9, 12),
    "decimal": lambda draw: Decimal(draw.randint(-100, 900)) / 100,
    "float": lambda draw: draw.uniform(0, 9),
    "wide, nearly equal": lambda draw: draw.randint(1, 3) * 10**30 + draw.randint(-2, 2),
}


def numbers(draw, count, kinds=tuple(KINDS)):
    kind = KINDS[draw.choice(kinds)]
    return [kind(draw) for _ in range(count)]


def some_total(draw, amounts):
    return dot(amounts, [draw.randint(0, 1) for _ in amounts])


def pairs(draw, count, share):
    return [(a, b) for a in range(count) for b in range(count) if a != b and draw.random() < share]


def any_rule(draw, count):
    kind = draw.choice(["total", "total", "count", "count", "conflicts", "needs"])
    if kind == "needs":
        return kind, pairs(draw, count, 0.1)
    if kind == "conflicts":
        return kind, [draw.choices(range(count), k=draw.randint(2, 4)) for _ in range(draw.randint(0, 3))]
    amounts = numbers(draw, count) if kind == "total" else [int(draw.random() < 0.8) for _ in range(count)]
    labels = [draw.choice("abc") for _ in range(count)] if draw.random() < 0.3 else None
    low, high = sorted(some_total(draw, amounts[: 3 if labels else count]) for _ in range(2))
    return (
        "total",
        amounts,
        labels,
        *draw.choice([(None, high), (None, high), (low, None), (low, high), (high, high)]),
    )


def stated(rule):
    if rule[0] != "total":
        return (Needs if rule[0] == "needs" else Conflicts)(rule[1])
    _, amounts, labels, low, high = rule
    limits = {"exactly": low} if low == high else {"at_least": low, "at_most": high}
    if all(type(amount) is int and amount in (0, 1) for amount in amounts):
        return Count([item for item, amount in enumerate(amounts) if amount], by=labels, **limits)
    return Total(amounts, by=labels, **limits)


def mixture(draw):
    count = draw.randint(1, 8)
    weights, quantities = (
        numbers(draw, count),
        [draw.randint(0, 3) for _ in range(count)] if count < 6 else None,
    )
    rules = [any_rule(draw, count) for _ in range(draw.randint(1, 4))]
    return numbers(draw, count), weights, some_total(draw, weights) + draw.randint(0, 9), quantities, rules


def linked(kind, draw):
    count = draw.randint(4, 10)
    weights = [weight - draw.randint(0, 1) for weight in numbers(draw, count, ("small", "large"))]
    values = draw.choice(
        [numbers(draw, count, ("small", "large", "signed")), [weight + 10 for weight in weights]]
    )
    return (
        values,
        weights,
        int(some_total(draw, weights)),
        None,
        [(kind, pairs(draw, count, draw.uniform(0.05, 0.35)))],
    )


def grouped(draw):
    values, weights, capacity, quantities, _ = linked("needs", draw)
    low = draw.choice([None, 1])
    members = [int(low == 1 or draw.random() < 0.8) for _ in values]
    return (
        values,
        weights,
        capacity,
        quantities,
        [("total", members, [draw.choice("abc") for _ in values], low, 1)],
    )


def check(best, values, weights, capacity, quantities, rules):
    ranked = ranked_values(values, weights, capacity, quantities, rules)
    assert best.status == ("optimal" if ranked else "infeasible")
    if ranked:
        assert dot(values, best.counts) == ranked[0]
        assert dot(weights, best.counts) <= exact(capacity)
        assert all(holds(rule, best.counts) for rule in rules)
    return bool(ranked)


def solve(values, weights, capacity, quantities, rules, **options):
    return tupik.knapsack(
        values, weights, capacity, quantities=quantities, rules=list(map(stated, rules)), **options
    )


@pytest.mark.parametrize(
    ("engine", "make"),
    [
        (general, mixture),
        (choices, grouped),
        (conflicts, lambda draw: linked("conflicts", draw)),
        (closures, lambda draw: linked("needs", draw)),
    ],
    ids=["general", "choices", "conflicts", "closures"],
)
def test_each_engine_agrees_with_brute_force(engine, make, both_modes, monkeypatch):
    monkeypatch.setattr(choices, "FEWEST_GROUPS", 1)
    monkeypatch.setattr(choices, "FIRST_CORE", 1)
    calls, real = [], engine.solve
    monkeypatch.setattr(engine, "solve", lambda *given: calls.append(1) or real(*given))
    draw, rounds = random.Random(both_modes), 250 if both_modes == "always" else 60
    feasible = sum(check(solve(*(one := make(draw))), *one) for _ in range(rounds))
    assert len(calls) > rounds // 2
    assert feasible > rounds // 3
    assert engine is not general or feasible < rounds


@pytest.mark.parametrize("kind", ["conflicts", "needs"])
def test_the_special_engines_agree_with_the_general_one_past_brute_force(kind, compiled, monkeypatch):
    draw, problems = random.Random(kind), []
    for _ in range(40):
        weights = [draw.randint(1, draw.choice([30, 1000])) for _ in range(draw.randint(20, 70))]
        values = draw.choice([[weight + 10 for weight in weights], [draw.randint(-20, 100) for _ in weights]])
        links = pairs(
            draw, len(weights), draw.uniform(0.03, 0.2) if kind == "conflicts" else draw.uniform(0.005, 0.03)
        )
        problems.append((values, weights, sum(weights) // draw.randint(2, 12), None, [(kind, links)]))
    special = [solve(*one).value for one in problems]
    monkeypatch.setattr(engines, "_solve_special", lambda *_: False)
    assert special == [solve(*one).value for one in problems]


def test_the_best_k_are_those_of_brute_force(compiled):
    draw = random.Random(1)
    for _ in range(120):
        values, weights, capacity, quantities, rules = one = mixture(draw)
        k = draw.randint(1, 12)
        found = tupik.best_packings(
            values, weights, capacity, k, quantities=quantities, rules=list(map(stated, rules))
        )
        assert [dot(values, best.counts) for best in found] == ranked_values(*one)[:k]
        assert len({best.counts for best in found}) == len(found)
        assert all(best.optimal and holds(rule, best.counts) for best in found for rule in rules)


def test_a_cover_is_the_cheapest(compiled):
    draw = random.Random(2)
    for _ in range(150):
        costs, amounts, need, quantities, rules = mixture(draw)
        rules = rules[: draw.randint(0, 2)]
        least = tupik.cover(costs, amounts, need, quantities, list(map(stated, rules)))
        check(
            least, [-exact(one) for one in costs], [-exact(one) for one in amounts], -need, quantities, rules
        )


def test_unlimited_copies_are_as_good_as_plenty(compiled):
    draw = random.Random(3)
    for _ in range(100):
        values, weights = numbers(draw, 3, ("small", "signed")), [draw.randint(2, 9) for _ in range(3)]
        rules, capacity = [any_rule(draw, 3) for _ in range(draw.randint(0, 2))], draw.randint(0, 15)
        check(solve(values, weights, capacity, math.inf, rules), values, weights, capacity, [7] * 3, rules)
        costs = [abs(value) + 1 for value in values]
        least = tupik.cover(costs, weights, capacity, math.inf)
        check(least, [-cost for cost in costs], [-weight for weight in weights], -capacity, [8] * 3, [])


def test_the_rules_named_as_clashing_do_clash_and_each_is_needed(compiled):
    draw, seen = random.Random(4), 0
    for _ in range(300):
        values, weights, capacity, quantities, rules = one = mixture(draw)
        if (best := solve(*one)).status == "infeasible":
            named = [narrowed(use, rules, weights, capacity) for use in best.clash]
            free = values, [0] * len(values), 0, quantities
            assert not ranked_values(*free, named)
            assert all(ranked_values(*free, named[:at] + named[at + 1 :]) for at in range(len(named)))
            seen += 1
    assert seen > 30


def narrowed(use, rules, weights, capacity):
    if use.rule is None:
        return "total", weights, None, None, capacity
    if (rule := rules[use.rule])[0] != "total":
        return rule[0], [use.group]
    _, amounts, labels, low, high = rule
    own = [
        amount if labels is None or labels[item] == use.group else 0 for item, amount in enumerate(amounts)
    ]
    return "total", own, None, low, high


def hard(count=250, height=10):
    draw = random.Random(5)
    rows = [[draw.randint(1, 1000) for _ in range(count)] for _ in range(height)]
    values = [sum(column) // height + draw.randint(0, 500) for column in zip(*rows, strict=True)]
    return (
        values,
        rows[0],
        sum(rows[0]) // 4,
        None,
        [("total", row, None, None, sum(row) // 4) for row in rows[1:]],
    )


def dense(kind, count, share):
    draw = random.Random(6)
    weights = [draw.randint(20, 100) for _ in range(count)]
    links = [(a, b) for a, b in pairs(draw, count, share) if a > b]
    return (
        [weight + draw.randint(0, 10) for weight in weights],
        weights,
        sum(weights) // 3,
        None,
        [(kind, links)],
    )


@pytest.mark.parametrize("problem", [hard(), dense("conflicts", 400, 0.1)], ids=["general", "conflicts"])
def test_ctrl_c_and_a_time_limit_leave_an_answer_and_a_bound(problem, compiled):
    def interrupt(*_):
        raise KeyboardInterrupt

    with pytest.raises(tupik.Interrupted) as stop:
        solve(*problem, progress=interrupt)
    for best, status in (stop.value.solution, "interrupted"), (solve(*problem, time_limit=0.5), "time_limit"):
        assert (best.status, best.gap) == (status, best.bound - best.value)
        assert best.gap > 0
        assert all(holds(rule, best.counts) for rule in problem[-1])


def test_epsilon_stops_within_its_share(compiled):
    best = solve(*hard(), epsilon=0.02)
    assert best.status == "approximate"
    assert 0 < best.gap <= Fraction(2, 100) * best.value


def test_a_search_stopped_before_any_answer_does_not_say_infeasible(monkeypatch):
    monkeypatch.setattr(Kernel, "mode", "never")
    values, weights, capacity, _, rules = hard(60, 4)
    exact_rules = [("total", rule[1], None, rule[4], rule[4]) for rule in rules]
    with pytest.raises(tupik.LimitError, match="before any feasible answer"):
        solve(values, weights, capacity, None, exact_rules, time_limit=0.05)
