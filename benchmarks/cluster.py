"""Two workers against one, on a long batch: `python -m benchmarks.cluster`.

Each worker is a process with one thread. The batch is seeded, and a warm-up keeps the start of the
workers and the compiler out of the clock. Run it on a quiet machine with two cores or more.
"""

import argparse
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from time import perf_counter
from typing import Any

import numpy as np

import tupik
from tupik.batch.processes import open_processes

TARGET = 1.7  # how many times faster two workers must be
WARM_UP = 16  # instances that are solved before the clock starts
LARGEST_WEIGHT = 10_000


def hard_instances(count: int, items: int) -> list[tupik.Instance]:
    """Values follow weights along an arc, which leaves bounds little to prune."""
    random = np.random.default_rng(0)
    radius = 2 * LARGEST_WEIGHT
    batch = []
    for number in range(count):
        weights = random.integers(1, LARGEST_WEIGHT, items, endpoint=True)
        values = np.ceil(2 / 3 * np.sqrt(radius**2 - (weights - radius) ** 2)).astype(np.int64)
        capacity = int(weights.sum()) // 2
        batch.append(tupik.Instance(str(number), values.tolist(), weights.tolist(), capacity))
    return batch


@contextmanager
def open_dask(workers: int) -> Iterator[Any]:
    """A client of a cluster on loopback."""
    from distributed import Client, LocalCluster

    no_dashboard = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "scheduler_kwargs": no_dashboard}
    with LocalCluster(n_workers=workers, **options) as cluster, Client(cluster) as client:
        yield client


def measure(batch: list[tupik.Instance], opened: AbstractContextManager[Any]) -> tuple[float, list[object]]:
    """The seconds that the batch takes on this executor, and its optima."""
    with opened as executor:
        _optima(batch[:WARM_UP], executor)
        start = perf_counter()
        optima = _optima(batch, executor)
        return perf_counter() - start, optima


def _optima(batch: list[tupik.Instance], executor: Any) -> list[object]:
    optima: list[object] = []
    for best in tupik.solve_many(batch, executor, threads=1):
        if isinstance(best, Exception) or not best.optimal:
            sys.exit(f"an instance was not solved: {best!r}")
        optima.append(best.value)
    return optima


def main() -> None:
    """Print a line for each kind of worker, and fail if either misses the target."""
    parser = argparse.ArgumentParser(description="Two workers against one, on a long batch.")
    parser.add_argument("--instances", type=int, default=200, help="the length of the batch")
    parser.add_argument("--items", type=int, default=5000, help="the items in each instance")
    options = parser.parse_args()
    batch = hard_instances(options.instances, options.items)
    kinds: dict[str, Callable[[int], AbstractContextManager[Any]]] = {
        "processes": open_processes,
        "Dask": open_dask,
    }
    gains = []
    for kind, open_workers in kinds.items():
        alone, optima_alone = measure(batch, open_workers(1))
        together, optima_together = measure(batch, open_workers(2))
        if optima_alone != optima_together:
            sys.exit(f"{kind}: one worker and two gave different optima")
        gain = alone / together
        gains.append(gain)
        print(f"{kind}: one worker {alone:.1f} s, two workers {together:.1f} s, {gain:.2f} times", flush=True)
    if min(gains) < TARGET:
        sys.exit(f"below the target of {TARGET} times")


if __name__ == "__main__":
    main()
