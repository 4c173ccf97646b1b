"""Knapsacks that the published benchmarks lack: floats, quantities and wide numbers. One thread, warm."""

import argparse
import random
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import Any

import numpy as np

import tupik
from benchmarks.isolation import timed
from benchmarks.knapsack.cases import CLASSES, grouped, of_class
from tupik.runtime.kernels import Kernel

Call = Callable[..., Any]
_WIDENING = 2**50 + 1


def _floats(seed: int) -> Iterator[tuple[str, Call]]:
    for items in 100, 1000, 10_000:
        draw = np.random.default_rng([seed, items])
        w, money = draw.uniform(1, 101, items), draw.uniform(100, 10_100, items).round(2)
        kinds = {
            "w": (w, w),
            "1.1 w": (1.1 * w, w),
            "w + 10": (w + 10, w),
            "three rates": (money * draw.choice([1.03, 1.07, 1.11], items), money),
        }
        for name, (values, weights) in kinds.items():
            yield (
                f"floats, {name}, epsilon 1e-9",
                partial(tupik.knapsack, values, weights, weights.sum() / 2, epsilon=1e-9),
            )
        if items == 1000:
            yield "floats, w + 10, 1,000 items, exactly", partial(tupik.knapsack, w + 10, w, w.sum() / 2)
            sizes = np.exp(draw.uniform(-60, 0, items // 5))  # too unlike for 128 bits
            values, weights = (np.append(100 * side, sizes) for side in (w + draw.uniform(0, 10, items), w))
            yield (
                "floats of very unlike sizes, exactly",
                partial(tupik.knapsack, values, weights, weights.sum() / 2),
            )


def _pricing(seed: int) -> Iterator[tuple[str, Call]]:
    draw = np.random.default_rng(seed)
    sizes, demand = draw.integers(200, 2500, 40), draw.integers(1, 30, 40)
    duals = sizes / 6000 * (1 + draw.normal(0, 1e-3, 40))
    for name, values in ("raw", duals), ("rounded", duals.round(9)):
        yield f"pricing, {name} duals", partial(tupik.knapsack, values, sizes, 6000, quantities=demand)


def _whole(seed: int) -> Iterator[tuple[str, Call]]:
    draw = np.random.default_rng(seed)
    for items in 1000, 10_000:
        w, copies = draw.integers(1, 10**6, items), draw.integers(1, 1001, items)
        yield (
            "w + 10^5, quantities",
            partial(tupik.knapsack, w + 10**5, w, int(w.dot(copies)) // 2, quantities=copies),
        )
        w = draw.integers(1, 10**12, items)
        yield "w + 10^11", partial(tupik.knapsack, w + 10**11, w, int(w.sum()) // 2)
    for name, top in product(CLASSES, (10**4, 10**6)):
        case, copies = of_class(name, 1000, top, seed), draw.integers(1, 1001, 1000)
        yield (
            "Pisinger's classes, quantities",
            partial(
                tupik.knapsack,
                case.values,
                case.weights,
                int(case.weights.dot(copies)) // 2,
                quantities=copies,
            ),
        )


def _wide(seed: int) -> Iterator[tuple[str, Call]]:
    draw = random.Random(seed)
    for bits in 54, 100:
        numbers = [draw.getrandbits(bits) for _ in range(50)]
        yield (
            f"planted subset sum, 50 of {bits} bits",
            partial(tupik.subset_sum, numbers, sum(draw.sample(numbers, 25))),
        )
        yield f"partition, 48 of {bits} bits", partial(tupik.partition, numbers[:48])
    for case in (
        grouped(400, 10**8, 10, seed),
        of_class("circle", 1000, 10**5, seed),
        of_class("uncorrelated", 10_000, 10**6, seed),
    ):
        for width, factor in ("narrow", 1), ("wide", _WIDENING):
            values, weights = (
                [factor * number for number in numbers.tolist()] for numbers in (case.values, case.weights)
            )
            yield f"{case.group}, {width}", partial(tupik.knapsack, values, weights, factor * case.capacity)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.everyday", description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--cap", type=float, default=5, help="seconds for each run")
    parser.add_argument("--only", default="", metavar="PATTERN")
    options, Kernel.mode = parser.parse_args(), "always"
    results: dict[str, list[tuple[float, bool]]] = {}
    for seed, family in product(range(options.seeds), (_floats, _pricing, _whole, _wide)):
        for name, call in (case for case in family(seed) if re.search(options.only, case[0])):
            call(threads=1, time_limit=0.5 if name.endswith("exactly") else 60)  # loads its kernels
            found, seconds = timed(partial(call, threads=1, time_limit=options.cap))()
            results.setdefault(name, []).append((seconds, found.status != "time_limit"))
    print("| Input | Runs | Finished | Median | Longest |\n|---|---|---|---|---|")
    for name, runs in results.items():
        times = [seconds for seconds, _ in runs]
        print(
            f"| {name} | {len(runs)} | {sum(done for _, done in runs)} |"
            f" {np.median(times):.2g} s | {max(times):.2g} s |"
        )


if __name__ == "__main__":
    main()
