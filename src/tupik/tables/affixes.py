"""The currency and the unit that reports show, as the sheet spells them.

The cells are believed first, then a workbook's number formats, and then the column's name. Reading may take
a doubtful word for a unit at no cost, as with the `in` of `Paid in`, since the numbers stay the same. A
report would print it, so more is asked here.
"""

import re
from dataclasses import replace
from functools import lru_cache

from tupik.tables import dimensions, number_formats, units
from tupik.tables.figures import Figures
from tupik.tables.names import asides, unit_of, with_plain_brackets
from tupik.tables.notation import Affixes, Notation
from tupik.tables.spellings import Style
from tupik.tables.units import Unit
from tupik.tables.vocabulary import is_ideographic, mentions

_LEADING_SIGNS = "$", "£", "¥", "₹", "₩"
_WORD = re.compile(r"[^\s_/()\[\],.]+")
_THOUSANDS = re.compile(r"['’]?000['’]?s?")
_PER = re.compile(r"(?i)(?:/|(?<![^\W_])(?:per|pro|je|par|por|за)[\s_])\s*[^\s_/]+$")


def of_column(name: str, figures: Figures, notation: Notation) -> Affixes:
    """The affixes for a column of this name, whose cells have been read in this notation."""
    name = with_plain_brackets(name)
    named = _money_in_name(name)
    money = _currency_in_cells(figures) or _currency_in_formats(figures)
    if money is None:
        money = Affixes() if notation.symbol else named  # cells with a unit of their own are no money
    affixes = replace(money, multiplier=_multiplier(name, named.multiplier, figures, notation))

    if affixes.currency:
        is_also_a_unit = units.find(affixes.currency) is not None  # `Ft` is forints, or feet
        return replace(affixes, dimension=None if is_also_a_unit else "money")
    if notation.unit is None:
        return affixes
    return _with_unit(affixes, name, figures, notation, notation.unit)


def placed_by_custom(notation: Notation) -> Notation:
    """The notation with its currency on the usual side, for one that stood in a column of its own."""
    affixes = notation.affixes
    return replace(notation, affixes=replace(affixes, currency_leads=_usually_leads(affixes.currency)))


def _usually_leads(currency: str) -> bool:
    return currency.endswith(_LEADING_SIGNS)


# Currencies and multipliers


def _currency_in_cells(figures: Figures) -> Affixes | None:
    """The currency as the first cell that has one writes it."""
    priced = {
        shape: form for shape, forms in figures.forms.items() for form in forms.values() if form.currency
    }
    row = figures.first_row_of(priced)
    if row is None:
        return None
    form = priced[figures.shapes[row]]
    return Affixes(form.written_currency, form.currency_leads)


def _currency_in_formats(figures: Figures) -> Affixes | None:
    for format in map(number_formats.parse, sorted(figures.formats)):
        if units.currency(format.word):
            return Affixes(format.word, format.word_leads)
    return None


@lru_cache(maxsize=1024)
def _money_in_name(name: str) -> Affixes:
    """The currency and the multiplier that a name states, as in `Cost ($)`, `Cost (k€)` or `USD millions`."""
    words = _words(name)
    # A multiplier that is spelled out may stand anywhere. A letter counts only beside the currency.
    spelled_out = next((text for word in words if len(word) > 2 and (text := _as_multiplier(word))), "")
    for group in (*map(_words, asides(name)), _words(name, last=2)):
        currencies = [word for word in group if _is_currency(word, name)]
        if not currencies:
            continue
        currency = currencies[0]
        position = group.index(currency)
        before = next(filter(None, map(_as_multiplier, group[:position])), "")
        after = next(filter(None, map(_as_multiplier, group[position + 1 :])), "")
        leads = _usually_leads(currency) or bool(after)
        return Affixes(currency, leads, before or after or spelled_out)
    return Affixes(multiplier=spelled_out)


def _words(text: str, last: int = 0) -> list[str]:
    """The words of a name, or its `last` ones, with such as `k€` and `$M` parted in two."""
    return [part for word in _WORD.findall(text)[-last:] for part in _parted(word)]


def _parted(word: str) -> tuple[str, ...]:
    if not units.is_known(word):
        for middle in range(1, len(word)):
            head, tail = word[:middle], word[middle:]
            if (_as_multiplier(head) and units.currency(tail)) or (
                units.currency(head) and _as_multiplier(tail)
            ):
                return head, tail
    return (word,)


def _is_currency(word: str, name: str) -> bool:
    """Whether a word of a name is a currency. A lone letter, or a code such as `TOP`, need not be."""
    if not units.currency(word):
        return False
    if not word.isalpha() or is_ideographic(word) or mentions(name, "hints.money"):
        return True
    return len(word) > 1 and (word == unit_of(name) or any(word in aside for aside in asides(name)))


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
    scale_word = unit_of(name) if notation.scale != 1 else ""
    if any(form.word for form in figures.all_forms()):
        return scale_word  # such cells have been multiplied out, and divided only by the scale
    if scale_word in ("k", "K") or (scale_word and _stands_apart(scale_word, name)):
        return scale_word
    return named


# Units


def _with_unit(affixes: Affixes, name: str, figures: Figures, notation: Notation, unit: Unit) -> Affixes:
    """Add the unit that the numbers are in, if the sheet plainly states it."""
    if notation.symbol or not _are_bare(figures) or unit == units.SHARE:
        # The cells have units. They may have been converted to the name's, or to one that none spells.
        word = "" if notation.symbol else _unit_in_name(name, unit) or unit.symbol
        return replace(affixes, unit=word, dimension=unit.dimension)

    word = _unit_in_formats(figures, unit) or _unit_in_name(name, unit)
    if not word:
        return affixes
    may_be_a_multiplier = unit.dimension == "data" and units.multiplier(word) and notation.letters != "data"
    return replace(affixes, unit=word, dimension=None if may_be_a_multiplier else unit.dimension)


def _are_bare(figures: Figures) -> bool:
    """Whether no cell states a unit, by a word or by the way that it is written."""
    return not any(
        units.find(form.word) or form.style in (Style.CLOCK, Style.COMPOUND) for form in figures.all_forms()
    )


def _unit_in_formats(figures: Figures, unit: Unit) -> str:
    for format in map(number_formats.parse, sorted(figures.formats)):
        if units.find(format.word) == unit and not format.is_scaled:
            return format.word
    return ""


def _unit_in_name(name: str, unit: Unit) -> str:
    """The word for `unit` in a name, unless it may be there for another reason."""
    word = unit_of(name)
    if not word:
        return ""
    if not _stands_apart(word, name):
        is_a_rate = _PER.search(name) is not None  # `Price per kg`
        is_any_word = word.lower() == "in" or (len(word) == 1 and word.isalpha() and not is_ideographic(word))
        if (is_a_rate or is_any_word) and not _names_the_dimension(name, unit):
            return ""
    return units.spelled(word) if units.find(word) == unit else unit.symbol  # `m` may be minutes


def _stands_apart(word: str, name: str) -> bool:
    """Whether a word is in brackets or after a comma, where names have their units."""
    return any(word in _WORD.findall(aside) for aside in asides(name))


def _names_the_dimension(name: str, unit: Unit) -> bool:
    """Whether the rest of a name bears its unit out, as in `length_m`."""
    if unit.dimension in ("time", "days", "weeks"):
        return mentions(name, "hints.time") and not re.search(r"(?i)/|\bper\b", name)
    return dimensions.named_by(name) == unit.dimension
