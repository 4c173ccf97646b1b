"""What to solve: seeded instances of the published classes, or the files of a folder."""

import csv
import re
import shlex
from collections.abc import Callable, Iterator
from decimal import Decimal
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import tupik
from tupik.model.arrays import Ints
from tupik.model.numbers import column, rational


class Case(NamedTuple):
    """An instance in int64, with its optimum if that is published."""

    group: str
    name: str
    values: Ints
    weights: Ints
    capacity: int
    optimum: int | None = None


Draw = Callable[[int, int], Ints]
"""Gives one uniform number for each item, both limits included."""


def _uncorrelated(draw: Draw, top: int) -> tuple[Ints, Ints]:
    return draw(1, top), draw(1, top)


def _following(value: Callable[[Ints, Draw, int], Ints]) -> Callable[[Draw, int], tuple[Ints, Ints]]:
    def items(draw: Draw, top: int) -> tuple[Ints, Ints]:
        weights = draw(1, top)
        return np.maximum(value(weights, draw, top), 1).astype(np.int64), weights

    return items


def _spanner(base: str) -> Callable[[Draw, int], tuple[Ints, Ints]]:
    """Multiples, up to ten, of two items of another class."""

    def items(draw: Draw, top: int) -> tuple[Ints, Ints]:
        values, weights = (-(-numbers[:2] // 5) for numbers in CLASSES[base](draw, top))
        which, factor = draw(0, 1), draw(1, 10)
        return values[which] * factor, weights[which] * factor

    return items


CLASSES: dict[str, Callable[[Draw, int], tuple[Ints, Ints]]] = {
    "uncorrelated": _uncorrelated,
    "weakly correlated": _following(lambda w, draw, top: w + draw(-top // 10, top // 10)),
    "strongly correlated": _following(lambda w, draw, top: w + top // 10),
    "inverse strongly correlated": lambda draw, top: CLASSES["strongly correlated"](draw, top)[::-1],
    "almost strongly correlated": _following(
        lambda w, draw, top: w + top // 10 + draw(-top // 500, top // 500)
    ),
    "subset sum": _following(lambda w, draw, top: w),
    "similar weights": lambda draw, top: (draw(1, 1000), draw(100 * top, 100 * top + top // 10)),
    "spanner, uncorrelated": _spanner("uncorrelated"),
    "spanner, weakly correlated": _spanner("weakly correlated"),
    "spanner, strongly correlated": _spanner("strongly correlated"),
    "multiple strongly correlated": _following(lambda w, draw, top: w + np.where(w % 6, 2, 3) * (top // 10)),
    "profit ceiling": _following(lambda w, draw, top: 3 * -(-w // 3)),
    "circle": _following(lambda w, draw, top: 2 / 3 * np.sqrt(4.0 * top**2 - (w - 2.0 * top) ** 2)),
}
"""The classes of D. Pisinger, "Where are the hard knapsack problems?", 2005."""


def of_class(name: str, items: int, top: int, seed: int, share: float = 0.5) -> Case:
    """An instance with weights up to `top`, and `share` of their sum as its capacity."""
    random = np.random.default_rng([seed, items, top])
    values, weights = CLASSES[name](lambda low, high: random.integers(low, high, items, endpoint=True), top)
    capacity = max(int(int(weights.sum()) * share), int(weights.max()))
    return Case(name, f"{name} n={items} R={top} seed={seed}", values, weights, capacity)


def grouped(items: int, capacity: int, groups: int, seed: int) -> Case:
    """The family of Jooken, Leyman and De Causmaecker (2022): items near 1/2, 1/4, … of the capacity."""
    random = np.random.default_rng([seed, items, capacity, groups])
    small_share, lift = random.choice([0.1, 0.2, 0.3]), random.choice([0, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1])
    each = int(items * (1 - small_share)) // (groups - 1)
    centres = np.zeros(items, np.int64)
    centres[: each * (groups - 1)] = np.repeat((0.5 ** np.arange(1, groups) + lift) * capacity, each)
    values, weights = centres + random.integers(1, random.choice([100, 200, 300]), (2, items), endpoint=True)
    group = f"{groups} groups, capacity 10^{len(str(capacity)) - 1}"
    return Case(group, f"{group} n={items} seed={seed}", values, weights, capacity)


def _pisinger(seed: int) -> Iterator[Case]:
    for name, items, top, share in product(CLASSES, (100, 1000), (10**3, 10**5), (0.25, 0.5, 0.75)):
        yield of_class(name, items, top, seed + int(4 * share), share)


def _jooken(seed: int) -> Iterator[Case]:
    for capacity, groups, items in product((10**6, 10**8, 10**10), (2, 6, 10, 14), (400, 800, 1200)):
        yield grouped(items, capacity, groups, seed)


def _stubborn(seed: int) -> Iterator[Case]:
    for name in CLASSES:
        for own in range(seed, seed + 5):
            if name in ("multiple strongly correlated", "profit ceiling"):
                yield of_class(name, 1000, 10**6, own)
            elif name.startswith("spanner"):
                yield of_class(name, 10_000, 1000, own)


def _sizes(seed: int) -> Iterator[Case]:
    for items, own in product((50, 10**5, 10**6, 10**7), range(seed, seed + 3)):
        yield of_class("uncorrelated", items, 10**6, own)._replace(group=f"uncorrelated, n = {items:,}")


SUITES = {"pisinger": _pisinger, "jooken": _jooken, "stubborn": _stubborn, "sizes": _sizes}


def from_folder(folder: Path, optima: Path | None) -> Iterator[Case]:
    """Every instance of every file under `folder`, scaled to integers.

    `optima` is a CSV file with the columns `file` (relative to it) and `optimum`, and perhaps
    `instance` and `options`. With it, only the files that it lists are read.
    """
    rows = list(csv.DictReader(optima.read_text().splitlines())) if optima else []
    known = {
        ((optima or folder).parent.joinpath(row["file"]).resolve(), row.get("instance", "")): row
        for row in rows
    }
    options = {path: shlex.split(row.get("options") or "") for (path, _), row in known.items()}
    for path in sorted(path.resolve() for path in folder.rglob("*") if path.is_file()):
        if optima and path not in options:
            continue
        words = options.get(path, [])
        given: dict[str, Any] = {
            flag.removeprefix("--"): value for flag, value in zip(words[::2], words[1::2], strict=True)
        }
        for instance in tupik.read(path, **given):
            row = known.get((path, instance.name)) or known.get((path, ""), {})
            values, weights = column(instance.values, "values"), column(instance.weights, "weights")
            optimum = (
                values.scale.floor(rational(Decimal(row["optimum"]), "")) if row.get("optimum") else None
            )
            capacity = weights.scale.floor(rational(instance.capacity, "capacity"))
            name = path.parent.name if path.stem == "test" else instance.name
            yield Case(_group(folder, name), name, values.units, weights.units, capacity, optimum)


def _group(folder: Path, name: str) -> str:
    """The class, where the name follows one of the public sets' patterns."""
    if found := re.search(r"c_(\d+)_g_(\d+)", name):
        return f"{found[2]} groups, capacity 10^{len(found[1]) - 1}"
    found = re.match(r"knapPI_\d+|\d\d[A-Za-z]+", name)
    return f"{folder.name} {found[0]}" if found else folder.name
