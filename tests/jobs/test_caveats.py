"""A column that was not used gets a caveat if it bears on the answer, and only then."""

from typing import NamedTuple

import openpyxl
import pytest

from tests.jobs.commands import advice_in, answer, answers, doubted, report


class Case(NamedTuple):
    line: str
    sheet: str
    """With `{}` for the name of the column in doubt."""
    column: str
    harmless: str
    """The command under which the column does not bear on the answer, or a sheet in which it does not."""
    field: str = ""
    before: object = None
    after: object = None
    """The field once the advice is followed."""

    def text(self, column=None):
        return self.sheet.format(column or self.column)


GRADES = "part,length,{}\nA,2900,C24\nB,2800,C16\nC,2000,C24\nD,1000,C16\nE,3000,C30\n"
SAYS_NO = "name,value,weight,{}\nA,9,2,no\nB,5,1,yes\nC,3,1,yes\n"

# The cells show what these columns are, whatever their names.
BY_CELLS = {
    "kinds on a bar": Case(
        "pack --capacity 6000", GRADES, "Grade", "pack --capacity 3000 --kerf 1", "bins", 2, 3
    ),
    "kinds in a match": Case(
        "subset-sum --target 100",
        "invoice,amount,{}\nA,70,Leeds\nB,30,York\nC,55,York\nD,15,York\nE,8,Leeds\n",
        "Branch",
        "subset-sum --target 78",
        *("rows", [2, 3], [3, 4, 5]),
    ),
    "no in a choice": Case("solve --capacity 2", SAYS_NO, "Approved", "solve --capacity 1", "value", 9, 8),
    "no in a load": Case("load --capacity 2", SAYS_NO, "Approved", "load --capacity 1", "value", 9, 8),
    "no in a cover": Case(
        "cover --need 4",
        "name,cost,amount,{}\nA,5,4,false\nB,3,2,true\nC,4,2,true\n",
        "Approved",
        "cover --need 2",
        *("cost", 5, 7),
    ),
    "no in a match": Case(
        "subset-sum --target 100",
        "invoice,amount,{}\nA,100,no\nB,60,yes\nC,40,yes\n",
        "Approved",
        "subset-sum --target 60",
        *("rows", [2], [3, 4]),
    ),
    "no in a team": Case(
        "partition",
        "name,rating,{}\nAnsa,9,no\nBodo,5,yes\nCyra,4,yes\n",
        "Fit",
        "name,rating,{}\nAnsa,9,yes\nBodo,5,yes\nCyra,4,yes\n",
        *("difference", 0, 1),
    ),
    "no on a bar": Case(
        "pack --capacity 6000",
        "part,length,{}\nA,4000,no\nB,3000,yes\nC,2500,yes\n",
        "Approved",
        "part,length,{}\nA,4000,yes\nB,3000,yes\nC,2500,yes\n",
        *("bins", 2, 1),
    ),
    "links between works": Case(
        "schedule",
        "task,duration,{}\nDig,2,\nPour,3,Dig\nBuild,4,Pour\n",
        "Once done",
        "task,duration,predecessors,{}\nDig,2,,\nPour,3,Dig,\nBuild,4,Pour,Dig\n",
        *("makespan", 4, 9),
    ),
    "links between choices": Case(
        "solve --capacity 2",
        "name,value,weight,{}\nLens,9,1,Camera\nCamera,1,1,\nTent,5,1,\n",
        "Goes on",
        "solve --capacity 0",
        *("value", 14, 10),
    ),
    "one doer on two works": Case(
        "schedule",
        "task,duration,{}\nDig,2,Odile\nPour,3,Odile\nBuild,4,Piet\nPaint,1,Piet\n",
        "Fitter",
        "task,duration,predecessors,{}\nDig,2,,Odile\nPour,3,Dig,Odile\nBuild,4,,Piet\nPaint,1,Build,Piet\n",
    ),
    "a second skill": Case(
        "partition --equal-sizes --rating attack",
        "name,attack,{}\nAnsa,9,2\nBodo,8,9\nCyra,3,1\nDirk,2,8\n",
        "defence",
        "name,attack,{}\nAnsa,9,5\nBodo,8,5\nCyra,3,5\nDirk,2,5\n",
    ),
}
BY_NAME = {
    "sheet parts": Case(
        "pack --capacity 2440",
        "Length,{},Qty,Material,Label\n1200,600,4,Birch ply 18,Gable\n1200,300,4,Birch ply 18,Ledge\n",
        "Width",
        "Length,{},Qty,Material,Label\n1200,70,4,Larch,Post\n1100,70,4,Larch,Rail\n",
    ),
    "a volume": Case(
        "pack --capacity 1600",
        "parcel,weight_kg,{}\nFoam,100,7\nDuvets,120,6\nBolts,700,1\nTiles,650,1\n",
        "volume_m3",
        "parcel,weight_kg\nFoam,100\nDuvets,120\nBolts,700\nTiles,650\n",
    ),
    "a deadline": Case(
        "schedule",
        "task,duration,predecessors,{}\nFence,9,,2027-05-20\nGate,1,Fence,2027-05-01\n",
        "Deadline",
        "task,duration,predecessors,{}\nFence,9,,\nGate,1,Fence,\n",
    ),
}
CASES = BY_CELLS | BY_NAME
ADVISED = {name: case for name, case in CASES.items() if case.field}


