"""`--by` gives each group the answer that trying everything gives it, with positions in the whole sheet."""

from random import Random

import pytest

from tests.jobs import naive
from tests.jobs.commands import answer, answers, bars_of, refusal, sheet_of
from tests.jobs.naive import total

SIZE = 10
for_some_seeds = pytest.mark.parametrize("seed", range(4))


class Sheet:
    """Rows of three zones, in any order."""

    def __init__(self, seed):
        self.random = Random(seed)
        self.zones = ["north", "south", "east"] * 2
        self.zones += self.random.choices(self.zones, k=SIZE - len(self.zones))
        self.random.shuffle(self.zones)
        self.groups = {zone: [] for zone in self.zones}
        for item, zone in enumerate(self.zones):
            self.groups[zone].append(item)

    def numbers(self, low, high):
        return [self.random.randint(low, high) for _ in range(SIZE)]

    def text(self, **columns):
        names = [f"item {letter}" for letter in "abcdefghij"]
        rows = zip(names, self.zones, *columns.values(), strict=True)
        return sheet_of(",".join(["name", "zone", *columns]), rows)

    def each(self, found):
        """Each group's fields, with its items."""
        assert [group["group"] for group in found["groups"]] == list(self.groups)
        return zip(found["groups"], self.groups.values(), strict=True)


def lines(items):
    return [item + 2 for item in items]


def added(found, field):
    return sum(group[field] for group in found["groups"])


@for_some_seeds
def test_choosing(seed):
    sheet = Sheet(seed)
    values = sheet.numbers(1, 50)
    weights = sheet.numbers(3, 20)
    found = answer("solve --capacity 25 --by zone", sheet.text(value=values, weight=weights))
    for group, items in sheet.each(found):
        chosen = group["selected"]
        assert set(chosen) <= set(items)
        assert group["value"] == total(values, chosen) == naive.best_value(items, values, weights, 25)
        assert group["weight"] == total(weights, chosen) <= 25
        assert group["rows"] == lines(chosen)
    assert found["value"] == total(values, found["selected"]) == added(found, "value")
    assert found["counts"] == [int(item in found["selected"]) for item in range(SIZE)]


def test_the_rows_of_a_choice_are_in_the_order_of_its_positions():
    found = answer("solve --capacity 2 --by zone", "name,zone,value,weight\nA,x,5,1\nB,y,4,1\nC,x,3,1\n")
    assert (found["selected"], found["rows"]) == ([0, 1, 2], [2, 3, 4])


@for_some_seeds
def test_covering(seed):
    sheet = Sheet(seed)
    costs = sheet.numbers(1, 50)
    amounts = sheet.numbers(6, 20)
    found = answer("cover --need 12 --by zone", sheet.text(cost=costs, amount=amounts))
    for group, items in sheet.each(found):
        chosen = group["selected"]
        assert set(chosen) <= set(items)
        assert group["cost"] == total(costs, chosen) == naive.least_cost(items, costs, amounts, 12)
        assert group["total"] == total(amounts, chosen) >= 12
    assert found["cost"] == total(costs, found["selected"]) == added(found, "cost")


@for_some_seeds
def test_teams(seed):
    sheet = Sheet(seed)
    ratings = sheet.numbers(1, 50)
    found = answer("partition --by zone", sheet.text(rating=ratings))
    for group, items in sheet.each(found):
        first, second = group["parts"]
        assert sorted(first + second) == items
        assert group["difference"] == naive.spread(ratings, group["parts"])
        assert group["difference"] == naive.least_spread(items, ratings, 2)
    assert found["sums"] == [total(ratings, part) for part in found["parts"]]
    assert found["rows"] == list(map(lines, found["parts"]))
    assert found["difference"] == max(group["difference"] for group in found["groups"])


