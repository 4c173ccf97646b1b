import pytest

from tupik.solvers.knapsack.tuning import TUNING

SHRUNK = {
    "first_states": 2,
    "history": 2,
    "first_pairing": 0,
    "opening_work": 2,
    "opening_work_per_item": 0,
    "first_width": 1,
    "long_round": 1,
    "first_spans": 1,
    "block_width": 1,
    "fewest_blocks": 2,
    "coarse_width": 2,
    "piece": 3,
    "shared_width": 1,
    "second_runs": (1,),
    "penalised_run": 1,
    "rounded_bits": 7,
}


@pytest.fixture
def shrunk(monkeypatch):
    """Thresholds so small that tiny problems take every path."""
    for name, value in SHRUNK.items():
        monkeypatch.setattr(TUNING, name, value)
