"""Whose turn it is: refine and the core in the portfolio, and the portfolio and filling in "auto"."""

from unittest.mock import Mock

import pytest

from tests.oracles import best_value_by_weight
from tests.solvers.knapsack.samples import as_problem, samples
from tupik.model.errors import LimitError
from tupik.runtime.watch import Watch
from tupik.solvers.common.problem import Best
from tupik.solvers.knapsack import portfolio, sweep
from tupik.solvers.methods import auto, filling


@pytest.fixture
def refuse():
    """A stand-in for any step, which runs out of memory and counts its calls."""
    return Mock(side_effect=LimitError("no memory"))


def assert_the_portfolio_proves_optima():
    for sample in samples(100, seed=1):
        best = Best(as_problem(*sample))
        portfolio.solve(best.problem, best, Watch(threads=1))
        assert best.value == best.bound == best_value_by_weight(*sample)


def test_the_core_goes_on_when_refine_runs_out_of_memory(refuse, shrunk, compiled, monkeypatch):
    monkeypatch.setattr(sweep.Sweeper, "_pool", refuse)
    assert_the_portfolio_proves_optima()
    assert refuse.call_count > 5


def test_refine_goes_on_when_the_core_runs_out_of_memory(refuse, shrunk, compiled, monkeypatch):
    def alternation(cores, all_prices, real=portfolio._Alternation):
        for search in cores:
            search.run = refuse
        return real(cores, all_prices)

    monkeypatch.setattr(portfolio, "_Alternation", alternation)
    assert_the_portfolio_proves_optima()
    assert refuse.call_count > 5


@pytest.mark.parametrize(
    ("heaviest", "unit", "expected"),
    [
        (1 << 24, 1, "search fill search fill fill search search fill search"),
        (9, 1 << 18, "search search fill fill fill search search fill search"),
    ],
    ids=["heavy", "light"],
)
def test_filling_waits_until_the_search_has_paid_for_it(heaviest, unit, expected, monkeypatch):
    """A round may cost 16 times the search's work, its own aside. Light weights give the search a start."""
    log = []

    def turns(problem, best, watch):
        for _ in range(5):
            log.append("search")
            best.work += unit
            yield None
        best.close()

    def rounds(problem, prices, best, watch):
        for cost in (16, 17, 32, 64, 81):
            yield cost * unit
            log.append("fill")
            best.work += 1000 * unit

    monkeypatch.setattr(portfolio, "turns", turns)
    monkeypatch.setattr(filling, "rounds", rounds)
    best = Best(as_problem([1, 2], [heaviest, 3], heaviest))
    auto.solve(best.problem, best, Watch())
    assert log == expected.split()
