"""The best explanation and its certain matches, against brute force."""

import math
from random import Random

import numpy as np
import pytest

import tupik
from tests.solvers.reconciling import naive
from tupik.api.reconcile import reconcile_by_grades
from tupik.solvers.reconciling import candidates, effort, finding, packing
from tupik.solvers.reconciling.allowing import Allowed
from tupik.solvers.reconciling.books import Books, Grade


@pytest.fixture(autouse=True)
def _no_chance(monkeypatch):
    """So that a match is certain just when every best explanation has it."""
    monkeypatch.setattr(Grade, "most_chance", math.inf)


def drawn(seed, factor=1):
    draw = Random(seed)
    top = draw.choice([4, 12, 40])
    low = draw.choice([1, 1, -top // 3])
    payments = [factor * draw.randint(low, top) for _ in range(draw.randint(0, 5))]
    invoices = [factor * draw.randint(low, top) for _ in range(draw.randint(0, 6))]
    share = draw.choice([1, 0.8, 0.5])
    grades = [
        [{row for row in range(len(invoices)) if draw.random() < share} for _ in payments]
        for _ in range(draw.choice([1, 1, 2, 3]))
    ]
    return payments, invoices, grades, factor * draw.choice([0, 0, 1, 2]), draw.choice([None, None, 1, 2, 3])


def solved(payments, invoices, grades, tolerance, max_items):
    if len(grades) == 1:
        return tupik.reconcile(payments, invoices, grades[0], tolerance, max_items)
    books = Books(payments, invoices, tolerance, max_items)
    allowed = [Allowed(grade, books) for grade in grades]
    return reconcile_by_grades(books, allowed, list(zip(*(each.traits for each in allowed), strict=True)))


def compared(seed, factor=1):
    """The answer, its matches, and the best explanations."""
    payments, invoices, grades, tolerance, max_items = case = drawn(seed, factor)

    def grade_of(left, right):
        allowing = [all(grade[row] >= set(right) for row in left) for grade in grades]
        return allowing.index(True) if any(allowing) else None

    matches = naive.every_match(payments, invoices, grade_of, tolerance, max_items or 9)
    found = solved(*case)
    for match in found.matches:
        assert (match.payments, match.invoices) in matches, seed
        assert match.difference == sum(payments[row] for row in match.payments) - sum(
            invoices[row] for row in match.invoices
        )
        assert match.alternative is None or match.alternative in matches.keys() - {
            (match.payments, match.invoices)
        }
    return found, naive.best_explanations(len(payments), matches)


def check(seed, factor=1):
    found, best = compared(seed, factor)
    assert found.optimal, seed
    assert {(match.payments, match.invoices) for match in found.matches} in best, seed
    certain = {(match.payments, match.invoices) for match in found.matches if match.certain}
    assert certain == frozenset.intersection(*best), seed
    for match in found.matches:
        if not match.certain:
            assert match.doubt == "tie", seed
            assert any(match.alternative in each for each in best), seed


def test_the_explanation_is_a_best_one_and_certain_means_in_every_best():
    for seed in range(600):
        check(seed)


def test_the_same_when_matches_are_listed_a_few_at_a_time(monkeypatch):
    monkeypatch.setattr(candidates, "FEW", 1)
    for seed in range(600, 900):
        check(seed)


def test_the_same_by_the_engine_for_rules(monkeypatch):
    monkeypatch.setattr(packing, "MOST_BRANCHED", 0)
    for seed in range(900, 980):
        check(seed)


def test_the_same_past_64_bits():
    for seed in range(1000, 1060):
        check(seed, factor=10**19 + 1)
        check(seed, factor=2**53 + 1)


@pytest.mark.parametrize(
    "limits",
    [
        [(finding, "MOST_STEPS", 7)],
        [(Grade, "is_far_fetched", True), (effort, "MOST_WEIGHED", -55)],
        [(effort, "TANGLED", 6), (effort, "PATIENCE_SECONDS", 1e-9)],
    ],
    ids=["steps", "allowance", "patience"],
)
def test_a_search_that_cannot_try_everything_claims_no_more_than_it_knows(monkeypatch, limits):
    for limit in limits:
        monkeypatch.setattr(*limit)
    statuses = set()
    for seed in range(1100, 1500):
        found, best = compared(seed)
        statuses.add(found.status)
        certain = {(match.payments, match.invoices) for match in found.matches if match.certain}
        assert certain <= frozenset.intersection(*best), seed
        assert found.bound >= sum(len(left) for left, _ in best[0]), seed
        if found.optimal:
            assert {(match.payments, match.invoices) for match in found.matches} in best, seed
    assert statuses == {"optimal", "approximate"}


def test_equal_amounts_do_not_multiply_the_search():
    found = tupik.reconcile(np.full(100, 300), np.full(250, 100))
    assert (found.explained, len(found.invoices_left), found.optimal) == (83, 1, True)
    assert not any(match.certain for match in found.matches)
