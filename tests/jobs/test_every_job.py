"""What holds for every job in the catalogue, with no front at all."""

import ast
import pickle
import re
from pathlib import Path
from random import Random

import pytest

import tupik
from tupik import InputError, LimitError, Status
from tupik.formats.source import uploaded
from tupik.jobs.catalogue import JOBS
from tupik.jobs.settings import Settings
from tupik.report.blocks import Grid

SOURCE = Path(tupik.__file__).parent
FLAG = re.compile(r"(?<![-\w])--(?:[a-z]|$)")  # a bare `--` is how an f-string would begin one
LIMITS = {"time_limit": 60, "memory_limit": None, "threads": 1, "progress": None}
CELLS = ["", "0", "-3", "2.5", "1e9", "x", "$7", "4 kg", "1/3", "Total", "=1+1", "\x1b[31m", "Frame", "3:45"]

for_every_job = pytest.mark.parametrize("description", JOBS.values(), ids=list(JOBS))


def posed(description, table, **more):
    """The problem in a table, under the settings of the job's example."""
    given = list(more.items())
    fields = description.card.example.fields
    for name, value in fields.items():
        if description.second_file and name == description.second_file.name:
            given.append((name, name))
        else:
            given += [(name, True)] if value is True else [(name, text) for text in value.split("\n")]
    settings = Settings(description.every_setting, given)
    job = description.start(settings, lambda name: uploaded(f"{name}.csv", fields[name].encode()))
    (loaded,) = job.reader.read(uploaded("sheet.csv", table.encode()))
    return job.pose(loaded)


def literals_in(source):
    """The string literals of some code, docstrings aside."""
    nodes = list(ast.walk(ast.parse(source)))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    constants = [node.value for node in nodes if isinstance(node, ast.Constant) and node not in docstrings]
    return [text for text in constants if isinstance(text, str)]


def sources_in(*folders):
    paths = [path for folder in folders for path in (SOURCE / folder).rglob("*.py")]
    assert paths
    return {path: path.read_text("utf-8") for path in paths}


def test_no_text_below_the_fronts_spells_a_flag():
    sample = '"""--kerf"""\na = "give --sign"\nb = f"--{a}"\nc = "---"'
    assert list(filter(FLAG.search, literals_in(sample))) == ["give --sign", "--"]
    for path, source in sources_in("tables", "formats", "jobs", "report").items():
        if path.name != "description.py":  # which holds the command's help
            assert list(filter(FLAG.search, literals_in(source))) == [], path


def test_every_setting_that_the_reader_mentions_exists():
    names = {setting.name for job in JOBS.values() for setting in job.every_setting}
    mentioned = {
        name
        for source in sources_in("tables", "formats").values()
        for name in re.findall(r'\b(?:give|setting)\("([^"]+)"', source)
    }
    assert "skip-row" in mentioned
    assert mentioned <= names


def test_the_reader_knows_no_command():
    for path, source in sources_in("tables", "formats").items():
        attributes = {"load"} if path.name == "gantt_project.py" else set()  # of that format's allocations
        assert not set(literals_in(source)) & set(JOBS) - attributes, path


@for_every_job
def test_a_description_names_only_its_own_settings(description):
    names = [setting.name for setting in description.every_setting]
    assert len(set(names)) == len(names)
    offered = {setting.name for setting in description.every_setting if setting.label}
    card, roles = description.card, description.roles
    assert {duty.setting for duty in (roles.weight, roles.value, roles.capacity) if duty} <= offered
    assert {part.setting.name for part in (*card.fields, *card.rules)} | set(card.columns) <= offered
    filled = [*card.fields, *filter(None, [card.side_sheet])]
    assert set(card.example.fields) <= {part.setting.name for part in filled}


@for_every_job
def test_a_call_can_be_made_by_a_worker(description):
    problem = posed(description, description.card.example.table)
    result = pickle.loads(pickle.dumps(problem.call))(**LIMITS)
    assert problem.status(result) is Status.OPTIMAL
    has_matches_to_check = description.command == "reconcile"
    assert problem.verdict(result).kind == ("near" if has_matches_to_check else "proved")
    assert any(isinstance(block, Grid) and block.rows for block in problem.report(result))


@for_every_job
def test_a_spoiled_sheet_is_answered_in_every_form_or_refused(description, tmp_path):
    random = Random(description.command)
    answered = 0
    for _ in range(60):
        rows = [line.split(",") for line in description.card.example.table.splitlines()]
        for _ in range(random.randint(1, 2)):
            row = random.choice(rows)
            row[random.randrange(len(row))] = random.choice(CELLS)
        try:
            problem = posed(description, "\n".join(map(",".join, rows)))
            result = problem.call(**LIMITS)
        except (InputError, LimitError):
            continue
        answered += 1
        assert problem.report(result)
        assert list(problem.fields(result))
        if problem.status(result) is not Status.INFEASIBLE:
            assert problem.picture(result).title
            problem.output(result).write(tmp_path / "rows.csv", problem.loaded)
    assert 10 < answered < 60


@pytest.mark.parametrize(
    ("command", "table", "header", "footer"),
    [
        ("solve", "name,benefit,price\nA,3,$250\n", ["Value", "Cost"], ["3", "$250"]),
        ("solve", "name,Wert,Gewicht (kg)\nA,3 €,2\n", ["Value", "Weight"], ["3 €", "2 kg"]),
        ("subset-sum", "name,amount\nA,£2233.10\n", ["Amount"], ["£2233.10"]),
        ("partition", "name,age\nA,15\n", ["Age"], ["15"]),
        ("partition", "name,elo\nA,1500\n", ["Rating"], ["1500"]),
        ("load", "name,value (EUR),weight (t)\nA,9,2\n", ["Value", "Weight"], ["9 EUR", "2 t"]),
    ],
)
def test_reports_have_the_jobs_words_and_the_users_units(command, table, header, footer):
    problem = posed(JOBS[command], table)
    grid = next(block for block in problem.report(problem.call(**LIMITS)) if isinstance(block, Grid))
    assert (grid.header[2:], grid.footer[2:]) == (header, footer)


def test_advice_on_the_stock_never_names_a_row_of_the_cut_list():
    settings = Settings(JOBS["pack"].every_setting, [("stock", "stock.csv")])
    with pytest.raises(InputError, match=r"stock\.csv, line 3.*is not a number$") as caught:
        JOBS["pack"].start(settings, lambda name: uploaded(name, b"length,price\n3000,5\ncall us,8\n"))
    assert (caught.value.note.text.mentions, caught.value.note.source) == ([], "stock.csv")
