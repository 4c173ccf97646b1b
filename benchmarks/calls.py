"""Start-up, short calls, floats and stopping: `python -m benchmarks.calls`"""

import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from statistics import median
from time import perf_counter

import numpy as np

import tupik
from benchmarks.knapsack.cases import grouped, of_class
from benchmarks.knapsack.solvers import warm_tupik
from tupik.runtime.kernels import Kernel
from tupik.runtime.loader import loads
from tupik.solvers.methods.registry import KNAPSACK_METHODS


def seconds(job: Callable[[], object], runs: int = 5) -> float:
    """The median time of some runs."""
    times = []
    for _ in range(runs):
        start = perf_counter()
        job()
        times.append(perf_counter() - start)
    return median(times)


def python(*arguments: str) -> float:
    """The time of a whole process."""
    return seconds(lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True))


def use_every_kernel() -> None:
    Kernel.mode = "always"
    warm_tupik()
    for method in KNAPSACK_METHODS:
        tupik.knapsack([3, 6, 7, 5], [7, 5, 3, 2], 9, method=method)
    tupik.partition([7, 5, 3, 2], method="balsub")
    list(tupik.dead_ends([7, 5, 3, 2], 9))
    wait(loads.values())


def show(name: str, figure: str) -> None:
    print(f"| {name} | {figure} |", flush=True)


def show_whole_processes() -> None:
    show("`import tupik`", f"{python('-c', 'import tupik'):.2f} s")
    show("`tupik --help`", f"{python('-m', 'tupik', '--help'):.2f} s")


def show_floats() -> None:
    floats = [np.random.default_rng(seed).random((2, 10_000)) for seed in range(10)]
    times = [seconds(partial(tupik.knapsack, values, weights, 2500.0), runs=3) for values, weights in floats]
    show("10,000 full-precision floats, ten seeds", f"{median(times):.2f} s, longest {max(times):.2f} s")


def show_short_calls() -> None:
    small = [of_class("uncorrelated", 50, 1000, seed).numbers for seed in range(2000)]
    loop = seconds(lambda: [tupik.knapsack(*numbers) for numbers in small])
    show("50 items in int64 arrays, 2,000 instances in a loop", f"{1e6 * loop / len(small):.0f} µs a call")


def lateness(method: str) -> float:
    """How long after its time limit a method returns from a problem that it cannot finish."""
    top = 10**6 if method in ("bellman", "dead-end-dp") else 10**13  # their tables must fit in memory
    case = of_class("strongly correlated", 300, top, seed=1)
    epsilon = 0.001 if method == "fptas" else None
    limit = 1
    solve = partial(tupik.knapsack, *case.numbers, method=method, epsilon=epsilon, time_limit=limit)
    return seconds(solve, runs=1) - limit


def show_callers_threads() -> None:
    batch = [grouped(800, 10**8, 10, seed).numbers for seed in range(24)]

    def on_threads(count: int) -> float:
        with ThreadPoolExecutor(count) as pool:
            return seconds(lambda: list(pool.map(lambda numbers: tupik.knapsack(*numbers, threads=1), batch)))

    show("A batch on two of the caller's threads against one", f"{on_threads(1) / on_threads(2):.2f} times")


def main() -> None:
    show_whole_processes()
    show_floats()
    use_every_kernel()
    show_short_calls()
    show("Lateness at a time limit, worst method", f"{max(map(lateness, KNAPSACK_METHODS)):.2f} s")
    show_callers_threads()


if __name__ == "__main__":
    main()
