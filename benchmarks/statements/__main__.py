"""Reconcile generated books, beside dpss on the same amounts: `python -m benchmarks.statements`

Tupik is timed as a whole command, from its start to its JSON. dpss gets the amounts alone, in process.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from functools import partial
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import Any

from benchmarks.isolation import Run, Timed, isolated, timed
from benchmarks.statements.books import MOST_FEE, STYLES, Books

_PEER_BYTES = 4 * 10**9
_PEER_LENGTH = 3  # of a match. It searches every set up to that


def with_tupik(books: Books) -> tuple[dict[str, Any], float, int]:
    """The answer, the seconds and the peak of memory in bytes."""
    with tempfile.TemporaryDirectory() as folder:
        files = map(str, books.write(Path(folder)))
        command = [sys.executable, "-m", "tupik", "reconcile", *files, "--json"]
        start = perf_counter()
        process = subprocess.Popen(
            [*command, "--tolerance", f"{MOST_FEE / 100:.2f}"],
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        assert process.stdout is not None
        answer = json.loads(process.stdout.read())
        _, _, usage = os.wait4(process.pid, 0)
    return answer, perf_counter() - start, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def scores(books: Books, answer: dict[str, Any]) -> Counter[str]:
    planted = {(match.payments, match.invoices) for match in books.planted}
    named = {(match.payments, match.invoices) for match in books.planted if match.is_named}
    found = {
        (tuple(each["payments"]), tuple(each["invoices"])): each["certain"] for each in answer["matches"]
    }
    certain = {match for match, is_certain in found.items() if is_certain}
    return Counter(
        found=len(found),
        found_rightly=len(planted.intersection(found)),
        certain=len(certain),
        certain_rightly=len(certain & planted),
        named=len(named),
        named_and_certain=len(certain & named),
        proved=int(answer["optimal"]),
    )


def _dpss(books: Books) -> Timed:
    import dpss

    paid = [payment.cents for payment in books.payments]
    owed = [invoice.cents for invoice in books.invoices]

    def solve() -> list[tuple[list[int], list[int]]]:
        answers = dpss.sequence_matcher(paid, owed, _PEER_LENGTH, _PEER_LENGTH, 1, False, False)
        return list(answers[0][0]) if answers else []

    return timed(solve)


def with_dpss(every: list[Books], cap: float) -> str:
    runs = [(books, isolated(partial(_dpss, books), cap, _PEER_BYTES)) for books in every]
    ended = [(books, run) for books, run in runs if isinstance(run, Run)]
    if not ended:
        return f"none of {len(every)} ended"
    right = sum(_planted_among(run.answer, books) for books, run in ended)
    found = sum(len(run.answer) for _, run in ended)
    seconds = median(run.seconds for _, run in ended)
    return f"{right} of {found}; {len(ended)} of {len(every)} ended, in a median of {seconds:.2g} s"


def _planted_among(matches: list[tuple[list[int], list[int]]], books: Books) -> int:
    """dpss gives amounts and not rows, so a match is right if some planted one has the same amounts."""
    planted = [
        (
            sorted(books.payments[row - 2].cents for row in match.payments),
            sorted(books.invoices[row - 2].cents for row in match.invoices),
        )
        for match in books.planted
    ]
    return sum((sorted(paid), sorted(owed)) in planted for paid, owed in matches)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.statements", description=__doc__)
    parser.add_argument("--payments", type=int, default=300, help="there are 10 invoices for every 3")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--only", default="", metavar="PATTERN")
    parser.add_argument("--peer-cap", type=float, default=0, help="seconds for dpss on each pair of books")
    options = parser.parse_args()

    print("| Books | Proved | Certain: right | Named: certain | All: right | Longest | Peak | dpss: right |")
    print("|---" * 8 + "|")
    for name, style in STYLES.items():
        if not re.search(options.only, name):
            continue
        seeds = range(options.first_seed, options.first_seed + options.seeds)
        every = [Books(options.payments, options.payments * 10 // 3, style, seed) for seed in seeds]
        answers, times, peaks = zip(*map(with_tupik, every), strict=True)
        total = sum(map(scores, every, answers), Counter[str]())
        cells = [
            name,
            f"{total['proved']} of {len(every)}",
            f"{total['certain_rightly']:,} of {total['certain']:,}",
            f"{total['named_and_certain'] / total['named']:.1%}",
            f"{total['found_rightly'] / total['found']:.1%}",
            f"{max(times):.2f} s",
            f"{max(peaks) / 1e6:.0f} MB",
            with_dpss(every, options.peer_cap) if options.peer_cap else "",
        ]
        print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