@for_some_seeds
def test_cuts(seed):
    sheet = Sheet(seed)
    lengths = sheet.numbers(5, 25)
    found = answer("pack --capacity 30 --by zone", sheet.text(length=lengths))
    for group, items in sheet.each(found):
        bars = bars_of(group)
        assert sorted(item for bar in bars for item in bar) == items
        assert all(total(lengths, bar) <= 30 for bar in bars)
        assert group["bins"] == len(bars) == naive.fewest_bars(items, lambda bar: total(lengths, bar) <= 30)
    assert found["bins"] == found["bound"] == len(bars_of(found)) == added(found, "bins")
    for pattern in found["patterns"]:
        assert pattern["counts"] == [dict(pattern["pieces"]).get(item, 0) for item in range(SIZE)]


@for_some_seeds
def test_trucks(seed):
    sheet = Sheet(seed)
    values = sheet.numbers(1, 50)
    weights = sheet.numbers(3, 20)
    found = answer("load --capacity 20 --capacity 12 --by zone", sheet.text(value=values, weight=weights))
    for group, items in sheet.each(found):
        large, small = group["parts"]
        assert set(large + small) <= set(items)
        assert total(weights, large) <= 20
        assert total(weights, small) <= 12
        assert group["value"] == total(values, large + small)
        assert group["value"] == naive.best_load(items, values, weights, [20, 12])
    assert found["value"] == added(found, "value")
    assert found["rows"] == list(map(lines, found["parts"]))


@for_some_seeds
def test_schedules(seed):
    sheet = Sheet(seed)
    durations = sheet.numbers(1, 9)
    before = [
        sheet.random.choice([None, *(other for other in sheet.groups[zone] if other < work)])
        for work, zone in enumerate(sheet.zones)
    ]
    names = ["" if other is None else f"item {'abcdefghij'[other]}" for other in before]
    found = answer("schedule --by zone", sheet.text(duration=durations, predecessors=names))
    for group, items in sheet.each(found):
        assert group["makespan"] == max(naive.earliest_end(work, durations, before) for work in items)
    assert found["makespan"] == max(found["ends"]) == max(group["makespan"] for group in found["groups"])
    for work, other in enumerate(before):
        assert found["ends"][work] - found["starts"][work] == durations[work]
        assert found["starts"][work] >= (0 if other is None else found["ends"][other])


def test_a_schedules_rows_are_in_the_order_of_its_starts():
    found = answer("schedule --by zone", "name,zone,duration\nA,x,5\nB,y,4\nC,x,3\n")
    durations = [end - start for start, end in zip(found["starts"], found["ends"], strict=True)]
    assert dict(zip(found["rows"], durations, strict=True)) == {2: 5, 3: 4, 4: 3}


def test_each_group_has_the_whole_of_a_resource():
    sheet = "name,zone,duration,crew\nA,x,5,1\nB,y,4,1\nC,x,3,1\nD,y,2,1\n"
    found = answer("schedule --by zone --resource crew=1", sheet)
    assert [group["makespan"] for group in found["groups"]] == [8, 6]


class Payment:
    """A random target, with the sets of rows that lie within one group."""

    def __init__(self, seed):
        sheet = Sheet(seed)
        self.amounts = [amount or 1 for amount in sheet.numbers(-6 if seed % 3 == 0 else 2, 24)]
        self.target = sheet.random.randint(8, 45)
        self.tolerance = sheet.random.choice([0, 0, 1, 3])
        self.sheet = sheet
        self.text = sheet.text(amount=self.amounts)
        self.line = f"subset-sum --by zone --target {self.target} --tolerance {self.tolerance}"
        self.sets = {subset for items in sheet.groups.values() for subset in naive.subsets(items)}
        self.matches = set().union(*map(self.matches_among, sheet.groups.values()))

    def matches_among(self, items):
        """Equal amounts are not told apart: a match uses the earliest of them."""
        earliest = {}
        for subset in naive.subsets(items):
            if self.miss(subset) <= self.tolerance:
                earliest.setdefault(tuple(sorted(self.amounts[item] for item in subset)), subset)
        return set(earliest.values())

    def miss(self, items):
        return abs(total(self.amounts, items) - self.target)

    def check(self, found, sets):
        chosen = tuple(found["selected"])
        assert chosen in sets
        assert (found["total"], found["rows"]) == (total(self.amounts, chosen), lines(chosen))
        assert found["exact"] == (self.miss(chosen) == 0)
        assert found["optimal"]
        if matches := self.matches & sets:
            assert chosen in matches
            assert (len(chosen), self.miss(chosen)) == min((len(each), self.miss(each)) for each in matches)
            assert found["unique"] == (len(matches) == 1)
            return
        totals = {total(self.amounts, subset) for subset in sets}
        assert self.miss(chosen) == min(map(self.miss, sets))
        assert found["below"] == max((each for each in totals if each < self.target), default=None)
        assert found["above"] == min((each for each in totals if each > self.target), default=None)


