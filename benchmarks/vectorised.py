"""Confirm from the generated code that loops are vectorised: `python -m benchmarks.vectorised`."""

import re
import sys
from typing import Any

from tupik.runtime.compiler import backend, translation
from tupik.runtime.stored import processors
from tupik.runtime.stored.signatures import examples_of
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
    level = processors.levels_here()[0]
    missing = []
    for name, kernel, operation in LOOPS:
        in_words, *_ = examples_of(kernel.declared)
        code = str(backend.optimised(translation.translated(kernel.source, in_words), level))
        lanes = [int(count) for count in re.findall(rf"(?:{operation})\b.*?<(\d+) x i\d+>", code)]
        if lanes:
            print(f"{name:30} {max(lanes)} lanes")
        else:
            print(f"{name:30} not vectorised")
            missing.append(name)
    sys.exit(1 if missing else 0)


if __name__ == "__main__":
    main()
