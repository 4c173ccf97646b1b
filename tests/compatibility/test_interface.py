"""What each release offered, as its `interface.json` recorded it, is still offered."""

import json
from functools import reduce
from pathlib import Path

import pytest
import typer

import tupik
from tests.batches import endless, saved
from tests.compatibility.record import attributes_of, parameters_of, run
from tests.compatibility.releases import entries, has_shape, members
from tupik.cli.app import app

ROOT = Path(__file__).parents[2]


def options_of(command):
    parameters = typer.main.get_command(app).commands[command].params
    return {flag: one for one in parameters for flag in one.opts if flag.startswith("--")}


def test_names():
    assert set(members("names")) <= set(tupik.__all__)
    assert issubclass(tupik.InputError, ValueError)
    assert issubclass(tupik.LimitError, RuntimeError)
    assert issubclass(tupik.Interrupted, KeyboardInterrupt)
    statuses = {"optimal", "approximate", "infeasible", "time_limit", "memory_limit", "interrupted"}
    assert {tupik.Status[status.upper()] for status in statuses} == statuses


@pytest.mark.parametrize(("name", "released"), entries("calls"))
def test_arguments_keep_their_places_and_defaults_and_new_ones_are_optional(name, released):
    now = parameters_of(reduce(getattr, name.split("."), tupik))
    positional = [one for one in released if one[1] != "KEYWORD_ONLY"]
    assert now[: len(positional)] == positional
    assert [one for one in released if one not in now] == []
    assert [one for one in now if one not in released and one[2] is None] == []


@pytest.mark.parametrize(("name", "released"), entries("attributes"))
def test_attributes(name, released):
    assert set(released) <= set(attributes_of(getattr(tupik, name)))


@pytest.mark.parametrize(("command", "released"), entries("flags"))
def test_flags(command, released):
    now = {flag: one.is_flag for flag, one in options_of(command).items()}
    assert released.items() <= now.items()


@pytest.mark.parametrize(("command", "released"), entries("repeating"))
def test_flags_that_could_be_repeated_still_can(command, released):
    assert set(released) <= {flag for flag, one in options_of(command).items() if one.multiple}


@pytest.mark.parametrize(("command", "released"), entries("required"))
def test_no_further_flag_is_required(command, released):
    assert {flag for flag, one in options_of(command).items() if one.required} <= set(released)


@pytest.mark.parametrize(("line", "shape"), entries("json"))
def test_json_fields(line, shape, monkeypatch):
    monkeypatch.chdir(ROOT)
    result = run(*line.split(), "--json")
    fields = json.loads(result.stdout.splitlines()[0])
    assert result.exit_code == (1 if fields.get("status") == "infeasible" else 0)
    assert has_shape(fields, shape)


def test_methods():
    for method in members("knapsack_methods"):
        assert tupik.knapsack([3, 6, 7], [7, 5, 3], 9, method=method).value == 13
    for method in members("sum_methods"):
        assert tupik.subset_sum([7, 5, 3], 8, method=method).method == method


@pytest.mark.parametrize("format", members("formats"))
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
