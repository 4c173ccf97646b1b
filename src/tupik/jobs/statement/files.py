"""Reading the two sheets.

A setting is for the statement, but one that names a column which the statement lacks is for the invoices.
They also have settings of their own, and advice about them names those.
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from tupik.formats.source import File
from tupik.jobs import shared_settings as shared
from tupik.jobs.reading import Reader
from tupik.jobs.settings import Given, Setting, Settings
from tupik.jobs.statement.description import AMOUNT, DATE, FOR_INVOICES, STATEMENT
from tupik.jobs.statement.roles import INVOICE_ROLES, ROLES
from tupik.model.errors import InputError, refusal
from tupik.model.notes import Note, Phrase, Text
from tupik.tables import lookup, units
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role, role_of
from tupik.tables.table import Table
from tupik.tables.vocabulary import folded

_FOR_BOTH: tuple[Setting[Any], ...] = shared.ROUND, shared.SKIP_BLANK
_NAMING_COLUMNS: tuple[Setting[Any], ...] = AMOUNT, shared.WEIGHT, DATE, shared.IGNORE, shared.WHERE


class _BookReader(Reader):
    """It leaves a column of currencies to the job, which can keep several apart."""

    def interpret(self, file: File, tables: list[Table]) -> list[Loaded]:
        column = currency_column(tables[0]) if len(tables) == 1 else None
        reader = Reader(*self)
        if column is not None and len(set(map(folded, tables[0].column(column))) - {""}) > 1:
            ignored = [*self.options.ignored, lookup.reference_to(tables[0], column)]
            reader = reader._replace(options=replace(self.options, ignored=ignored))
        return reader.interpret(file, tables)


class _StatementReader(_BookReader):
    """It passes over the settings for columns that it lacks."""

    def interpret(self, file: File, tables: list[Table]) -> list[Loaded]:
        table = tables[0]
        weight = self.options.weight
        options = replace(
            self.options,
            weight=weight if weight is not None and _has_column(table, AMOUNT, weight) else None,
            ignored=[name for name in self.options.ignored if _has_column(table, shared.IGNORE, name)],
        )
        conditions = [text for text in self.sieve.conditions if _has_column(table, shared.WHERE, text)]
        reader = self._replace(options=options, sieve=self.sieve._replace(conditions=conditions))
        return _BookReader(*reader).interpret(file, tables)


def statement_reader(settings: Settings) -> Reader:
    reader = _BookReader if settings.are_placed else _StatementReader
    return reader.of(settings, ROLES, quantity="none")


def settings_of_each(settings: Settings, statement: Table) -> tuple[Settings, Settings]:
    """Those for the statement, and those for the invoices, both under the plain names."""
    for_statement: list[Given] = []
    for_invoices: list[Given] = []
    for setting in _NAMING_COLUMNS:
        for name, text in _given(setting.name, settings[setting]):
            is_placed = settings.are_placed or (text == "none" and setting is DATE)
            if is_placed or _has_column(statement, setting, str(text)):
                for_statement.append((name, text))
            else:
                for_invoices.append((name, text))
    return Settings(STATEMENT.every_setting, for_statement), invoices_settings(settings, for_invoices)


def invoices_settings(settings: Settings, passed_on: Iterable[Given] = ()) -> Settings:
    """Their own, and those for both sheets, under the plain names."""
    given = list(passed_on)
    for setting in _FOR_BOTH:
        given += _given(setting.name, settings[setting])
    for name, setting in FOR_INVOICES.items():
        given += _given(name, settings[setting])
    return Settings(STATEMENT.every_setting, given)


def invoices_reader(settings: Settings) -> Reader:
    return _BookReader.of(settings, INVOICE_ROLES, quantity="none")


def read_invoices(file: File, settings: Settings) -> Loaded:
    first, *others = invoices_reader(settings).read(file)
    if others:
        raise refusal(file.name, "the invoices must be one table, but this has several")
    return first


def currency_column(table: Table) -> int | None:
    """One that is named so, or else one that holds nothing but codes of currencies."""
    named = [column for column in table.columns if role_of(table.header[column]) is Role.CURRENCY]
    coded = [
        column
        for column in table.columns
        if role_of(table.header[column]) is None
        and all(len(cell.strip()) == 3 and units.currency(cell.strip()) for cell in table.sample(column))
    ]
    return next((column for column in named + coded if table.sample(column)), None)


def advice_for_invoices(text: Text) -> Phrase:
    """The text with the invoices' own settings, and without advice that would only reach the statement."""
    own = {name: setting.name for name, setting in FOR_INVOICES.items()}
    own[shared.WEIGHT.name] = own[AMOUNT.name]
    for_the_job = (setting.name for setting in (*_FOR_BOTH, *STATEMENT.settings))
    return Phrase.of(text).confined_to(*own, *for_the_job).renamed(own)


def note_on_invoices(note: Note, path: str = "") -> Note:
    offers = tuple(advice_for_invoices(Phrase(note.offers)).mentions)
    return replace(note, text=advice_for_invoices(note.text), source=note.source or path, offers=offers)


@contextmanager
def about_the_invoices() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(note_on_invoices(error.note)) from None


def _has_column(table: Table, setting: Setting[Any], text: str) -> bool:
    if setting is not shared.WHERE:
        return all(lookup.is_column(table, name) for name in lookup.names_in(table, text))
    names = [*filter(None, map(folded, table.header)), *(str(column + 1) for column in table.columns)]
    return any(
        re.match(rf"""["']?{re.escape(name)}["']?(?: is\b| ?[<>=!])""", folded(text)) for name in names
    )


def _given(name: str, value: Any) -> list[Given]:
    if value is None or value is False:
        return []
    return [
        (name, True if each is True else str(each))
        for each in (value if isinstance(value, list) else [value])
    ]
