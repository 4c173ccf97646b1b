"""What a sheet's XML says beyond its values: formats, errors, formulas and hidden rows."""

import ast
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

Place = tuple[int, int]
"""A row and a column, from 0."""

_REFERENCE = re.compile(r"(?<![A-Z0-9!.])([A-Z]{1,3})([0-9]{1,7})(?::([A-Z]{1,3})([0-9]{1,7}))?(?![A-Z0-9(])")
_AGGREGATE = re.compile(r"\+?(?:ROUND\()?(?:SUM|SUBTOTAL|AGGREGATE|AVERAGE|MEDIAN|SUMIFS?|SUMPRODUCT)\(")
_ADDITION = re.compile(r"\+?[A-Z]+[0-9]+(?:\+[A-Z]+[0-9]+)+")
_OPERATORS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}


@dataclass
class Markup:
    cells: int = 0
    """No fewer than reach from A1 to the last filled cell."""
    formats: dict[Place, str] = field(default_factory=dict)
    unusable: dict[Place, str] = field(default_factory=dict)
    """A stand-in text for each error, and for each formula that has no true result."""
    doubted: dict[Place, str] = field(default_factory=dict)
    """The formulas among those whose stored zero may be true."""
    sums: set[Place] = field(default_factory=set)
    hidden: set[int] = field(default_factory=set)

    def note_formula(self, place: Place, formula: str) -> None:
        """Record a formula if it sums up other rows of its own column."""
        formula = formula.replace("$", "").replace(" ", "").upper()
        own = [
            (int(top) - 1, int(bottom or top) - 1)
            for left, top, right, bottom in _REFERENCE.findall(formula)
            if column_number(left) == column_number(right or left) == place[1]
        ]
        if _AGGREGATE.match(formula):
            is_sum = "[" in formula and "@" not in formula and "THISROW" not in formula
            is_sum |= any(not top <= place[0] <= bottom for top, bottom in own)
        else:
            is_sum = bool(_ADDITION.fullmatch(formula)) and len(own) == formula.lstrip("+").count("+") + 1
        if is_sum:
            self.sums.add(place)

    def confirms_zero(self, row: int, column: int, values: list[list[Any]]) -> bool:
        """Whether a doubted formula is plain arithmetic on usable cells, which does come to zero."""

        def evaluate(node: ast.expr) -> float:
            if isinstance(node, ast.BinOp):
                return _OPERATORS[type(node.op)](evaluate(node.left), evaluate(node.right))
            if isinstance(node, ast.Name) and (found := _REFERENCE.fullmatch(node.id)):
                place = int(found[2]) - 1, column_number(found[1])
                return float("nan" if place in self.unusable else values[place[0]][place[1]] or 0)
            return float(ast.literal_eval(node))

        formula = self.doubted.get((row, column), "").replace("$", "")
        try:
            return len(formula) < 200 and evaluate(ast.parse(formula, mode="eval").body) == 0
        except (SyntaxError, ValueError, TypeError, LookupError, ArithmeticError):
            return False


def column_number(letters: str) -> int:
    """A column's place, from 0.

    >>> column_number("A"), column_number("AB")
    (0, 27)
    """
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(letters[:9].upper()[::-1])) - 1
