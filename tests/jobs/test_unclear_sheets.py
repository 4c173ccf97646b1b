"""Sheets whose columns are easily mistaken: each gets the right answer, or a caveat that names the column."""

import pytest

from tests.jobs.commands import advice_in, answer, doubted, refusal, report

CUT = "pack --capacity 6000"
PAY = "subset-sum --target 300"
TEAMS = "partition --parts 2"
CHOOSE = "solve --capacity 2"


def sheet(text):
    return text.replace("|", "\n") + "\n"


@pytest.mark.parametrize(
    ("line", "text", "columns"),
    [
        (CUT, "Item,Length|Oak,2000|Steel,2000|Oak,300", ["Item"]),
        (CUT, "Part,Length,Size|A,2000,12|B,2000,16|C,1500,20", ["Size"]),
        (CUT, "Part,Length,Stock ID|A,700,AL40|B,800,ST50|C,900,AL40|D,200,ST50", ["Stock ID"]),
        (CUT, "Part,Length,Xyzzy (mm)|A,2000,1560|B,1800,1580", ["Xyzzy (mm)"]),
        (CUT, "Part,Length,Timber volume (m3)|A,2000,0.012|B,2100,0.013", []),
        (CUT, "Part,Length,Raw width,Finished width|A,2000,80,79|B,2100,80,75", []),
        (CUT, "Part,Length,Section|A,2000,SHS 50x50|B,2100,MDF 25", ["Section"]),
        (CUT, "Wire,Length,Gauge,Colour|A,20,22,red|B,21,22,blue|C,9,30,green", ["Colour"]),
        ("pack --capacity 50", "Parcel,Weight (kg),Distance (km)|A,5,100|B,6,200", []),
        (CHOOSE, "Game,Price,Hours|A,9,2|B,1,1", ["Price"]),
        (CHOOSE + " --value Price", "Game,Price,Hours|A,9,2|B,1,1", []),
        (CHOOSE, "Item,Price,Weight|A,9,2|B,1,1", []),
        (CHOOSE, "Name,Value,Cost,Selected|A,9,2,0|B,1,1,1", []),
        (CUT, "Part,Qty|A,2|B,3", ["Qty"]),
        (CHOOSE, "Name,Value,Cost,Staff needed|A,9,2,7|B,1,1,3", ["Staff needed"]),
        (PAY, "Ref,Importo Netto,Importo Totale|a,80,100|b,170,200", []),
        (PAY, "Invoice,Name,Amount|1,Acme,100|2,Bolt,200|3,Acme,1250|4,Bolt,70", ["Name"]),
        (PAY, "Invoice,Amount,Status|1,100,Open|2,200,Bad debt|3,7,Paid", ["Status"]),
        (PAY, "Invoice,Amount,Status|1,100,Open|2,200,Overdue|3,7,Paid", []),
        (PAY, "Invoice,Amount,Order status|1,100,Closed|2,200,Closed|3,7,Open", ["Order status"]),
        (PAY, "Invoice,Amount,Notes|1,100,PAID 3 Jan|2,200,|3,7,not paid", ["Notes"]),
        (PAY, "Invoice,Amount,Notes|1,100,not paid|2,200,|3,7,PAID 3 Jan", []),
        (PAY, "Invoice,Amount,Paid|1,100,40|2,200,0|3,7,0", ["Paid"]),
        (TEAMS, "Name,Rating,Xyzzy|A,5,1|B,6,0|C,7,1|D,8,1", ["Xyzzy"]),
        (TEAMS, "Name,Rating,Xyzzy|A,5,x|B,6,|C,7,x|D,8,x", ["Xyzzy"]),
        (TEAMS, "Name,Rating,Top,Mid|A,5,1,0|B,6,0,1|C,7,1,1|D,8,0,0", []),
        (TEAMS, "Name,Rating,Injured|A,5,|B,6,knee|C,7,|D,8,", ["Injured"]),
        (CHOOSE, "Name,Value,Cost,Mandatory|A,9,2,no|B,1,1,yes", ["Mandatory"]),
        ("schedule", "No,Task,Duration,Xyzzy|1,A,2,|2,B,3,1FS+2|3,C,4,2", ["Xyzzy"]),
        ("schedule", "Task,Duration,Machine|A,2,7|B,3,7|C,4,9", ["Machine"]),
    ],
)
def test_the_columns_in_doubt(line, text, columns):
    assert doubted(answer(line, sheet(text))) == columns


