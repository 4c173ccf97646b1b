"""What a column measures, and so what reports call it."""

from functools import lru_cache

from tupik.tables.names import words_of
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
_TIMES = "clock", "days", "weeks"
"""Dimensions of their own only because they do not convert to hours."""

_ENTRIES = {"mass": "names.mass", "length": "names.length", "volume": "names.volume", "data": "hints.data"}
"""The vocabulary's words by which a name alone says what is measured."""


def word_for(duty: Duty, *evidence: str | None) -> str:
    """The duty's word, unless its column is of another dimension that has a word of its own.

    `evidence` is the dimension that each sign points to, the surest first, or None where one is silent.

    >>> cost = Duty("cost", "weight", "money")
    >>> word_for(cost, None), word_for(cost, "days"), word_for(cost, "money", "mass")
    ('cost', 'time', 'cost')
    """
    if duty.dimension is None:
        return duty.word
    for dimension in map(broadly, evidence):
        if dimension == broadly(duty.dimension):
            return duty.word
        if dimension in _WORDS:
            return _WORDS[dimension]
    return duty.word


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
