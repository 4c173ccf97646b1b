"""The currency and the unit that reports show, as the sheet spells them.

The cells are believed first, then a workbook's number formats, and then the column's name. Reading may take
a doubtful word for a unit at no cost, as with the `in` of `Paid in`, since the numbers stay the same. A
report would print it, so more is asked here.
"""

import re
from dataclasses import replace
from functools import lru_cache

from tupik.tables import conversion, dimensions, number_formats, units
from tupik.tables.figures import Figures
from tupik.tables.names import asides, role_of, unit_of, with_plain_brackets
from tupik.tables.notation import Affixes, Notation
from tupik.tables.spellings import Form, Style
from tupik.tables.units import Unit
from tupik.tables.vocabulary import is_ideographic, mentions, phrase, phrases

_LEADING_SIGNS = "$", "£", "¥", "₹", "₩"
_WORD = re.compile(r"[^\s_/()\[\],.]+")
_THOUSANDS = re.compile(r"(?:[x×]?1|['’])?000['’]?s?")  # `$000`, `'000s`, `x1000`
_CODES_THAT_ARE_WORDS = (
    "ALL",
    "BAM",
    "BOB",
    "COP",
    "CUP",
    "GEL",
    "MAD",
    "MOP",
    "PEN",
    "RON",
    "SOS",
    "TOP",
    "TRY",
)
_EVERYDAY_WORDS = "in", "min"
_RATE = re.compile(r"(?i)(?:/|(?<![^\W_])(?:per|pro|je|par|por|за)[\s_])[^()\[\]]*")
_PLURAL = re.compile(r"(?<=[^\W\d])\(s\)")  # `Cost(s)`
_PER = re.compile(r"(?i)(?:/|(?<![^\W_])(?:per|pro|je|par|por|за)[\s_])\s*[^\s_/]+$")


def of_column(name: str, figures: Figures, notation: Notation) -> Affixes:
    """The affixes for a column of this name, whose cells have been read in this notation."""
    name = with_plain_brackets(name)
    if any(number_formats.parse(code).is_scaled for code in figures.formats):
        name = ""  # it speaks of the numbers as they are shown, and not as they are stored
    named = money_in_name(name)
    money = _currency_in_cells(figures) or _currency_in_formats(figures)
    if money is None:
        money = Affixes() if notation.symbol else named  # cells with a unit of their own are no money
    affixes = replace(money, multiplier=_multiplier(name, named.multiplier, figures, notation))

    is_also_a_unit = units.find(affixes.currency) is not None  # `Ft` is forints, or feet
    if affixes.currency and not is_also_a_unit:
        return replace(affixes, dimension="money")
    if notation.unit is None:
        return affixes
    return _with_unit(Affixes(multiplier=affixes.multiplier), name, figures, notation, notation.unit)


def placed_by_custom(name: str, notation: Notation) -> Notation:
    """The notation with its currency on the usual side, for one that stood in a column of its own."""
    affixes = notation.affixes
    if not all(map(_is_understood, map(_words, asides(name)))):  # as in `Amount (cents)`
        return replace(notation, affixes=replace(affixes, currency=""))
    return replace(notation, affixes=replace(affixes, currency_leads=_usually_leads(affixes.currency)))


def plainly_states(name: str, unit: Unit) -> bool:
    """Whether a name's word for this unit can be nothing else, unlike those of `Paid in` and `Pieces`."""
    name = with_plain_brackets(name)
    word = _unit_in_name(name, unit)
    return bool(word) and unit.dimension not in ("count", "points") and not _has_another_sense(word, name)


def _usually_leads(currency: str) -> bool:
    return currency.endswith(_LEADING_SIGNS)


# Currencies and multipliers


def _currency_in_cells(figures: Figures) -> Affixes | None:
    """The currency as the first cell that has one writes it. Of two signs, neither is shown."""
    priced = {
        shape: form for shape, forms in figures.forms.items() for form in forms.values() if form.currency
    }
    row = figures.first_row_of(priced)
    if row is None:
        return None
    signs = {form.currency for form in priced.values() if not form.written_currency.isupper()}
    if len(signs) > 1:
        return Affixes()
    form = priced[figures.shapes[row]]
    return Affixes(form.written_currency, form.currency_leads)


def _currency_in_formats(figures: Figures) -> Affixes | None:
    for format in map(number_formats.parse, sorted(figures.formats)):
        if units.currency(format.word):
            return Affixes(format.word, format.word_leads)
    return None


@lru_cache(maxsize=1024)
def money_in_name(name: str) -> Affixes:
    """The currency and the multiplier that a name states, as in `Cost ($)`, `Cost (k€)` or `USD millions`."""
    name = _RATE.sub("", name)  # what a price is for, as in `€/m`, is no multiplier
    groups = [*map(_words, asides(name)), _money_at_the_end(name)]
    # One word that is not understood may be a scale, as in `(₹ Cr)`. Then a bare number is safer.
    if any(_has_currency(group, name) and not _is_understood(group) for group in groups):
        return Affixes()
    groups = list(filter(_is_understood, groups))
    # A letter is a multiplier only beside the currency.
    spelled_out = _first_multiplier([word for group in groups for word in group if len(word) > 2])
    for group in groups:
        for position, word in enumerate(group):
            if _is_currency(word, name):
                before = _first_multiplier(group[:position])
                after = _first_multiplier(group[position + 1 :])
                return Affixes(word, _usually_leads(word) or bool(after), before or after or spelled_out)
    return Affixes(multiplier=spelled_out)


def _money_at_the_end(name: str) -> list[str]:
    """The words about money that end a name with no brackets, if what goes before is a usual name."""
    words = _words(name)
    start = len(words)
    while start and _is_understood(words[start - 1 : start]):
        start -= 1
    is_usual = start == 0 or role_of(" ".join(words[:start])) is not None
    return words[start:] if is_usual and not asides(name) else []


def _is_understood(words: list[str]) -> bool:
    """Whether each word is a currency, a multiplier, or one that changes neither."""
    return all(
        units.currency(word) or _as_multiplier(word) or phrase(word) in phrases("names.beside_money")
        for word in words
    )


def _has_currency(words: list[str], name: str) -> bool:
    return any(_is_currency(word, name) for word in words)


def _words(text: str) -> list[str]:
    """The words of a name, with such as `k€` and `$M` parted in two."""
    return [part for word in _WORD.findall(text) for part in _parted(word)]


def _parted(word: str) -> tuple[str, ...]:
    if units.is_known(word):
        return (word,)
    for middle in range(1, len(word)):
        head, tail = word[:middle], word[middle:]
        if units.currency(tail) and _as_multiplier(head):
            return head, tail
        if units.currency(head) and _as_multiplier(tail):
            return head, tail
    return (word,)


def _is_currency(word: str, name: str) -> bool:
    """Whether a word of a name is a currency. A lone letter, or a code such as `TOP`, need not be."""
    if not units.currency(word):
        return False
    if not word.isalpha() or is_ideographic(word) or mentions(name, "hints.money"):
        return True
    return len(word) > 1 and word.upper() not in _CODES_THAT_ARE_WORDS


def _first_multiplier(words: list[str]) -> str:
    return next(filter(None, map(_as_multiplier, words)), "")


def _as_multiplier(word: str) -> str:
    """How to show this word if it is a multiplier, and otherwise ""."""
    if _THOUSANDS.fullmatch(word):
        return "k"
    singular = word.lower().removesuffix("s")
    if len(singular) > 2 and units.multiplier(singular):
        return singular
    return word if units.multiplier(word) else ""


def _multiplier(name: str, named: str, figures: Figures, notation: Notation) -> str:
    """The multiplier that the numbers, as they were read, still lack. `named` is that beside a currency."""
    if units.multiplier(named) == notation.scale:
        return named
    scale_word = unit_of(name) if notation.scale != 1 else ""
    if any(form.word for form in figures.all_forms()):
        return scale_word  # such cells have been multiplied out, and divided only by the scale
    if scale_word in ("k", "K") or (scale_word and _stands_apart(scale_word, name)):
        return scale_word
    return named


# Units


def _with_unit(affixes: Affixes, name: str, figures: Figures, notation: Notation, unit: Unit) -> Affixes:
    """Add the unit that the numbers are in, if the sheet plainly states it."""
    if notation.symbol or unit == units.SHARE:  # a figure has it already
        return replace(affixes, dimension=unit.dimension)
    if any(_has_another_dimension(form, notation, unit) for form in figures.all_forms()):
        return affixes
    if any(_states_a_unit(form, notation) for form in figures.all_forms()):
        # The cells have been converted: to the name's unit, or to one that none of them spells.
        return replace(affixes, unit=_unit_in_name(name, unit) or unit.symbol, dimension=unit.dimension)

    word = _unit_in_formats(figures, unit) or _unit_in_name(name, unit)
    if not word:
        return affixes
    return replace(affixes, unit=word, dimension=None if _has_another_sense(word, name) else unit.dimension)


def _states_a_unit(form: Form, notation: Notation) -> bool:
    unit, _ = conversion.meaning(form.word, notation)
    return unit is not None or form.style in (Style.CLOCK, Style.COMPOUND)


def _has_another_dimension(form: Form, notation: Notation, unit: Unit) -> bool:
    written, _ = conversion.meaning(form.word, notation)
    return written is not None and dimensions.broadly(written.dimension) != dimensions.broadly(unit.dimension)


def _has_another_sense(word: str, name: str) -> bool:
    """Whether a unit's word may mean something else under this name, as in `Votes (K)` or `Cost (pounds)`."""
    if word in ("K", "M", "B"):
        return not mentions(name, "hints.data")
    return word in ("pound", "pounds") and mentions(name, "hints.money")


def _unit_in_formats(figures: Figures, unit: Unit) -> str:
    for format in map(number_formats.parse, sorted(figures.formats)):
        if format.stored_unit == unit:
            return unit.symbol if format.is_scaled else format.word
        if format.is_scaled and format.shown_unit is None:  # the unit is a part of that in the name
            return unit.symbol
    return ""


def _unit_in_name(name: str, unit: Unit) -> str:
    """The word for `unit` in a name, unless it may be there for another reason."""
    word = unit_of(name)
    if word and _is_belied(word, name, unit):
        return ""
    if not word or not (_stands_apart(word, name) or _is_plainly_a_unit(word, name, unit)):
        return ""
    return units.spelled(word) if units.find(word) == unit else unit.symbol  # `m` may be minutes


def _is_belied(word: str, name: str, unit: Unit) -> bool:
    """Whether the rest of a name speaks against the unit, as in `Price (min)` or `Square feet`."""
    if mentions(name, "names.before_no_unit"):
        return True
    if word in ("s", "min") and not mentions(name, "hints.time"):
        return role_of(name) is not None or _PLURAL.search(name) is not None
    named = dimensions.named_by(name)
    return named in ("mass", "length", "volume") and named != unit.dimension


def _stands_apart(word: str, name: str) -> bool:
    """Whether a word stands alone in brackets or after a comma, where names have their units."""
    return any(_WORD.findall(aside) in ([word], ["in", word]) for aside in asides(name))


def _is_plainly_a_unit(word: str, name: str, unit: Unit) -> bool:
    """Whether the last word of a name is its unit. A doubtful one needs the other words to bear it out."""
    is_a_rate = _PER.search(name) is not None  # `Price per kg`, but also `Weight / kg`
    is_a_letter = len(word) == 1 and word.isalpha() and not is_ideographic(word)
    if not (is_a_rate or is_a_letter or word.lower() in _EVERYDAY_WORDS):
        return True
    if dimensions.broadly(unit.dimension) == "time":
        return mentions(name, "hints.time") and not is_a_rate
    return dimensions.named_by(name) == unit.dimension
