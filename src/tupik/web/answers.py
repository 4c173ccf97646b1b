"""A job's reports, in the form that the page shows."""

import base64
import tempfile
from fractions import Fraction
from pathlib import Path
from typing import Any

from tupik.formats.summary import Summary
from tupik.jobs.description import Description
from tupik.jobs.problem import Problem
from tupik.jobs.shared_settings import EPSILON
from tupik.jobs.summary import Run, totals_of
from tupik.model.decimals import number_text
from tupik.model.errors import InputError
from tupik.model.instance import Number
from tupik.model.notes import Note, NoteKind, Phrase, give, remark
from tupik.model.status import Status
from tupik.report.blocks import Block, Grid, Heading, Sentence, cell_text
from tupik.report.caveats import Caveat, on_condition, with_caveats
from tupik.report.output import Writable
from tupik.report.verdicts import Verdict
from tupik.report.words import safe
from tupik.runtime.watch import NegligibleGapWarning
from tupik.tables.loaded import Loaded
from tupik.web import wording
from tupik.web.wording import worded

MOST_ROWS = 500
"""Of a table on the page. The download has them all."""

_MOST_BLOCKS = 300
_LAST_BLOCKS = 10  # which hold the verdict, and are always shown


def progress(value: Number, bound: Number, seconds: float) -> dict[str, Any]:
    low, high = sorted((Fraction(value), Fraction(bound)))
    share = (high - low) / (max(high, -low) or 1)
    return {
        "value": number_text(value),
        "bound": number_text(bound),
        "share": float(share),
        "seconds": seconds,
    }


def of(
    run: Run, problem: Problem[Any], result: Any, caveats: list[Caveat], notes: list[Note]
) -> dict[str, Any]:
    """Each sentence is text, and each table its cells. `forms` has more on each of those blocks."""
    job = run.job
    blocks = with_caveats(problem.report(result), caveats)
    if len(blocks) > _MOST_BLOCKS:
        blocks[_MOST_BLOCKS - _LAST_BLOCKS : -_LAST_BLOCKS] = [Sentence("The download has the rest.")]
    is_feasible = problem.status(result) is not Status.INFEASIBLE
    picture = problem.picture(result) if is_feasible else None
    verdict = problem.verdict(result)
    if caveats:
        verdict = Verdict("near", safe(on_condition(verdict.words, caveats)))
    told = wording.told(job, notes, but=(NoteKind.COLUMNS,))
    totals = totals_of(job, problem, result) if is_feasible else []
    placings = problem.placings(result) if is_feasible else None
    unit = problem.loaded.weights.notation.unit
    return {
        "verdict": verdict,
        "caveats": [wording.question(caveat, job) for caveat in caveats],
        "blocks": [_block(block, job) for block in blocks],
        "forms": [_form(block, job) for block in blocks],
        "picture": picture and (picture.title, picture.bars, picture.profiles),
        "ticks": picture.ticks if picture else (),
        "checklist": picture.checklist if picture else (),
        "unit": unit and unit.symbol,
        "notes": [note["text"] for note in told],
        "noteOffers": [note["offers"] for note in told],
        "settings": [list(map(safe, pair)) for pair in run.stated()],
        "totals": [(words, number_text(figure)) for words, figure in totals],
        "placings": placings
        and [(safe(name), safe(place and job.card.placing.format(place))) for name, place in placings],
        "hasFiles": is_feasible and problem.output(result) is not None,
    }


def note_on(warning: Warning | str) -> Note:
    if isinstance(warning, NegligibleGapWarning):
        return remark(f"{warning.FACT}; to end such a search sooner, " + give(EPSILON.name, "1e-9"))
    return remark(f"warning: {warning}")


def download(
    job: Description, loaded: Loaded, output: Writable, extension: str, summary: Summary
) -> dict[str, str]:
    """The file that `--output` would write, or why there is none."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"answer.{extension}")
        try:
            output.write(path, loaded, summary)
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


def _form(block: Block, job: Description) -> dict[str, Any]:
    if isinstance(block, Grid):
        return {"kind": "summary" if block.is_summary else "drawn" if block.is_drawn else "table"}
    if isinstance(block, Heading):
        return {"kind": "major" if block.is_major else "heading"}
    kind = "verdict" if block.is_verdict else "item" if block.is_item else "sentence"
    return {"kind": kind, "offers": wording.offers_in(Phrase.of(block.text).mentions, job)}
