"""What the XML files of planning programs share: they are parsed safely, and become a task sheet."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from typing import TYPE_CHECKING

from tupik.formats.checks import check_cells, refusal_at
from tupik.formats.document import Document
from tupik.model.decimals import number_text
from tupik.model.errors import refusal
from tupik.tables.names import Role
from tupik.tables.plans import PlanFacts
from tupik.tables.spellings import POINT
from tupik.tables.table import Table, quoted

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_HEADER = (
    *("ID", "Name", "Duration", "Predecessors", "Outline level", "Resource names"),
    *("Constraint type", "Constraint date", "Deadline", "% complete"),
)
_NUMBER = re.compile(r"-?[0-9]{1,15}(?:\.[0-9]{1,20})?")
_SEPARATORS = str.maketrans(";[]", ",()")


@dataclass
class Task:
    """One row. Durations and links are written as in a planner's own export."""

    id: str
    name: str
    duration: str
    level: int
    links: list[str] = field(default_factory=list)
    resources: list[str] = field(default_factory=list)
    constraint: str = ""
    constraint_date: str = ""
    deadline: str = ""
    progress: str = ""

    def assign(self, name: str, share: Fraction) -> None:
        self.resources.append(f"{name}[{number_text(100 * share)}%]" if share != 1 else name)


def root_of(document: Document) -> "Element":
    """The tree, with no namespaces in its tags. A file that could define entities is refused."""
    from xml.etree import ElementTree

    if "<!DOCTYPE" in document.text:
        raise refusal(document.source, "the XML has a DOCTYPE, which no planner writes and which is not read")
    check_cells(document.text, "<=", document.source)
    try:
        root = ElementTree.fromstring(document.text.lstrip())
    except ElementTree.ParseError as error:
        cause = str(error).partition(":")[0]
        raise refusal_at(document.source, error.position[0], f"the XML is broken: {cause}") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


class BadValueError(Exception):
    """A text in the file is not what it must be."""


@contextmanager
def reading(document: Document, what: str) -> Iterator[None]:
    """Bad values in the block are refused as those of `what`."""
    try:
        yield
    except BadValueError as error:
        raise refusal(document.source, f"{what} has {error}") from None


def number_in(text: str | None, default: int = 0) -> Fraction:
    if not text or text.isspace():
        return Fraction(default)
    if not _NUMBER.fullmatch(text.strip()):
        raise BadValueError(f"{quoted(text)} where a number must be")
    return Fraction(text.strip())


def day_in(text: str | None) -> date:
    try:
        return date.fromisoformat((text or "").strip()[:10])
    except ValueError:
        raise BadValueError(f"{quoted(text or '')} where a date must be") from None


def resource_name(name: str | None, key: str | None, taken: list[str]) -> str:
    """A name that a cell can list, and that tells namesakes apart."""
    name = " ".join((name or "").translate(_SEPARATORS).split())
    return (
        name if name and name.casefold() not in map(str.casefold, taken) else f"{name or 'resource'} ({key})"
    )


def task_sheet(tasks: list[Task], facts: PlanFacts, source: str) -> Table:
    if not tasks:
        raise refusal(source, "the project has no tasks")
    rows = [
        (
            *(task.id, task.name, task.duration, ";".join(task.links), str(task.level)),
            *(";".join(task.resources), task.constraint, task.constraint_date, task.deadline, task.progress),
        )
        for task in tasks
    ]
    return Table(
        source=source,
        header=list(_HEADER),
        rows=list(rows),
        lines=range(1, len(rows) + 1),
        unit="task",
        roles={Role.WEIGHT: _HEADER.index("Duration")},
        plan=facts,
        mark=POINT,
        by_hand=False,
    )
