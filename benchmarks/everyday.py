"""Knapsacks that the published benchmarks lack: floats, quantities and wide numbers. One thread, warm."""

import argparse
import random
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np

import tupik
from benchmarks.isolation import timed
from benchmarks.knapsack.cases import CLASSES, grouped, of_class
from tupik.model.arrays import Floats, Ints
from tupik.runtime.kernels import Kernel

Call = Callable[..., Any]
"""Solves one instance, and takes the limits as keywords."""

_WIDENING = 2**50 + 1  # a factor that takes an instance's sums beyond 64 bits


class Timing(NamedTuple):
    seconds: float
    finished: bool


def _at_half_weight(values: Floats, weights: Floats, **options: Any) -> Call:
    return partial(tupik.knapsack, values, weights, weights.sum() / 2, **options)


def _bounded_at_half_weight(values: Ints, weights: Ints, copies: Ints) -> Call:
    return partial(tupik.knapsack, values, weights, int(weights.dot(copies)) // 2, quantities=copies)


def _floats(seed: int) -> Iterator[tuple[str, Call]]:
    for items in 100, 1000, 10_000:
        draw = np.random.default_rng([seed, items])
        w = draw.uniform(1, 101, items)
        money = draw.uniform(100, 10_100, items).round(2)
        rates = draw.choice([1.03, 1.07, 1.11], items)
        kinds = {
            "w": (w, w),
            "1.1 w": (1.1 * w, w),
            "w + 10": (w + 10, w),
            "three rates": (money * rates, money),
        }
        for name, (values, weights) in kinds.items():
            yield f"floats, {name}, epsilon 1e-9", _at_half_weight(values, weights, epsilon=1e-9)
        if items == 1000:
            yield "floats, w + 10, 1,000 items, exactly", _at_half_weight(w + 10, w)
            tiny = np.exp(draw.uniform(-60, 0, items // 5))  # too unlike for 128 bits
            values = np.append(100 * (w + draw.uniform(0, 10, items)), tiny)
            weights = np.append(100 * w, tiny)
            yield "floats of very unlike sizes, exactly", _at_half_weight(values, weights)


def _pricing(seed: int) -> Iterator[tuple[str, Call]]:
    draw = np.random.default_rng(seed)
    sizes = draw.integers(200, 2500, 40)
    demand = draw.integers(1, 30, 40)
    duals = sizes / 6000 * (1 + draw.normal(0, 1e-3, 40))
    yield "pricing, raw duals", partial(tupik.knapsack, duals, sizes, 6000, quantities=demand)
    yield "pricing, rounded duals", partial(tupik.knapsack, duals.round(9), sizes, 6000, quantities=demand)


def _whole(seed: int) -> Iterator[tuple[str, Call]]:
    draw = np.random.default_rng(seed)
    for items in 1000, 10_000:
        w = draw.integers(1, 10**6, items)
        copies = draw.integers(1, 1001, items)
        yield "w + 10^5, quantities", _bounded_at_half_weight(w + 10**5, w, copies)
        w = draw.integers(1, 10**12, items)
        yield "w + 10^11", partial(tupik.knapsack, w + 10**11, w, int(w.sum()) // 2)
    for name, top in product(CLASSES, (10**4, 10**6)):
        case = of_class(name, 1000, top, seed)
        copies = draw.integers(1, 1001, 1000)
        yield "Pisinger's classes, quantities", _bounded_at_half_weight(case.values, case.weights, copies)


def _wide(seed: int) -> Iterator[tuple[str, Call]]:
    draw = random.Random(seed)
    for bits in 54, 100:
        numbers = [draw.getrandbits(bits) for _ in range(50)]
        target = sum(draw.sample(numbers, 25))
        yield f"planted subset sum, 50 of {bits} bits", partial(tupik.subset_sum, numbers, target)
        yield f"partition, 48 of {bits} bits", partial(tupik.partition, numbers[:48])
    cases = [
        grouped(400, 10**8, 10, seed),
        of_class("circle", 1000, 10**5, seed),
        of_class("uncorrelated", 10_000, 10**6, seed),
    ]
    for case in cases:
        for width, factor in ("narrow", 1), ("wide", _WIDENING):
            values = [factor * value for value in case.values.tolist()]
            weights = [factor * weight for weight in case.weights.tolist()]
            yield f"{case.group}, {width}", partial(tupik.knapsack, values, weights, factor * case.capacity)


def _measure(name: str, call: Call, cap: float) -> Timing:
    call(threads=1, time_limit=0.5 if name.endswith("exactly") else 60)  # loads its kernels
    run = timed(partial(call, threads=1, time_limit=cap))
    result, seconds = run()
    return Timing(seconds, finished=result.status != "time_limit")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.everyday", description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--cap", type=float, default=5, help="seconds for each run")
    parser.add_argument("--only", default="", metavar="PATTERN")
    options = parser.parse_args()
    Kernel.mode = "always"
    timings: dict[str, list[Timing]] = defaultdict(list)
    for seed, family in product(range(options.seeds), (_floats, _pricing, _whole, _wide)):
        for name, call in family(seed):
            if re.search(options.only, name):
                timings[name].append(_measure(name, call, options.cap))
    print("| Input | Runs | Finished | Median | Longest |\n|---|---|---|---|---|")
    for name, runs in timings.items():
        times = [run.seconds for run in runs]
        finished = sum(run.finished for run in runs)
        print(f"| {name} | {len(runs)} | {finished} | {np.median(times):.2g} s | {max(times):.2g} s |")


if __name__ == "__main__":
    main()
