"""Partition and subset sum on seeded uniform numbers, beside numberpartitioning, prtpy and dpss.

    python -m benchmarks.sums [--cap SECONDS] [--seeds N] [--rows 1 4] [--no-peers]

Each run has a process of its own, which solves a small input first and is stopped at the cap. A cell
gives the slowest seed's time and the greatest peak of resident memory, the input and imports included.
A peer's answer is checked against Tupik's proved optimum.
"""

import argparse
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from random import Random
from typing import NamedTuple

from benchmarks.isolation import Timed, isolated, timed

MEMORY_CAP = 2 << 30


class Row(NamedTuple):
    """`amounts` numbers up to `top`, to split, or to match against a planted target."""

    title: str
    amounts: int
    top: int
    goal_seconds: float | None = None
    planted: bool = False

    def draw(self, seed: int) -> tuple[list[int], int | None]:
        """The numbers, and the target if there is one."""
        random = Random(seed)
        numbers = [random.randint(1, self.top) for _ in range(self.amounts)]
        if not self.planted:
            return numbers, None
        size = random.randint(1, self.amounts)
        return numbers, sum(random.sample(numbers, size))


ROWS = [
    Row("partition, 40 of 48 bits", 40, 2**48 - 1, goal_seconds=0.1),
    Row("partition, 50 of 48 bits", 50, 2**48 - 1, goal_seconds=3),
    Row("partition, 100 of 48 bits", 100, 2**48 - 1, goal_seconds=5),
    Row("partition, 10,000 of 48 bits", 10**4, 2**48 - 1, goal_seconds=0.05),
    Row("partition, 10^6 of 32 bits", 10**6, 2**32 - 1, goal_seconds=1),
    Row("subset sum, 5,000 amounts in cents", 5000, 10**7, goal_seconds=0.5, planted=True),
    # Small enough for the peers to finish.
    Row("partition, 16 of 48 bits", 16, 2**48 - 1),
    Row("partition, 100 of 12 bits", 100, 2**12 - 1),
    Row("subset sum, 14 amounts in cents", 14, 10**5, planted=True),
]


def with_tupik(numbers: list[int], target: int | None) -> int:
    """Like each solver here: the parts' difference or, given a target, the distance from it."""
    import tupik

    if target is None:
        split = tupik.partition(numbers)
        assert split.optimal
        return int(split.difference)
    match = tupik.subset_sum(numbers, target)
    assert match.optimal
    return abs(target - int(match.total))


def as_partition(numbers: list[int], target: int | None) -> list[int]:
    """Numbers that split evenly just if the target can be made."""
    if target is None:
        return numbers
    return [*numbers, abs(sum(numbers) - 2 * target)]


def with_numberpartitioning(numbers: list[int], target: int | None) -> int:
    from numberpartitioning import complete_karmarkar_karp

    numbers = as_partition(numbers, target)
    for result in complete_karmarkar_karp(numbers):
        difference = int(max(result.sizes) - min(result.sizes))
        if difference <= 1:
            break
    return difference


def with_prtpy(numbers: list[int], target: int | None) -> int:
    import prtpy

    algorithm = prtpy.partitioning.complete_karmarkar_karp
    first, second = prtpy.partition(algorithm=algorithm, numbins=2, items=as_partition(numbers, target))
    return int(abs(sum(first) - sum(second)))


def with_dpss(numbers: list[int], target: int | None) -> int | None:
    """It finds exact matches only, so it can confirm a perfect split and no other."""
    import dpss

    goal = sum(numbers) // 2 if target is None else target
    subsets = dpss.find_subset(numbers, goal, len(numbers))
    if not subsets:
        return None
    total: int = sum(subsets[0])
    if target is None:
        return abs(sum(numbers) - 2 * total)
    return abs(target - total)


SOLVERS: dict[str, Callable[[list[int], int | None], int | None]] = {
    "tupik": with_tupik,
    "numberpartitioning": with_numberpartitioning,
    "prtpy": with_prtpy,
    "dpss": with_dpss,
}


def prepare(solver: str, row: Row, seed: int) -> Timed:
    """Warm the solver up, and draw its input."""
    solve = SOLVERS[solver]
    solve(*Row("", amounts=8, top=100, planted=row.planted).draw(0))
    if solver == "tupik":  # load both kernels
        solve(*Row("", amounts=38, top=2**48).draw(0))
        solve(Random(0).sample(range(10**6, 2 * 10**6), 200), 2_100_000)
    return timed(partial(solve, *row.draw(seed)))


def cell(solver: str, row: Row, seeds: int, cap: float, optima: dict[int, int | None]) -> str:
    """A solver's figures for a row. Tupik goes first, and leaves its answers in `optima`."""
    runs = []
    for seed in range(1, seeds + 1):
        run = isolated(partial(prepare, solver, row, seed), cap, MEMORY_CAP)
        if isinstance(run, str):
            return run
        if solver == "tupik":
            optima[seed] = run.answer
        if run.answer is None:
            return "no answer"
        if seed in optima and run.answer != optima[seed]:
            return f"answer {run.answer}, not {optima[seed]}"
        runs.append(run)
    seconds = max(run.seconds for run in runs)
    peak_bytes = max(run.peak_bytes for run in runs)
    return f"{seconds:.3g} s, {peak_bytes / 1e6:.0f} MB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--cap", type=float, default=15, help="seconds allowed for each run")
    parser.add_argument("--seeds", type=int, default=3, help="inputs for each row")
    parser.add_argument("--rows", type=int, nargs="+", choices=range(1, len(ROWS) + 1), help="rows, from 1")
    parser.add_argument("--no-peers", action="store_true", help="run Tupik alone")
    options = parser.parse_args()
    solvers = ["tupik"] if options.no_peers else [solver for solver in SOLVERS if find_spec(solver)]
    rows = [ROWS[number - 1] for number in options.rows] if options.rows else ROWS
    print("| Input | Goal |", " | ".join(solvers), "|")
    print("|---" * (2 + len(solvers)) + "|")
    for row in rows:
        optima: dict[int, int | None] = {}
        cells = [cell(solver, row, options.seeds, options.cap, optima) for solver in solvers]
        goal = f"{row.goal_seconds:g} s" if row.goal_seconds else ""
        print(f"| {row.title} | {goal} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
