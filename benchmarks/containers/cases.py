"""The public instances of a folder with an optima.csv, and seeded partitions."""

import csv
import random
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

# The seeded partitions: how many numbers, of how many bits, into how many parts.
_GENERATED = (40, 48, 3), (40, 48, 5), (40, 48, 8), (10_000, 32, 50)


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

    @property
    def minimises_spread(self) -> bool:
        """True of the seeded partitions. The public ones minimise the largest sum."""
        return self.group == "generated"

    def objective(self, containers: Sequence[Sequence[int]]) -> int | None:
        """What an answer is worth, the more the better; None if it breaks a limit.

        The answer is the items in each container.
        """
        taken = sorted(item for container in containers for item in container)
        loads = [sum(self.sizes[item] for item in container) for container in containers]
        if self.values is not None:
            if len(set(taken)) != len(taken) or len(loads) != len(self.capacities):
                return None
            if any(load > capacity for load, capacity in zip(loads, self.capacities, strict=True)):
                return None
            return sum(self.values[item] for item in taken)
        if taken != list(range(len(self.sizes))):
            return None
        if self.parts:
            if len(containers) != self.parts:
                return None
            return min(loads) - max(loads) if self.minimises_spread else -max(loads)
        if max(loads) > self.capacities[0]:
            return None
        return -sum(1 for container in containers if container)


def cases(folder: Path, only: str) -> Iterator[Case]:
    """`known` has the sign of `objective`."""
    for row in csv.DictReader((folder / "optima.csv").read_text().splitlines()):
        if re.search(only, row["file"]):
            words = (folder / row["file"]).read_text().split()
            case = _read(row["set"], row["file"], [int(word) for word in words if word.isdigit()])
            optimum = int(row["optimum"])
            yield case._replace(known=optimum if case.values else -optimum, proved=row["proved"] == "yes")
    for count, bits, parts in _GENERATED:
        for seed in range(3):
            name = f"generated/{count} of {bits} bits into {parts}, seed {seed}"
            if re.search(only, name):
                draw = random.Random(name)
                sizes = [draw.getrandbits(bits) for _ in range(count)]
                yield Case("generated", name, sizes, capacities=[], parts=parts)


def _read(group: str, name: str, numbers: list[int]) -> Case:
    """A case from the numbers of its file, which each family of sets lays out in its own way."""
    if group.startswith("pcmax"):
        jobs, machines, *lengths = numbers
        return Case(group, name, sizes=lengths[:jobs], capacities=[], parts=machines)
    if group.startswith("mkp"):
        knapsacks, _, *rest = numbers
        pairs = rest[knapsacks:]
        return Case(group, name, sizes=pairs[::2], capacities=rest[:knapsacks], values=pairs[1::2])
    _, capacity, *sizes = numbers
    if group == "gi_csp":  # where each size is followed by its demand
        demands = zip(sizes[::2], sizes[1::2], strict=True)
        sizes = [size for size, demand in demands for _ in range(demand)]
    return Case(group, name, sizes, capacities=[capacity])
