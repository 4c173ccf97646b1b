"""XML, which is never a table of text. It is refused with what it is, and how to get a table from it."""

import re

from tupik.formats.document import Document
from tupik.model.errors import refusal

_OPENING_CHARACTERS = 5000
_PROLOGUE = re.compile(r"(?:\s*+(?:<\?[^>]*+>|<!--.*?-->|<!DOCTYPE[^>]*+>))*+\s*+", re.DOTALL | re.IGNORECASE)
_ROOT = re.compile(r"<([^\W\d][-\w:.]*+)(?=[\s>/])")

# What marks each kind near its start, with what it is and what to do.
_KINDS = (
    (r"schemas\.microsoft\.com/project", "an MS Project XML file", "save its tasks from there as CSV"),
    (
        r"(?s)<project\b.*(?:gantt|<taskproperties|<tasks\b.*<task id=)",
        "a GanttProject file",
        "export it from there as CSV",
    ),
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


def check_is_none(document: Document) -> None:
    """Refuse a text that is XML."""
    if root_of(document) is None:
        return
    opening = document.text[:_OPENING_CHARACTERS]
    for pattern, kind, remedy in _KINDS:
        if re.search(pattern, opening):
            raise refusal(document.source, f"this is {kind}, which cannot be read; {remedy}")
    raise refusal(document.source, "this is an XML file, which cannot be read; export its table as CSV")
