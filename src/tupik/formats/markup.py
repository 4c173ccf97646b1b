"""What a sheet's XML says beyond its values: formats, errors, formulas and hidden rows."""

import ast
import math
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

from tupik.tables.table import quoted

Place = tuple[int, int]
"""A row and a column, from 0."""

# A cell or a range of this sheet, as its left column, top row, right column and bottom row.
_REFERENCE = re.compile(r"(?<![A-Z0-9!.])([A-Z]{1,3})([0-9]{1,7})(?::([A-Z]{1,3})([0-9]{1,7}))?(?![A-Z0-9(])")
_AGGREGATE = re.compile(r"\+?(?:ROUND\()?(?:SUM|SUBTOTAL|AGGREGATE|AVERAGE|MEDIAN|SUMIFS?|SUMPRODUCT)\(")
_ADDITION = re.compile(r"\+?[A-Z]+[0-9]+(?:\+[A-Z]+[0-9]+)+")
_OPERATORS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_LONG_FORMULA = 200  # characters; one as long is not worked out, which bounds the depth of recursion
_MOST_LETTERS = 9  # of a column's name; that is far past any limit, so more need not be read


@dataclass
class Markup:
    """The markup of one sheet."""

    cells: int = 0
    """No fewer than reach from A1 to the last filled cell."""
    formats: dict[Place, str] = field(default_factory=dict)
    """The code of each number format."""
    unusable: dict[Place, str] = field(default_factory=dict)
    """A stand-in text for each error, and for each formula that has no true result."""
    doubted: dict[Place, str] = field(default_factory=dict)
    """The formulas among those whose stored zero may be true."""
    sums: set[Place] = field(default_factory=set)
    """The formulas that sum up other rows of their own column."""
    durations: dict[Place, timedelta] = field(default_factory=dict)
    """The durations that calamine may return as text."""
    hidden: set[int] = field(default_factory=set)
    """Rows, from 0."""
    levels: dict[int, int] = field(default_factory=dict)
    """How deep each row is grouped, or else indented, if it is."""
    has_summaries_above: bool = False

    def note_formula(self, place: Place, formula: str) -> None:
        """Record a formula if it sums up other rows of its own column."""
        if _sums_its_column(place, formula.replace("$", "").replace(" ", "").upper()):
            self.sums.add(place)

    def confirms_zero(self, place: Place, values: list[list[Any]]) -> bool:
        """Whether a doubted formula is plain arithmetic on usable cells, which does come to zero."""
        formula = self.doubted.get(place, "").replace("$", "")
        if len(formula) >= _LONG_FORMULA:
            return False
        try:
            return self._worked_out(ast.parse(formula, mode="eval").body, values) == 0
        except (SyntaxError, ValueError, TypeError, LookupError, ArithmeticError):
            return False

    def _worked_out(self, node: ast.expr, values: list[list[Any]]) -> float:
        """The value of numbers and cells under the four operations. Anything else raises an error."""
        if isinstance(node, ast.BinOp):
            operation = _OPERATORS[type(node.op)]
            return operation(self._worked_out(node.left, values), self._worked_out(node.right, values))
        reference = _REFERENCE.fullmatch(node.id) if isinstance(node, ast.Name) else None
        if reference is None:
            return float(ast.literal_eval(node))
        row = int(reference[2]) - 1
        column = column_number(reference[1])
        if (row, column) in self.unusable:
            return math.nan
        return float(values[row][column] or 0)


def _sums_its_column(place: Place, formula: str) -> bool:
    row, column = place
    ranges = [
        range(int(top) - 1, int(bottom or top))
        for left, top, right, bottom in _REFERENCE.findall(formula)
        if column_number(left) == column_number(right or left) == column
    ]
    if _AGGREGATE.match(formula):
        # `Table[Cost]` is a whole column, but `[@Cost]` and `[#This Row]` are of the formula's row.
        names_a_column = "[" in formula and "@" not in formula and "THISROW" not in formula
        return names_a_column or any(row not in rows for rows in ranges)
    terms = formula.lstrip("+").count("+") + 1
    return bool(_ADDITION.fullmatch(formula)) and len(ranges) == terms


def column_number(letters: str) -> int:
    """A column's place, from 0.

    >>> column_number("A"), column_number("AB")
    (0, 27)
    """
    number = 0
    for letter in letters[:_MOST_LETTERS].upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def sheet_source(source: str, sheet: str) -> str:
    """What messages call a sheet of a file."""
    return f"{source}, sheet {quoted(sheet)}"
