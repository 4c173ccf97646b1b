"""Knapsacks with a conflict graph.

The parameters n and c come first. Then there is a line `index value weight` for each item, and after
`set E :=` a line for each pair in conflict.
"""

import re

from tupik.formats.benchmarks import as_knapsack, first_of, rows_of_words
from tupik.formats.checks import check_count, refusal_at
from tupik.formats.document import Document
from tupik.model.errors import refusal
from tupik.model.rules import Conflicts
from tupik.tables.table import Table, quoted

_OPENING = re.compile(
    r"\s*param n ?:= *(?P<count>[0-9]+) *;?"
    r"\s*param c ?:= *(?P<capacity>[0-9]+) *;?"
    r"\s*param *: *V *: *p w *:="
)
_EDGES = re.compile(r";\s*set E *:=")
_SAMPLE_CHARACTERS = 200  # the first parameter is looked for within these


def detect(document: Document) -> bool:
    """Whether the text starts with the parameter n."""
    return document.text[:_SAMPLE_CHARACTERS].lstrip().startswith("param n")


def parse(document: Document) -> list[Table]:
    """The one instance in the file, with its conflicts as a rule."""
    text = document.text
    source = document.source
    opening = _OPENING.match(text)
    edges = _EDGES.search(text, opening.end()) if opening else None
    if not (opening and edges):
        raise refusal(
            source, "the kpcg format needs `param n :=`, `param c :=`, `param : V : p w :=` and `set E :=`"
        )

    rows, lines = rows_of_words(text[opening.end() : edges.start()], _line_of(opening.end(), text))
    check_count(opening["count"], len(rows), source, line=1)
    table = Table(source, ["id", "value", "weight"], rows, lines, stated=[("", opening["capacity"])])
    as_knapsack(table)
    table.rules.append(("conflicts", _conflicts(text, edges.end(), table)))
    return [table]


def _conflicts(text: str, start: int, table: Table) -> Conflicts:
    """The pairs that are listed from `start` on."""
    items_by_index = {row[0]: item for item, row in enumerate(table.rows)}
    pairs, closing, rest = text[start:].partition(";")
    indexes = pairs.split()
    unknown = set(indexes).difference(items_by_index)
    if unknown:
        index, line = first_of(unknown, pairs, _line_of(start, text))
        raise refusal_at(table.source, line, f"there is no item {quoted(index)}")

    is_closed = bool(closing) and not rest.strip()
    repeats_an_index = len(items_by_index) < len(table.rows)
    if len(indexes) % 2 or not is_closed or repeats_an_index:
        raise refusal(
            table.source, "`set E :=` needs pairs of items, each with its own index, and then a last `;`"
        )
    items = list(map(items_by_index.__getitem__, indexes))
    return Conflicts(tuple(zip(items[::2], items[1::2], strict=True)))


def _line_of(position: int, text: str) -> int:
    return text.count("\n", 0, position) + 1
