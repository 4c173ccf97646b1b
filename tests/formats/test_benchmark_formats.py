import pytest

import tupik
from tests.formats import samples
from tupik.formats.load import PARSERS, WORKBOOK_FORMATS
from tupik.tables import roles
from tupik.tables.options import FORMATS

BLOCK = "{}\nn 2\nc 9\nz 777\ntime 0.00\n1,10,4,1\n2,7,3,0\n-----\n\n"
ELECTION = "META\nkey;value\nbudget;9\nnum_projects;2\nnum_votes;10\nPROJECTS\n{}VOTES\nvoter_id;vote\n"
BALLOTS = "".join(f"{voter};{'a,b' if voter < 7 else 'a'}\n" for voter in range(10))
FILES = {
    "coursera": "2 9\n10 4\n7 3\n",
    "unicauca": "2 9\r\n10 4\r\n7 3\r\n1 0\r\n",
    "kplib": "\n2\n9\n\n10 4\n7 3\n",
    "jooken": "2\n0 10 4\n1 7 3\n9\n",
    "pisinger": BLOCK.format("one"),
    "pabulib": ELECTION.format('project_id;cost;name\na;4;"x;y"\nb;3;z\n') + BALLOTS,
}


@pytest.mark.parametrize("format", FILES)
def test_formats(items, format):
    assert items(FILES[format]) == items(FILES[format], format=format) == ([10, 7], [4, 3], 9)
    assert items(FILES[format], capacity="5")[2] == 5


@pytest.mark.parametrize(
    "text",
    [
        "3 9\n10 4\n7 3\n",
        "1 9\n10 4\n7 3\n",
        "3\n9\n10 4\n7 3\n",
        "1\n0 10 4\n1 7 3\n9\n",
        "4 9\n10 4\n7 3\n5 5\n1 0 0 1\n",
        FILES["pisinger"].replace("n 2", "n 3"),
        FILES["pabulib"].replace("num_projects;2", "num_projects;3"),
        FILES["pabulib"].removesuffix("9;a\n"),
    ],
)
def test_promised_counts_are_checked(refusal, text):
    assert "promises" in refusal(text)


def test_broken_rows_are_refused(refusal):
    assert "line 3, column 2" in refusal("2 9\n10 4\n7\n")
    assert "line 3, column 2" in refusal("2 9\n10 4\n7 x\n")
    assert "capacity" in refusal("2\n0 10 4\n1 7 3\n")
    assert "line 7" in refusal(FILES["pisinger"].replace("2,7,3,0", "2,7,0"))


def test_pisinger_blocks_are_named_and_lose_their_answers(saved, loaded):
    assert [one.name for one in tupik.read(saved(BLOCK.format("a") + BLOCK.format("b")))] == ["a", "b"]
    assert loaded(FILES["pisinger"]).rows == [("1", "10", "4"), ("2", "7", "3")]


def test_pabulib_prefers_score_to_votes(items):
    assert items(ELECTION.format("project_id;cost;votes;score\na;4;1;5\nb;3;2;6\n"))[0] == [5, 6]
    assert items(ELECTION.format("project_id;cost;votes\na;4;1\nb;3;2\n"))[0] == [1, 2]


def test_numbered_columns_make_a_headerless_table(items):
    assert items(FILES["coursera"], value="1", weight="2", capacity=5) == ([2, 10, 7], [9, 4, 3], 5)


def test_a_benchmark_that_looks_like_spaced_thousands(loaded, refusal, amounts):
    text = "2 500\n10 400\n7 300\n"
    assert loaded(text, roles.WEIGHTS).instance.weights == [400, 300]
    assert "--format coursera" in refusal(text, roles.AMOUNTS)
    assert amounts(text, decimal=".") == [2500, 10400, 7300]


def test_every_format_has_one_parser():
    assert sorted([*PARSERS, *WORKBOOK_FORMATS]) == sorted(FORMATS)


def test_formats_with_rules(loaded):
    for text in samples.ORLIB, samples.KPCG:
        instance = loaded(text).instance
        assert (instance.values, instance.weights, instance.capacity) == ([10, 7, 5], [4, 3, 2], 9)
        assert len(instance.rules) == 1


def test_the_first_wrong_word_is_named(refusal):
    assert "line 3: '-' is not" in refusal("2 1 0\n-1 2\n- q r s t u v w x y z\n", format="orlib")
    assert "line 11: there is no item '9'" in refusal(samples.KPCG.replace("1 2\n", "9 8\n7 6\n5 4\n"))


def test_bpplib(loaded):
    for text, quantities in (samples.BPP, None), (samples.CSP, [2, 3]):
        instance = loaded(text, roles.WEIGHTS, format="bpplib").instance
        assert (instance.weights[:2], instance.quantities, instance.capacity) == ([6, 4], quantities, 10)


@pytest.mark.parametrize(("text", "format"), [(samples.PSPLIB, "psplib"), (samples.PATTERSON, "patterson")])
def test_projects(loaded, text, format):
    table = loaded(text, roles.WEIGHTS, format=format, capacity=0).table
    assert table.rows == [("1", "0", "0", ""), ("2", "5", "3", "1"), ("3", "0", "0", "2")]
    assert table.resources == {"R1": "4"}
