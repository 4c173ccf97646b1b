"""The people and machines that a column's cells name, as in `Odile;Pim` or `Roofer[200%],Hoist`."""

import re
from collections import Counter
from collections.abc import Collection
from fractions import Fraction
from typing import NamedTuple

from tupik.model.decimals import simplest
from tupik.model.instance import Number
from tupik.tables.table import Table
from tupik.tables.vocabulary import folded, phrase, phrases

AMOUNT = r"([0-9]{1,9}(?:[.,][0-9]{1,20})?) ?(%?)"

_LONGEST_ENTRY = 500
_WITH_AMOUNT = re.compile(rf"(.*\S) ?(?:\[ ?{AMOUNT} ?\]|\((?=[^()]*%){AMOUNT}\))")
_MATERIAL = re.compile(r"\[[^\w\[\]]*[0-9][^\[\]]*\]$")  # `Paint[5 l]`, or a cost

# Programs part names by semicolons, or by commas with no space. What people write may be within one name.
_SEMICOLONS = re.compile(r"[;\n]")
_TIGHT_COMMAS = re.compile(r"\n|,(?! )(?![0-9]*%?\])")
_LOOSE = re.compile(r"(?:,|/| [&+] | and )(?![0-9]*%?\])")


class Named(NamedTuple):
    row: int
    name: str
    amount: Number


class People(NamedTuple):
    entries: list[Named]
    doubted: list[str]
    """Names that rows share only if their cells are lists, as `John` in `Doe, John` and `Roe, John`."""


def people_in(table: Table, column: int, known: Collection[str] = ()) -> People:
    """`known` has names, folded, that are not to be parted."""
    cells = table.column(column)
    has_semicolons = table.unit == "task" or any(";" in cell for cell in cells)
    separators = _SEMICOLONS if has_semicolons else _TIGHT_COMMAS
    texts = [
        (row, text.strip()[:_LONGEST_ENTRY])
        for row, cell in enumerate(cells)
        for text in separators.split(cell)
    ]
    alone = {folded(_name_and_amount(text)[0]) for _, text in texts}

    entries = []
    unsure: Counter[str] = Counter()
    parted = {}
    for text in dict.fromkeys(text for _, text in texts):
        parts = [_name_and_amount(part.strip()) for part in _LOOSE.split(text)]
        is_a_list = any(folded(name) in alone for name, _ in parts)
        is_one_name = table.unit == "task" or folded(_name_and_amount(text)[0]) in known
        if is_one_name or phrase(text) in phrases("plan.nobody") or (has_semicolons and not is_a_list):
            parts = [_name_and_amount(text)]
        elif not is_a_list:
            unsure.update({name for name, _ in parts})
        parted[text] = parts
    for row, text in texts:
        for name, amount in parted[text]:
            if phrase(name) and phrase(name) not in phrases("plan.nobody") and not _MATERIAL.search(name):
                entries.append(Named(row, name, amount))
    return People(entries, [name for name, count in unsure.items() if count > 1])


def amount_of(digits: str, percent: str) -> Number:
    """From the two groups of `AMOUNT`."""
    return simplest(Fraction(digits.replace(",", ".")) / (100 if percent else 1))


def _name_and_amount(text: str) -> tuple[str, Number]:
    entry = _WITH_AMOUNT.fullmatch(text)
    if entry is None:
        return text, 1
    return entry[1], amount_of(*(entry.group(2, 3) if entry[2] else entry.group(4, 5)))
