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
ROWS = 50_000_000  # after so many dead ends, `hand_over` stops


class Target(NamedTuple):
    """A job that returns how many things it did. It has a least rate in millions a second, or a most time."""

    name: str
    job: Callable[[], int]
    millions: float | None = None
    seconds: float | None = None


def numbers(count: int, largest: int, seed: int) -> list[int]:
    return [int(number) for number in np.random.default_rng(seed).integers(1, largest, count, endpoint=True)]


def visit() -> int:
    values = numbers(34, 1000, seed=1)
    weights = numbers(34, 1000, seed=2)
    return tupik.knapsack(values, weights, sum(weights) // 2, method="dead-end", threads=1).work


def hand_over() -> int:
    weights = numbers(34, 1000, seed=2)
    rows = 0
    for block in tupik.dead_ends(weights, sum(weights) // 2).blocks():
        rows += len(block)
        if rows >= ROWS:
            break
    return rows


def count(items: int, largest: int, capacity: int | None = None) -> int:
    weights = numbers(items, largest, seed=3)
    if capacity is None:
        capacity = sum(weights) // 2
    return tupik.dead_ends(weights, capacity).count()


def best_hundred(correlated: bool) -> int:
    weights = numbers(1000, 1000, seed=4)
    values = [weight + 100 for weight in weights] if correlated else numbers(1000, 1000, seed=5)
    ranked = tupik.best_dead_ends(values, weights, sum(weights) // 2, 100, threads=1)
    assert all(best.optimal for best in ranked)
    return len(ranked)


def head() -> int:
    """`tupik list FILE | head`, from the start of the process to its end."""
    with TemporaryDirectory() as folder:
        table = Path(folder, "items.csv")
        table.write_text("\n".join(["weight", *map(str, numbers(200, 1000, seed=6))]))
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
    Target("best 100 of 1,000 uncorrelated items", lambda: best_hundred(correlated=False), seconds=1),
    Target("best 100 of 1,000 strongly correlated items", lambda: best_hundred(correlated=True)),
]


def measure(target: Target) -> bool:
    """Print a target's line, and say whether it is met."""
    done = target.job()  # which is also the warm-up
    times = []
    for _ in range(RUNS):
        start = perf_counter()
        target.job()
        times.append(perf_counter() - start)
    seconds = min(times)
    if target.millions is not None:
        rate = done / seconds / 1e6
        figure = f"{rate:.0f} million a second (at least {target.millions})"
        is_met = rate >= target.millions
    elif target.seconds is not None:
        figure = f"{seconds:.3f} s (under {target.seconds})"
        is_met = seconds < target.seconds
    else:
        figure = f"{seconds:.3f} s"
        is_met = True
    if not is_met:
        figure += "  MISSED"
    print(f"{target.name:52} {figure}", flush=True)
    return is_met


def main() -> None:
    met = [measure(target) for target in TARGETS]
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
