"""The sheet that a workbook has beside an answer's rows. A reader passes over it."""

from collections.abc import Sequence
from typing import NamedTuple

from tupik.model.instance import Number
from tupik.tables.table import Table

SHEET = "summary"
TITLE = "Summary of Tupik's answer"


class Section(NamedTuple):
    """A row of one cell is a sentence, which runs across the sheet."""

    header: Sequence[str]
    rows: Sequence[Sequence[str | Number]]
    is_a_warning: bool = False


Summary = Sequence[Section]


def is_summary(table: Table) -> bool:
    return table.name == SHEET and list(table.rows[0][:1]) == [TITLE]
