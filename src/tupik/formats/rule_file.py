"""A file of rules, one a line. Empty lines and those that start with # are passed over."""

from tupik.formats.decoding import decode
from tupik.formats.source import File
from tupik.model.errors import refusal

MOST_RULES = 10_000


def rules_in(file: File) -> list[tuple[str, str]]:
    """Each rule's place, and its text."""
    text, _ = decode(file.data, None, file.name)
    rules = []
    for number, line in enumerate(text.splitlines(), 1):
        rule = line.strip()
        if rule and not rule.startswith("#"):
            rules.append((f"{file.name}, line {number}:", rule))
    if len(rules) > MOST_RULES:
        raise refusal(file.name, f"at most {MOST_RULES:,} rules can be read, but it has {len(rules):,}")
    return rules
