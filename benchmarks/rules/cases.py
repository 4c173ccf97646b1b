"""The public instances with rules, each as plain rows and pairs that any solver can be given.

A loader takes a file, and the `instance` column of `optima.csv`, whose meaning depends on the set.
"""

import csv
import gzip
import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import tupik
from tupik import Count, Needs, Total
from tupik.model.rules import Rule


class Case(NamedTuple):
    group: str
    name: str
    instance: tupik.Instance
    known: Decimal
    proved: bool


def cases(folder: Path, pattern: str) -> Iterator[Case]:
    """The rows of the folder's `optima.csv` whose set and name match."""
    for row in csv.DictReader((folder / "optima.csv").read_text().splitlines()):
        name = f"{row['file'].removesuffix('.gz')} {row['instance']}".strip()
        if re.search(pattern, f"{row['set']} {name}"):
            load = _LOADERS.get(row["set"], _as_tupik_reads)
            yield Case(
                group=row["set"],
                name=name,
                instance=load(folder / row["file"], row["instance"]),
                known=Decimal(row["optimum"]),
                proved=row["proved"] == "yes",
            )


def _text(path: Path) -> str:
    data = path.read_bytes()
    if path.suffix == ".gz":
        data = gzip.decompress(data)
    return data.decode("latin-1")


def _as_tupik_reads(path: Path, position: str) -> tupik.Instance:
    return tupik.read(path)[int(position or 0)]


def _discounted(path: Path, name: str) -> tupik.Instance:
    """The discounted knapsack: at most one item of each three."""
    _, _, from_here = _text(path).partition(f"{name}:")
    block = re.split(r"[A-Z]DKP\d+:", from_here)[0]
    _, groups, capacity, *numbers = map(int, re.findall(r"\d+", block))
    items = 3 * groups
    values = numbers[:items]
    weights = numbers[items : 2 * items]
    rule = Count(by=[item // 3 for item in range(items)], at_most=1)
    return tupik.Instance(name, values, weights, capacity, rules=[rule])


def _multiple_choice(path: Path, unused: str) -> tupik.Instance:
    """Exactly one item of each group, within several capacities."""
    words = iter(_text(path).split())
    groups = int(next(words))
    group_size = int(next(words))
    dimensions = int(next(words))
    capacities = [int(next(words)) for _ in range(dimensions)]
    values = []
    rows = []
    for _ in range(groups):
        next(words)  # the group's number
        for _ in range(group_size):
            values.append(Decimal(next(words)))
            rows.append([int(next(words)) for _ in range(dimensions)])
    weights, *other_amounts = zip(*rows, strict=True)
    other_limits = zip(other_amounts, capacities[1:], strict=True)
    rules: list[Rule] = [Total(amounts, at_most=capacity) for amounts, capacity in other_limits]
    rules.append(Count(by=[item // group_size for item in range(len(values))], exactly=1))
    return tupik.Instance("", values, weights, capacities[0], rules=rules)


def _next_release(path: Path, percent: str) -> tupik.Instance:
    """Requirements have costs, and customers, who need them, have values. The file counts from 1."""
    numbers = map(int, _text(path).split())

    def counted_list() -> list[int]:
        length = next(numbers)
        return [next(numbers) for _ in range(length)]

    costs = []
    levels = next(numbers)
    for _ in range(levels):
        costs += counted_list()
    pairs = []
    dependencies = next(numbers)
    for _ in range(dependencies):
        needed = next(numbers) - 1
        dependent = next(numbers) - 1
        pairs.append((dependent, needed))
    values = [0] * len(costs)
    customers = next(numbers)
    for _ in range(customers):
        customer = len(values)
        values.append(next(numbers))
        pairs += [(customer, requirement - 1) for requirement in counted_list()]
    weights = costs + [0] * customers
    budget = (sum(costs) * int(percent) + 50) // 100  # to the nearest whole number
    return tupik.Instance("", values, weights, budget, rules=[Needs(pairs)])


def _mempool(path: Path, capacity: str) -> tupik.Instance:
    """Transactions for a block. A row has one's name, its fee, its weight, and the parents that it needs."""
    _, *rows = csv.reader(_text(path).splitlines())
    places = {row[0]: place for place, row in enumerate(rows)}
    fees = [int(row[1]) for row in rows]
    weights = [int(row[2]) for row in rows]
    pairs = []
    for place, row in enumerate(rows):
        pairs += [(place, places[parent]) for parent in re.findall(r"\w+", row[3])]
    return tupik.Instance("", fees, weights, int(capacity), rules=[Needs(pairs)])


def _line_up(path: Path, capacity: str) -> tupik.Instance:
    """Nine players under a cap on salaries, with so many in each position."""
    rows = list(csv.DictReader(_text(path).splitlines()))
    least = {"QB": 1, "RB": 2, "WR": 3, "TE": 1, "DST": 1}
    most = {"QB": 1, "RB": 3, "WR": 4, "TE": 2, "DST": 1}
    rules = [Count(exactly=9), Count(by=[row["Position"] for row in rows], at_least=least, at_most=most)]
    scores = [Decimal(row["Score"]) for row in rows]
    salaries = [int(row["Salary"]) for row in rows]
    return tupik.Instance("", scores, salaries, int(capacity), rules=rules)


def _counted(path: Path, limit: str) -> tupik.Instance:
    """A plain knapsack with a count of items: at most so many if the limit starts with "le", else exactly."""
    (plain,) = tupik.read(path)
    count = int(limit[2:])
    rule = Count(at_most=count) if limit.startswith("le") else Count(exactly=count)
    return tupik.Instance("", plain.values, plain.weights, plain.capacity, rules=[rule])


_LOADERS: dict[str, Callable[[Path, str], tupik.Instance]] = {
    "dkp": _discounted,
    "mmkp": _multiple_choice,
    "nrp": _next_release,
    "mempool": _mempool,
    "draftkings": _line_up,
    "kkp": _counted,
}
