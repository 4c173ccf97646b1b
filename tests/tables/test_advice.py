"""Following the advice of each message gives the right numbers."""

import io
from decimal import Decimal as D

import pytest
from xlsxwriter import Workbook

from tupik import InputError
from tupik.tables import roles

LIST = "name,amount\nrent,410\nfood,273\n"


def workbook(**sheets):
    """Sheets of amounts, shown to two places."""
    data = io.BytesIO()
    with Workbook(data, {"in_memory": True}) as book:
        for name, amounts in sheets.items():
            page = book.add_worksheet(name)
            page.write_column(0, 0, ["amount", *amounts], book.add_format({"num_format": "0.00"}))
    return data.getvalue()


def following(mentions, free_value):
    """The options that some mentions of settings ask for. `free_value` is for one that names no value."""
    options = {}
    for mention in mentions:
        value = free_value if mention.value is None else mention.value
        if mention.setting in ("skip-row", "keep-row"):
            options[mention.setting.replace("-row", "_rows")] = [int(value)]
        else:
            options[mention.setting.replace("-", "_")] = int(value) if mention.setting == "round" else value
    return options


# A file, words of its refusal, the mentions to follow, a value that is left to the user, and the amounts.
REFUSALS = [
    (LIST + "gas,tbd\n", "without this row", [0], None, [410, 273]),
    (LIST + "gas,\n", "the cell is empty", [0], True, [410, 273]),
    (LIST + "Total,700\n", "adds up to 683", [0], None, [410, 273]),
    (LIST + "Total,700\n", "adds up to 683", [1], None, [410, 273, 700]),
    ("gas,55\n" + LIST, "above the header", [0], None, [410, 273]),
    ("name;amount\na;1,234\nb;2,345\n", "ambiguous", [0], None, [1234, 2345]),
    ("name;amount\na;1,234\nb;2,345\n", "ambiguous", [1], None, [D("1.234"), D("2.345")]),
    ("name;amount\na;1h 1,500s\n", "is ambiguous; ", [0], None, [5100]),
    ("name;amount\na;1h 1,500s\n", "is ambiguous; ", [1], None, [D("3601.5")]),
    ("Rent 1,200\nFood 2,345\n", "parts two columns", [0], None, [1200, 2345]),
    ("Rent 1,200\nFood 2,345\n", "parts two columns", [2], None, [200, 345]),
    ("12,5\n13,7\n", "or the cells", [0], None, [D("12.5"), D("13.7")]),
    ("12,5\n13,7\n", "or the cells", [1, 2], None, [5, 7]),
    ("12,500\n13,700\n", "or the cells", [0], None, [12500, 13700]),
    ("rent 12,50\nfood 3,25\n", "or the cells", [0], None, [D("12.5"), D("3.25")]),
    ("rent 12,50\nfood 3,25\n", "or the cells", [1], None, [50, 25]),
    ("4 234\n2 345\n", "one number or several", [0], "point", [4234, 2345]),
    ("4 234\n2 345\n", "one number or several", [1], None, [234, 345]),
    ("Rent 1 200\nFood 300\n", "one number or two", [0], "point", [1200, 300]),
    ("2 100\n5 300\n7 400\n", "benchmark instance", [0], None, [300, 400]),
    ("2 100\n5 300\n7 400\n", "benchmark instance", [1], "point", [2100, 5300, 7400]),
    (workbook(may=[1, 5, 9], june=[2, 4, 9]), "choose a sheet", [0], "june", [2, 4, 9]),
]


@pytest.mark.parametrize(
    ("content", "words", "chosen", "free_value", "right"), REFUSALS, ids=range(len(REFUSALS))
)
def test_a_refusals_advice(amounts, content, words, chosen, free_value, right):
    with pytest.raises(InputError, match=words) as caught:
        amounts(content)
    mentions = caught.value.note.text.mentions
    assert amounts(content, **following([mentions[place] for place in chosen], free_value)) == right


NOTES = [
    ("name,amount\nrent,410\nTotal,99\nfood,273\n", "does not sum up", None, [410, 273]),
    ("3\n5\n8\n", "equals the sum", None, [3, 5]),
    ("name,amount\na,4101\nb,2733\nc,6834\n", "keeps one that is an item", 4, [4101, 2733, 6834]),
    ("name;amount\na;1.200\nb;950\n", "parting thousands", None, [D("1.2"), 950]),
    ("1.234\n2.345\n", "read as decimal", None, [1234, 2345]),
    (LIST + "gas,50.09999999999991\n", "residue", None, [410, 273, D("50.1")]),
    (workbook(may=[1.256, 5, 9]), "decimal places", None, [D("1.26"), 5, 9]),
    ((LIST + "café,5\n").encode("cp1252"), "not valid UTF-8", "cp1252", [410, 273, 5]),
]


@pytest.mark.parametrize(("content", "words", "free_value", "right"), NOTES, ids=range(len(NOTES)))
def test_a_notes_advice(loaded, content, words, free_value, right):
    (note,) = (note for note in loaded(content, roles.AMOUNTS).table.notes if words in str(note))
    again = loaded(content, roles.AMOUNTS, **following(note.text.mentions, free_value))
    assert again.instance.weights == right
    assert words not in "".join(map(str, again.table.notes))


@pytest.mark.parametrize(
    ("setting", "wrong", "right"),
    [
        ("encoding", "ascii", "utf-8"),
        ("encoding", "klingon", "utf-8"),
        ("decimal", ";", "point"),
        ("header", "9", "1"),
        ("format", "docx", "csv"),
        ("separator", "several", "comma"),
    ],
)
def test_a_wrong_setting_is_named(amounts, setting, wrong, right):
    content = LIST + "café,5\n"
    with pytest.raises(InputError) as caught:
        amounts(content, **{setting: wrong})
    assert amounts(content, **following(caught.value.note.text.mentions, right)) == [410, 273, 5]


def test_a_number_that_is_two_leads_on_to_the_choice_of_a_column(amounts):
    content = "Flat 1 200\nOld shed 300\n"
    with pytest.raises(InputError, match="one number or two") as caught:
        amounts(content)
    options = following(caught.value.note.text.mentions[1:], None)
    with pytest.raises(InputError, match="column 3") as caught:
        amounts(content, **options)
    assert amounts(content, **options, **following(caught.value.note.text.mentions, "3")) == [200, 300]


def test_a_table_that_was_taken_for_a_benchmark(items):
    content = "60 10\n100 20\n120 30\n"
    with pytest.raises(InputError, match="choose columns by number") as caught:
        items(content)
    value, weight = caught.value.note.text.mentions
    options = {value.setting: "1", weight.setting: "2"}
    assert items(content, capacity="50", **options) == ([60, 100, 120], [10, 20, 30], 50)


@pytest.mark.parametrize("cell", ["1w 2d", "3-5 days", "2 sprints", "l00"])
def test_a_row_with_something_like_a_number_is_not_to_be_skipped(amounts, cell):
    content = "task,duration\ndig,2 days\npour,{}\ncure,4 days\n"
    with pytest.raises(InputError, match="7 days") as caught:
        amounts(content.format(cell))
    assert not caught.value.note.text.mentions
    assert amounts(content.format("7 days")) == [2, 7, 4]
