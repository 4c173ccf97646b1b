"""OR-Library's multidimensional knapsacks.

In the first layout a problem is `n m z`, n values, m rows of n weights, and m capacities. In the second it is
`m n`, n values, m capacities, m rows of n weights, and `z`. A file has one problem, or several after their
count. The published answer `z` is not shown.

The two layouts always have as many numbers as each other, so the line breaks tell them apart. Where those do
not, `z` does, as it must be a value that the problem could have.
"""

import re
from decimal import Decimal
from itertools import accumulate
from operator import le, sub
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
_SECOND_OPENING = re.compile(r"\s*+(?:[0-9]{1,4}[ \t]*\n\s*+)?[0-9]+[ \t]+[0-9]+[ \t]*\n")
_NOT_NUMERIC = re.compile(r"[^-0-9.\s]")
_FIRST_LAYOUT = "`n m z`, n values, m rows of n weights, and m capacities"
_SECOND_LAYOUT = "`m n`, n values, m capacities, m rows of n weights, and z"
_OPENING_WORDS = 3  # n, m and z
_COUNT_DIGITS = 8  # no file within the limits has room for a longer count
_SAMPLE_CHARACTERS = 5000  # the lines within these show whether the file is shaped like a table


class _Problem(NamedTuple):
    """Where each part of a problem starts among the file's words."""

    items: int
    dimensions: int
    values: int
    weights: int
    capacities: int
    answer: int
    end: int

    @classmethod
    def in_first_layout(cls, start: int, items: int, dimensions: int) -> "_Problem":
        values = start + _OPENING_WORDS
        weights = values + items
        capacities = weights + items * dimensions
        return cls(
            items, dimensions, values, weights, capacities, answer=values - 1, end=capacities + dimensions
        )

    def in_second_layout(self) -> "_Problem":
        """The same words, read the other way."""
        dimensions = self.items
        items = self.dimensions
        values = self.values - 1
        capacities = values + items
        weights = capacities + dimensions
        return _Problem(items, dimensions, values, weights, capacities, answer=self.end - 1, end=self.end)

    @property
    def is_in_first_layout(self) -> bool:
        return self.answer < self.values

    def starts_lines(self, line_starts: set[int]) -> bool:
        """Whether each part starts a line, as does an answer that comes last."""
        last = [] if self.is_in_first_layout else [self.answer]
        return line_starts.issuperset([self.values, self.weights, self.capacities, *last])

    def columns_in(self, words: list[str]) -> list[list[str]]:
        """The values, and then the weights in each dimension."""
        rows = range(self.weights, self.weights + self.items * self.dimensions, self.items)
        return [words[start : start + self.items] for start in (self.values, *rows)]

    def capacities_in(self, words: list[str]) -> list[str]:
        return words[self.capacities : self.capacities + self.dimensions]


def detect(document: Document) -> bool:
    """Whether the text is bare numbers, just as many as its first ones promise, and is no table.

    It is a table if the caller names columns, or if its lines have three numbers each.
    """
    text = document.text
    opens_as_first = _OPENING.match(text)
    if document.options.columns or not (opens_as_first or _SECOND_OPENING.match(text)):
        return False
    if _NOT_NUMERIC.search(text):
        return False
    whole_lines = text[:_SAMPLE_CHARACTERS].split("\n")[:-1]
    widths = {len(line.split()) for line in whole_lines} - {0}
    if opens_as_first:
        return widths != {_OPENING_WORDS} and bool(_problems(text.split()))

    # Lists, and the formats that open with a count, have no line of more than two numbers.
    problems = _problems(text.split()) if max(widths, default=0) > 2 else []
    return bool(problems) and problems[0].in_second_layout().starts_lines(_line_starts(text))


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
        raise refusal(source, f"the orlib format needs {_FIRST_LAYOUT}; or else {_SECOND_LAYOUT}")
    line_starts = _line_starts(text)
    return [_table(_as_laid_out(problem, words, line_starts, source), words, source) for problem in problems]


def _line_starts(text: str) -> set[int]:
    """The places, among the words, of those that start a line."""
    return set(accumulate(map(len, map(str.split, text.split("\n")))))


def _as_laid_out(first: _Problem, words: list[str], line_starts: set[int], source: str) -> _Problem:
    """The problem in the one layout that fits it."""
    second = first.in_second_layout()
    if first.values in line_starts and second.values not in line_starts:  # `n m z` ends a line
        return first
    if second.starts_lines(line_starts) and not first.starts_lines(line_starts):
        return second
    if not _has_a_possible_answer(second, words):
        return first
    if not _has_a_possible_answer(first, words):
        return second
    cause = "these numbers fit both of OR-Library's layouts"
    raise refusal(source, f"{cause}; start a line with each part of {_FIRST_LAYOUT}; or of {_SECOND_LAYOUT}")


def _has_a_possible_answer(problem: _Problem, words: list[str]) -> bool:
    """Whether `z` is no less than a greedy choice is worth, and no more than all the items that fit."""
    answer = exact(words[problem.answer])
    if not answer:
        return problem.is_in_first_layout  # which has 0 for an answer that is not known
    capacities = list(map(exact, problem.capacities_in(words)))
    columns = [map(exact, column) for column in problem.columns_in(words)]
    room = capacities
    greedy: int | Decimal = 0
    most: int | Decimal = 0
    for value, *weights in sorted(zip(*columns, strict=True), reverse=True):
        if value > 0 and all(map(le, weights, capacities)):
            most += value
        if value > 0 and all(map(le, weights, room)):
            greedy += value
            room = list(map(sub, room, weights))
    return greedy <= answer <= most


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
        problem = _Problem.in_first_layout(start, int(items), int(dimensions))
        problems.append(problem)
        start = problem.end
    return problems if start == len(words) else []


def _is_count(word: str) -> bool:
    return word.isdecimal() and len(word) <= _COUNT_DIGITS and int(word) > 0


def _table(problem: _Problem, words: list[str], source: str) -> Table:
    columns = problem.columns_in(words)
    capacities = problem.capacities_in(words)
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
    format = "the orlib format" if problem.is_in_first_layout else "the orlib format's second layout"
    table.remark(f"read as {format}: the first capacity is the knapsack's, and the others are rules")
    return table
