"""A command's reports, in the form that the page shows."""

import base64
import tempfile
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

from tupik.cli.exits import Exit
from tupik.cli.job import Job
from tupik.cli.sources import Source
from tupik.model.decimals import number_text
from tupik.model.errors import InputError
from tupik.model.instance import Number
from tupik.model.results import Outcome
from tupik.model.status import Status
from tupik.report.text import Laid

MOST_ROWS = 500
"""Of a table on the page. The download has them all."""

_MOST_BLOCKS = 300


def progress(value: Number, bound: Number, seconds: float) -> dict[str, Any]:
    return {
        "value": number_text(value),
        "bound": number_text(bound),
        "share": float(_share(value, bound)),
        "seconds": seconds,
    }


def of(job: Job[Any], source: Source, result: Any) -> dict[str, Any]:
    is_feasible = job.status(result) is not Exit.INFEASIBLE
    blocks = list(_blocks(job.lines(source, result)))
    if len(blocks) > _MOST_BLOCKS:
        blocks[_MOST_BLOCKS - 10 : -10] = ["The download has the rest."]
    picture = job.picture(source, result) if is_feasible else None
    return {"verdict": _verdict(getattr(result, "match", result)), "blocks": blocks, "picture": picture}


def download(job: Job[Any], source: Source, result: Any, extension: str) -> dict[str, str]:
    """The file that `--output` would write, or why there is none."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            job.write(str(path := Path(folder, f"answer.{extension}")), source, result)
        except InputError as error:
            return {"extension": extension, "error": str(error)}
        return {"extension": extension, "data": base64.b64encode(path.read_bytes()).decode()}


def _share(value: Number, bound: Number) -> Fraction:
    low, high = sorted((Fraction(value), Fraction(bound)))
    return (high - low) / (max(high, -low) or 1)


def _verdict(outcome: Outcome | None) -> tuple[str, str]:
    """Its kind, and its words."""
    if outcome is None or outcome.status is Status.INFEASIBLE:
        return "none", "Proved impossible"
    if hasattr(outcome, "exact"):
        if outcome.exact or outcome.optimal:
            return (
                ("proved", "Exact match")
                if outcome.exact
                else ("near", "No exact match: this is proved to be the nearest")
            )
        return "near", "No exact match so far: this is the nearest found"
    if outcome.optimal:
        return "proved", "Proved best"
    value, bound = outcome._standing()
    least = min(abs(Fraction(value)), abs(Fraction(bound))) * (Fraction(value) * Fraction(bound) > 0)
    if not least or (share := abs(Fraction(value) - Fraction(bound)) / least) > 1:
        return "near", "The best found so far"
    return "near", f"Within {number_text(Fraction(-(-share * 10_000 // 1), 100))}% of the best"


def _blocks(lines: list[str]) -> Iterator[Any]:
    """Each sentence as text, and each table as its cells."""
    for line in lines:
        whole = line.whole if isinstance(line, Laid) else line
        if isinstance(whole, dict):
            yield whole | {"rows": whole["rows"][:MOST_ROWS], "more": max(len(whole["rows"]) - MOST_ROWS, 0)}
        elif whole:
            yield whole
