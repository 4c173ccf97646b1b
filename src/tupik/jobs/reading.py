"""From the settings to the way in which a job's sheets are read."""

import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from decimal import localcontext
from functools import partial
from itertools import compress, count
from operator import not_
from typing import Any, NamedTuple

from tupik.formats.load import interpreted, tables_in
from tupik.formats.rule_file import rules_in
from tupik.formats.source import File, Opener
from tupik.jobs import rule_settings
from tupik.jobs import shared_settings as shared
from tupik.jobs.settings import Setting, Settings
from tupik.model.decimals import EXACT
from tupik.model.errors import InputError
from tupik.model.notes import Note, NoteKind, Text, setting
from tupik.tables import looks
from tupik.tables.capacities import capacity_of
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role
from tupik.tables.options import ReadOptions
from tupik.tables.roles import Duty, Roles
from tupik.tables.ruling import Ruling
from tupik.tables.sieve import Sieve
from tupik.tables.spellings import is_number
from tupik.tables.table import Table

_MOST_ATTEMPTS = 4  # to read a sheet with its unwanted rows still in


class Reader(NamedTuple):
    """What the user says of a sheet, and what the job wants of it. `ruling` is for jobs that obey rules."""

    options: ReadOptions
    roles: Roles
    sieve: Sieve = Sieve()
    ruling: Ruling | None = None
    own_way: Callable[[File, Table, ReadOptions, Roles], Loaded] | None = None
    """For a job that must see a file's one table before its rows are judged."""

    @classmethod
    def of(
        cls,
        settings: Settings,
        roles: Roles,
        ruling: Ruling | None = None,
        mentioned: Sequence[str] = (),
        **options: Any,
    ) -> "Reader":
        """`mentioned` has the job's texts that may name columns."""
        value, value_duty = _asked_for(settings, roles.value, shared.VALUE)
        weight, weight_duty = _asked_for(settings, roles.weight, shared.WEIGHT)
        texts = [*mentioned, *(settings[shared.BY] or "").split(","), ruling.wording if ruling else ""]
        options |= {"value": value, "weight": weight, "ignored": settings[shared.IGNORE], "can_filter": True}
        return cls(
            replace(options_of(settings), mentioned="\n".join(filter(None, texts)), **options),
            replace(roles, value=value_duty, weight=weight_duty or roles.weight),
            Sieve(settings[shared.WHERE], roles.standing),
            ruling,
        )

    def read(self, file: File) -> list[Loaded]:
        """Every instance in the file, with the rows that count. Each must yet be `settled`."""
        with _collector_paused():
            return self.interpret(file, tables_in(file, self.options, self.roles))

    def interpret(self, file: File, tables: list[Table]) -> list[Loaded]:
        """The same, from the file's tables, which are left as they are."""
        tables = list(map(_copy, tables))
        unwanted = [self.sieve.reasons(table, self.options) for table in tables]
        if not any(unwanted):
            return self._numbers(file, tables)
        # A total is known by adding up all the rows above it, so the unwanted ones stay for that.
        # But they may have no numbers, or another currency. Then those must go first, or in the end all.
        without = partial(_without, keeps_places=not self.sieve.conditions)
        sieved = list(zip(tables, unwanted, strict=True))
        for attempt in range(1, _MOST_ATTEMPTS + 1):
            try:
                return list(map(without, self._numbers(file, list(map(_copy, tables))), unwanted))
            except InputError as error:
                fault = error.note
            for table, reasons in sieved:
                can_spare_some = fault.line in reasons and attempt < _MOST_ATTEMPTS
                _leave_out_unreadable(table, reasons, fault.line, fault.column if can_spare_some else None)
            if all(reasons.keys().isdisjoint(table.lines) for table, reasons in sieved):
                break
        return self._numbers(file, tables)

    def settled(self, loaded: Loaded, is_a_group: bool = False) -> Loaded:
        """A sheet or a group with its capacity, which each group may state for itself, and with the rules."""
        duty = self.roles.capacity
        if duty is not None and not loaded.has_capacity:
            with localcontext(EXACT):
                capacity = capacity_of(loaded.table, loaded.chosen, loaded.weights, duty, None)
            if capacity is not None:
                loaded = replace(
                    loaded, instance=replace(loaded.instance, capacity=capacity), has_capacity=True
                )
        if self.ruling is not None:
            return self.ruling.apply(loaded, is_a_group)
        if loaded.table.rules:
            loaded.table.remark("the file has further rules, which only `solve` and `cover` apply")
        return loaded

    def _numbers(self, file: File, tables: list[Table]) -> list[Loaded]:
        roles = self.roles.with_optional_capacity()
        if self.own_way is not None and len(tables) == 1:
            return [self.own_way(file, tables[0], self.options, roles)]
        if roles.weight.is_optional and self.options.weight is None and self.options.value is None:
            (table, *others) = tables
            if not others and not _has_a_measure(table):
                return [_unmeasured(file, table, self.options, roles)]
        return interpreted(file, tables, self.options, roles)


