"""Cells are text. Those that a workbook or JSON stores as something else remember it."""

from functools import cache
from typing import Any, ClassVar, Self


class Typed(str):
    """The text of a cell that is stored as a number: its decimal mark is always a point."""

    __slots__ = ()

    format: ClassVar[str] = ""  # type: ignore[assignment]
    """The workbook's number format."""


@cache
def typed_as(format: str) -> type[Typed]:
    """The class of numbers in this format, so that a cell costs no more than its text."""
    return type("Typed", (Typed,), {"__slots__": (), "format": format}) if format else Typed


class Stored(str):
    """The text of a date, a time, a truth value, a null or a nested JSON value, with the `original`."""

    original: Any
    format: str  # type: ignore[assignment]

    def __new__(cls, text: str, original: Any = None, format: str = "") -> Self:
        cell = super().__new__(cls, text)
        cell.original = original
        cell.format = format
        return cell


NOT_CALCULATED = "=formula, never calculated"
"""The text of a cell whose formula has no stored result."""
