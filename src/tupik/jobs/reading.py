"""From the settings to the way in which a job's sheets are read."""

from typing import NamedTuple

from tupik.formats.load import load
from tupik.formats.rule_file import rules_in
from tupik.formats.source import File, Opener
from tupik.jobs import rule_settings
from tupik.jobs import shared_settings as shared
from tupik.jobs.settings import Settings
from tupik.model.notes import Text, setting
from tupik.tables.loaded import Loaded
from tupik.tables.options import ReadOptions
from tupik.tables.roles import Roles
from tupik.tables.ruling import Ruling


class Reader(NamedTuple):
    """What the user says of a sheet, and what the job wants of it. `ruling` is for jobs that obey rules."""

    options: ReadOptions
    roles: Roles
    ruling: Ruling | None = None

    def read(self, file: File) -> list[Loaded]:
        """Every instance in the file."""
        instances = load(file, self.options, self.roles)
        if self.ruling is not None:
            return list(map(self.ruling.apply, instances))
        for loaded in instances:
            if loaded.table.rules:
                loaded.table.remark("the file has further rules, which only `solve` and `cover` apply")
        return instances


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
