"""Searches that stop at their own time limit, side by side: running them, and the table of the results."""

import argparse
import csv
import math
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any, NamedTuple

from benchmarks.isolation import Run, isolated

_GRACE_SECONDS = 5
_MEMORY = 4 * 10**9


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


def parser_of(name: str, description: str | None, peers: list[str]) -> argparse.ArgumentParser:
    """The options that these benchmarks share."""
    parser = argparse.ArgumentParser(prog=f"python -m benchmarks.{name}", description=description)
    parser.add_argument("folder", type=Path, help="public instances, with an optima.csv")
    parser.add_argument(
        "--only", default="", metavar="PATTERN", help="keep the cases whose set and name match"
    )
    parser.add_argument("--peers", nargs="*", default=peers, choices=peers)
    parser.add_argument("--cap", type=float, default=60, help="seconds for each of Tupik's runs")
    parser.add_argument("--peer-cap", type=float, default=10, help="seconds for each of a peer's runs")
    parser.add_argument("--out", type=Path, default=Path(f"benchmarks/results/{name}.csv"))
    return parser


def compare(trials: Iterable[Trial], options: argparse.Namespace, sense: int) -> None:
    """Run every solver on every trial, and print the table. `sense` is 1 where the objective is maximised."""
    options.out.parent.mkdir(parents=True, exist_ok=True)
    results: dict[str, list[tuple[Trial, dict[str, Outcome]]]] = defaultdict(list)
    wrong = []
    with open(options.out, "w", newline="") as file:
        log = csv.writer(file)
        log.writerow(["set", "name", "known", "solver", *Outcome._fields])
        for trial in trials:
            names = [name for name in trial.solvers if name == "tupik" or name in options.peers]
            found = {
                name: _run(trial.solvers[name], options.cap if name == "tupik" else options.peer_cap)
                for name in names
            }
            log.writerows([trial.group, trial.name, trial.known, name, *one] for name, one in found.items())
            file.flush()
            results[trial.group].append((trial._replace(solvers={}), found))
            wrong += [trial.name] * _contradicts(trial, found, sense)
    print(
        "| Set | Cases | Proved | Total | Median | Longest | Worst gap"
        " | Peak | Peers proved | Best peer, total | Ratio |"
    )
    print("|---" * 11 + "|")
    for group, own in results.items():
        print("|", " | ".join([group, *_cells(own, sense)]), "|")
    if wrong:
        sys.exit(f"Tupik contradicts a known result: {', '.join(wrong)}")


def _run(solver: Callable[[float], Outcome], cap: float) -> Outcome:
    run = isolated(lambda: lambda: (solver(cap), 0.0), cap + _GRACE_SECONDS, _MEMORY)
    return (
        run.answer._replace(peak_bytes=run.peak_bytes) if isinstance(run, Run) else Outcome(None, False, cap)
    )


def _contradicts(trial: Trial, found: dict[str, Outcome], sense: int) -> bool:
    own = found["tupik"]
    if own.objective is None:
        return True
    reached = [
        sense * one
        for one in (trial.known, *(other.objective for other in found.values()))
        if one is not None
    ]
    return bool(
        sense * own.bound < max(reached)
        or (trial.known_is_proved and sense * own.objective > sense * trial.known)
    )


def _cells(results: list[tuple[Trial, dict[str, Outcome]]], sense: int) -> Iterator[str]:
    """The ratio is a geometric mean over what Tupik proved and took the best peer over 0.1 s, if only
    its cap.
    """
    own = [found["tupik"] for _, found in results]
    times = [one.seconds for one in own]
    gaps = [
        sense * (trial.known - one.objective) / abs(trial.known)
        for (trial, _), one in zip(results, own, strict=True)
        if trial.known and one.objective is not None
    ]
    yield from (str(len(own)), str(sum(one.proved for one in own)))
    yield from (f"{seconds:.3g} s" for seconds in (sum(times), median(times), max(times)))
    yield from (
        f"{100 * float(max(gaps, default=0)):.2g}%",
        f"{max(one.peak_bytes for one in own) / 1e6:.0f} MB",
    )
    peers = [{name: one for name, one in found.items() if name != "tupik"} for _, found in results]
    yield ", ".join(
        f"{name} {sum(found[name].proved for found in peers if name in found)}" for name in peers[0]
    )
    best = [
        min(found.values(), key=lambda one: (not one.proved, one.seconds)).seconds if found else math.nan
        for found in peers
    ]
    ratios = [peer / one.seconds for peer, one in zip(best, own, strict=True) if one.proved and peer > 0.1]
    yield from (f"{sum(best):.3g} s", f"{geometric_mean(ratios):.3g}" if ratios else "")
