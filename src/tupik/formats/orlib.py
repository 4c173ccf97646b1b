"""OR-Library's multidimensional knapsacks.

A problem is `n m z`, n values, m rows of n weights, and m capacities, wrapped over lines in any way. A file
has one, or several after their count. The published answer `z` is discarded.
"""

import re
from typing import NamedTuple

from tupik.formats.benchmarks import exact, first_of
from tupik.formats.checks import check_cells, refusal_at
from tupik.formats.document import Document
from tupik.model.errors import refusal
from tupik.model.rules import Total
from tupik.tables.names import Role
from tupik.tables.spellings import POINT
from tupik.tables.table import Table, quoted

_NUMBER = re.compile(r"-?[0-9]{1,100}(?:\.[0-9]{0,100})?")
_OPENING = re.compile(r"\s*+(?:[0-9]{1,4}[ \t]*\n\s*+)?[0-9]+[ \t]+[0-9]+[ \t]+[0-9.]+\s")
_NOT_NUMERIC = re.compile(r"[^-0-9.\s]")
_OPENING_WORDS = 3  # n, m and z
_COUNT_DIGITS = 8  # no file within the limits has room for a longer count
_SAMPLE_CHARACTERS = 5000  # the lines within these show whether the file is shaped like a table


class _Problem(NamedTuple):
    start: int
    """The place of its first value among the file's words."""
    items: int
    dimensions: int

    @property
    def capacities_start(self) -> int:
        return self.start + self.items * (1 + self.dimensions)

    @property
    def end(self) -> int:
        return self.capacities_start + self.dimensions


def detect(document: Document) -> bool:
    """Whether the text is bare numbers, just as many as its first ones promise, and is no table.

    It is a table if the caller names columns, or if its lines have three numbers each.
    """
    text = document.text
    if document.options.columns or not _OPENING.match(text) or _NOT_NUMERIC.search(text):
        return False
    whole_lines = text[:_SAMPLE_CHARACTERS].split("\n")[:-1]
    widths = {len(line.split()) for line in whole_lines} - {0}
    return widths != {_OPENING_WORDS} and bool(_problems(text.split()))


def parse(document: Document) -> list[Table]:
    """A table for each problem."""
    text = document.text
    source = document.source
    check_cells(text, " \n", source)
    words = text.split()
    misfits = {word for word in set(words) if not _NUMBER.fullmatch(word)}
    if misfits:
        word, line = first_of(misfits, text)
        raise refusal_at(source, line, f"{quoted(word)} is not a number")
    problems = _problems(words)
    if not problems:
        raise refusal(
            source, "the orlib format needs `n m z`, n values, m rows of n weights, and m capacities"
        )
    return [_table(problem, words, source) for problem in problems]


def _problems(words: list[str]) -> list[_Problem]:
    """The file's problems; none if its numbers do not come out even."""
    alone = _problems_from(0, words)
    if len(alone) == 1:
        return alone
    after_count = _problems_from(1, words)
    if after_count and words[0] == str(len(after_count)):
        return after_count
    return []


def _problems_from(start: int, words: list[str]) -> list[_Problem]:
    """The problems that follow one another from `start`, if they take up all the words."""
    problems = []
    while start + _OPENING_WORDS <= len(words):
        items, dimensions = words[start : start + 2]
        if not (_is_count(items) and _is_count(dimensions)):
            return []
        problem = _Problem(start + _OPENING_WORDS, int(items), int(dimensions))
        problems.append(problem)
        start = problem.end
    return problems if start == len(words) else []


def _is_count(word: str) -> bool:
    return word.isdecimal() and len(word) <= _COUNT_DIGITS and int(word) > 0


def _table(problem: _Problem, words: list[str], source: str) -> Table:
    starts = range(problem.start, problem.capacities_start, problem.items)
    columns = [words[start : start + problem.items] for start in starts]
    capacities = words[problem.capacities_start : problem.end]
    further_names = [f"weight {number}" for number in range(2, problem.dimensions + 1)]
    table = Table(
        source=source,
        header=["value", "weight", *further_names],
        rows=list(zip(*columns, strict=True)),
        lines=range(1, problem.items + 1),
        unit="item",
        stated=[("", capacities[0])],
        roles={Role.VALUE: 0, Role.WEIGHT: 1},
        mark=POINT,
    )
    for name, weights, capacity in zip(further_names, columns[2:], capacities[1:], strict=True):
        table.rules.append((name, Total(list(map(exact, weights)), at_most=exact(capacity))))
    table.remark("read as the orlib format: the first capacity is the knapsack's, and the others are rules")
    return table
