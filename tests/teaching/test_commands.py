"""`tupik explain`, `tupik compare` and `tupik paper`."""

import json
import random
import time
from concurrent.futures import Future
from contextlib import nullcontext
from decimal import Decimal

import pytest
from typer.testing import CliRunner

from tests import oracles
from tupik.cli.app import app
from tupik.model.instance import Instance
from tupik.runtime.kernels import Kernel
from tupik.runtime.loader import Loaded
from tupik.solvers.methods import registry
from tupik.teaching import compare
from tupik.teaching.explain import METHODS, explain

VALUES, WEIGHTS = [299, 73, 159, 221, 137, 89, 157], [4, 1, 2, 3, 2, 1, 2]
PNG = b"\x89PNG"


@pytest.fixture(autouse=True)
def interpreted(monkeypatch):
    monkeypatch.setattr(Kernel, "mode", "never")


def run(*arguments, table=None):
    return CliRunner().invoke(app, list(map(str, arguments)), input=table, catch_exceptions=False)


def on(command, values, weights, capacity, *options):
    table = "value,weight\n" + "".join(f"{v},{w}\n" for v, w in zip(values, weights, strict=True))
    return run(command, "-", "--capacity", capacity, *options, table=table)


def rows(result):
    return [" ".join(line.split()) for line in result.stdout.splitlines()]


def trials(result):
    return {trial["method"]: trial for trial in json.loads(result.stdout)["methods"]}


def test_explain_shows_table_4():
    shown = rows(on("explain", VALUES, WEIGHTS, 10))
    assert {"1 1110010 114 10 752", "10 1010111 87 10 777 best", "17 0011111 31 8 615"} <= set(shown)


def test_explain_shows_windows_table_and_backward_pass():
    result = on("explain", VALUES, WEIGHTS, 10, "--method", "dead-end-dp")
    assert {"Total 38", "10 299* 520* 679* 679 752* 752 777*", "4 6 458 0"} <= set(rows(result))
    assert "1010111" in result.stdout


@pytest.mark.parametrize("method", METHODS)
def test_the_steps_shown_are_the_work_done_and_reach_the_optimum(method):
    rng = random.Random(1)
    for _ in range(40):
        values, weights = ([Decimal(rng.randint(-3, 20)) / 10 for _ in range(4)] for _ in range(2))
        quantities, capacity = [rng.randint(0, 3) for _ in range(4)], Decimal(rng.randint(0, 40)) / 10
        working = explain(Instance("", values, weights, capacity, quantities), method)
        optimum = oracles.best_value(values, weights, capacity, quantities)
        steps = working.controls or [state for stage in working.states for state in stage]
        assert max((step.value for step in steps), default=0) == optimum - oracles.dot(
            values, working.settled
        )
        counted = working.states[-1] if method == "dp3" and steps else steps
        assert len(counted) == working.packing.work


@pytest.mark.parametrize("method", METHODS)
def test_explain_gives_exact_json_and_text(method):
    instance = ["0.3", "0.6", "0.7", "0.5"], ["0.7", "0.5", "0.3", "0.2"], "0.9"
    found = json.loads(on("explain", *instance, "--method", method, "--json").stdout, parse_float=Decimal)
    assert (found["value"], found["selected"], found["method"]) == (Decimal("1.3"), [1, 2], method)
    assert len(found["choices"]) == 4
    assert "Optimal: value 1.3" in on("explain", *instance, "--method", method).stdout


def test_explain_says_what_was_settled_first_and_keeps_names_as_text():
    table = "name,value,weight\n\x1b[2Jfree,1,0\nanvil,9,50\na,3,2\nb,4,3\n"
    shown = run("explain", "-", "--capacity", 4, table=table).stdout
    assert "\x1b" not in shown
    assert r"below: \x1b[2Jfree." in shown
    assert "nothing: anvil." in shown


def test_explain_with_nothing_to_search():
    assert "nothing to search" in on("explain", [1, 2], [1, 2], 9).stdout
    assert on("explain", [1, 2], [1, 2], -1).exit_code == 1


