"""The words in the folder `words`, and the spelling in which words are compared."""

import re
import tomllib
import unicodedata
from functools import cache
from pathlib import Path
from typing import Any

_WORD = re.compile(r"[^\W_]+|[#%]")
_ACCENT = re.compile("[\u0300-\u036f]")
_FIRST_IDEOGRAPH = "\u2e80"


@cache
def _document() -> dict[str, Any]:
    """The files' sections, whose names all differ."""
    document: dict[str, Any] = {}
    for name in "columns", "cells", "bearings", "plans", "statements":
        document |= tomllib.loads((Path(__file__).with_name("words") / f"{name}.toml").read_text("utf-8"))
    return document


def section(path: str) -> Any:
    """The entry at a dotted path."""
    entry = _document()
    for key in path.split("."):
        entry = entry[key]
    return entry


def spellings(entry: str) -> list[str]:
    """The members of an entry, as they are written."""
    return [member.strip() for member in entry.split(",")]


@cache
def phrases(path: str) -> frozenset[str]:
    """The members of the entry at a dotted path, each as `phrase` spells it."""
    return frozenset(map(phrase, spellings(section(path))))


def folded(text: str) -> str:
    """`text` without differences of case, padding or Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().replace("ё", "е").split())


def bare(text: str) -> str:
    """`text` in lower case and without accents."""
    if text.isascii():
        return text.lower()
    decomposed = unicodedata.normalize("NFKD", text.casefold())
    return unicodedata.normalize("NFC", _ACCENT.sub("", decomposed))


def phrase(text: str) -> str:
    """The words of `text` alone.

    >>> phrase("**Sous-total général:**")
    'sous total general'
    """
    return " ".join(_WORD.findall(bare(text)))


def is_ideographic(word: str) -> bool:
    """Whether a word is of a script that puts no spaces between words."""
    return word >= _FIRST_IDEOGRAPH


def mentions(text: str, path: str) -> bool:
    """Whether `text` has a member of the entry among its words."""
    padded = f" {phrase(text)} "
    return any((word if is_ideographic(word) else f" {word} ") in padded for word in phrases(path))
