import os
from pathlib import Path

import pytest
from hypothesis import settings

from tupik.runtime.kernels import Kernel

pytest_plugins = ["tests.readers"]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

DATA = Path(os.environ.get("TUPIK_DATA", Path(__file__).parents[2] / "shared" / "data"))


@pytest.fixture(params=["always", "never"], ids=["compiled", "interpreted"])
def both_modes(request, monkeypatch):
    """Run the test twice: with every kernel compiled, and with none."""
    monkeypatch.setattr(Kernel, "mode", request.param)
    return request.param


@pytest.fixture
def compiled(monkeypatch):
    monkeypatch.setattr(Kernel, "mode", "always")


@pytest.fixture
def public_data():
    """The folder of public instances, which is not part of the project."""
    if not (DATA / "optima.csv").exists():
        pytest.skip("the public instances are not here: set TUPIK_DATA")
    return DATA
