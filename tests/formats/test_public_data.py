import csv
import shlex
from itertools import groupby

import tupik


def test_every_public_instance_loads_with_its_listed_options(public_data):
    with open(public_data / "optima.csv", newline="") as stream:
        rows = list(csv.DictReader(stream))
    for file, group in groupby(rows, key=lambda row: row["file"]):
        group = list(group)
        words = shlex.split(group[0]["options"])
        options = {flag.removeprefix("--"): word for flag, word in zip(words[::2], words[1::2], strict=True)}
        instances = tupik.read(public_data / file, **options)
        assert len(instances) == len(group), file
        for instance, row in zip(instances, group, strict=True):
            assert row["instance"] in ("", instance.name)
            assert len(instance.values) == len(instance.weights) > 0
            assert instance.quantities is None
            if row["optimum"] and min(instance.weights) > 0:
                low, high = greedy_bounds(instance)
                assert low - 1e-6 <= float(row["optimum"]) <= high * (1 + 1e-9), file


def greedy_bounds(instance):
    """A misread column or capacity would put the published optimum outside these."""
    items = zip(map(float, instance.values), map(float, instance.weights), strict=True)
    room, total = float(instance.capacity), 0
    for value, weight in sorted(items, key=lambda item: -item[0] / item[1]):
        if weight > room:
            return total, total + value * room / weight
        room, total = room - weight, total + value
    return total, total
