"""The jobs' descriptions as the page's controls."""

from collections.abc import Mapping
from typing import Any

from tupik.jobs import shared_settings as shared
from tupik.jobs.catalogue import JOBS
from tupik.jobs.description import Description, Field, RuleForm
from tupik.jobs.settings import SWITCH, Setting
from tupik.tables import limits
from tupik.web.orders import DEFAULT_SECONDS, MAIN
from tupik.web.shells import usual_shell

_TIME = Field(shared.TIME_LIMIT, start=str(DEFAULT_SECONDS))
_SIFTING = (
    Field(shared.WHERE, hint="such as: status is open"),
    Field(shared.BY),
    Field(shared.IGNORE, hint="a column on each line"),
)
_READING = (
    Field(shared.SHEET),
    Field(shared.HEADER, hint="a number, or none"),
    Field(shared.SEPARATOR),
    Field(shared.DECIMAL),
    Field(shared.PERCENT),
    Field(shared.ROUND, hint="such as 2"),
    Field(shared.ENCODING, hint="such as cp1251"),
    Field(shared.FORMAT, hint="such as csv"),
    Field(shared.SKIP_BLANK),
)


def catalogue() -> dict[str, Any]:
    """All that the page knows of the jobs."""
    return {"jobs": list(map(_job, JOBS.values())), "shell": usual_shell(), "mostBytes": limits.MAX_BYTES}


def _job(job: Description) -> dict[str, Any]:
    card = job.card
    sheets = [_sheet(job, card.columns, "") | _main_sheet(job)]
    side = card.side_sheet
    if side is not None:
        is_required = side.setting.is_required
        facts = {"key": side.setting.name, "title": side.setting.label, "about": side.about}
        sheets.append(
            _sheet(job, side.columns, side.prefix)
            | facts
            | {"header": side.header, "isRequired": is_required}
        )
    return {
        "command": job.command,
        "title": card.title,
        "about": card.about,
        "sheets": sheets,
        "labels": {setting.name: setting.label for setting in job.every_setting if setting.label},
        "capacity": job.roles.capacity and job.roles.capacity.setting,
        "fields": list(map(_field, (*card.fields, _TIME))),
        "moreFields": list(map(_field, card.more_fields)),
        "rules": list(map(_rule_form, card.rules)),
        "example": {
            "table": card.example.table,
            "fields": dict(card.example.fields),
            "rules": card.example.rules,
        },
    }


def _main_sheet(job: Description) -> dict[str, Any]:
    card = job.card
    facts = {"key": MAIN, "title": "Your table", "about": card.sheet, "header": card.header}
    return facts | {"isRequired": True, "marks": dict(card.marks)}


def _sheet(job: Description, columns: Mapping[str, str], prefix: str) -> dict[str, Any]:
    """Its settings for reading are those that the job has with this prefix."""
    settings = {setting.name: setting for setting in job.every_setting}

    def own(setting: Setting[Any]) -> Setting[Any] | None:
        return settings.get(prefix + setting.name)

    def fields(usual: tuple[Field, ...]) -> list[dict[str, Any]]:
        return [
            _field(field) | {"setting": setting.name, "plain": field.setting.name}
            for field in usual
            if (setting := own(field.setting))
        ]

    skip, keep = own(shared.SKIP_ROW), own(shared.KEEP_ROW)
    return {
        "columns": dict(columns),
        "optionalColumns": [name for name in columns if "none" in settings[name].choices],
        "sifting": fields(_SIFTING),
        "reading": fields(_READING),
        "skip": skip and skip.name,
        "keep": keep and keep.name,
        "marks": {},
    }


def _field(field: Field) -> dict[str, Any]:
    setting = field.setting
    usual_choices = [("", "Detect it"), *((choice, choice) for choice in setting.choices)]
    return {
        "setting": setting.name,
        "label": setting.label,
        "hint": field.hint,
        "start": field.start,
        "choices": field.choices or (usual_choices if setting.choices else ()),
        "isSwitch": setting.kind is SWITCH,
        "isDate": field.is_a_date,
        "repeats": setting.repeats,
        "isRequired": field.is_required or setting.is_required,
    }


def _rule_form(form: RuleForm) -> dict[str, Any]:
    parts = [part if isinstance(part, str) else part._asdict() for part in form.parts]
    return {"setting": form.setting.name, "noun": form.noun, "parts": parts, "hint": form.hint}
