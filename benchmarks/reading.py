"""Time `tupik.read` on seeded CSV files of a million rows: python -m benchmarks.reading [ROWS]"""

import random
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import tupik

REPEATS = 3

# Each style has a separator, and a way to spell a number of cents.
STYLES: dict[str, tuple[str, Callable[[int], str]]] = {
    "whole numbers": (",", str),
    "decimal points": (",", lambda cents: f"{cents // 100}.{cents % 100:02}"),
    "decimal commas": (";", lambda cents: f"{cents // 100},{cents % 100:02}"),
    "grouped, with currency": (";", lambda cents: f"{cents // 100:_},{cents % 100:02} €".replace("_", " ")),
}


def write_table(path: Path, rows: int, separator: str, spell: Callable[[int], str]) -> None:
    """Write `rows` items, each a name, a value and a weight."""
    chance = random.Random(0)
    with path.open("w", encoding="utf-8") as stream:
        print("name", "value", "weight", sep=separator, file=stream)
        for row in range(rows):
            value, weight = chance.randint(1, 10**6), chance.randint(1, 10**6)
            print(f"item {row}", spell(value), spell(weight), sep=separator, file=stream)


def seconds_to_read(path: Path, rows: int) -> float:
    """The time of one reading, which must find every row."""
    start = time.perf_counter()
    (instance,) = tupik.read(path, capacity=1)
    seconds = time.perf_counter() - start
    if len(instance.weights) != rows:
        raise SystemExit(f"read {len(instance.weights)} of {rows} rows")
    return seconds


def main(rows: int = 1_000_000) -> None:
    """Print the best of a few readings in each style."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "items.csv")
        for style, (separator, spell) in STYLES.items():
            write_table(path, rows, separator, spell)
            best = min(seconds_to_read(path, rows) for _ in range(REPEATS))
            print(f"{style:<24}{rows:>12,} rows{best:8.2f} s")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))
