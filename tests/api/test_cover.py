"""`cover` is a knapsack with every sign reversed, and none of those signs may reach the caller."""

import pytest

import tupik

COSTS = [5, 8, 14]
AMOUNTS = [6, 10, 20]


class Reports(list):
    """A `progress` that is false until it has been called."""

    def __call__(self, cost, bound, seconds):
        self.append((cost, bound))


def test_progress_gets_costs_whatever_its_own_truth():
    reports = Reports()
    best = tupik.cover(COSTS, AMOUNTS, 25, progress=reports)
    assert best.cost == 19
    assert reports[-1] == (19, 19)


def test_ctrl_c_carries_a_cover():
    def interrupt(*_):
        raise KeyboardInterrupt

    with pytest.raises(tupik.Interrupted) as stop:
        tupik.cover(COSTS, AMOUNTS, 25, progress=interrupt)
    assert stop.value.solution.total >= 25
    assert stop.value.solution.bound <= 19 <= stop.value.solution.cost


def test_a_clash_shows_the_need_as_a_least_amount():
    best = tupik.cover(COSTS, AMOUNTS, 25, rules=[tupik.Count(at_most=1)])
    assert best.status == "infeasible"
    assert [(use.at_least, use.at_most) for use in best.clash if use.rule is None] == [(25, None)]
