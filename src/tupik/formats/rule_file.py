"""A file of rules, one a line. Empty lines and those that start with # are passed over."""

from tupik.formats.decoding import decode
from tupik.formats.source import File
from tupik.model.errors import InputError

MOST_RULES = 10_000


def rules_in(file: File) -> list[tuple[str, str]]:
    """Each rule's place, and its text."""
    path = file.name
    lines = enumerate(decode(file.data, None, path)[0].splitlines(), start=1)
    rules = [
        (f"{path}, line {line}:", text.strip()) for line, text in lines if text.strip()[:1] not in ("", "#")
    ]
    if len(rules) > MOST_RULES:
        raise InputError(f"{path}: at most {MOST_RULES:,} rules can be read, but it has {len(rules):,}")
    return rules