def each_of(cases):
    return pytest.mark.parametrize("case", cases.values(), ids=list(cases))


@each_of(CASES)
def test_a_caveat_is_in_the_verdict_and_the_fields(case):
    (caveat,) = answer(case.line, case.text())["caveats"]
    assert caveat.keys() == {"column", "text"}
    assert caveat["column"] == case.column
    assert f"'{case.column}'" in caveat["text"]
    assert caveat["text"].removeprefix("This holds ") in report(case.line, case.text())


@each_of(BY_CELLS)
def test_a_caveat_needs_no_known_name(case):
    assert doubted(answer(case.line, case.text("სვეტი"))) == ["სვეტი"]


@each_of(CASES)
def test_a_column_that_does_not_bear_on_the_answer_has_no_caveat(case):
    if "\n" in case.harmless:
        found = answer(case.line, case.harmless.format(case.column))
    else:
        found = answer(case.harmless, case.text())
    assert found["caveats"] == []


@each_of(CASES)
def test_ignoring_the_column_ends_its_caveat_and_keeps_the_answer(case):
    doubtful = answer(case.line, case.text())
    settled = answer(case.line, case.text(), "--ignore", case.column)
    assert settled == doubtful | {"caveats": [], "seconds": settled["seconds"]}


@each_of(ADVISED)
@pytest.mark.parametrize("column", ["Kipimo cha pili", "it's, or <not>"])
def test_following_the_advice_gives_the_right_answer(case, column):
    sheet = case.text(f'"{column}"')
    doubtful = answer(case.line, sheet)
    assert doubtful[case.field] == case.before
    (caveat,) = doubtful["caveats"]
    settled = answer(case.line, sheet, *advice_in(caveat["text"]))
    assert (settled[case.field], settled["caveats"]) == (case.after, [])


def test_the_advice_keeps_the_groups_that_there_are():
    sheet = "part,material,length,Grade\nA,Oak,900,x\nB,Oak,800,y\nC,Ash,700,x\nD,Ash,600,x\n"
    (caveat,) = answer("pack --capacity 6000", sheet)["caveats"]
    settled = answer("pack --capacity 6000", sheet, *advice_in(caveat["text"]))
    assert (settled["bins"], settled["caveats"]) == (3, [])


def test_a_column_that_could_as_well_be_the_length_is_offered():
    sheet = "part,Length,Saw length\nA,2900,3100\nB,2800,3050\nC,100,150\n"
    doubtful = answer("pack --capacity 6000", sheet)
    (caveat,) = doubtful["caveats"]
    settled = answer("pack --capacity 6000", sheet, *advice_in(caveat["text"]))
    assert ({doubtful["bins"], settled["bins"]}, settled["caveats"]) == ({1, 2}, [])


