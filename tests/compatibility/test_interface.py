"""What release 1.0.0 offered, as `interface.json` recorded it from that release, is still offered."""

import inspect
import json
from functools import reduce
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

import tupik
from tests.batches import endless, saved
from tupik.cli.app import app

ROOT = Path(__file__).parents[2]
RELEASED = json.loads((Path(__file__).parent / "release_1_0" / "interface.json").read_text())
KINDS = {"boolean": bool, "text": str, "number": int | float, "null": object}


def run(*arguments, table=None):
    return CliRunner().invoke(app, list(map(str, arguments)), input=table, catch_exceptions=False)


def test_names():
    assert set(RELEASED["names"]) <= set(tupik.__all__)
    assert issubclass(tupik.InputError, ValueError)
    assert issubclass(tupik.LimitError, RuntimeError)
    assert issubclass(tupik.Interrupted, KeyboardInterrupt)
    statuses = {"optimal", "approximate", "infeasible", "time_limit", "memory_limit", "interrupted"}
    assert {tupik.Status[status.upper()] for status in statuses} == statuses


@pytest.mark.parametrize("name", RELEASED["calls"])
def test_arguments_keep_their_places_and_defaults_and_new_ones_are_optional(name):
    parameters = inspect.signature(reduce(getattr, name.split("."), tupik)).parameters.values()
    now = [
        [one.name, one.kind.name, None if one.default is one.empty else repr(one.default)]
        for one in parameters
        if one.name != "self"
    ]
    released = RELEASED["calls"][name]
    positional = [one for one in released if one[1] != "KEYWORD_ONLY"]
    assert now[: len(positional)] == positional
    assert [one for one in released if one not in now] == []
    assert [one for one in now if one not in released and one[2] is None] == []


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_flags(command):
    parameters = typer.main.get_command(app).commands[command].params
    now = {flag: bool(getattr(one, "is_flag", False)) for one in parameters for flag in one.opts}
    assert RELEASED["flags"][command].items() <= now.items()


def has_shape(found, shape):
    if isinstance(shape, dict):
        return all(key in found and has_shape(found[key], inner) for key, inner in shape.items())
    if isinstance(shape, list):
        return isinstance(found, list) and all(has_shape(found[0], inner) for inner in shape)
    return isinstance(found, KINDS[shape])


@pytest.mark.parametrize("line", RELEASED["json"])
def test_json_fields(line, monkeypatch):
    monkeypatch.chdir(ROOT)
    result = run(*line.split(), "--json")
    assert result.exit_code == 0
    assert has_shape(json.loads(result.stdout.splitlines()[0]), RELEASED["json"][line])


def test_methods():
    for method in RELEASED["knapsack_methods"]:
        assert tupik.knapsack([3, 6, 7], [7, 5, 3], 9, method=method).value == 13
    for method in RELEASED["sum_methods"]:
        assert tupik.subset_sum([7, 5, 3], 8, method=method).method == method


@pytest.mark.parametrize("format", RELEASED["formats"])
def test_formats(format):
    assert "--format must be" not in run("solve", "-", "--format", format, table="x").stderr


def test_exit_statuses(tmp_path):
    table = "value,weight\n3,2\n"
    assert run("solve", "-", "--capacity", 2, table=table).exit_code == 0
    assert run("solve", "-", "--capacity", -1, table=table).exit_code == 1
    assert run("solve", "-", table=table).exit_code == 2
    assert run("solve", "--no-such-flag").exit_code == 2
    assert (
        run("solve", saved(tmp_path, endless()), "--method", "exhaustive", "--time-limit", 0).exit_code == 3
    )
