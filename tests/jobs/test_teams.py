"""Teams that have an even share of each label."""

from random import Random

import pytest

from tests.jobs import naive
from tests.jobs.commands import answer, refusal, report, run, sheet_of

NAMES = "Ansa", "Bria", "Cyra", "Dela", "Egon", "Fitz", "Gero", "Hugo"
TIERS = "name,level\nAnsa,advanced\nBodo,beginner\nCyra,advanced\nDirk,beginner\n"


def is_mixed(parts, labels):
    counts = ([sum(labels[item] == label for item in part) for part in parts] for label in set(labels))
    return all(max(each) - min(each) <= 1 for each in counts)


def test_a_mix_can_cost_nothing():
    genders = "FFFFMMMM"
    sheet = sheet_of("name,gender,score", zip(NAMES, genders, [20, 13, 5, 2, 11, 11, 10, 8], strict=True))
    split = answer("partition --equal-sizes --mix gender", sheet)
    assert ["".join(genders[item] for item in part) for part in split["parts"]] == ["FFMM", "FFMM"]
    assert (split["sums"], split["caveats"]) == ([40, 40], [])


def test_a_mix_needs_no_rating():
    split = answer("partition --equal-sizes --mix level", TIERS)
    assert [sorted(item % 2 for item in part) for part in split["parts"]] == [[0, 1], [0, 1]]
    assert "Ansa" in report("partition --equal-sizes --mix level", TIERS)


@pytest.mark.parametrize("seed", range(10))
def test_mixed_teams_are_the_fairest_of_all_mixed_teams(seed):
    random = Random(seed)
    ratings = [random.randint(1, 40) for _ in NAMES]
    genders = random.choices("FM", k=len(NAMES))
    positions = random.choices(["wing", "back", "centre"], k=len(NAMES))
    sheet = sheet_of("name,gender,position,rating", zip(NAMES, genders, positions, ratings, strict=True))
    # Two teams can always share two columns evenly, and any number can share one.
    count, flags, columns = [
        (2, "--mix gender --mix position", [genders, positions]),
        (3, "--mix gender", [genders]),
    ][seed % 5 == 0]

    def is_allowed(parts):
        return all(is_mixed(parts, labels) for labels in columns)

    split = answer(f"partition --parts {count} {flags}", sheet)
    assert is_allowed(split["parts"])
    assert split["difference"] == naive.spread(ratings, split["parts"])
    assert split["difference"] == naive.least_spread(range(len(NAMES)), ratings, count, is_allowed)


def test_each_group_is_mixed_by_itself():
    rows = zip(NAMES, "xyxyxyxy", "FFFFMMMM", [9, 9, 1, 1, 5, 5, 5, 5], strict=True)
    split = answer("partition --by class --mix gender", sheet_of("name,class,gender,rating", rows))
    assert [sorted(group["sums"]) for group in split["groups"]] == [[6, 14], [6, 14]]


def test_a_mix_that_cannot_be_had_is_infeasible():
    line = "partition --mix level --together level"
    assert answer(line, TIERS, status=1)["status"] == "infeasible"
    assert "mix" in run(line, TIERS).stdout


def test_an_unknown_column_to_mix_is_refused():
    assert "'level'" in refusal("partition --mix levle", TIERS)
