"""Notes, errors and caveats in the page's words, which speak of its controls and offer to set them."""

from collections.abc import Iterable
from typing import Any

from tupik.jobs import shared_settings as shared
from tupik.jobs.description import Description
from tupik.jobs.settings import FILE, SWITCH, Setting
from tupik.model.notes import Mention, Note, NoteKind, Phrase, Text
from tupik.report.caveats import Caveat
from tupik.report.words import safe

_ROW_VERBS = {shared.SKIP_ROW.name: "untick", shared.KEEP_ROW.name: "tick"}
_TO_COMPLETE = "=N"  # advice that leaves a number to the user
_MOST_NOTES = 20
_MOST_OFFERS = 12


def worded(text: Text, job: Description | None) -> str:
    """A sentence made safe, without any clause about a setting that only the command has."""
    phrase = Phrase.of(text).confined_to(*_offered(job))
    # In "give this, or that", the command's one verb serves both. The page has another for each control.
    parts = list(phrase.parts)
    for place, (first, between, second) in enumerate(zip(parts, parts[1:], parts[2:], strict=False)):
        is_alternative = isinstance(between, str) and between.endswith(" or ")
        if is_alternative and isinstance(first, Mention) and first.is_advice and isinstance(second, Mention):
            parts[place + 2] = second._replace(is_advice=True)
    return safe(Phrase(tuple(parts)).worded(lambda mention: _as_control(mention, job)))


def told(job: Description, every: Iterable[Note], but: tuple[NoteKind, ...]) -> list[dict[str, Any]]:
    """The notes, but for the kinds that the page shows in the sheet itself."""
    shown = [note for note in dict.fromkeys(every) if note.kind not in but]
    return [note_fields(note, job) for note in shown[:_MOST_NOTES]]


def note_fields(note: Note, job: Description | None) -> dict[str, Any]:
    """A note as data, with an offer for each piece of advice that one click can follow."""
    return {
        "text": worded(note.sentence, job),
        "kind": note.kind,
        "line": note.line,
        "column": note.column,
        "settings": [mention.setting for mention in note.text.mentions],
        "controls": [
            _control_for(mention.setting, job) for mention in (*note.text.mentions, *note.offers[:1])
        ],
        "offers": offers_in([*note.text.mentions, *note.offers[:_MOST_OFFERS]], job),
    }


def question(caveat: Caveat, job: Description) -> dict[str, Any]:
    """A caveat as a question. Yes settles the column, and no follows the advice, if one click can."""
    offers = offers_in(caveat.text.mentions, job)
    yes: dict[str, str | None] | None = None
    if caveat.settled_by is not None:
        yes = {"setting": _control_for(caveat.settled_by, job), "value": caveat.reference}
    if caveat.accepted is not None:
        yes = {"setting": caveat.accepted.setting, "value": caveat.accepted.value}
    return {
        "column": caveat.header,
        "text": worded(caveat.text, job),
        "question": safe(caveat.question or f"Is it right that {caveat.condition}?"),
        "yes": yes,
        "no": offers[0] if len(offers) == 1 else None,
        "otherwise": worded(caveat.otherwise, job),
    }


def offers_in(mentions: Iterable[Mention], job: Description | None) -> list[dict[str, Any]]:
    """For each mention of a setting that the page has, which says what to set it to."""
    offered = _offered(job)
    offers = []
    for mention in dict.fromkeys(mentions):
        setting = offered.get(mention.setting)
        if setting is not None and (mention.value is not None or setting.kind is SWITCH):
            words = _as_control(mention._replace(is_advice=True), job)
            is_open = (mention.value or "").endswith(_TO_COMPLETE)
            value = mention.value.removesuffix("N") if mention.value and is_open else mention.value
            offers.append(
                {
                    "setting": _control_for(mention.setting, job),
                    "value": True if value is None else value,
                    "isOpen": is_open,
                    "words": safe(words[0].upper() + words[1:]),
                }
            )
    return offers


def _offered(job: Description | None) -> dict[str, Setting[Any]]:
    return {setting.name: setting for setting in job.every_setting if setting.label} if job else {}


def _control_for(name: str, job: Description | None) -> str:
    """The menus over the columns set `weight` and `value`, for which a trade may have words of its own."""
    if job is not None:
        for duty, plain in (job.roles.weight, shared.WEIGHT), (job.roles.value, shared.VALUE):
            if duty is not None and duty.setting == name:
                return plain.name
    return name


def _as_control(mention: Mention, job: Description | None) -> str:
    assert job is not None
    name, value, is_advice = mention
    setting = _offered(job)[name]
    side = job.card.side_sheet
    verb = _ROW_VERBS.get(name.removeprefix(side.prefix) if side else name)
    if verb:
        row = "a row" if value is None else f"row {value}"
        return f"{verb} {row}" if is_advice else f"{verb}ing {row}"
    columns = {**job.card.columns, **(side.columns if side else {})}
    control = _control_for(name, job)
    label = f"“{columns.get(control) or job.card.marks.get(name) or setting.label}”"
    if not is_advice:
        return label if value is None else f"{label} set to {value}"
    if control in columns:
        return _column_advice(label, value)
    if setting.kind is SWITCH:
        return f"tick {label}"
    for form in job.card.rules:
        if form.setting is setting:
            return f"add {form.noun}" if value is None else f"add {form.noun}: {value}"
    if value is None:
        return f"give a table under {label}" if setting.kind is FILE else f"fill in {label}"
    return f"set {label} to {value}"


def _column_advice(label: str, value: str | None) -> str:
    if value is None:
        return f"mark a column as {label}"
    if value == "none":
        return f"mark no column as {label}"
    return f"mark column {value} as {label}"
