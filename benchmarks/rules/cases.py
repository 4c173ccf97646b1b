"""The public instances with rules, each as plain rows and pairs that any solver can be given."""

import csv
import gzip
import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

import tupik
from tupik import Count, Needs, Total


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
            instance = _LOADERS.get(row["set"], _as_tupik_reads)(folder / row["file"], row["instance"])
            yield Case(row["set"], name, instance, Decimal(row["optimum"]), row["proved"] == "yes")


def _text(path: Path) -> str:
    return (gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()).decode(
        "latin-1"
    )


def _as_tupik_reads(path: Path, which: str) -> tupik.Instance:
    return tupik.read(path)[int(which or 0)]


def _discounted(path: Path, which: str) -> tupik.Instance:
    block = re.split(r"[A-Z]DKP\d+:", _text(path).partition(f"{which}:")[2])[0]
    _, groups, capacity, *numbers = map(int, re.findall(r"\d+", block))
    values, weights = numbers[: 3 * groups], numbers[3 * groups : 6 * groups]
    rule = Count(by=[item // 3 for item in range(3 * groups)], at_most=1)
    return tupik.Instance(which, values, weights, capacity, rules=[rule])


def _multiple_choice(path: Path, _: str) -> tupik.Instance:
    words = iter(_text(path).split())
    groups, size, height = (int(next(words)) for _ in range(3))
    capacities, values, rows = [int(next(words)) for _ in range(height)], [], []
    for _ in range(groups):  # type: ignore[assignment]
        next(words)
        for _ in range(size):  # type: ignore[assignment]
            values.append(Decimal(next(words)))
            rows.append([int(next(words)) for _ in range(height)])
    weights, *others = zip(*rows, strict=True)
    rules: list[Any] = [Total(own, at_most=most) for own, most in zip(others, capacities[1:], strict=True)]
    rules.append(Count(by=[item // size for item in range(len(values))], exactly=1))
    return tupik.Instance("", values, weights, capacities[0], rules=rules)


def _next_release(path: Path, percent: str) -> tupik.Instance:
    numbers = map(int, _text(path).split())
    costs = [next(numbers) for _ in range(next(numbers)) for _ in range(next(numbers))]
    pairs = [(next(numbers) - 1, next(numbers) - 1)[::-1] for _ in range(next(numbers))]
    values = [0] * len(costs)
    for _ in range(next(numbers)):
        values.append(next(numbers))
        pairs += [(len(values) - 1, next(numbers) - 1) for _ in range(next(numbers))]
    weights = costs + [0] * (len(values) - len(costs))
    return tupik.Instance("", values, weights, (sum(costs) * int(percent) + 50) // 100, rules=[Needs(pairs)])


def _mempool(path: Path, capacity: str) -> tupik.Instance:
    rows = list(csv.reader(_text(path).splitlines()))[1:]
    places = {row[0]: place for place, row in enumerate(rows)}
    pairs = [
        (place, places[parent]) for place, row in enumerate(rows) for parent in re.findall(r"\w+", row[3])
    ]
    return tupik.Instance(
        "", [int(row[1]) for row in rows], [int(row[2]) for row in rows], int(capacity), rules=[Needs(pairs)]
    )


def _line_up(path: Path, capacity: str) -> tupik.Instance:
    rows = list(csv.DictReader(_text(path).splitlines()))
    least, most = (
        {"QB": 1, "RB": 2, "WR": 3, "TE": 1, "DST": 1},
        {"QB": 1, "RB": 3, "WR": 4, "TE": 2, "DST": 1},
    )
    rules = [Count(exactly=9), Count(by=[row["Position"] for row in rows], at_least=least, at_most=most)]
    scores, salaries = [Decimal(row["Score"]) for row in rows], [int(row["Salary"]) for row in rows]
    return tupik.Instance("", scores, salaries, int(capacity), rules=rules)


def _counted(path: Path, limit: str) -> tupik.Instance:
    (plain,), count = tupik.read(path), int(limit[2:])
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
