"""Cutting plans and loads against brute force, on every path of the pattern engine."""

import random
from collections import Counter
from decimal import Decimal
from itertools import product

import numpy as np
import pytest

import tupik
from tests.oracles import dot, exact
from tests.solvers.containers.naive import best_load, cheapest_plan
from tupik import Stock
from tupik.runtime.watch import Watch
from tupik.solvers.common.remainders import rounded_up
from tupik.solvers.containers import pooling, selecting, separation
from tupik.solvers.patterns import alternating, diving, grid, master, programme, resplitting, tree
from tupik.solvers.patterns.order import Order


@pytest.fixture(params=["as shipped", "programme", "bin completion", "coarse grid", "cramped master"])
def path(request, monkeypatch):
    """Shrink thresholds so that small inputs take one rare path, and check that they really did."""
    seen = set()

    def spy(owner, name, event, condition=lambda *_: True):
        real = getattr(owner, name)

        def spying(*given):
            if condition(*given):
                seen.add(event)
            return real(*given)

        monkeypatch.setattr(owner, name, spying)
        return event

    expected = set()
    if request.param != "as shipped":  # the exact search works alone
        monkeypatch.setattr(alternating, "DIVING_START", 0)
        monkeypatch.setattr(diving, "dives", lambda *_, **__: iter(()))
        monkeypatch.setattr(resplitting, "MOST_PIECES", 0)
        if request.param == "programme":
            expected.add(spy(programme, "search", "an integer programme"))
        else:
            monkeypatch.setattr(tree, "FEW_PATTERNS", -1)
            expected.add(spy(tree, "_bins", "a branching on one bin"))
    if request.param == "coarse grid":
        monkeypatch.setattr(grid, "TABLE_CELLS", 0)
        monkeypatch.setattr(grid, "COARSE_CELLS", 0)
        expected.add(spy(master.Master, "resume", "a coarse grid", lambda self: self.grain > 1))
    if request.param == "cramped master":
        monkeypatch.setattr(master, "MOST_INVERSE_AGE", 2)
        monkeypatch.setattr(master, "DUAL_PIVOTS_PER_ROW", 0)
        monkeypatch.setattr(master, "PATTERNS_PER_ROW", 1)
        monkeypatch.setattr(master, "EXTRA_PATTERNS", 2)
        expected.add(spy(master.Master, "_refactorise", "a refactorisation"))
        expected.add(spy(master.Master, "_reset", "a restart", lambda self: self.work > 0))
        expected.add(spy(master.Master, "used", "a pattern replaced", lambda self: self._state.cursor > 0))
    yield
    assert seen == expected


def check_plan(plan, sizes, quantities, stock, kerf):
    made, used = Counter(), Counter()
    for pattern in plan.patterns:
        length = dot(sizes, pattern.counts) + exact(kerf) * (sum(pattern.counts) - 1)
        assert 0 <= exact(stock[pattern.stock][0]) - length == pytest.approx(exact(pattern.leftover))
        made.update({item: copies * pattern.times for item, copies in enumerate(pattern.counts)})
        used[pattern.stock] += pattern.times
    assert [made[item] for item in range(len(sizes))] == list(quantities)
    assert all(stock[at][2] is None or times <= stock[at][2] for at, times in used.items())
    assert (plan.bins, exact(plan.cost)) == (
        used.total(),
        sum(exact(stock[at][1]) * times for at, times in used.items()),
    )


def check_cheapest(sizes, quantities, stock, kerf=0):
    plan = tupik.pack(sizes, [Stock(*one) for one in stock], quantities, kerf)
    least = cheapest_plan(
        [size for size, copies in zip(sizes, quantities, strict=True) for _ in range(copies)], stock, kerf
    )
    assert plan.status == ("infeasible" if least is None else "optimal")
    if least is not None:
        check_plan(plan, sizes, quantities, stock, kerf)
        assert exact(plan.cost) == exact(plan.bound) == least


