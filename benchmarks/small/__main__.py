"""The share of small everyday problems that one thread proves in time: `python -m benchmarks.small`"""

import argparse
import re
import warnings
from random import Random
from time import perf_counter

import tupik
from benchmarks.small.families import FAMILIES, Call
from tupik.runtime.kernels import Kernel


def seconds_to_prove(call: Call, cap: float) -> float | None:
    start = perf_counter()
    try:
        status = call(threads=1, time_limit=cap).status
    except tupik.LimitError:
        return None
    return perf_counter() - start if status in ("optimal", "infeasible") else None


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.small", description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--cap", type=float, default=2, help="seconds for each run")
    parser.add_argument("--only", default="", metavar="PATTERN")
    options = parser.parse_args()
    Kernel.mode = "always"  # run `tupik compile` first
    warnings.simplefilter("ignore")
    seeds = range(options.first_seed, options.first_seed + options.seeds)

    runs = proved = 0
    print("| Family | Proved | Longest proof | Seeds that were not |\n|---|---|---|---|")
    for name, pose in FAMILIES.items():
        if not re.search(options.only, name):
            continue
        times = {seed: seconds_to_prove(pose(Random(f"{name} {seed}")), options.cap) for seed in seeds}
        finished = [seconds for seconds in times.values() if seconds is not None]
        missed = " ".join(str(seed) for seed, seconds in times.items() if seconds is None)
        print(f"| {name} | {len(finished)} | {max(finished, default=0):.2f} s | {missed} |", flush=True)
        runs += len(times)
        proved += len(finished)
    print(f"{proved} of {runs} proved")


if __name__ == "__main__":
    main()