@pytest.mark.parametrize("seed", range(30))
def test_the_best_match_lies_within_one_group(seed):
    payment = Payment(seed)
    found = answer(payment.line, payment.text)
    payment.check(found, payment.sets)
    for group, items in payment.sheet.each(found):
        payment.check(group, set(naive.subsets(items)))


@pytest.mark.parametrize("seed", range(10))
def test_the_best_match_without_groups(seed):
    payment = Payment(seed)
    payment.matches = payment.matches_among(range(SIZE))
    found = answer(payment.line.replace("--by zone", "--by none"), payment.text)
    payment.check(found, set(naive.subsets(range(SIZE))))
    assert "groups" not in found


@pytest.mark.parametrize("seed", range(20))
def test_every_match_within_a_group_is_listed_shortest_first_and_counted(seed):
    payment = Payment(seed)
    listed = [tuple(match["selected"]) for match in answers(payment.line, payment.text, "--all")]
    assert sorted(listed) == sorted(payment.matches)
    assert list(map(len, listed)) == sorted(map(len, listed))
    counted = answer(payment.line, payment.text, "--count")
    assert counted["count"] == len(listed)
    for group, items in payment.sheet.each(counted):
        assert group["count"] == len(payment.matches_among(items))


def test_several_columns_make_a_group_of_each_pair_and_an_empty_cell_is_an_entry():
    sheet = "name,zone,shift,value,weight\nA,x,day,5,1\nB,x,night,4,1\nC,,day,3,1\nD,x,day,9,1\n"
    found = answer("solve --capacity 1 --by zone,shift", sheet)
    assert [group["selected"] for group in found["groups"]] == [[3], [1], [2]]


def test_a_rule_holds_in_each_group():
    sheet = "name,zone,kind,value,weight\nA,x,p,5,1\nB,x,p,4,1\nC,x,q,1,1\nD,y,q,9,1\nE,y,q,2,1\n"
    found = answer("solve --capacity 2 --by zone --rule 'count where kind is p <= 1'", sheet)
    assert found["selected"] == [0, 2, 3, 4]


def test_one_group_without_an_answer_leaves_the_sheet_without():
    found = answer("cover --need 4 --by zone", "name,zone,cost,amount\nA,x,5,3\nB,y,4,4\n", status=1)
    assert [group["status"] for group in found["groups"]] == ["infeasible", "optimal"]
    assert (found["status"], found["optimal"]) == ("infeasible", False)


def test_a_link_between_groups_is_refused():
    sheet = "name,zone,duration,predecessors\nA,x,5,\nB,y,4,A\n"
    assert "different groups" in refusal("schedule --by zone", sheet)


@pytest.mark.parametrize("flag", ["--by", "--ignore"])
def test_an_unknown_column_is_refused(flag):
    assert "'zone'" in refusal("partition", "name,zone,rating\nA,x,5\nB,y,4\n", flag, "zome")


def test_the_written_rows_are_those_of_the_whole_sheet(tmp_path):
    sheet = "name,zone,value,weight\nA,x,5,3\nB,y,4,2\nC,x,3,2\nD,y,9,4\n"
    answer("solve --capacity 4 --by zone", sheet, "--output", tmp_path / "rows.csv")
    written = (tmp_path / "rows.csv").read_text("utf-8-sig").splitlines()
    assert [line.split(",")[0] for line in written] == ["name", "A", "D"]
