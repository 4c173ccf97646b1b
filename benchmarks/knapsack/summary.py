"""From the record of runs to a table by class, and a performance profile."""

import math
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple


class Record(NamedTuple):
    """One solver on one case. Only a run whose outcome is "ok" has a time."""

    group: str
    name: str
    solver: str
    outcome: str
    seconds: float = math.inf
    peak_bytes: int = 0


def table(records: list[Record]) -> Iterator[str]:
    """Markdown lines: for each class and solver, the total and the longest time, and the peak memory."""
    solvers = list(dict.fromkeys(record.solver for record in records))
    cells: dict[str, dict[str, list[Record]]] = defaultdict(lambda: defaultdict(list))
    for record in records:
        cells[record.group][record.solver].append(record)
    cells["all"] = {solver: [record for record in records if record.solver == solver] for solver in solvers}
    yield "| Class | Cases | " + " | ".join(solvers) + " |"
    yield "|---" * (len(solvers) + 2) + "|"
    for group, row in cells.items():
        yield (
            f"| {group} | {len(row[solvers[0]])} | " + " | ".join(_cell(row[name]) for name in solvers) + " |"
        )


def _cell(records: list[Record]) -> str:
    solved = [record for record in records if record.outcome == "ok"]
    failures = [record.outcome for record in records if record.outcome != "ok"]
    words = [f"{failures.count(outcome)} {outcome}" for outcome in dict.fromkeys(failures)]
    if solved:
        times = [record.seconds for record in solved]
        peak = max(record.peak_bytes for record in solved)
        words.insert(0, f"{_time(sum(times))} (longest {_time(max(times))}, {peak / 1e6:.0f} MB)")
    return ", ".join(words)


def _time(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"


def profile(records: list[Record], path: Path) -> None:
    """Plot, for each solver, the share of cases that it solved within a factor of the fastest."""
    from matplotlib.figure import Figure

    fastest: dict[str, float] = defaultdict(lambda: math.inf)
    for record in records:
        fastest[record.name] = min(fastest[record.name], record.seconds)
    factors: dict[str, list[float]] = {record.solver: [] for record in records}
    for record in records:
        if record.outcome == "ok":
            factors[record.solver].append(record.seconds / fastest[record.name])
    last = 2 * max((max(own) for own in factors.values() if own), default=1)
    figure = Figure(figsize=(8, 4), layout="constrained")
    axes = figure.subplots()
    for solver, own in factors.items():
        shares = [100 * solved / len(fastest) for solved in (*range(len(own) + 1), len(own))]
        axes.step([1, *sorted(own), last], shares, where="post", label=solver)
    axes.set(
        xscale="log", xlim=(1, last), ylim=(0, 102), title=f"Performance profile, {len(fastest)} instances"
    )
    axes.set(xlabel="time, as a multiple of the fastest solver's", ylabel="instances solved, %")
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right center", frameon=False)
    figure.savefig(path, dpi=110)
