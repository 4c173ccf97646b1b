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

    @property
    def numbers(self) -> tuple[Ints, Ints, int]:
        """The arguments of `tupik.knapsack`."""
        return self.values, self.weights, self.capacity


Draw = Callable[[int, int], Ints]
"""Gives one uniform number for each item, both limits included."""

ItemClass = Callable[[Draw, int], tuple[Ints, Ints]]
"""Gives values and weights, from a draw and the top of the range."""


def _uncorrelated(draw: Draw, top: int) -> tuple[Ints, Ints]:
    values = draw(1, top)
    weights = draw(1, top)
    return values, weights


def _similar_weights(draw: Draw, top: int) -> tuple[Ints, Ints]:
    values = draw(1, 1000)
    weights = draw(100 * top, 100 * top + top // 10)
    return values, weights


def _inverse_strongly_correlated(draw: Draw, top: int) -> tuple[Ints, Ints]:
    weights, values = CLASSES["strongly correlated"](draw, top)
    return values, weights


def _following(value: Callable[[Ints, Draw, int], Ints]) -> ItemClass:
    """Uniform weights, and values that follow from them but are at least 1."""

    def items(draw: Draw, top: int) -> tuple[Ints, Ints]:
        weights = draw(1, top)
        values = np.maximum(value(weights, draw, top), 1).astype(np.int64)
        return values, weights

    return items


def _spanner(base: str) -> ItemClass:
    """Multiples, up to ten, of two items of another class."""

    def items(draw: Draw, top: int) -> tuple[Ints, Ints]:
        base_values, base_weights = CLASSES[base](draw, top)
        values = -(-base_values[:2] // 5)  # a fifth, rounded up
        weights = -(-base_weights[:2] // 5)
        which = draw(0, 1)
        factor = draw(1, 10)
        return values[which] * factor, weights[which] * factor

    return items


CLASSES: dict[str, ItemClass] = {
    "uncorrelated": _uncorrelated,
    "weakly correlated": _following(lambda w, draw, top: w + draw(-top // 10, top // 10)),
    "strongly correlated": _following(lambda w, draw, top: w + top // 10),
    "inverse strongly correlated": _inverse_strongly_correlated,
    "almost strongly correlated": _following(
        lambda w, draw, top: w + top // 10 + draw(-top // 500, top // 500)
    ),
    "subset sum": _following(lambda w, draw, top: w),
    "similar weights": _similar_weights,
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

    def draw(low: int, high: int) -> Ints:
        return random.integers(low, high, items, endpoint=True)

    values, weights = CLASSES[name](draw, top)
    capacity = max(int(int(weights.sum()) * share), int(weights.max()))
    title = f"{name} n={items} R={top} seed={seed}"
    return Case(group=name, name=title, values=values, weights=weights, capacity=capacity)


def grouped(items: int, capacity: int, groups: int, seed: int) -> Case:
    """The family of Jooken, Leyman and De Causmaecker (2022): items near 1/2, 1/4, … of the capacity."""
    random = np.random.default_rng([seed, items, capacity, groups])
    small_share = random.choice([0.1, 0.2, 0.3])
    lift = random.choice([0, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1])
    most_noise = random.choice([100, 200, 300])

    # The last group is of small items, which are noise alone.
    group_size = int(items * (1 - small_share)) // (groups - 1)
    group_centres = (0.5 ** np.arange(1, groups) + lift) * capacity
    centres = np.zeros(items, np.int64)
    centres[: group_size * (groups - 1)] = np.repeat(group_centres, group_size)
    values, weights = centres + random.integers(1, most_noise, (2, items), endpoint=True)
    group = _grouped_class(groups, capacity)
    name = f"{group} n={items} seed={seed}"
    return Case(group=group, name=name, values=values, weights=weights, capacity=capacity)


def _grouped_class(groups: int, capacity: int) -> str:
    return f"{groups} groups, capacity 10^{len(str(capacity)) - 1}"


def _pisinger(seed: int) -> Iterator[Case]:
    for name, items, top, share in product(CLASSES, (100, 1000), (10**3, 10**5), (0.25, 0.5, 0.75)):
        yield of_class(name, items, top, seed + int(4 * share), share)


def _jooken(seed: int) -> Iterator[Case]:
    for capacity, groups, items in product((10**6, 10**8, 10**10), (2, 6, 10, 14), (400, 800, 1200)):
        yield grouped(items, capacity, groups, seed)


def _stubborn(first_seed: int) -> Iterator[Case]:
    for name, seed in product(CLASSES, range(first_seed, first_seed + 5)):
        if name in ("multiple strongly correlated", "profit ceiling"):
            yield of_class(name, 1000, 10**6, seed)
        elif name.startswith("spanner"):
            yield of_class(name, 10_000, 1000, seed)


def _sizes(first_seed: int) -> Iterator[Case]:
    for items, seed in product((50, 10**5, 10**6, 10**7), range(first_seed, first_seed + 3)):
        yield of_class("uncorrelated", items, 10**6, seed)._replace(group=f"uncorrelated, n = {items:,}")


SUITES: dict[str, Callable[[int], Iterator[Case]]] = {
    "pisinger": _pisinger,
    "jooken": _jooken,
    "stubborn": _stubborn,
    "sizes": _sizes,
}


def from_folder(folder: Path, optima: Path | None) -> Iterator[Case]:
    """Every instance of every file under `folder`, scaled to integers.

    `optima` is a CSV file with the columns `file` (relative to it) and `optimum`, and perhaps
    `instance` and `options`. With it, only the files that it lists are read.
    """
    rows = {}  # by file and instance; the instance is "" in a row for the whole file
    options = {}  # by file
    if optima is not None:
        for row in csv.DictReader(optima.read_text().splitlines()):
            path = (optima.parent / row["file"]).resolve()
            rows[path, row.get("instance", "")] = row
            options[path] = row.get("options") or ""
    for path in sorted(path.resolve() for path in folder.rglob("*") if path.is_file()):
        if optima is not None and path not in options:
            continue
        for instance in tupik.read(path, **_as_keywords(options.get(path, ""))):
            row = rows.get((path, instance.name)) or rows.get((path, ""), {})
            name = path.parent.name if path.stem == "test" else instance.name
            yield _in_integers(instance, _group(folder, name), name, row.get("optimum"))


def _as_keywords(options: str) -> dict[str, Any]:
    """Options of the command line, each with one value, as those of `tupik.read`."""
    words = shlex.split(options)
    return {flag.removeprefix("--"): value for flag, value in zip(words[::2], words[1::2], strict=True)}


def _in_integers(instance: tupik.Instance, group: str, name: str, optimum: str | None) -> Case:
    values = column(instance.values, "values")
    weights = column(instance.weights, "weights")
    return Case(
        group=group,
        name=name,
        values=values.units,
        weights=weights.units,
        capacity=weights.scale.floor(rational(instance.capacity, "capacity")),
        optimum=values.scale.floor(rational(Decimal(optimum), "")) if optimum else None,
    )


def _group(folder: Path, name: str) -> str:
    """The class, where the name follows one of the public sets' patterns."""
    jooken = re.search(r"c_(?P<capacity>\d+)_g_(?P<groups>\d+)", name)
    if jooken:
        return _grouped_class(int(jooken["groups"]), int(jooken["capacity"]))
    prefix = re.match(r"knapPI_\d+|\d\d[A-Za-z]+", name)
    return f"{folder.name} {prefix[0]}" if prefix else folder.name
