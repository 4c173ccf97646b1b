import gc
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import settings

from tupik.runtime import loader
from tupik.runtime.kernels import KERNELS, Kernel
from tupik.runtime.stored.signatures import examples_of, signature_of

pytest_plugins = ["tests.readers"]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

gc.set_threshold(20_000)  # Numba and Hypothesis make very many objects, which Python would keep walking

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


@pytest.fixture(autouse=True)
def kernels_get_the_types_that_they_declare():
    """A call with other types would find no code in a wheel, and so wait for the compiler."""
    known = {*loader.loads, *loader.other_forms}
    yield
    for source, signature, *_ in {*loader.loads, *loader.other_forms} - known:
        if source.__module__.startswith("tupik."):
            declared = [kernel.declared for kernel in KERNELS if kernel.source is source]
            assert signature in [signature_of(example) for each in declared for example in examples_of(each)]


def pytest_configure(config):
    """Many tests start Python. If it may keep no bytecode, they share some in a folder of their own."""
    if os.environ.pop("PYTHONDONTWRITEBYTECODE", None):
        folder = TemporaryDirectory()
        config.add_cleanup(folder.cleanup)
        os.environ["PYTHONPYCACHEPREFIX"] = folder.name


@pytest.hookimpl(tryfirst=True)
def pytest_sessionstart(session):
    """In a whole run on several workers, each would otherwise compile most kernels for itself."""
    config = session.config
    is_whole = config.args_source is pytest.Config.ArgsSource.TESTPATHS
    if is_whole and config.getoption("numprocesses", None) and not hasattr(config, "workerinput"):
        subprocess.run([sys.executable, "-m", "tupik", "compile"], check=True)
