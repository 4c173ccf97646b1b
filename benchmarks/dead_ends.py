"""The speed targets for dead ends: `python -m benchmarks.dead_ends`.

Instances are seeded, everything runs on one thread, and each figure is the best of three runs after a
warm-up, which keeps the compiler out of the clock. Run it on a quiet machine.
"""

import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import NamedTuple

import numpy as np

import tupik

RUNS = 3
ROWS = 50_000_000


class Target(NamedTuple):
    """A job that returns how many things it did. It has a least rate in millions a second, or a most time."""

    name: str
    job: Callable[[], int]
    millions: float | None = None
    seconds: float | None = None


def numbers(count: int, largest: int, seed: int) -> list[int]:
    return [int(number) for number in np.random.default_rng(seed).integers(1, largest, count, endpoint=True)]


def visit() -> int:
    values, weights = numbers(34, 1000, 1), numbers(34, 1000, 2)
    return tupik.knapsack(values, weights, sum(weights) // 2, method="dead-end", threads=1).work


def hand_over() -> int:
    weights, rows = numbers(34, 1000, 2), 0
    for block in tupik.dead_ends(weights, sum(weights) // 2).blocks():
        if (rows := rows + len(block)) >= ROWS:
            break
    return rows


def count(items: int, largest: int, capacity: int | None = None) -> int:
    weights = numbers(items, largest, 3)
    return tupik.dead_ends(weights, capacity or sum(weights) // 2).count()


def best_hundred(correlated: bool) -> int:
    weights = numbers(1000, 1000, 4)
    values = [weight + 100 for weight in weights] if correlated else numbers(1000, 1000, 5)
    found = tupik.best_dead_ends(values, weights, sum(weights) // 2, 100, threads=1)
    assert all(best.optimal for best in found)
    return len(found)


def head() -> int:
    """`tupik list FILE | head`, from the start of the process to its end."""
    with TemporaryDirectory() as folder:
        table = Path(folder, "items.csv")
        table.write_text("\n".join(["weight", *map(str, numbers(200, 1000, 6))]))
        command = [sys.executable, "-m", "tupik", "list", str(table), "--capacity", "50000"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
            assert process.stdout is not None
            lines = [process.stdout.readline() for _ in range(10)]
            process.stdout.close()
    assert all(lines)
    return len(lines)


TARGETS = [
    Target("visit controls, n = 34", visit, millions=100),
    Target("hand over blocks, n = 34", hand_over, millions=20),
    Target("list | head, n = 200", head, seconds=1),
    Target("count, n = 200, weights to 1,000, capacity 50,000", lambda: count(200, 1000, 50_000), seconds=2),
    Target("count, n = 200, weights to 5,000, capacity 50,000", lambda: count(200, 5000, 50_000), seconds=2),
    Target("count, n = 40, 48 bits", lambda: count(40, 2**48)),
    Target("best 100 of 1,000 uncorrelated items", lambda: best_hundred(False), seconds=1),
    Target("best 100 of 1,000 strongly correlated items", lambda: best_hundred(True)),
]


def measure(target: Target) -> bool:
    """Print a target's line, and say whether it is met."""
    done, times = target.job(), []
    for _ in range(RUNS):
        start = perf_counter()
        target.job()
        times.append(perf_counter() - start)
    seconds = min(times)
    figure, met = f"{seconds:.3f} s", True
    if target.millions is not None:
        rate = done / seconds / 1e6
        figure, met = f"{rate:.0f} million a second (at least {target.millions})", rate >= target.millions
    elif target.seconds is not None:
        figure, met = f"{figure} (under {target.seconds})", seconds < target.seconds
    print(f"{target.name:52} {figure}{'' if met else '  MISSED'}", flush=True)
    return met


if __name__ == "__main__":
    sys.exit(list(map(measure, TARGETS)).count(False) > 0)
