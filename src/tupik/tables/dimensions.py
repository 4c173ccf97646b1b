"""What a column measures, and so what reports call it."""

from functools import lru_cache

from tupik.tables.names import Role, meaning_of, words_of
from tupik.tables.roles import Duty
from tupik.tables.vocabulary import mentions

_WORDS = {
    "mass": "weight",
    "length": "length",
    "volume": "volume",
    "data": "size",
    "time": "time",
    "money": "amount",
}
_NEUTRAL_WORDS = {"money": "weight", "points": "amount"}
"""For a column with no name, which need not be a cost or a rating."""
_LONGEST_WORD = 24
_TIMES = "clock", "days", "weeks"
"""Dimensions of their own only because they do not convert to hours."""

_ENTRIES = {
    "mass": "names.mass",
    "length": "names.length",
    "volume": "names.volume",
    "data": "hints.data",
    "time": "names.duration",
}
"""The vocabulary's words by which a name alone says what is measured."""


def word_for(duty: Duty, name: str, *evidence: str | None) -> str:
    """What to call a column of this name: by the duty's word, where that is true of it.

    A column of another dimension has that dimension's word, and one that nothing is known of its own name.

    `evidence` is the dimension that each sign points to, the surest first, or None where one is silent.

    >>> cost = Duty("cost", "weight", "money")
    >>> word_for(cost, "Salary"), word_for(cost, "Cost", "days"), word_for(cost, "Staff")
    ('cost', 'time', 'staff')
    """
    if duty.dimension is None:
        return duty.word
    for dimension in map(broadly, evidence):
        if dimension == broadly(duty.dimension):
            return duty.word
        if dimension in _WORDS:
            return _WORDS[dimension]
    if _suits(name, duty.dimension):
        return duty.word
    return _as_a_word(name) or _NEUTRAL_WORDS.get(duty.dimension, duty.word)


def _suits(name: str, dimension: str) -> bool:
    """Whether a name is a usual one for money or for points, which have no unit to tell them by."""
    if dimension == "money":
        return any(mentions(" ".join(words_of(name)), entry) for entry in ("names.cost", "hints.money"))
    return dimension == "points" and meaning_of(name).role is Role.VALUE


def _as_a_word(name: str) -> str:
    """A short name as it would stand in a sentence; nothing for a long one."""
    name = name.strip()
    if len(name) > _LONGEST_WORD:
        return ""
    return name.lower() if name.istitle() else name


@lru_cache(maxsize=1024)
def named_by(name: str) -> str | None:
    """The dimension that the words of a column's name say, if they plainly say one.

    >>> [named_by(name) for name in ("Gewicht", "fileSize", "Price by weight", "Length or size", "Elo")]
    ['mass', 'data', None, None, None]
    """
    words = " ".join(words_of(name))
    named = [dimension for dimension, entry in _ENTRIES.items() if mentions(words, entry)]
    return named[0] if len(named) == 1 and not mentions(words, "names.cost") else None


def broadly(dimension: str | None) -> str | None:
    """The dimension, with every kind of time as one."""
    return "time" if dimension in _TIMES else dimension
