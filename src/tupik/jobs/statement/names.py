"""A party's name in a payment's text, however the bank has cased, joined or cut it."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from tupik.tables.vocabulary import bare, is_ideographic, phrases

_WORD = re.compile(r"[\u2e80-\U0002ffff]|[^\W\d_\u2e80-\U0002ffff]+|\d+|#")
_SILENT = re.compile(r"['’]|(?<=\b[^\W\d])\.(?=[^\W\d]\b)")  # as in O'Neil and S.A.
_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe", "æ": "ae"})
_PLAIN = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i"})

# In letters.
_SHORTEST_NAME = 3
_SHORTEST_PART = 4  # of a name, if it is to suggest the party
_SHORTEST_CUT = 8  # if it is to name the party
_SHORTEST_NUMBER = 4  # of an id that has only digits

_MOST_PARTIES = 8  # the start of more names than this names none

MOST_WORDS = 200
"""Of a text. The rest is not read."""


def words_in(text: str) -> list[str]:
    """In lower case, without accents, and with digits apart from letters. Each ideograph is a word.

    >>> words_in("O'Neil & Søn S.A./INV0042")
    ['oneil', 'son', 'sa', 'inv', '0042']
    """
    return _WORD.findall(_SILENT.sub("", bare(text).translate(_PLAIN)))[:MOST_WORDS]


class Naming(NamedTuple):
    """The parties that a text may mean."""

    parties: frozenset[int] = frozenset()
    is_sure: bool = False
    """Whether it must be one of them. The first word of a name only suggests its party."""


class _Hit(NamedTuple):
    is_sure: bool
    letters: int
    parties: frozenset[int]
    start: int
    end: int


class Names:
    """Names are compared with their words run together."""

    def __init__(self, names: Iterable[tuple[str, int]]) -> None:
        """Each name or id, with its party."""
        self._parties: dict[str, set[int]] = defaultdict(set)
        for name, party in names:
            for spelling in _spellings(name):
                self._parties[spelling].add(party)
        self._sorted = sorted(self._parties)

    def within(self, cells: Iterable[str]) -> Naming:
        """A name that is a part of a longer one in the text does not count beside it."""
        hits = []
        for cell in cells:
            words = words_in(cell)
            found = [hit for start in range(len(words)) for hit in self._hits(words, start)]
            hits += [hit for hit in found if not any(_outranks(other, hit) for other in found)]
        is_sure = any(hit.is_sure for hit in hits)
        meant = [hit.parties for hit in hits if hit.is_sure == is_sure]
        if not meant:
            return Naming()
        return Naming(frozenset.intersection(*meant) or frozenset.union(*meant), is_sure)

    def _hits(self, words: list[str], start: int) -> Iterator[_Hit]:
        joined = ""
        for end in range(start + 1, len(words) + 1):
            joined += words[end - 1]
            first = bisect_left(self._sorted, joined)
            if first == len(self._sorted) or not self._sorted[first].startswith(joined):
                return
            whole = self._parties.get(joined, set())
            is_banking = phrases("statement.banking").issuperset(words[start:end])
            goes_on = end < len(words) and _may_be_of_a_name(words[end])
            # A name that the text ends in may have been cut, and so may be the start of a longer one.
            is_cut = (
                not goes_on and not is_banking and not joined[-1].isdigit() and len(joined) >= _SHORTEST_PART
            )
            longer = self._starting_with(joined, first) if is_cut else set()
            if whole:
                parties = whole | longer if len(joined) >= _SHORTEST_CUT else whole
                is_sure = not is_banking and not joined.isdigit()
                yield _Hit(is_sure, len(joined), frozenset(parties), start, end)
            elif longer:
                is_sure = len(joined) >= _SHORTEST_CUT and (end - start > 1 or end == len(words))
                yield _Hit(is_sure, len(joined), frozenset(longer), start, end)

    def _starting_with(self, joined: str, first: int) -> set[int]:
        parties: set[int] = set()
        for place in range(first, len(self._sorted)):
            if not self._sorted[place].startswith(joined):
                break
            parties |= self._parties[self._sorted[place]]
            if len(parties) > _MOST_PARTIES:
                return set()
        return parties


def _outranks(hit: _Hit, other: _Hit) -> bool:
    overlaps = hit.start < other.end and other.start < hit.end
    return overlaps and hit.letters > other.letters


def _may_be_of_a_name(word: str) -> bool:
    """A single letter is more likely the start of a reference."""
    is_other = word in phrases("statement.banking") or word in phrases("statement.legal_forms")
    return word.isalpha() and len(word) > 2 and not is_other


def _spellings(name: str) -> Iterator[str]:
    """With and without its legal form, with an umlaut either way, and a person's with the surname first."""
    for text in {name, name.lower().translate(_SPELLED_OUT), name.replace("&", " and ")}:
        words = words_in(text)
        core = [word for word in words if word not in phrases("statement.legal_forms")]
        forms = [words, core]
        if len(core) == 2 and all(word.isalpha() and len(word) > 1 for word in core):
            first, last = core
            forms += [last, first], [first[0], last]
        for joined in map("".join, forms):
            shortest = (
                _SHORTEST_NUMBER if joined.isdigit() else 2 if is_ideographic(joined) else _SHORTEST_NAME
            )
            if len(joined) >= shortest:
                yield joined
