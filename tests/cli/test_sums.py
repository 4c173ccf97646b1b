import json
from decimal import Decimal
from pathlib import Path
from random import Random

import pytest
from typer.testing import CliRunner

from tests.solvers.sums.naive import least_difference
from tupik.cli.app import app

ROOT = Path(__file__).parents[2]
HARD = "\n".join(str(Random(seed).getrandbits(100)) for seed in range(90))


def run(line, table=None):
    arguments = [str(ROOT / word) if word.startswith("examples/") else word for word in line.split()]
    return CliRunner().invoke(app, arguments, input=table, catch_exceptions=False)


def objects(result):
    return [json.loads(line, parse_float=Decimal) for line in result.stdout.splitlines()]


def test_the_payment_example_prints_what_the_manual_shows():
    line = "subset-sum examples/invoices.csv --target 4821.35"
    result = run(line)
    assert result.exit_code == 0
    assert f"$ tupik {line}\n{result.stdout}```" in (ROOT / "docs" / "sums.md").read_text()


def test_the_team_example():
    rows = [line.split(",") for line in (ROOT / "examples" / "players.csv").read_text().splitlines()[1:]]
    shown = run("partition examples/players.csv --equal-sizes").stdout
    assert all(name in shown for name, _ in rows)
    assert f"Optimal: difference {least_difference([int(rating) for _, rating in rows], True)}," in shown
    assert "sizes 6 and 6" in shown


@pytest.mark.parametrize("options", ["", "--side at_most", "--side at-least", "--all"])
def test_no_match_shows_both_sides(options):
    result = run(f"subset-sum - --target 15 {options}", "1\n4\n7\n12\n")
    assert result.exit_code == 0
    assert "No exact match" in result.stdout
    assert "Nearest below: 13 (2 under).\nNearest above: 16 (1 over)." in result.stdout


def test_json_is_exact_and_takes_a_negative_target():
    (line,) = objects(run("subset-sum - --target -3.65 --json", "0.10\n-3.75\n9.99\n"))
    assert (line["total"], line["selected"]) == (Decimal("-3.65"), [0, 1])
    assert (line["exact"], line["optimal"], line["status"], line["unique"]) == (True, True, "optimal", True)


@pytest.mark.parametrize("table", ["5\n3\n2\n4\n6\n", "7\n3\n7\n"])
def test_a_match_that_is_not_unique(table):
    assert "not unique" in run("subset-sum - --target 10", table).stdout


def test_all_lists_fewest_first_within_the_tolerance():
    lines = objects(run("subset-sum - --target 10 --all --tolerance 0.5 --json", "2\n3\n5\n10.5\n"))
    assert [(line["selected"], line["exact"]) for line in lines] == [([3], False), ([0, 1, 2], True)]


@pytest.mark.parametrize("options", ["", "--all"])
def test_a_search_cut_short_never_says_that_there_is_no_match(options):
    result = run(f"subset-sum - --target {2**104 + 1} --time-limit 0.05 {options}", HARD)
    assert result.exit_code == 3
    assert "not found yet" in result.stdout
    assert "exists" not in result.stdout


def test_a_side_with_no_total_is_infeasible():
    assert run("subset-sum - --target 99 --side at_least", "1\n4\n").exit_code == 1


def test_quantities_are_copies():
    table = "name,amount,quantity\nfare,2.90,13\ntea,1.00,0\nbun,5.80,1\n"
    lines = objects(run("subset-sum - --target 8.70 --all --json", table))
    assert [line["selected"] for line in lines] == [[0, 2], [0, 0, 0]]
    (split,) = objects(run("partition - --json", table))
    assert (split["difference"], sorted(split["parts"][0] + split["parts"][1])) == (
        Decimal("2.9"),
        [0] * 13 + [2],
    )
    refused = run("partition -", "amount,quantity\n1,5000000\n")
    assert (refused.exit_code, "quantities" in refused.stderr) == (2, True)


@pytest.mark.parametrize(
    "options", ["--side under", "--tolerance -1", "--all --side at_most", "--method magic"]
)
def test_bad_options(options):
    result = run(f"subset-sum - --target 3 {options}", "1\n2\n")
    assert (result.exit_code, result.stdout) == (2, "")
    assert options.split()[0].lstrip("-") in result.stderr
