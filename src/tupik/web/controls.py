"""The jobs' descriptions as the page's controls, and the page's wording of a setting in a sentence."""

from typing import Any

from tupik.jobs import shared_settings as shared
from tupik.jobs.catalogue import JOBS
from tupik.jobs.description import Description, Field, RuleForm
from tupik.jobs.settings import COLUMN, FILE, SWITCH, Setting
from tupik.model.notes import Mention, Note, Phrase, Text, as_flag
from tupik.report.caveats import Caveat
from tupik.report.words import safe
from tupik.web.orders import DEFAULT_SECONDS

_TIME = Field(shared.TIME_LIMIT, start=str(DEFAULT_SECONDS))
_READING = (
    Field(shared.WHERE, hint="such as: status is open"),
    Field(shared.BY, hint="columns, or none"),
    Field(shared.IGNORE, hint="a column on each line"),
    Field(shared.SHEET),
    Field(shared.HEADER, hint="a number, or none"),
    Field(shared.SEPARATOR),
    Field(shared.DECIMAL),
    Field(shared.PERCENT),
    Field(shared.ENCODING, hint="such as cp1251"),
    Field(shared.SKIP_BLANK),
)
_ROW_VERBS = {shared.SKIP_ROW.name: "untick", shared.KEEP_ROW.name: "tick"}


def catalogue() -> dict[str, Any]:
    """All that the page knows of the jobs."""
    return {
        "jobs": list(map(_job, JOBS.values())),
        "reading": list(map(_field, _READING)),
        "rows": {"skip": shared.SKIP_ROW.name, "keep": shared.KEEP_ROW.name},
    }


def worded(text: Text, job: Description | None) -> str:
    """A sentence that speaks of the job's controls, made safe."""
    return safe(Phrase.of(text).worded(lambda mention: _as_control(mention, job)))


def note_fields(note: Note, job: Description | None) -> dict[str, Any]:
    """A note as data, with an offer for each piece of advice that one click can follow."""
    return {
        "text": worded(note.sentence, job),
        "kind": note.kind,
        "line": note.line,
        "column": note.column,
        "settings": [mention.setting for mention in note.text.mentions],
        "offers": [_offer(mention, job) for mention in note.text.mentions if _is_complete(mention, job)],
    }


def question(caveat: Caveat, job: Description) -> dict[str, Any]:
    """A caveat as a question. Yes settles the column, and no follows the advice, if one click can."""
    offers = [_offer(mention, job) for mention in caveat.text.mentions if _is_complete(mention, job)]
    yes = None
    if caveat.settled_by is not None:
        yes = {"setting": _plain_name(caveat.settled_by, job), "value": caveat.reference}
    return {
        "column": caveat.header,
        "text": worded(caveat.text, job),
        "question": safe(f"Is it right that {caveat.condition}?"),
        "yes": yes,
        "no": offers[0] if len(offers) == 1 else None,
        "otherwise": worded(caveat.otherwise, job),
    }


def _is_complete(mention: Mention, job: Description | None) -> bool:
    """Whether the page has the setting, and the mention says what to set it to."""
    setting = _setting_of(mention, job)
    return setting is not None and (mention.value is not None or setting.kind is SWITCH)


def _offer(mention: Mention, job: Description | None) -> dict[str, Any]:
    words = _as_control(mention._replace(is_advice=True), job)
    value = True if mention.value is None else mention.value
    return {
        "setting": _plain_name(mention.setting, job),
        "value": value,
        "words": safe(words[0].upper() + words[1:]),
    }


def _plain_name(name: str, job: Description | None) -> str:
    """The menus over the columns set `weight` and `value`, for which a trade may have words of its own."""
    if job is not None:
        for duty, plain in (job.roles.weight, shared.WEIGHT), (job.roles.value, shared.VALUE):
            if duty is not None and duty.setting == name:
                return plain.name
    return name


def _setting_of(mention: Mention, job: Description | None) -> Setting[Any] | None:
    offered = (setting for setting in job.every_setting if setting.label) if job else ()
    return next((setting for setting in offered if setting.name == mention.setting), None)


def _job(job: Description) -> dict[str, Any]:
    card = job.card
    return {
        "command": job.command,
        "title": card.title,
        "about": card.about,
        "sheet": card.sheet,
        "columns": dict(card.columns),
        "optionalColumns": [name for name in card.columns if _may_be_none(name, job)],
        "capacity": job.roles.capacity and job.roles.capacity.setting,
        "fields": list(map(_field, (*card.fields, _TIME))),
        "rules": list(map(_rule_form, card.rules)),
        "example": {
            "table": card.example.table,
            "fields": dict(card.example.fields),
            "rules": card.example.rules,
        },
    }


def _may_be_none(name: str, job: Description) -> bool:
    return any(setting.name == name and "none" in setting.choices for setting in job.every_setting)


def _field(field: Field) -> dict[str, Any]:
    setting = field.setting
    return {
        "setting": setting.name,
        "label": setting.label,
        "hint": field.hint,
        "start": field.start,
        "choices": setting.choices,
        "isSwitch": setting.kind is SWITCH,
        "isFile": setting.kind is FILE,
        "repeats": setting.repeats,
        "isRequired": field.is_required or setting.is_required,
    }


def _rule_form(form: RuleForm) -> dict[str, Any]:
    parts = [part if isinstance(part, str) else part._asdict() for part in form.parts]
    return {"setting": form.setting.name, "noun": form.noun, "parts": parts}


def _as_control(mention: Mention, job: Description | None) -> str:
    name, value, is_advice = mention
    if name in _ROW_VERBS:
        row = "a row" if value is None else f"row {value}"
        return f"{_ROW_VERBS[name]} {row}" if is_advice else f"{_ROW_VERBS[name]}ing {row}"
    setting = _setting_of(mention, job)
    if job is None or setting is None:
        return f"{as_flag(mention)} on the command line"
    label = f"“{job.card.columns.get(_plain_name(name, job), setting.label)}”"
    if not is_advice:
        return label if value is None else f"{label} set to {value}"
    if setting.kind is COLUMN and setting not in shared.SIFTING:
        return _column_advice(label, value)
    if setting.kind is SWITCH:
        return f"tick {label}"
    for form in job.card.rules:
        if form.setting is setting:
            return f"add {form.noun}"
    return f"fill in {label}" if value is None else f"set {label} to {value}"


def _column_advice(label: str, value: str | None) -> str:
    if value is None:
        return f"mark a column as {label}"
    if value == "none":
        return f"mark no column as {label}"
    return f"mark column {value} as {label}"
