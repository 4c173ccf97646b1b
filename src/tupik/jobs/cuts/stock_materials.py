"""Which stock is of a group's material."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import Enum, auto
from fractions import Fraction
from typing import NamedTuple

from tupik.jobs import checks
from tupik.jobs.cuts.materials import names_a_material
from tupik.jobs.cuts.supply import Supply
from tupik.jobs.shared_settings import IGNORE
from tupik.model.notes import give
from tupik.report.caveats import Caveat
from tupik.tables import bearings
from tupik.tables.loaded import Loaded
from tupik.tables.lookup import reference_to
from tupik.tables.names import Role
from tupik.tables.table import Table, quoted
from tupik.tables.vocabulary import folded

# A number, or a word. The x of 2x4 is neither, and neither is a unit or a sign for a diameter.
_TERM = re.compile(r"(?:[0-9]{1,9}[ -])?[0-9]{1,9}/[1-9][0-9]{0,8}|[0-9]{1,30}(?:[.,][0-9]{1,30})?|[^\W\d_]+")
_IDLE = {"x", "mm", "cm", "in", "ø", "o"}

Terms = tuple[str | Fraction, ...]


class _Fit(Enum):
    NONE = auto()
    PERHAPS = auto()  # `Stainless steel` for `Steel`, or a label that names no known material
    SURE = auto()


class Allotment(NamedTuple):
    supply: Supply
    doubts: dict[int, Caveat]
    """For each row of stock that only may be of the pieces' material, the caveat if it is used."""


def stock_for(supply: Supply, stock: Loaded, pieces: Loaded, columns: Sequence[int]) -> Allotment:
    """The supply for one group's pieces: stock that names another material has none to give.

    `columns` of the cut list may say what the pieces are made of. Such stock keeps its place,
    since patterns name their stock by position.
    """
    fits = [True] * len(supply.stock)
    doubts = {}
    for column in columns:
        entries = bearings.entries_of(pieces.table, column, range(len(pieces.rows)))
        if len(entries) != 1:
            continue
        (entry,) = entries
        for stock_column, is_sure in _columns_like(stock, pieces, column):
            cells = stock.table.column(stock_column)
            materials = set(map(_terms, set(pieces.whole_table.column(column))))
            grades = _fits(cells, entry, materials, is_sure)
            for place, cell in enumerate(cells):
                if grades[place] is _Fit.PERHAPS:
                    doubts[place] = _doubt(pieces, column, entry, cell.strip())
            suits = [grade is not _Fit.NONE for grade in grades]
            if not any(suits):
                lack = f"no stock has {quoted(entry)} under {checks.called(stock, stock_column)}"
                advice = give(IGNORE.name, reference_to(pieces.table, column))
                pieces.table.remark(f"{lack}; to cut any part from any stock, " + advice)
            fits = [fit and suit for fit, suit in zip(fits, suits, strict=True)]
    kept = [kind if fit else replace(kind, count=0) for kind, fit in zip(supply.stock, fits, strict=True)]
    return Allotment(supply._replace(stock=kept), doubts)


def _doubt(pieces: Loaded, column: int, entry: str, cell: str) -> Caveat:
    condition = f"the stock {quoted(cell)} is of {quoted(entry)}"
    return checks.caveat(pieces, column, condition, say_whose(checks.called(pieces, column)))._replace(
        settled_by=None
    )


def say_whose(name: str) -> str:
    return (
        f"If not, let each row of the stock say which it is, in a column {name}, spelled as in the cut list."
    )


def unmatched_kinds(stock: Loaded, pieces: Loaded, columns: Sequence[int]) -> list[int]:
    """The stock's columns that tell materials apart, and answer to none of these columns of the cut list."""
    matched = {stock_column for column in columns for stock_column, _ in _columns_like(stock, pieces, column)}
    others = [column for column in stock.table.columns if column != stock.chosen[Role.WEIGHT]]
    return [
        column for column in others if column not in matched and _tells_materials_apart(stock.table, column)
    ]


def _tells_materials_apart(table: Table, column: int) -> bool:
    kinds_in = bearings.entries_of if names_a_material(table, column) else bearings.sections_of
    return len(kinds_in(table, column, range(len(table.rows)))) > 1


def _columns_like(stock: Loaded, pieces: Loaded, column: int) -> Iterator[tuple[int, bool]]:
    """The stock's columns that say the same as one of the cut list's, and whether that is all they say."""
    table = stock.table
    name = folded(pieces.table.header[column])
    namesakes = [other for other in table.columns if name and folded(table.header[other]) == name]
    if namesakes:
        yield namesakes[0], True
        return
    entries = set(map(_terms, pieces.whole_table.sample(column)))
    for other in table.columns:
        is_named_so = names_a_material(table, other)
        # A material's name may stand in any text, but a number could be anything.
        if other == stock.chosen[Role.WEIGHT] or (table.has_figures(other) and not is_named_so):
            continue
        if any(_holds(_terms(cell), entry) for cell in set(table.sample(other)) for entry in entries):
            yield other, is_named_so


def _fits(cells: Sequence[str], entry: str, materials: set[Terms], is_sure: bool) -> list[_Fit]:
    """How each row of stock suits the parts with this entry. `materials` are all those of the cut list.

    `is_sure` says that the cells are materials, and no mere labels, which need name none.
    """
    wanted = _terms(entry)
    has_its_own = is_sure and wanted in map(_terms, cells)

    def fit(cell: str) -> _Fit:
        terms = _terms(cell)
        if not terms or terms == wanted:
            return _Fit.SURE
        if has_its_own:
            return _Fit.NONE
        # `Red oak` is not for the parts of `Oak`, if other parts are of red oak.
        named = [other for other in materials if _holds(terms, other)]
        if named and (wanted not in named or len(wanted) < max(map(len, named))):
            return _Fit.NONE
        if named:
            return _Fit.PERHAPS if is_sure else _Fit.SURE
        if is_sure:  # `Oak` may be for the parts of `White oak`
            return _Fit.PERHAPS if _holds(wanted, terms) else _Fit.NONE
        return (
            _Fit.PERHAPS if bearings.materials_in(cell) in ("", bearings.materials_in(entry)) else _Fit.NONE
        )

    return list(map(fit, cells))


def _terms(text: str) -> Terms:
    """So that `12mm`, `12 mm` and `12.0` are alike, and so are `1 1/2` and `1.5`."""
    terms = (term for term in _TERM.findall(folded(text)) if term not in _IDLE)
    return tuple(_number(term) if term[0].isdecimal() else term for term in terms)


def _number(term: str) -> Fraction:
    return sum(map(Fraction, re.split("[ -]", term.replace(",", "."))), Fraction(0))


def _holds(terms: Terms, part: Terms) -> bool:
    return bool(part) and any(terms[start : start + len(part)] == part for start in range(len(terms)))
