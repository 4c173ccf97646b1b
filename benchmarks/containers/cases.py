"""The public instances of a folder with an optima.csv, and seeded partitions."""

import csv
import random
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple


class Case(NamedTuple):
    """Bins have one capacity, a partition has `parts`, and a multiple knapsack has `values`."""

    group: str
    name: str
    sizes: list[int]
    capacities: list[int]
    parts: int = 0
    values: list[int] | None = None
    known: int | None = None
    proved: bool = False

    def objective(self, homes: list[list[int]]) -> int | None:
        """What an answer is worth, the more the better; None if it breaks a limit."""
        taken, loads = (
            sorted(item for home in homes for item in home),
            [sum(self.sizes[item] for item in home) for home in homes],
        )
        if self.values is not None:
            fits = len(set(taken)) == len(taken) and all(map(int.__le__, loads, self.capacities))
            return (
                sum(self.values[item] for item in taken)
                if fits and len(homes) == len(self.capacities)
                else None
            )
        if taken != list(range(len(self.sizes))):
            return None
        if self.parts:
            return (
                (min(loads) * (self.group == "generated") - max(loads)) if len(homes) == self.parts else None
            )
        return -sum(map(bool, homes)) if max(loads) <= self.capacities[0] else None


def cases(folder: Path, only: str) -> Iterator[Case]:
    """`known` has the sign of `objective`."""
    for row in csv.DictReader((folder / "optima.csv").read_text().splitlines()):
        if re.search(only, row["file"]):
            case = _read(
                row["set"],
                row["file"],
                [int(word) for word in (folder / row["file"]).read_text().split() if word.isdigit()],
            )
            yield case._replace(
                known=int(row["optimum"]) * (1 if case.values else -1), proved=row["proved"] == "yes"
            )
    for count, bits, parts in (40, 48, 3), (40, 48, 5), (40, 48, 8), (10_000, 32, 50):
        for seed in range(3):
            if re.search(only, name := f"generated/{count} of {bits} bits into {parts}, seed {seed}"):
                draw = random.Random(name)
                yield Case("generated", name, [draw.getrandbits(bits) for _ in range(count)], [], parts)


def _read(group: str, name: str, numbers: list[int]) -> Case:
    first, second, *rest = numbers
    if group.startswith("pcmax"):
        return Case(group, name, rest[:first], [], second)
    if group.startswith("mkp"):
        return Case(group, name, rest[first::2], rest[:first], values=rest[first + 1 :: 2])
    if group == "gi_csp":
        rest = [size for size, demand in zip(rest[::2], rest[1::2], strict=True) for _ in range(demand)]
    return Case(group, name, rest, [second])
