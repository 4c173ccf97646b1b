"""Confirm from the generated code that loops are vectorised: `python -m benchmarks.vectorised`."""

import os
import re
import sys
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

import tupik
from tupik.runtime.kernels import Kernel
from tupik.solvers.classic import table
from tupik.solvers.knapsack import selection, sweep_kernel
from tupik.solvers.sums import bitset

# Each loop, its kernel, and an operation that only that loop does on integer vectors.
LOOPS: list[tuple[str, Any, str]] = [
    ("the table's maximum", table._fill, r"smax|icmp sgt"),
    ("the bitset's shift and or", bitset._sweep, r"fshl|shl"),
    ("penalising the items' values", selection._select, r"mul"),
    ("reducing the linear table", sweep_kernel.advance, r"sub"),
]


def main() -> None:
    weights = np.random.default_rng(0).integers(1, 1000, 30)
    Kernel.mode = "always"
    bitset.SMALL_BITS = bitset._START_WORDS = 0  # so that even these small sums go to the kernel
    with TemporaryDirectory() as empty:
        os.environ["NUMBA_CACHE_DIR"] = empty  # cached code cannot be inspected
        tupik.knapsack(weights + 100, weights, 5000, method="bellman")
        tupik.knapsack(weights + 100, weights, 5000, method="refine")
        tupik.partition(weights[:20])
    missing = []
    for name, kernel, operation in LOOPS:
        (code,) = kernel.compiled.inspect_llvm().values()
        lanes = [int(count) for count in re.findall(rf"(?:{operation})\b.*?<(\d+) x i\d+>", code)]
        if lanes:
            print(f"{name:30} {max(lanes)} lanes")
        else:
            print(f"{name:30} not vectorised")
            missing.append(name)
    sys.exit(1 if missing else 0)


if __name__ == "__main__":
    main()
