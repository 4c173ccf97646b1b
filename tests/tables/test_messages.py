"""Notes and errors are data: they mention settings, and know their line and column."""

import pickle

import pytest

from tupik import InputError
from tupik.jobs.catalogue import JOBS
from tupik.model.notes import Mention, NoteKind, setting
from tupik.tables import roles
from tupik.tables.roles import Duty, Need, Roles
from tupik.tables.ruling import Ruling

COVER = JOBS["cover"].roles
CLEAN = "name,value,weight\ntent,10,4\nstove,7,3\n"


def advice(name, value=None):
    return Mention(name, value, is_advice=True)


@pytest.mark.parametrize(
    ("text", "job", "options", "mentions", "line", "column"),
    [
        (CLEAN + "map,x,1\n", roles.KNAPSACK, {}, [advice("skip-row", "4")], 4, 1),
        (CLEAN + "map,1,\n", roles.KNAPSACK, {}, [Mention("skip-blank")], 4, 2),
        (
            CLEAN + "Total,17,8\n",
            roles.KNAPSACK,
            {},
            [advice("skip-row", "4"), Mention("keep-row", "4")],
            4,
            2,
        ),
        (CLEAN, roles.KNAPSACK, {}, [advice("capacity")], None, None),
        (CLEAN, roles.KNAPSACK, {"capacity": "ten"}, [Mention("capacity")], None, None),
        ("value,weight,capacity\n1,2,9\n3,4,8\n", roles.KNAPSACK, {}, [advice("capacity")], 3, 2),
        ("value,weight,capacity\n1,2,9\n3,4,x\n", roles.KNAPSACK, {}, [], 3, 2),
        ("a,b\n1,2\n", roles.KNAPSACK, {}, [advice("value"), Mention("weight")], None, None),
        ("value,profit,weight\n1,2,3\n", roles.KNAPSACK, {}, [advice("value")], None, None),
        (
            "a;amount\nb;1,234\n",
            roles.AMOUNTS,
            {},
            [Mention("decimal", "point"), Mention("decimal", "comma")],
            2,
            1,
        ),
        ("name,a,b\nx,1,2\n", COVER, {}, [advice("cost")], None, None),
        ("name,price,a,b\nx,1,2,3\n", COVER, {}, [advice("amount")], None, None),
        ("name,price,size\nx,1,2\n", COVER, {"value": "fee"}, [Mention("cost")], None, None),
        ("name,price,size\nx,1,2\n", COVER, {}, [advice("need")], None, None),
    ],
)
def test_an_error_has_its_settings_and_its_place(loaded, saved, text, job, options, mentions, line, column):
    with pytest.raises(InputError) as caught:
        loaded(text, job, **options)
    note = caught.value.note
    assert note.kind is NoteKind.ERROR
    assert note.source == str(saved(text))
    assert note.text.mentions == mentions
    assert (note.line, note.column) == (line, column)

    copy = pickle.loads(pickle.dumps(caught.value))
    assert type(copy) is type(caught.value)
    assert copy.note == note
    assert str(copy) == str(caught.value)


@pytest.mark.parametrize(
    ("text", "kind", "mentions", "line", "column"),
    [
        ("amount,qty\n2,3\n", NoteKind.COLUMNS, [advice("quantity", "none")], None, None),
        ("3\n5\n8\n", NoteKind.REMARK, [advice("skip-row", "3")], 3, None),
        ("a;1203\nb;77\nc;4519\nYekûn;5799\n", NoteKind.OMISSION, [Mention("keep-row")], 4, None),
        ("a\tamount\nb\t950\nc\t1,200\n", NoteKind.REMARK, [advice("decimal", "comma")], 3, 1),
        ("a,amount\nb,0.30000000000000004\n", NoteKind.REMARK, [advice("round", "2")], 2, 1),
        ("amount,type\n5,invoice\n2,credit note\n", NoteKind.REMARK, [advice("sign", "none")], None, 1),
    ],
)
def test_a_note_has_its_settings_and_its_place(loaded, text, kind, mentions, line, column):
    (note,) = [note for note in loaded(text, roles.AMOUNTS).notes if note.text.mentions]
    assert note.kind is kind
    assert note.text.mentions == mentions
    assert (note.line, note.column) == (line, column)
    assert pickle.loads(pickle.dumps(note)) == note


def test_an_error_in_a_rule_keeps_its_cell_and_its_settings(loaded):
    sheet = loaded("name,value,weight,staff\na,1,2,3\nb,4,5,many\n", capacity=5)
    with pytest.raises(InputError) as caught:
        Ruling([(setting("rule"), "staff <= 4")]).apply(sheet)
    note = caught.value.note
    assert note.text.mentions == [Mention("rule"), advice("skip-row", "3")]
    assert (note.line, note.column) == (3, 3)
    assert str(note).count(sheet.table.source) == 1


def test_a_rule_on_a_column_that_is_named_twice(loaded):
    sheet = loaded("name,value,weight,staff,staff\na,1,2,3,4\n", capacity=5)
    with pytest.raises(InputError, match=r"'staff <= 4': the column could be any of column 4"):
        Ruling([(setting("rule"), "staff <= 4")]).apply(sheet)


def test_the_cost_is_found_by_the_words_of_its_duty(loaded):
    text = "name,fee,days\na,5,7\n"
    assert loaded(text, COVER, capacity=1).instance.values == [5]
    by_time = Roles(Need.KNAPSACK, COVER.weight, Duty("cost", "cost", "money", ("names.duration",)))
    assert loaded(text, by_time).instance.values == [7]
