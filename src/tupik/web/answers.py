"""A job's reports, in the form that the page shows."""

import base64
import tempfile
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from typing import Any

from tupik.jobs.description import Description
from tupik.jobs.problem import Problem
from tupik.model.decimals import number_text
from tupik.model.errors import InputError
from tupik.model.instance import Number
from tupik.model.notes import Note, NoteKind
from tupik.model.status import Status
from tupik.report.blocks import Block, Grid, cell_text
from tupik.report.caveats import Caveat, on_condition, with_caveats
from tupik.report.output import Writable
from tupik.report.verdicts import Verdict
from tupik.report.words import safe
from tupik.tables.loaded import Loaded
from tupik.web.controls import question, worded

MOST_ROWS = 500
"""Of a table on the page. The download has them all."""

_MOST_BLOCKS = 300
_LAST_BLOCKS = 10  # which hold the verdict, and are always shown
_MOST_NOTES = 20


def progress(value: Number, bound: Number, seconds: float) -> dict[str, Any]:
    low, high = sorted((Fraction(value), Fraction(bound)))
    share = (high - low) / (max(high, -low) or 1)
    return {
        "value": number_text(value),
        "bound": number_text(bound),
        "share": float(share),
        "seconds": seconds,
    }


def of(job: Description, problem: Problem[Any], result: Any, caveats: list[Caveat]) -> dict[str, Any]:
    """Each sentence is text, and each table its cells."""
    blocks = [_block(block, job) for block in with_caveats(problem.report(result), caveats)]
    if len(blocks) > _MOST_BLOCKS:
        blocks[_MOST_BLOCKS - _LAST_BLOCKS : -_LAST_BLOCKS] = ["The download has the rest."]
    is_feasible = problem.status(result) is not Status.INFEASIBLE
    picture = problem.picture(result) if is_feasible else None
    verdict = problem.verdict(result)
    if caveats:
        verdict = Verdict("near", safe(on_condition(verdict.words, caveats)))
    questions = [question(caveat, job) for caveat in caveats]
    return {
        "verdict": verdict,
        "caveats": questions,
        "blocks": blocks,
        "picture": picture and (picture.title, picture.bars, picture.profiles),
        "ticks": picture.ticks if picture else (),
    }


def notes(job: Description, every: Iterable[Note], but: tuple[NoteKind, ...]) -> list[str]:
    """The notes in words, but for the kinds that the page shows in the sheet itself."""
    shown = [note for note in dict.fromkeys(every) if note.kind not in but]
    return [worded(note.sentence, job) for note in shown[:_MOST_NOTES]]


def download(
    job: Description, loaded: Loaded, output: Writable, extension: str, caveats: list[Caveat]
) -> dict[str, str]:
    """The file that `--output` would write, or why there is none."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"answer.{extension}")
        try:
            output.write(path, loaded, [worded(caveat.text, job) for caveat in caveats])
        except InputError as error:
            return {"extension": extension, "error": worded(error.note.text, job)}
        return {"extension": extension, "data": base64.b64encode(path.read_bytes()).decode()}


def _block(block: Block, job: Description) -> str | dict[str, Any]:
    if not isinstance(block, Grid):
        return worded(block.text, job)
    return {
        "header": list(map(cell_text, block.header)),
        "rows": [list(map(cell_text, row)) for row in block.rows[:MOST_ROWS]],
        "footer": list(map(cell_text, block.footer)) if block.footer else None,
        "left": [column in block.left for column in range(len(block.header))],
        "more": max(len(block.rows) - MOST_ROWS, 0),
    }
