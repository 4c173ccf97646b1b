"""XML, which is never a table of text. It is refused with what it is, and how to get a table from it."""

import re

from tupik.formats.document import Document
from tupik.model.errors import refusal

_OPENING_CHARACTERS = 5000
_PROLOGUE = re.compile(r"(?:\s*+(?:<\?[^>]*+>|<!--.*?-->|<!DOCTYPE[^>]*+>))*+\s*+", re.DOTALL | re.IGNORECASE)
_ROOT = re.compile(r"<([^\W\d][-\w:.]*+)(?=[\s>/])")

# What marks each kind near its start.
_PLANNERS = {
    "msproject": r"schemas\.microsoft\.com/project",
    "gan": r"(?s)<project\b.*(?:gantt|<taskproperties|<tasks\b.*<task id=)",
}
_AS_TABLE = "schedule its tasks, or export them from there as CSV"

# The same, with what it is and what to do.
_KINDS = (
    (_PLANNERS["msproject"], "an MS Project XML file", _AS_TABLE),
    (_PLANNERS["gan"], "a GanttProject file", _AS_TABLE),
    (r"schemas-microsoft-com:office:spreadsheet", "an Excel 2003 XML workbook", "save it as XLSX or CSV"),
    (r"opendocument:xmlns:office", "a flat OpenDocument file", "save it as ODS or CSV"),
)


def root_of(document: Document) -> str | None:
    """The name of the outermost element, if the text is XML."""
    opening = document.text[:_OPENING_CHARACTERS]
    prologue = _PROLOGUE.match(opening)
    assert prologue
    root = _ROOT.match(opening, prologue.end())
    if root is None:
        return None
    is_declared = opening.lstrip().startswith("<?xml")
    is_closed = document.text[-_OPENING_CHARACTERS:].rstrip().endswith(f"</{root[1]}>")
    return root[1] if is_declared or is_closed else None


def planner_of(document: Document) -> str | None:
    """The format, if the text is a planning program's own file."""
    if root_of(document) is None:
        return None
    opening = document.text[:_OPENING_CHARACTERS]
    return next((format for format, mark in _PLANNERS.items() if re.search(mark, opening)), None)


def check_is_none(document: Document) -> None:
    """Refuse a text that is XML."""
    if root_of(document) is None:
        return
    opening = document.text[:_OPENING_CHARACTERS]
    for pattern, kind, remedy in _KINDS:
        if re.search(pattern, opening):
            raise refusal(document.source, f"this is {kind}, which cannot be read as a table; {remedy}")
    raise refusal(document.source, "this is an XML file, which cannot be read; export its table as CSV")
