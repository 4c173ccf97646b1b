import csv
from decimal import Decimal
from pathlib import Path

import pytest
from typer.testing import CliRunner

import tupik
from tests.batches import easy, endless, objects, optimum, saved
from tests.oracles import best_value
from tupik.cli.app import app
from tupik.runtime.kernels import Kernel

EXAMPLE = Path(__file__).parents[2] / "examples" / "projects.csv"


@pytest.fixture(autouse=True)
def interpreted(monkeypatch):
    monkeypatch.setattr(Kernel, "mode", "never")


def solve(*arguments, table=None):
    piped = [] if table is None else ["-"]
    return CliRunner().invoke(
        app, ["solve", *piped, *map(str, arguments)], input=table, catch_exceptions=False
    )


def test_the_example_works_alone_and_beats_greed():
    rows = list(csv.DictReader(EXAMPLE.read_text().splitlines()))
    values, weights = ([int(row[column]) for row in rows] for column in ("benefit", "cost"))
    budget = int(rows[0]["budget"])
    best = best_value(values, weights, budget)
    result = solve(EXAMPLE)
    assert result.exit_code == 0
    assert f"Optimal: value {best}," in result.stdout
    assert "Cycle lane" in result.stdout
    assert tupik.knapsack(values, weights, budget, method="greedy").value < best


def test_json_has_the_results_fields_in_exact_numbers():
    big = "1" + "0" * 40
    result = solve("--capacity", "0.3", "--json", table=f"value,weight\n{big}.1,0.1\n0.2,0.2\n5,0.25\n")
    (line,) = objects(result.stdout)
    assert (
        " ".join(line)
        == "file name seconds value weight selected counts bound gap optimal status method work rows caveats"
    )
    assert line["value"] == line["bound"] == Decimal(f"{big}.3")
    assert (line["weight"], line["selected"], line["counts"]) == (Decimal("0.3"), [0, 1], [1, 1, 0])
    assert (line["optimal"], line["status"], line["gap"]) == (True, "optimal", 0)


@pytest.mark.parametrize(("copies", "selected"), [(3, [0, 0, 0]), (10**30, None)])
def test_selected_is_null_when_quantities_make_it_astronomical(copies, selected):
    options = {"table": f"value,weight,quantity\n2,1,{10**31}\n"}
    (line,) = objects(solve("--capacity", copies, "--json", **options).stdout)
    assert (line["selected"], line["counts"]) == (selected, [copies])
    assert f"value {2 * copies}," in solve("--capacity", copies, **options).stdout


def test_names_stay_text():
    result = solve("--capacity", 9, table="name,value,weight\n[bold]a[/x] :smile:,1,1\nb\x1b[2J,2,2\n")
    assert "[bold]a[/x] :smile:" in result.stdout
    assert r"b\x1b[2J" in result.stdout


def test_a_bad_file_costs_no_other_its_answer(tmp_path):
    result = solve(saved(tmp_path, easy(1)), tmp_path / "missing.csv", saved(tmp_path, easy(2)), "--json")
    assert result.exit_code == 2
    assert [line["value"] for line in objects(result.stdout)] == [optimum(easy(1)), optimum(easy(2))]
    assert "missing.csv" in result.stderr


def test_infeasible_is_status_1():
    result = solve("--capacity", -1, table="value,weight\n1,1\n")
    assert result.exit_code == 1
    assert result.stdout.startswith("Infeasible")


def test_a_limit_is_status_3_with_the_best_answer(tmp_path):
    result = solve(saved(tmp_path, endless()), "--method", "exhaustive", "--time-limit", 0.05)
    assert result.exit_code == 3
    assert "Stopped at the time limit: value" in result.stdout
    assert "No choice is worth more than" in result.stdout


def test_an_approximation_is_status_0(tmp_path):
    result = solve(
        saved(tmp_path, easy(3)), "--method", "fptas", "--epsilon", 0.5, "--memory-limit", "1GiB", "--json"
    )
    assert result.exit_code == 0
    assert objects(result.stdout)[0]["value"] >= optimum(easy(3)) / 2


def test_best_ranks_several_packings():
    table = "name,value,weight\na,5,2\nb,4,2\nc,1,2\n"
    lines = objects(solve("--capacity", 4, "--best", 5, "--json", table=table).stdout)
    assert [(line["rank"], line["value"]) for line in lines] == [(1, 9), (2, 6), (3, 5)]
    assert solve("--capacity", 4, "--best", 2, table=table).stdout.splitlines()[-1].endswith("a, c")


def test_output_holds_the_chosen_rows(tmp_path):
    chosen = tmp_path / "chosen.csv"
    (line,) = objects(solve(EXAMPLE, "--output", chosen, "--json").stdout)
    rows = list(csv.DictReader(chosen.read_text("utf-8-sig").splitlines()))
    assert sum(int(row["benefit"]) for row in rows) == line["value"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--method", "magic"], "choose from auto"),
        (["--epsilon", "0.1", "--method", "core"], "fptas"),
        (["--memory-limit", "lots"], "500MB"),
        (["--memory-limit", "0"], "above zero"),
        (["--time-limit", "nan"], "seconds"),
        (["--threads", "0"], "--threads"),
        (["--best", "2", "--method", "greedy"], "--best"),
        (["--jobs", "2", "--scheduler", "unused"], "not both"),
        ([EXAMPLE, "--output", "unused.csv"], "one instance"),
    ],
)
def test_bad_usage_is_status_2_and_names_the_cause(options, cause):
    result = solve(EXAMPLE, *options)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr
