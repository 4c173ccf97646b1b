"""What a column measures, and so what reports call it."""

from functools import lru_cache

from tupik.tables import units
from tupik.tables.names import Role, is_rate, meaning_of, says, unit_of, words_of
from tupik.tables.roles import Duty
from tupik.tables.spellings import Style, forms_of
from tupik.tables.vocabulary import mentions, phrases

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
_SHORTEST_ENDING = 5
"""A shorter word would end others by chance."""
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
    if not named and names_a_length(name):
        named = ["length"]
    return named[0] if len(named) == 1 and not mentions(words, "names.cost") else None


def names_a_length(name: str) -> bool:
    """Whether a name says length: in a word, as an abbreviation, or at the end of a compound.

    >>> [names_a_length(name) for name in ("CutLength", "Long.", "Zuschnittlänge", "L (mm)", "Long side")]
    [True, True, True, True, False]
    """
    words = words_of(name)
    telling = [word for word in words if word not in phrases("trade.beside_a_length")]
    if says(name, "names.length") or " ".join(telling) in phrases("trade.length_in_short"):
        return True
    endings = tuple(word for word in phrases("names.length") if len(word) >= _SHORTEST_ENDING)
    return any(word.endswith(endings) and word not in phrases("trade.no_length") for word in words)


@lru_cache(maxsize=1024)
def of_name(name: str) -> str | None:
    """What a column of this name measures, by its unit or else its words. A rate is a dimension of its own.

    >>> [of_name(name) for name in ("due_hours", "Poids", "Fee (EUR)", "cost_per_km", "Size")]
    ['time', 'mass', 'money', 'rate', None]
    """
    if is_rate(name):
        return "rate"
    word = unit_of(name)
    if name.lower().endswith(" in"):  # as in `Paid in`
        word = ""
    unit = units.find(word)
    is_money = says(name, "names.cost") or says(name, "hints.money")
    if unit and not (is_money and units.multiplier(word)):
        return broadly(unit.dimension)
    if units.currency(word):
        return "money"
    named = named_by(name)
    if named and named != "data":  # a `Size` may be of anything
        return named
    if says(name, "names.cost"):
        return "money"
    return "length" if names_a_length(name) else None


def of_cell(cell: str) -> str | None:
    """What a number measures, if its unit or currency leaves no doubt."""
    for form in forms_of(cell).values():
        unit = units.find(form.word)
        if form.currency:
            return "money"
        if form.style is Style.CLOCK:
            return "time"
        if unit and not units.multiplier(form.word):
            return broadly(unit.dimension)
    return None


def broadly(dimension: str | None) -> str | None:
    """The dimension, with every kind of time as one."""
    return "time" if dimension in _TIMES else dimension
