"""What holds for every method in the registry."""

import random
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tupik
from tests import oracles
from tests.cases import cases
from tupik.runtime import watch
from tupik.runtime.kernels import Kernel
from tupik.solvers.common.items import Items
from tupik.solvers.knapsack.search import KnapsackSearch
from tupik.solvers.methods import registry

APPROXIMATE = {"greedy", "fptas"}
SUMS_ONLY = [
    name for name, home in registry.SUM_METHODS.items() if registry.KNAPSACK_METHODS.get(name) != home
]
EVERY = [(name, False) for name in registry.KNAPSACK_METHODS] + [(name, True) for name in SUMS_ONLY]
EXACT = [entry for entry in EVERY if entry[0] not in APPROXIMATE]
NEED_SMALL_WEIGHTS = {"bellman", "dead-end-dp", "balsub"}

small = st.integers(-4, 30)
decimal = st.integers(-40, 300).map(lambda tenths: Decimal(tenths) / 10)
huge = st.builds(lambda a, bits, b: (a << bits) + b, small, st.sampled_from([40, 57, 62, 130]), small)


def solve(name, sums, values, weights, capacity, quantities=None, progress=None, **limits):
    """With `sums`, values are ignored: the method is one for subset sum."""
    if not sums:
        options = {"quantities": quantities, "method": name, "progress": progress}
        return tupik.knapsack(values, weights, capacity, **options, **limits)
    method = registry.find(name, registry.SUM_METHODS)
    search = KnapsackSearch(Items.of(weights, weights, capacity, quantities), method, name)
    return search.answer(watch.Watch(**limits), progress)


@st.composite
def instances(draw, weight_kinds):
    count = draw(st.integers(0, 8))
    stocked = draw(st.booleans())
    if stocked:
        count //= 2

    def column(kind):
        return draw(st.lists(kind, min_size=count, max_size=count))

    values = column(draw(st.sampled_from([small, decimal, huge])))
    weights = column(draw(st.sampled_from(weight_kinds)))
    capacity = sum(weights) * draw(st.integers(0, 9)) // 8 + draw(st.integers(-1, 2))
    quantities = column(st.integers(0, 4)) if stocked else None
    return values, weights, capacity, quantities


def ordinary(seed, count, largest):
    rng = random.Random(seed)
    weights = [rng.randint(1, largest) for _ in range(count)]
    return [weight + rng.randint(1, largest // 3) for weight in weights], weights, sum(weights) // 2


def stubborn():
    """Even weights and an odd capacity: no bound closes without a search."""
    rng = random.Random(1)
    weights = [2 * rng.randint(500, 2000) for _ in range(60)]
    return weights, weights, sum(weights) // 2 | 1


def assert_honest(packing, values, weights, capacity, optimum):
    assert oracles.dot(weights, packing.counts) <= capacity
    assert oracles.dot(values, packing.counts) == packing.value <= optimum <= packing.bound
    assert packing.optimal == (packing.value == packing.bound)


@pytest.mark.parametrize(("name", "sums"), EXACT)
def test_exact_methods_agree_with_brute_force(name, sums, both_modes):
    @settings(max_examples=60)
    @given(instances([small, decimal] if name in NEED_SMALL_WEIGHTS else [small, decimal, huge]))
    def check(instance):
        values, weights, capacity, quantities = instance
        values = weights if sums else values
        optimum = oracles.best_value(values, weights, capacity, quantities)
        packing = solve(name, sums, *instance)
        if optimum is None:
            assert packing.status == "infeasible"
        else:
            assert packing.optimal
            assert_honest(packing, values, weights, capacity, optimum)

    check()


@pytest.mark.parametrize(("name", "sums"), EVERY)
def test_pausing_often_changes_nothing(name, sums, both_modes, monkeypatch):
    for seed in range(12):
        values, weights, capacity = ordinary(seed, 5 + seed // 2, 40)
        values = weights if sums else values
        unpaused = solve(name, sums, values, weights, capacity)
        with monkeypatch.context() as patch:
            patch.setattr(watch, "COMPILED_BUDGET", 3)
            patch.setattr(watch, "INTERPRETED_BUDGET", 3)
            assert solve(name, sums, values, weights, capacity) == unpaused
        assert unpaused.optimal or name in APPROXIMATE
        optimum = oracles.best_value_by_weight(values, weights, capacity)
        assert_honest(unpaused, values, weights, capacity, optimum)


@pytest.mark.parametrize("case", cases("knapsack"))
@pytest.mark.parametrize("name", [name for name, sums in EXACT if not sums])
def test_awkward_cases_are_solved_or_do_not_fit(name, case):
    if name in {"exhaustive", "dead-end"} and len(case["weights"]) > 20:
        pytest.skip("too many packings to go through")
    numbers = case["values"], case["weights"], case["capacity"], case.get("quantities")
    packing = solve(name, False, *numbers, memory_limit=1 << 26)
    if name in NEED_SMALL_WEIGHTS and packing.status == "memory_limit":
        assert packing.value <= Decimal(case["expected"]["value"]) <= packing.bound
    else:
        assert packing.optimal
        assert packing.value == Decimal(case["expected"]["value"])


@pytest.fixture(scope="module")
def stubborn_optimum():
    return oracles.best_value_by_weight(*stubborn())


@pytest.fixture
def short_budget(monkeypatch):
    """Even the quickest method has to pause, and so to look at its limits."""
    monkeypatch.setattr(Kernel, "mode", "never")
    monkeypatch.setattr(watch, "INTERPRETED_BUDGET", 16)


@pytest.mark.parametrize(("name", "sums"), EVERY)
def test_time_limit_leaves_a_packing_and_a_true_bound(name, sums, stubborn_optimum, short_budget):
    packing = solve(name, sums, *stubborn(), time_limit=0)
    assert packing.status == "time_limit"
    assert packing.value > 0
    assert_honest(packing, *stubborn(), stubborn_optimum)


@pytest.mark.parametrize(("name", "sums"), EVERY)
def test_ctrl_c_leaves_a_packing_and_a_true_bound(name, sums, stubborn_optimum, short_budget):
    keys = [KeyboardInterrupt]

    def press_once(value, bound, seconds):
        if keys:
            raise keys.pop()

    with pytest.raises(tupik.Interrupted) as caught:
        solve(name, sums, *stubborn(), progress=press_once)
    assert caught.value.solution.status == "interrupted"
    assert_honest(caught.value.solution, *stubborn(), stubborn_optimum)