@pytest.mark.parametrize(
    ("line", "text", "rows"),
    [
        (PAY, "Invoice,Total,Tax Applied,Subtotal|1,120,20,100|2,180,30,150|3,240,40,200", [2, 3]),
        (PAY, "Invoice,Amount,Deposit Due|1,100,10|2,200,20|3,3000,300", [2, 3]),
        (PAY, "Ref,Grunnlag,VAT,Xyzzy|a,80,20,100|b,160,40,200|c,300,75,375", [2, 3]),
        (PAY, "Invoice,Company,Customer,Amount|1,UK,A,100|2,UK,B,200|3,EU,C,130|4,UK,C,170", [4, 5]),
        (PAY, "Invoice,Amount,Status|a,100,Open|b,130,Paid|c,,Void|d,70,Open|,300,", [2, 5]),
        (PAY + " --where 'Status is not Void'", "Ref,Amount,Status|a,9,Open|b,300,Paid|c,300,Void", [2]),
        (PAY + " --where 'Amount != 300.00'", "Ref,Amount|a,300|b,100|c,200|d,1", [3, 4]),
        (PAY, "Invoice,Amount,Closed,Status|a,100,TRUE,open|b,200,FALSE,open|c,300,TRUE,paid", [2, 3]),
        (PAY, "InvoiceID,CustomerID,Amount|a,K1,100|b,K2,200|c,K2,60|d,K2,40", [3, 4, 5]),
        (PAY + " --skip-blank", "Ref,Amount|a,-|b,100|c,n/a|d,200", [3, 5]),
        ("subset-sum --target 3 --tolerance 5", "Ref,Amount|a,7|b,50", [2]),
        (CHOOSE, "Name,Value,Cost,Include|A,9,2,0|B,1,1,1", [2]),
        (CHOOSE, "Name,Value,Cost,Include|A,9,2,no|B,1,1,yes", [3]),
    ],
)
def test_the_rows_of_the_answer(line, text, rows):
    assert answer(line, sheet(text))["rows"] == rows


@pytest.mark.parametrize(
    ("column", "yes", "no"),
    [
        ("Status", "In", "Out"),
        ("RSVP", "Accepted", "Declined"),
        ("Playing", "✔️", "❌"),
        ("is_going", "1", "0"),
    ],
)
def test_who_is_absent_has_no_team(column, yes, no):
    split = answer(TEAMS, sheet(f"Name,Rating,{column}|A,5,{yes}|B,6,{no}|C,7,{yes}|D,2,{yes}"))
    assert (split["sums"], split["caveats"]) == ([7, 7], [])


def test_a_row_that_is_left_out_unasked_keeps_its_position():
    choice = answer("solve --capacity 3", sheet("name,value,weight,enabled|A,9,3,no|B,4,3,yes"))
    assert (choice["selected"], choice["counts"], choice["rows"]) == ([1], [0, 1], [3])


def test_a_near_match_tells_of_a_longer_exact_one():
    shown = report("subset-sum --target 100 --tolerance 1", sheet("Ref,Amount|a,60|b,40|c,99"))
    assert "A longer match is exact" in shown


@pytest.mark.parametrize(
    ("parts", "stock", "cost"),
    [
        ("Dia,Length|10,3000|16,3000", "Diameter,Length,Price|10,6000,8|16,6000,20", 28),
        ("Diameter,Length|12mm,3000", "Diameter,Length,Price|12.0 mm,6000,30|8 mm,6000,1", 30),
        ("Material,Length|Oak,700|Steel,900", "Name,Length,Price|Oak board,3000,30|Steel tube,3000,12", 42),
        ("Material,Length|Oak,700", "Name,Length,Price|Oak,3000,30|oak offcut,2900,2|Pine,3000,1", 2),
        ("Material,Length|Oak,700|Red oak,700", "Material,Length,Price|Oak,3000,30|Red oak,3000,5", 35),
    ],
)
def test_stock_is_known_however_its_material_is_written(tmp_path, parts, stock, cost):
    path = tmp_path / "stock.csv"
    path.write_text(sheet(stock))
    plan = answer("pack", sheet(parts), "--stock", str(path))
    assert (plan["cost"], plan["caveats"]) == (cost, [])


WORKS = "id,status,days,predecessors\nA,open,3,\nB,done,4,A\nC,open,2,B\n"


def test_a_link_through_a_work_that_is_filtered_out_still_holds():
    found = answer("schedule --where 'status is open'", WORKS)
    assert (found["starts"], doubted(found)) == ([0, 3], ["predecessors"])
    assert doubted(answer("schedule --where 'status is open' --needs predecessors", WORKS)) == []


def test_a_work_that_is_kept_comes_before_its_namesake_that_is_not():
    sheet = "id,project,days,predecessors\n1,a,3,\n2,a,4,1\n1,b,9,\n2,b,9,7\n"
    found = answer("schedule --where 'project is a'", sheet)
    assert (found["starts"], doubted(found)) == ([0, 3], [])


def test_the_advice_on_two_currencies_keeps_one():
    sheet = "Invoice,Currency,Amount\na,USD,100\nb,EUR,200\nc,USD,200\n"
    advice = advice_in(refusal("subset-sum --target 300", sheet) + ".")
    assert answer("subset-sum --target 300", sheet, *advice)["rows"] == [2, 4]


def test_ft_is_feet_in_a_cut_list_whatever_the_column_is_called():
    assert answer("pack --capacity 120in", "Part,Size\na,8 Ft\nb,3 Ft\n")["bins"] == 2


