import csv
import random
import sys
from decimal import Decimal
from pathlib import Path

import pytest
from typer.testing import CliRunner

from tests.batches import objects, start
from tests.solvers.dead_ends.naive import naive_dead_ends, positions
from tupik.cli.app import app

ROLLS = Path(__file__).parents[2] / "examples" / "rolls.csv"
EXAMPLE_3 = "weight\n4\n1\n2\n3\n2\n1\n2\n"
CURVE = [1, 2, 4, 8, 9, 15, 15, 19, 18, 18, 17, 12, 11, 6, 7, 1]


def run(*arguments, table=None):
    return CliRunner().invoke(app, list(map(str, arguments)), input=table, catch_exceptions=False)


def column_of(weights):
    return "weight\n" + "".join(f"{weight}\n" for weight in weights)


def test_the_example_is_listed_and_counted():
    rows = list(csv.DictReader(ROLLS.read_text().splitlines()))
    widths, quantities = ([int(row[column]) for row in rows] for column in ("width", "quantity"))
    expected = naive_dead_ends(widths, int(rows[0]["capacity"]), quantities)
    listed = objects(run("list", ROLLS, "--json").stdout)
    assert [tuple(line["counts"]) for line in listed] == expected
    assert [tuple(line["selected"]) for line in listed] == list(map(positions, expected))
    assert all(line["weight"] == sum(widths[int(item)] for item in line["selected"]) for line in listed)
    assert run("list", ROLLS, "--limit", 1).stdout == "2270  2 x Poster, Bag\n"
    assert run("count", ROLLS).stdout == f"{len(expected)} dead ends at capacity 2400.\n"


def test_lines_name_the_items_of_wide_tables():
    weights = random.Random(1).choices(range(1, 30), k=13)
    lines = run("list", "-", "--capacity", 70, table=column_of(weights)).stdout.splitlines()
    chosen = map(positions, naive_dead_ends(weights, 70))
    assert lines == [
        f"{sum(weights[i] for i in one)}  {', '.join(f'item {i + 1}' for i in one)}" for one in chosen
    ]


def test_names_stay_text_and_decimals_exact():
    table = 'name,weight\n"a, b",0.1\n\x1b[31mred,0.2\nc,0.3\n'
    assert run("list", "-", "--capacity", "0.3", table=table).stdout == '0.3  c\n0.3  "a, b", \\x1b[31mred\n'
    assert run("list", "-", "--capacity", "0", table=table).stdout == "0.0  (nothing)\n"


@pytest.mark.parametrize("copies", [300, 10**12, 10**30])
def test_large_quantities(copies):
    table = f"weight,quantity\n1,{copies}\n"
    (line,) = objects(run("list", "-", "--capacity", 10**31, "--json", table=table).stdout)
    assert (line["counts"], line["weight"]) == ([copies], copies)
    assert line["selected"] == ([0] * copies if copies == 300 else None)


def test_shards_join_to_the_whole():
    parts = [run("list", ROLLS, "--shard", f"{part}/5").stdout for part in range(1, 6)]
    assert all(parts) and "".join(parts) == run("list", ROLLS).stdout


def test_a_sample_is_repeatable():
    drawn = run("list", ROLLS, "--sample", 7, "--seed", 3).stdout
    assert drawn == run("list", ROLLS, "--sample", 7, "--seed", 3).stdout
    assert len(drawn.splitlines()) == 7
    assert set(drawn.splitlines()) <= set(run("list", ROLLS).stdout.splitlines())


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        (["--shard", "0/4"], 2, "I from 1 to N"),
        (["--shard", "5/4"], 2, "I from 1 to N"),
        (["--shard", "1/2", "--sample", 1], 2, "not both"),
        (["--seed", 1], 2, "belongs to --sample"),
        (["--capacity", -1], 1, "no packing"),
        (["--time-limit", 0], 3, "time limit"),
    ],
)
def test_what_cannot_be_listed(options, status, message):
    result = run("list", ROLLS, *options)
    assert (result.exit_code, result.stdout) == (status, "")
    assert message in result.stderr


def test_a_closed_pipe_ends_an_endless_listing_quietly(tmp_path):
    (tmp_path / "many.csv").write_text(column_of(range(1, 201)))
    with start("list", tmp_path / "many.csv", "--capacity", 10_000) as process:
        assert process.stdout.readline().startswith("10000  ")
        process.stdout.close()
        assert process.wait(30) == 0
        assert "Traceback" not in process.stderr.read()


def test_a_hopeless_count_stops_at_the_limit():
    weights = [random.Random(seed).getrandbits(50) for seed in range(100)]
    result = run("count", "-", "--capacity", sum(weights) // 2, table=column_of(weights))
    assert (result.exit_code, result.stdout) == (3, "")


def test_the_curve_needs_no_capacity(tmp_path):
    (tmp_path / "w.csv").write_text(EXAMPLE_3)
    lines = run("count", tmp_path / "w.csv", "--curve").stdout.splitlines()
    assert [list(map(int, line.split())) for line in lines[2:]] == list(map(list, enumerate(CURVE)))
    (line,) = objects(run("count", tmp_path / "w.csv", "--curve", "--json", "--capacity", 10).stdout)
    assert (line["count"], line["curve"]) == (17, CURVE)


def test_the_curve_steps_by_the_last_decimal_place():
    (line,) = objects(
        run("count", "-", "--curve", "--json", "--capacity", 1, table="weight\n0.1\n0.2\n").stdout
    )
    assert line["capacities"] == [Decimal(tenths) / 10 for tenths in range(4)]
    assert (line["count"], line["curve"]) == (1, [1, 1, 2, 1])


def test_a_plot_holds_counts_beyond_any_float_and_names_with_dollars(tmp_path):
    pytest.importorskip("matplotlib")
    (tmp_path / "$\\bad{$.csv").write_text(column_of([1] * 1100))
    result = run("count", tmp_path / "$\\bad{$.csv", "--capacity", 550, "--plot", tmp_path / "n.png")
    assert result.exit_code == 0
    assert (tmp_path / "n.png").read_bytes().startswith(b"\x89PNG")


def test_a_plot_that_cannot_be_made_is_refused(tmp_path, monkeypatch):
    pytest.importorskip("matplotlib")
    assert "must end in" in run("count", ROLLS, "--plot", tmp_path / "n.txt").stderr
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    result = run("count", ROLLS, "--plot", tmp_path / "n.png")
    assert result.exit_code == 2 and 'pip install ".[plot]"' in result.stderr
    assert list(tmp_path.iterdir()) == []
