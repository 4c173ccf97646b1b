"""Whole processes of a fresh installation: `python -m benchmarks.cold ENVIRONMENT`

ENVIRONMENT is a virtual environment with the wheel and highspy installed. Every run gets an empty cache.
"""

import os
import random
import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

EXAMPLE = Path(__file__).parents[1] / "examples" / "projects.csv"

_ROUNDS = 9
_SEEDS = 5
_SIZES = 25, 50, 80

_PROJECTS = """
import random, sys
draw = random.Random(int(sys.argv[1]))
costs = [draw.randint(20, 400) for _ in range(80)]
values = [cost + draw.randint(-15, 200) for cost in costs]
staff = [draw.randint(1, 12) for _ in costs]
budget = sum(costs) // 3
"""
_WITH_TUPIK = """
import tupik
rules = [tupik.Count(at_most=28), tupik.Total(staff, at_most=150)]
print(tupik.knapsack(values, costs, budget, rules=rules).value)
"""
_WITH_HIGHS = """
import highspy
solver = highspy.Highs()
solver.setOptionValue("output_flag", False)
solver.setOptionValue("mip_rel_gap", 0.0)
taken = [solver.addBinary() for _ in costs]
for amounts, limit in (costs, budget), ([1] * 80, 28), (staff, 150):
    solver.addConstr(solver.qsum(amount * item for amount, item in zip(amounts, taken)) <= limit)
solver.maximize(solver.qsum(value * item for value, item in zip(values, taken)))
print(round(solver.getObjectiveValue()))
"""


def timed(command: list[str]) -> tuple[float, str]:
    with TemporaryDirectory() as empty:
        environment = os.environ | {"NUMBA_CACHE_DIR": empty, "XDG_CACHE_HOME": empty}
        start = perf_counter()
        done = subprocess.run(command, env=environment, check=True, capture_output=True, text=True)
        return perf_counter() - start, done.stdout


def compare(name: str, command: list[str], other: list[str]) -> None:
    """The two run by turns, so that a slow spell of the machine falls on both."""
    pairs = [(timed(command)[0], timed(other)[0]) for _ in range(_ROUNDS)]
    ratio = median(ours / theirs for ours, theirs in pairs)
    print(f"| {name} | {median(ours for ours, _ in pairs):.2f} s | {ratio:.2f} |", flush=True)


def jobs(rows: int) -> Iterator[tuple[str, str, Sequence[Sequence[object]], list[str]]]:
    """For each command: its name, a header, the rows, and its options."""
    draw = random.Random(rows)
    names = [f"row {chr(97 + row % 26)}{row}" for row in range(rows)]
    costs = [draw.randint(20, 400) for _ in names]
    projects = [
        (name, cost + draw.randint(0, 200), cost, draw.randint(1, 12))
        for name, cost in zip(names, costs, strict=True)
    ]
    budget = ["--capacity", str(sum(costs) // 3)]
    rules = ["--rule", f"count <= {rows // 3}", "--rule", f"staff <= {2 * rows}"]
    yield "solve", "project,value,cost,staff", projects, budget
    yield "solve", "project,value,cost,staff", projects, budget + rules
    yield "cover", "pack,cost,amount", [row[:3] for row in projects], ["--need", budget[1]]

    cents = [draw.randint(2_000, 300_000) for _ in names]
    invoices = [(name, f"{each / 100:.2f}") for name, each in zip(names, cents, strict=True)]
    yield "subset-sum", "item,amount", invoices, ["--target", f"{sum(draw.sample(cents, 3)) / 100:.2f}"]

    players = [(name, draw.randint(40, 99)) for name in names]
    yield "partition", "player,rating", players, ["--parts", "5", "--equal-sizes"]

    parts = [(name, draw.randint(300, 2800), draw.randint(1, 6)) for name in names]
    yield "pack", "part,length,quantity", parts, ["--capacity", "6000", "--kerf", "3"]

    trucks = [word for share in (4, 5, 6) for word in ("--capacity", str(sum(costs) // share))]
    yield "load", "crate,value,weight", [row[:3] for row in projects], trucks

    works = []
    for row in range(rows):
        earlier = draw.sample(range(max(row - 8, 0), row), min(row, 2))
        works.append(
            (f"w{row}", draw.randint(1, 10), " ".join(f"w{other}" for other in earlier), draw.randint(1, 4))
        )
    yield "schedule", "work,duration,predecessors,crew", works, ["--resource", "crew=8"]


def main() -> None:
    programs = Path(sys.argv[1], "bin")
    python = str(programs / "python")
    tupik = str(programs / "tupik")
    for seed in range(_SEEDS):
        with_tupik = [python, "-c", _PROJECTS + _WITH_TUPIK, str(seed)]
        with_highs = [python, "-c", _PROJECTS + _WITH_HIGHS, str(seed)]
        if timed(with_tupik)[1] != timed(with_highs)[1]:
            sys.exit("Tupik and HiGHS disagree")
        compare(f"80 projects with two rules, seed {seed}, against HiGHS", with_tupik, with_highs)

    numpy = [python, "-c", "import numpy"]
    compare("The README's first example", [tupik, "solve", str(EXAMPLE)], numpy)
    with TemporaryDirectory() as folder:
        sheet = Path(folder, "sheet.csv")
        for size in _SIZES:
            for command, header, rows, options in jobs(size):
                sheet.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]))
                name = f"`{command}`{' with rules' if '--rule' in options else ''}, {size} rows"
                compare(name, [tupik, command, str(sheet), *options], numpy)


if __name__ == "__main__":
    main()