def test_small_whole_numbers_are_offered_as_the_quantity():
    sheet = "part,length,Kipimo\nA,2900,3\nB,2800,2\nC,1000,1\n"
    (caveat,) = answer("pack --capacity 6000", sheet)["caveats"]
    settled = answer("pack --capacity 6000", sheet, *advice_in(caveat["text"]))
    assert (settled["bins"], settled["caveats"]) == (3, [])


def test_a_column_that_could_as_well_be_the_amount_is_offered():
    sheet = "invoice,amount,total\nA,70,75\nB,30,35\nC,95,100\n"
    doubtful = answer("subset-sum --target 100", sheet)
    (caveat,) = doubtful["caveats"]
    settled = answer("subset-sum --target 100", sheet, *advice_in(caveat["text"]))
    assert (doubtful["rows"], settled["rows"], settled["caveats"]) == ([2, 3], [4], [])


def test_a_link_to_a_row_that_was_left_out_keeps_its_caveat():
    case = CASES["links between choices"]
    found = answer(case.line, case.text(), "--where", "name is not Camera")
    assert (found["rows"], doubted(found)) == ([2, 4], [case.column])


def test_a_rule_on_the_column_ends_its_caveat():
    sheet = "parcel,value,weight_kg,volume_m3\nFoam,9,100,7\nDuvets,8,120,6\nBolts,3,700,1\n"
    assert doubted(answer("solve --capacity 900", sheet)) == ["volume_m3"]
    found = answer("solve --capacity 900 --rule 'volume_m3 <= 9'", sheet)
    assert (found["value"], found["caveats"]) == (12, [])


def test_two_columns_have_a_caveat_each():
    sheet = "part,length,Grade,Approved\nA,900,x,yes\nB,800,y,no\nC,700,x,yes\nD,600,y,yes\n"
    assert sorted(doubted(answer("pack --capacity 6000", sheet))) == ["Approved", "Grade"]
    assert doubted(answer("pack --capacity 6000 --ignore Grade", sheet)) == ["Approved"]
    assert doubted(answer("pack --capacity 6000 --ignore Grade --ignore Approved", sheet)) == []


def test_labels_dates_and_remarks_raise_no_caveat():
    sheet = "invoice,date,amount,notes\nA,2027-01-04,70,rang twice\nB,2027-01-05,30,by post\n"
    sheet += "C,2027-01-04,9,by post\n"
    found = answer("subset-sum --target 100", sheet)
    assert (found["rows"], found["caveats"]) == ([2, 3], [])


def test_each_listed_match_has_its_own_caveats():
    case = CASES["kinds in a match"]
    listed = answers(case.line, case.text(), "--all")
    assert [(match["rows"], doubted(match)) for match in listed] == [([2, 3], ["Branch"]), ([3, 4, 5], [])]


def test_a_workbook_has_the_verdict_caveats_totals_and_settings_beside_the_rows(tmp_path):
    def summary():
        book = openpyxl.load_workbook(path)
        assert book.sheetnames == [book.active.title, "summary"]
        return [tuple(cell for cell in row if cell is not None) for row in book["summary"].values]

    path = tmp_path / "plan.xlsx"
    sheet = GRADES.format("Grade")
    plan = answer("pack --capacity 6000", sheet, "--output", path)
    rows = summary()
    assert rows[rows.index(("Verdict",)) + 1][0].startswith("Proved best, if parts of different 'Grade'")
    assert rows[rows.index(("Caveats",)) + 1] == (plan["caveats"][0]["text"],)
    assert {("Bars or bins", plan["bins"]), ("Length of each bar", "6000")} <= set(rows)

    answer("pack --capacity 6000 --by Grade", sheet, "--output", path)
    assert {("Proved best",), ("Group by", "Grade")} <= set(summary())
    assert ("Caveats",) not in summary()


def test_a_csv_file_holds_rows_alone(tmp_path):
    sheet = GRADES.format("Grade")
    answer("pack --capacity 6000", sheet, "--output", tmp_path / "doubtful.csv")
    answer("pack --capacity 6000 --ignore Grade", sheet, "--output", tmp_path / "settled.csv")
    assert (tmp_path / "doubtful.csv").read_bytes() == (tmp_path / "settled.csv").read_bytes()
