"""Every kernel that takes 128-bit pairs, compiled in that form, against a naive answer.

`shortcut._search` and `bundling._make_up` take words only.
"""

import numpy as np
import pytest

import tupik
from tests.oracles import best_value_by_weight, dot
from tests.solvers.knapsack.samples import as_problem, linear_bound, samples
from tupik.runtime.pairs import PAIR, packed
from tupik.runtime.watch import Watch
from tupik.solvers.knapsack import core, diagram, fixing, selection, sweep_kernel
from tupik.solvers.knapsack.prices import linear_prices

pytestmark = [pytest.mark.thorough, pytest.mark.parametrize("bits", [64, 104])]


@pytest.fixture
def on_pairs(compiled, monkeypatch):
    """Gives a kernel's form for pairs, unloaded: it has machine code again only if the test runs it so."""

    def unloaded(kernel):
        form = kernel.form_for((packed(np.zeros(1, object), PAIR),))
        assert form is not kernel
        monkeypatch.setattr(form, "compiled", None)
        return form

    return unloaded


def test_selection_gives_the_linear_bound(bits, on_pairs):
    select = on_pairs(selection._select)
    for sample in samples(100, seed=11, most_items=80, bits=bits):
        assert linear_prices(as_problem(*sample), Watch()).bound == linear_bound(*sample)
    assert select.compiled is not None


def test_the_tree_sums_the_weights_of_dominating_items(bits, on_pairs):
    sum_lower_ranks = on_pairs(fixing._sum_lower_ranks)
    for values, weights, capacity in samples(100, seed=12, bits=bits):
        items = sorted(zip(values, weights, strict=True), key=lambda item: (-item[1], item[0]))
        problem = as_problem([value for value, _ in items], [weight for _, weight in items], capacity)
        choices = fixing.Choices(problem, [linear_prices(problem, Watch())], Watch())
        expected = [
            sum(weight for value, weight in items[place:] if value >= least_value)
            for place, (least_value, _) in enumerate(items)
        ]
        assert choices._with_betters(problem.weights).tolist() == expected
    assert sum_lower_ranks.compiled is not None


@pytest.mark.parametrize(
    ("method", "kernels"),
    [
        ("core", [core._expand]),
        ("refine", [sweep_kernel.advance, diagram.trace]),
        ("auto", [core._expand, sweep_kernel.advance, diagram.trace]),
    ],
    ids=["core", "refine", "auto"],
)
def test_the_engines_find_the_optimum(method, kernels, bits, on_pairs, shrunk):
    forms = [on_pairs(kernel) for kernel in kernels]
    for values, weights, capacity in samples(150, seed=13, most_items=12, bits=bits):
        best = tupik.knapsack(values, weights, capacity, method=method, threads=1)
        assert best.optimal
        assert best.value == dot(values, best.counts) == best_value_by_weight(values, weights, capacity)
        assert dot(weights, best.counts) <= capacity
    assert all(form.compiled is not None for form in forms)
