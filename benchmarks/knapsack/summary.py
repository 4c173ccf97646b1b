"""From the record of runs to a table by class, and a performance profile."""

import math
from collections import Counter, defaultdict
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
    rows: dict[str, dict[str, list[Record]]] = defaultdict(lambda: defaultdict(list))
    for record in records:
        rows[record.group][record.solver].append(record)
    rows["all"] = {solver: [record for record in records if record.solver == solver] for solver in solvers}
    yield "| Class | Cases | " + " | ".join(solvers) + " |"
    yield "|---" * (len(solvers) + 2) + "|"
    for group, row in rows.items():
        cases = len(row[solvers[0]])
        cells = " | ".join(_cell(row[solver]) for solver in solvers)
        yield f"| {group} | {cases} | {cells} |"


def _cell(records: list[Record]) -> str:
    """The figures of the runs that succeeded, and then a count of each kind of failure."""
    phrases = []
    solved = [record for record in records if record.outcome == "ok"]
    if solved:
        times = [record.seconds for record in solved]
        peak = max(record.peak_bytes for record in solved)
        phrases.append(f"{_time(sum(times))} (longest {_time(max(times))}, {peak / 1e6:.0f} MB)")
    failures = Counter(record.outcome for record in records if record.outcome != "ok")
    phrases += [f"{count} {outcome}" for outcome, count in failures.items()]
    return ", ".join(phrases)


def _time(seconds: float) -> str:
    if seconds >= 0.9995:  # which would round to 1000 ms
        return f"{seconds:.3g} s"
    return f"{1000 * seconds:.3g} ms"


def profile(records: list[Record], path: Path) -> None:
    """Plot, for each solver, the share of cases that it solved within a factor of the fastest."""
    from matplotlib.figure import Figure

    fastest: dict[str, float] = defaultdict(lambda: math.inf)
    for record in records:
        fastest[record.name] = min(fastest[record.name], record.seconds)
    factors_by_solver: dict[str, list[float]] = {record.solver: [] for record in records}
    for record in records:
        if record.outcome == "ok":
            factors_by_solver[record.solver].append(record.seconds / fastest[record.name])
    right_edge = 2 * max((max(factors) for factors in factors_by_solver.values() if factors), default=1)

    figure = Figure(figsize=(8, 4), layout="constrained")
    axes = figure.subplots()
    for solver, factors in factors_by_solver.items():
        # The line steps up by one case at each factor, and then runs level to the edge.
        solved = [*range(len(factors) + 1), len(factors)]
        shares = [100 * count / len(fastest) for count in solved]
        axes.step([1, *sorted(factors), right_edge], shares, where="post", label=solver)
    axes.set(xscale="log", xlim=(1, right_edge), ylim=(0, 102))
    axes.set(title=f"Performance profile, {len(fastest)} instances")
    axes.set(xlabel="time, as a multiple of the fastest solver's", ylabel="instances solved, %")
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right center", frameon=False)
    figure.savefig(path, dpi=110)
