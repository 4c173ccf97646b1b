from decimal import Decimal as D

import pytest

import tupik

COLUMNS = '{"name": "trip", "values": [10, "7"], "weights": [4, 0.100000000000000000001], "capacity": 9}'
ROWS = '{"value": 10, "weight": 4, "tags": [1]}', '{"weight": 0.100000000000000000001, "value": 7}'


@pytest.mark.parametrize(
    ("text", "capacity"),
    [
        (COLUMNS, None),
        (f"[{COLUMNS}]", None),
        (f'{{"instances": [{COLUMNS}]}}', None),
        (f'{{"capacity": "9", "items": [{",".join(ROWS)}]}}', None),
        (f'{{"budget": 9, "projects": [{",".join(ROWS)}]}}', None),
        (f'{{"capacity": 9, "items": {{"a": {ROWS[0]}, "b": {ROWS[1]}}}}}', None),
        (f"[{','.join(ROWS)}]", 9),
        ("\n".join(ROWS), 9),
    ],
)
def test_shapes(items, text, capacity):
    assert items(text, capacity=capacity) == ([10, 7], [4, D("0.100000000000000000001")], 9)


def test_several_instances(saved):
    for text in (f"{COLUMNS}\n\n{COLUMNS}\n", f"[{COLUMNS}, {COLUMNS}]"):
        assert [instance.name for instance in tupik.read(saved(text))] == ["trip", "trip"]


def test_labels_quantities_and_no_items(loaded, items):
    one = loaded('{"values": [1], "weights": [2], "quantities": [3], "names": ["a"], "capacity": 4}').instance
    assert (one.quantities, one.labels) == ([3], ["a"])
    assert items('{"values": [], "weights": [], "capacity": 4}') == ([], [], 4)
    assert items('{"items": [], "capacity": 4}') == ([], [], 4)


def test_amounts(amounts):
    assert amounts('[1.234, "2,5", 3]') == [D("1.234"), D("2.5"), 3]
    assert amounts('{"numbers": [1, 2], "target": 3}') == [1, 2]
    assert amounts('{"rent": 1, "food": 2}') == [1, 2]
    assert amounts("[]") == []


@pytest.mark.parametrize(
    ("text", "fragment"),
    [
        ('{"values": [1], "weights": [2], "weights": [3]}', "'weights' is repeated"),
        ('{"values": [1, 2], "weights": [2]}', "'values' has 2 items, but 'weights' has 1"),
        ('{"values": [1], "weights": [2], "n": 2}', "promises 2"),
        ('{"values": [1], "weights": [2], "quantity": 2}', "each item"),
        ('{"values": [1, NaN], "weights": [2, 3]}', "item 2"),
        ('{"values": [true], "weights": [2]}', "'true' is not a number"),
        ('{"values": [[1]], "weights": [2]}', "not a number"),
        ('{"values": [1e999999999], "weights": [2]}', "exponent"),
        ('[{"value": 1, "weight": 2}, {"value": 3}]', "item 2, column 2 ('weight')"),
        ('[{"value": 1, "weight": 2}, 5]', "item 2"),
        ('{"value": 1, "weight": 2}\n\n{"value": null, "weight": 2}', "line 3"),
        ('{"values": [1],\n "weights": [2', "line 2, column 15"),
        ("[" * 100_000, "depth"),
    ],
    ids=lambda text: text[:40],
)
def test_refusals(refusal, text, fragment):
    assert fragment in refusal(text, capacity=1)
