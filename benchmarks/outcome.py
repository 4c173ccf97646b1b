"""Searches that stop at their own time limit, side by side: running them, and the table of the results."""

import argparse
import csv
import math
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any, NamedTuple

from benchmarks.isolation import Run, isolated

# The sense of an objective: a factor after which more is better.
MAXIMISE = 1
MINIMISE = -1

_GRACE_SECONDS = 5  # how far past its cap a solver may run before it is killed
_MEMORY_BYTES = 4 * 10**9
_LEAST_PEER_SECONDS = 0.1  # a case on which a peer is quicker does not count in the ratio

_COLUMNS = [
    "Set",
    "Cases",
    "Proved",
    "Total",
    "Median",
    "Longest",
    "Worst gap",
    "Peak",
    "Peers proved",
    "Best peer, total",
    "Ratio",
]


class Outcome(NamedTuple):
    """`objective` is that of a checked answer, or None."""

    objective: Any
    proved: bool
    seconds: float
    bound: Any = None
    peak_bytes: int = 0


class Trial(NamedTuple):
    """An instance, the best objective that is known, and a call for each solver, which is given the cap."""

    group: str
    name: str
    known: Any
    known_is_proved: bool
    solvers: Mapping[str, Callable[[float], Outcome]]


class _Result(NamedTuple):
    """What is kept of a trial. Its instance is not, since it would count in the memory of later runs."""

    known: Any
    tupik: Outcome
    peers: dict[str, Outcome]

    @property
    def best_peer_seconds(self) -> float:
        """The time of the quickest peer that had a proof, or else of the quickest of all."""
        if not self.peers:
            return math.nan
        proving = [peer for peer in self.peers.values() if peer.proved]
        return min(peer.seconds for peer in proving or self.peers.values())


def parser_of(name: str, description: str | None, peers: list[str]) -> argparse.ArgumentParser:
    """The options that these benchmarks share."""
    parser = argparse.ArgumentParser(prog=f"python -m benchmarks.{name}", description=description)
    add = parser.add_argument
    add("folder", type=Path, help="public instances, with an optima.csv")
    add("--only", default="", metavar="PATTERN", help="keep the cases whose set and name match")
    add("--peers", nargs="*", default=peers, choices=peers)
    add("--cap", type=float, default=60, help="seconds for each of Tupik's runs")
    add("--peer-cap", type=float, default=10, help="seconds for each of a peer's runs")
    add("--out", type=Path, default=Path(f"benchmarks/results/{name}.csv"))
    return parser


def compare(trials: Iterable[Trial], options: argparse.Namespace, sense: int) -> None:
    """Run every solver on every trial, and print the table. `sense` is `MAXIMISE` or `MINIMISE`."""
    options.out.parent.mkdir(parents=True, exist_ok=True)
    groups: dict[str, list[_Result]] = defaultdict(list)
    wrong = []
    with open(options.out, "w", newline="") as file:
        log = csv.writer(file)
        log.writerow(["set", "name", "known", "solver", *Outcome._fields])
        for trial in trials:
            result = _run_trial(trial, options)
            for solver, outcome in {"tupik": result.tupik, **result.peers}.items():
                log.writerow([trial.group, trial.name, trial.known, solver, *outcome])
            file.flush()
            groups[trial.group].append(result)
            if _contradicts(trial, result, sense):
                wrong.append(trial.name)
    print("|", " | ".join(_COLUMNS), "|")
    print("|---" * len(_COLUMNS) + "|")
    for group, results in groups.items():
        cells = [group, *_tupik_cells(results, sense), *_peer_cells(results)]
        print("|", " | ".join(cells), "|")
    if wrong:
        sys.exit(f"Tupik contradicts a known result: {', '.join(wrong)}")


def _run_trial(trial: Trial, options: argparse.Namespace) -> _Result:
    tupik = _run(trial.solvers["tupik"], options.cap)
    peers = {}
    for name, solver in trial.solvers.items():
        if name in options.peers:
            peers[name] = _run(solver, options.peer_cap)
    return _Result(trial.known, tupik, peers)


def _run(solver: Callable[[float], Outcome], cap: float) -> Outcome:
    def solve() -> tuple[Outcome, float]:
        return solver(cap), 0.0  # a solver times itself, in its outcome

    run = isolated(lambda: solve, cap + _GRACE_SECONDS, _MEMORY_BYTES)
    if not isinstance(run, Run):
        return Outcome(None, False, cap)
    outcome: Outcome = run.answer
    return outcome._replace(peak_bytes=run.peak_bytes)


def _contradicts(trial: Trial, result: _Result, sense: int) -> bool:
    """Whether Tupik has no answer, a bound that some answer beats, or an answer beyond a proved optimum."""
    tupik = result.tupik
    if tupik.objective is None:
        return True
    objectives = [trial.known, tupik.objective, *(peer.objective for peer in result.peers.values())]
    best_reached = max(sense * objective for objective in objectives if objective is not None)
    if sense * tupik.bound < best_reached:
        return True
    return bool(trial.known_is_proved and sense * tupik.objective > sense * trial.known)


def _tupik_cells(results: list[_Result], sense: int) -> list[str]:
    """The columns from "Cases" to "Peak"."""
    times = [result.tupik.seconds for result in results]
    proved = sum(result.tupik.proved for result in results)
    peak_bytes = max(result.tupik.peak_bytes for result in results)
    gaps = []
    for known, tupik, _ in results:
        if known and tupik.objective is not None:
            gaps.append(sense * (known - tupik.objective) / abs(known))
    return [
        str(len(results)),
        str(proved),
        f"{sum(times):.3g} s",
        f"{median(times):.3g} s",
        f"{max(times):.3g} s",
        f"{100 * float(max(gaps, default=0)):.2g}%",
        f"{peak_bytes / 1e6:.0f} MB",
    ]


def _peer_cells(results: list[_Result]) -> list[str]:
    """The last three columns.

    The ratio is a geometric mean of the best peer's time over Tupik's, on the cases that Tupik proved and
    that peer did not find easy. A peer that had no proof counts with the time it took, if only its cap.
    """
    proofs = []
    for name in results[0].peers:
        proved = sum(result.peers[name].proved for result in results if name in result.peers)
        proofs.append(f"{name} {proved}")
    total = sum(result.best_peer_seconds for result in results)
    ratios = []
    for result in results:
        if result.tupik.proved and result.best_peer_seconds > _LEAST_PEER_SECONDS:
            ratios.append(result.best_peer_seconds / result.tupik.seconds)
    ratio = f"{geometric_mean(ratios):.3g}" if ratios else ""
    return [", ".join(proofs), f"{total:.3g} s", ratio]