class Viewer(NamedTuple):
    """How a front shows one of a job's sheets by itself, before the other settings are known."""

    reader: Reader
    roles_in: Callable[[Loaded], dict[int, str]]
    """For each column that is used, the setting that names it, or else its role."""
    reworded: Callable[[Note], Note] = lambda note: note
    """A note of the reader's, with the advice that suits this sheet."""

    def stated_capacity(self, loaded: Loaded) -> str | None:
        is_stated = loaded.has_capacity and self.reader.options.capacity is None
        return loaded.weights.notation.show(loaded.instance.capacity) if is_stated else None


def plain_roles(loaded: Loaded) -> dict[int, str]:
    return {column: str(role) for role, column in loaded.chosen.items()}


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Rows hold no cycles, yet Python's collector would walk them again and again as they pile up."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()  # these two make the rows old, and so spare the next collection a walk over them
        gc.unfreeze()
        if was_running:
            gc.enable()


def _asked_for(
    settings: Settings, duty: Duty | None, plain: Setting[str | None]
) -> tuple[str | None, Duty | None]:
    """The column for a duty, by the trade's word or the plain one; and the duty, under the setting used."""
    if duty is None:
        return settings[plain], None
    asked = settings.text_of(duty.setting)
    if asked is None and settings[plain] is not None:
        return settings[plain], replace(duty, setting=plain.name)
    return asked, duty


def _copy(table: Table) -> Table:
    """Reading replaces a table's rows, and adds to these."""
    return replace(
        table,
        omitted=dict(table.omitted),
        notes=list(table.notes),
        accounted=set(table.accounted),
        benched=set(table.benched),
        rivals=dict(table.rivals),
    )


def _leave_out_unreadable(
    table: Table, reasons: dict[int, Text], bad_line: int | None, column: int | None
) -> None:
    """Of the unwanted rows, the bad one and those with no number in its column; with no column, all."""
    table.leave_out(
        {
            row: reasons[line]
            for row, line in enumerate(table.lines)
            if line in reasons
            and (column is None or line == bad_line or not is_number(table.rows[row][column]))
        }
    )


def _without(loaded: Loaded, reasons: dict[int, Text], keeps_places: bool) -> Loaded:
    table = loaded.table
    is_unwanted = list(map(reasons.__contains__, table.lines))
    lines = list(compress(table.lines, is_unwanted))
    if not lines:
        return loaded
    entries = zip(compress(table.rows, is_unwanted), map(reasons.__getitem__, lines), strict=True)
    gone = dict(zip(lines, entries, strict=True))
    table.notes += replace(table, omitted=gone).omission_notes()
    table.omitted |= gone
    if keeps_places:
        table.benched.update(lines)
    return loaded.only(list(compress(count(), map(not_, is_unwanted))))


def _has_a_measure(table: Table) -> bool:
    return bool(table.roles or looks.candidates(table, table.accounted))


def _unmeasured(file: File, table: Table, options: ReadOptions, roles: Roles) -> Loaded:
    """A sheet with no numbers, in which every row counts as 1. It is read with a further column of ones."""
    header = table.header
    table.header = [*header, ""]
    table.rows = [(*row, "1") for row in table.rows]
    (loaded,) = interpreted(file, [table], replace(options, weight=str(len(table.header))), roles)
    table.header = header
    table.rows = [row[:-1] for row in table.rows]
    table.notes[:] = [note for note in table.notes if note.kind is not NoteKind.COLUMNS]
    table.remark(f"no column is a {roles.weight.word}, so every row counts alike")
    del loaded.chosen[Role.WEIGHT]
    return loaded


def options_of(settings: Settings) -> ReadOptions:
    """The settings for reading that every job has."""
    return ReadOptions(
        value=settings[shared.VALUE],
        weight=settings[shared.WEIGHT],
        quantity=settings[shared.QUANTITY],
        name=settings[shared.NAME],
        format=settings[shared.FORMAT],
        sheet=settings[shared.SHEET],
        encoding=settings[shared.ENCODING],
        decimal=settings[shared.DECIMAL],
        separator=settings[shared.SEPARATOR],
        header=settings[shared.HEADER],
        sign=settings[shared.SIGN],
        percent=settings[shared.PERCENT],
        round=settings[shared.ROUND],
        skip_blank=settings[shared.SKIP_BLANK],
        skip_rows=settings[shared.SKIP_ROW] or None,
        keep_rows=settings[shared.KEEP_ROW] or None,
    )


def ruling_of(settings: Settings, open_file: Opener) -> Ruling:
    """The rules that the settings state, with their files read."""
    typed = setting(rule_settings.RULE.name)
    texts: list[tuple[Text, str]] = [(typed, text) for text in settings[rule_settings.RULE]]
    for path in settings[rule_settings.RULE_FILES]:
        texts += rules_in(open_file(path))
    return Ruling(
        texts=texts,
        needs=settings[rule_settings.NEEDS],
        conflicts=settings[rule_settings.CONFLICTS],
        include=settings[rule_settings.INCLUDE],
        exclude=settings[rule_settings.EXCLUDE],
        unlimited=settings[rule_settings.UNLIMITED],
    )
