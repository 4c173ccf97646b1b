"""Fixtures that save some content as a file, and read it."""

import pytest

from tupik import InputError
from tupik.formats.load import load
from tupik.formats.source import read_file
from tupik.tables import roles
from tupik.tables.options import ReadOptions


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """Save text or bytes under a name that says nothing of the format."""
    path = tmp_path_factory.mktemp("files") / "input"

    def save(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture(scope="module")
def loaded(saved):
    """The one instance in a file, as a job with the roles `need` reads it."""

    def load_one(content, need=roles.KNAPSACK, **options):
        (instance,) = load(read_file(saved(content)), ReadOptions(**options), need)
        return instance

    return load_one


@pytest.fixture(scope="module")
def items(loaded):
    """The values, weights and capacity in a file."""

    def read_items(content, **options):
        instance = loaded(content, **options).instance
        return instance.values, instance.weights, instance.capacity

    return read_items


@pytest.fixture(scope="module")
def amounts(loaded):
    """The numbers in a file that is read as a list of amounts."""
    return lambda content, **options: loaded(content, roles.AMOUNTS, **options).instance.weights


@pytest.fixture(scope="module")
def refusal(saved):
    """The message with which a file is refused."""

    def refuse(content, need=roles.KNAPSACK, **options):
        with pytest.raises(InputError) as caught:
            load(read_file(saved(content)), ReadOptions(**options), need)
        return str(caught.value)

    return refuse