def test_plans_are_the_cheapest(path, both_modes):
    draw = random.Random(both_modes)
    for _ in range(150 if both_modes == "always" else 25):
        unit = draw.choice([1, 1, Decimal("0.25"), 10**6 + 3, 10**25]) if both_modes == "always" else 1
        sizes = [
            draw.randint(draw.choice([0, 8, 8, 8]), 30) * unit + draw.randint(0, 1)
            for _ in range(draw.randint(1, 5))
        ]
        quantities = [draw.randint(0, 10 // len(sizes) if len(sizes) > 2 else 4) for _ in sizes]
        costs = [
            draw.choice([draw.randint(0, 9), draw.randint(20, 70) * unit]) for _ in range(draw.randint(1, 3))
        ]
        stock = [(draw.randint(25, 70) * unit, cost, draw.choice([None, None, 0, 1, 2, 3])) for cost in costs]
        check_cheapest(sizes, quantities, stock, draw.choice([0, 0, unit]))


def test_loads_are_the_most_valuable(path, both_modes, monkeypatch):
    monkeypatch.setattr(selecting, "turns", lambda *_: iter(()))
    check_loads(both_modes)


@pytest.mark.parametrize("rows", ["from the duals", "from any prices", "on a coarse grid", "none"])
def test_selections_alone_find_the_most_valuable_loads(rows, both_modes, monkeypatch):
    monkeypatch.setattr(pooling, "PATTERNS_DELAY", 1 << 60)
    noise = np.random.default_rng(0)
    made = []

    def row_from(duals, order):
        if rows == "from any prices":
            duals = noise.normal(size=len(duals))
        made.append(separation.row_from(duals * (rows != "none"), order))
        return made[-1]

    monkeypatch.setattr(selecting, "row_from", row_from)
    if rows == "on a coarse grid":
        monkeypatch.setattr(separation, "MOST_CELLS", 6)
    check_loads(both_modes)
    assert made


@pytest.mark.parametrize("cells", [4, 1000])
def test_every_load_obeys_a_row_from_any_duals(cells, monkeypatch):
    monkeypatch.setattr(separation, "MOST_CELLS", cells)
    draw = random.Random(cells)
    lifted = 0
    for _ in range(150):
        capacities = draw.sample(range(20, 50), 2)
        sizes = sorted(draw.sample(range(2, max(capacities) + 1), 4), reverse=True)
        demands = [draw.randint(1, 3) for _ in sizes]
        counts = [draw.randint(1, 2), 1]
        order = Order(
            np.array(sizes), np.array(demands), capacities, [0, 0], np.array(counts), np.ones(4, int)
        )
        duals = np.array([draw.choice([0, draw.random()]) for _ in sizes])
        row = separation.row_from(duals, order)
        lifted += ((duals == 0) & (row.prices > 0)).sum()
        prices, weights = (np.repeat(column, demands).tolist() for column in (row.prices, sizes))
        assert best_load(prices, weights, np.repeat(capacities, counts).tolist()) <= row.limit
    assert lifted > 20


def test_resplitting_finds_planted_packings_that_waste_nothing(both_modes):
    draw = random.Random(both_modes)
    for _ in range(30 if both_modes == "always" else 2):
        capacities = [100, 120]
        bins = [draw.choice(capacities) for _ in range(6)]
        pieces = []
        for capacity in bins:
            marks = [0, *sorted(draw.sample(range(1, capacity), 3)), capacity]
            pieces += np.diff(marks).tolist()
        negated, demands = np.unique(np.negative(pieces), return_counts=True)
        counts = np.array([bins.count(capacity) for capacity in capacities])
        order = Order(-negated, demands, capacities, [1, 1], counts)
        cuts = returned_by(resplitting.packing(demands, counts, order, Watch(), most_work=1 << 26))
        assert sorted(cut.load(order.sizes) for cut, _ in cuts) == sorted(bins)


def returned_by(turns):
    while True:
        try:
            next(turns)
        except StopIteration as end:
            return end.value


def check_loads(both_modes):
    draw = random.Random(both_modes)
    for _ in range(200 if both_modes == "always" else 25):
        unit = draw.choice([1, 1, 0.1, 10**25]) if both_modes == "always" else 1
        weights = [draw.randint(draw.choice([0, 9, 9, 9]), 30) * unit for _ in range(draw.randint(0, 9))]
        values = draw.choice(
            [
                weights,
                [weight + 5 * unit for weight in weights],
                [draw.randint(-3, 30) * unit + draw.randint(0, 1) for _ in weights],
            ]
        )
        capacities = [draw.choice([40, draw.randint(0, 50)]) * unit for _ in range(draw.randint(0, 3))]
        load = tupik.multiple_knapsack(values, weights, capacities)
        taken = [item for part in load.parts for item in part]
        assert load.optimal
        assert len(set(taken)) == len(taken)
        assert sum(exact(values[item]) for item in taken) == best_load(values, weights, capacities)
        assert all(
            sum(exact(weights[item]) for item in part) <= exact(room)
            for part, room in zip(load.parts, capacities, strict=True)
        )


def test_an_optimum_above_the_rounded_linear_bound(path, compiled):
    """The Petersen graph's fifteen edges: its perfect matchings cover them fractionally in three, but need
    four.

    An edge's size has a digit for each of its ends, so a full bin is a perfect matching.
    """
    edges = [pair for i in range(5) for pair in ((i, (i + 1) % 5), (i, i + 5), (i + 5, (i + 2) % 5 + 5))]
    sizes, capacity = [4**a + 4**b for a, b in edges], sum(4**vertex for vertex in range(10))
    assert sum(sizes) == 3 * capacity
    plan = tupik.pack(sizes, capacity)
    check_plan(plan, sizes, [1] * 15, [(capacity, 1, None)], 0)
    assert (plan.bins, plan.optimal) == (4, True)


def test_equal_stock_is_one_kind_and_each_keeps_its_count():
    stock = [tupik.Stock(10, 3, 2), tupik.Stock(7, 9), tupik.Stock(10, 3, 1), tupik.Stock(10, 3, 2)]
    plan = tupik.pack([5], stock, [11])
    used = [sum(pattern.times for pattern in plan.patterns if pattern.stock == place) for place in range(4)]
    assert (plan.cost, used) == (24, [2, 1, 1, 2])


def test_rounding_up_keeps_the_sets_that_fit():
    draw = random.Random(0)
    rounded = 0
    for _ in range(300):
        endings = draw.choice([[99], [99, 95], [49, 99], [0, 90, 75], [1, 99]])
        sizes = sorted((100 * draw.randint(2, 15) + draw.choice(endings) for _ in range(5)), reverse=True)
        demands = [draw.randint(1, 2) for _ in sizes]
        capacities = [100 * draw.randint(20, 40) + draw.choice([0, 0, 50, 94, 97]) for _ in range(2)]
        new_sizes, new_capacities = rounded_up(np.array(sizes), np.array(demands), capacities)
        rounded += new_capacities != capacities
        for counts in product(*(range(demand + 1) for demand in demands)):
            fitted = [np.dot(sizes, counts) <= capacity for capacity in capacities]
            assert [np.dot(new_sizes, counts) <= capacity for capacity in new_capacities] == fitted
    assert 100 < rounded < 280