def test_an_unknown_question_may_rule_rows_out_by_either_answer():
    sheet = "Nimi,Rating,Poissa\na,1,ei\nb,2,kyllä\nc,3,ei\n"
    (caveat,) = answer("partition --parts 2", sheet)["caveats"]
    assert "If it is the other rows that do not count" in caveat["text"]


@pytest.mark.parametrize(("capacity", "columns"), [(1, []), (2, ["Indicator"])])
def test_a_code_on_a_few_rows_is_doubted_if_the_answer_uses_one(capacity, columns):
    sheet = "name,value,cost,Indicator\na,9,1,\nb,8,1,O\nc,3,1,O\nd,2,1,\ne,1,1,\n"
    assert doubted(answer(f"solve --capacity {capacity}", sheet)) == columns


@pytest.mark.parametrize(
    ("name", "other", "is_doubted"),
    [
        ("Avoid", "Di", True),
        ("Avoid", "Bo", False),
        ("Partner", "Bo", True),
        ("Partner", "Di", False),
        ("Toive", "Di", True),
    ],
)
def test_a_column_that_names_other_players_is_doubted_if_the_teams_may_break_it(name, other, is_doubted):
    sheet = f"Name,Rating,{name}\nAl,1,{other}\nBo,4,\nCy,6,\nDi,9,\n"
    assert doubted(answer(TEAMS, sheet)) == ([name] if is_doubted else [])


@pytest.mark.parametrize(
    ("material", "header", "stock", "cost", "is_doubted"),
    [
        ("1", "Material", ["1", "1/2"], 30, False),
        ("1/2", "Material", ["0.5", "1 1/2"], 30, False),
        ("Steel", "Material", ["Steel", "Stainless steel"], 30, False),
        ("Steel", "Material", ["Brass", "Stainless steel"], 16, True),
        ("White oak", "Material", ["Oak", "Pine"], 30, True),
        ("Oak", "Name", ["Oak board", "Sapele board"], 16, True),
    ],
)
def test_stock_that_only_may_be_of_the_material_is_doubted(
    material, header, stock, cost, is_doubted, tmp_path
):
    path = tmp_path / "stock.csv"
    path.write_text(f"{header},Length,Price\n{stock[0]},2400,30\n{stock[1]},2400,16\n")
    found = answer("pack", f"Part,Length,Material\na,700,{material}\nb,700,{material}\n", "--stock", path)
    assert (found["cost"], bool(found["caveats"])) == (cost, is_doubted)


def test_players_who_name_their_partners_are_kept_with_them_as_advised():
    sheet = "Name,Rating,Partner\nAnn,5,Cid\nBob,1,Dee\nCid,3,Ann\nDee,3,Bob\n"
    (caveat,) = answer(TEAMS, sheet)["caveats"]
    found = answer(TEAMS, sheet, *advice_in(caveat["text"]))
    assert (sorted(found["parts"]), doubted(found)) == ([[0, 2], [1, 3]], [])


def test_yes_beside_empty_cells_is_a_tick():
    sheet = "Name,Rating,Can make it\nAnn,5,yes\nBob,1,\nCid,3,yes\n"
    assert doubted(answer(TEAMS, sheet)) == ["Can make it"]


@pytest.mark.parametrize("name", ["Notes", "Kit"])
def test_away_is_an_absence_only_as_a_status(name):
    found = answer(TEAMS, f"Name,Rating,{name}\nAnn,5,home\nBob,1,away\nCid,3,home\nDee,3,away\n")
    assert (found["sums"], doubted(found)) == ([6, 6], [])


def test_unused_links_to_a_work_that_is_filtered_out_are_doubted():
    sheet = "Task,Duration,Follows on,Status\ndig,3,,open\npour,4,dig,done\ncure,5,pour,open\n"
    assert doubted(answer("schedule --where 'Status is open'", sheet)) == ["Follows on"]


def test_each_group_may_number_its_works_afresh():
    sheet = "ID,Task,Duration,Predecessors,Project\n1,dig,3,,A\n2,pour,4,1,A\n1,plan,2,,B\n2,build,7,1,B\n"
    assert answer("schedule --by Project", sheet)["starts"] == [0, 3, 0, 2]


def test_a_total_length_with_an_allowance_is_still_no_length():
    sheet = "Mark,Quantity,Rebar Length(mm),Total Length (m)\na,4,2950,12.2\nb,2,5900,12.0\nc,6,1950,12.3\n"
    found = answer(CUT, sheet)
    assert (found["bins"], doubted(found)) == (6, [])


def test_the_length_that_the_totals_are_made_of_is_cut():
    sheet = (
        "Label,Count,Bar Length,Length A,Hook B,Total Length\na,2,3100,2900,250,6200\nb,3,3200,2950,300,9600"
    )
    found = answer(CUT, sheet)
    assert (found["bins"], doubted(found)) == (5, [])