@pytest.mark.parametrize(
    ("weights", "method", "cause"),
    [
        ([1] * 41, "dead-end", "40 items"),
        ([1] * 30, "dead-end", "1,000 dead ends"),
        ([10**12] * 3, "bellman", "1,000 capacities"),
        ([10**6 + (1 << k) for k in range(14)], "dp3", "1,000 pairs"),
        ([1] * 3, "auto", "choose from dead-end"),
    ],
)
def test_explain_refuses_what_it_cannot_show(weights, method, cause):
    result = on("explain", weights, weights, sum(weights) // 2, "--method", method)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


def test_compare_gives_table_7(tmp_path):
    result = on("compare", VALUES, WEIGHTS, 10, "--plot", tmp_path / "work.png")
    assert [row.split()[:5] for row in rows(result)[2:6]] == [
        ["exhaustive", "optimal", "777", "128", "100%"],
        ["dp3", "optimal", "777", "91", "71%"],
        ["dead-end-dp", "optimal", "777", "38", "30%"],
        ["dead-end", "optimal", "777", "17", "13%"],
    ]
    assert (tmp_path / "work.png").read_bytes().startswith(PNG)


def test_compare_runs_every_method_that_applies():
    assert set(trials(on("compare", VALUES, WEIGHTS, 10, "--json"))) == set(registry.KNAPSACK_METHODS)
    assert set(trials(on("compare", WEIGHTS, WEIGHTS, 10, "--json"))) == set(registry.SUM_METHODS)


def test_compare_shows_methods_that_run_out_of_time_or_cannot_fit(tmp_path):
    weights = [10**15 + 2 * k for k in range(40)]
    arguments = "compare", [1 + k % 7 for k in range(40)], weights, sum(weights) // 2, "--time-limit", 0
    found = trials(on(*arguments, "--method", "exhaustive,bellman", "--json"))
    assert (found["exhaustive"]["status"], found["exhaustive"]["share"]) == ("time_limit", None)
    assert (found["bellman"]["value"], "'auto'" in found["bellman"]["reason"]) == (None, True)
    result = on(*arguments, "--method", "exhaustive,bellman", "--plot", tmp_path / "work.png")
    assert result.exit_code == 3
    assert rows(result)[2].startswith("exhaustive out of time")
    assert rows(result)[3] == "bellman cannot fit"


def test_compare_ends_at_ctrl_c_with_what_it_has(monkeypatch):
    presses = [KeyboardInterrupt]

    def press_once(value, bound, seconds):
        if presses:
            raise presses.pop()

    monkeypatch.setattr("tupik.cli.progress.progress_display", lambda: nullcontext(press_once))
    result = on("compare", [3] * 30, [2] * 30, 31)
    assert result.exit_code == 130
    assert rows(result)[2].startswith("exhaustive interrupted 45")
    assert rows(result)[3] == ""


def test_compare_leaves_compilation_out_of_times_and_limits(monkeypatch):
    hours, clock = [0], time.perf_counter

    def compile_for_an_hour(kernel, arguments):
        hours[0] += 1
        monkeypatch.setattr(kernel, "compiled", kernel.source)
        loading = Future()
        loading.set_result(Loaded(kernel.source))
        return loading

    for module in "tupik.teaching.compare", "tupik.runtime.watch":
        monkeypatch.setattr(f"{module}.perf_counter", lambda: clock() + 3600 * hours[0])
    monkeypatch.setattr("tupik.solvers.classic.table._fill.compiled", None)
    monkeypatch.setattr(Kernel, "mode", "auto")
    monkeypatch.setattr(Kernel, "load", compile_for_an_hour)
    [trial] = compare.compare(Instance("", VALUES, WEIGHTS, 10), ["bellman"], time_limit=600)
    assert (hours, trial.packing.status) == ([1], "optimal")
    assert trial.seconds < 600


def test_paper_marks_exactly_the_known_differences():
    exhibits = map(json.loads, run("paper", "--json").stdout.splitlines())
    lines = {(one["name"], line["label"]): line for one in exhibits for line in one["lines"]}
    assert {place: line["computed"] for place, line in lines.items() if line["differs"]} == {
        ("Table 1", "3"): ["0101", 90],
        ("Table 5", "7"): [89, 1, "B6", "0000000", "10-10"],
        ("Table 6", "9"): [299, 520, 679, 679, 679, 688],
        ("Table 6", "10"): [299, 520, 679, 679, 752, 752, 777],
        ("Graphical method", "2"): [12],
        ("Figure", "8"): [18],
        ("Figure", "11"): [12],
    }
    assert {name for name, _ in lines} >= {f"Table {number}" for number in range(1, 8)}


def test_paper_prints_both_values_and_draws_the_figure(tmp_path):
    result = run("paper", "--plot", tmp_path / "figure.png")
    assert {"3 0101 90 0101 [70] differs", "dp3 91 71% 91 71% same"} <= set(rows(result))
    assert (tmp_path / "figure.png").read_bytes().startswith(PNG)
