"""Which legacy encoding some bytes are in. Only names depend on it: digits are the same in all of them."""

import codecs
import re
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from tupik.tables.names import role_of
from tupik.tables.vocabulary import section, spellings

_COMMON = ("Windows-1252", "Windows-1251", "Windows-1250")
_ASIAN = ("cp932", "GB18030", "Big5", "cp949", "EUC-JP")
_RARE = ("Windows-1254", "Windows-1253", "KOI8-R", "cp866", "Macintosh", "cp850")
_CANDIDATES = (*_COMMON, *_ASIAN, *_RARE)  # among equals the first wins
_BY_STATISTICS_ONLY = ("cp1255", "cp1256", "cp874")  # Hebrew, Arabic and Thai

_SAMPLE_BYTES = 2**14  # more would be surer, but is decoded once for each candidate
_LEAD_BYTES = 200  # how much of its line is kept before the first byte that is not ASCII
_HEADER_WORDS = 20  # so many words from the start of the sample may be names of columns
_NATURAL_SHARE = 0.9  # of the words, for a text to pass as a language in spite of a few foreign names
_SOUND_PER_STRAY = 3  # so many sound characters beyond ASCII outweigh one byte that is not UTF-8

_HIGH_BYTE = re.compile(rb"[\x80-\xff]")
_SOUND_CHARACTER = re.compile("[^\0-\x7f\ufffd]")
_WORD = re.compile(r"[^\s!-@\[-`{-~]+")  # a run without spaces, or ASCII's digits and punctuation
_BESIDE_WORDS = "€£¥¢°№²³×–—‘’‚“”„«»…•·§©®™¿¡ºª¼½¾"
_UNLIKELY_CYRILLIC = frozenset("ђѓљњћќџѕј")


class _Evidence(NamedTuple):
    """What speaks for an encoding, weightiest first, so that the greatest is the best."""

    known_names: int
    is_natural: bool
    common_share: float
    """The share of natural words, in tenths, if the encoding is a common one; otherwise 0."""


def guess(data: bytes) -> str:
    """The encoding in which the header has known names, or else the words are those of a language."""
    sample = _sample(data)
    if _is_utf8_with_stray_bytes(sample):
        return "UTF-8"

    evidence = {}
    for encoding in _CANDIDATES:
        with suppress(UnicodeDecodeError):
            evidence[encoding] = _evidence_for(encoding, sample)
    # Macintosh and the DOS pages decode any bytes, so some candidate is always left.
    best = max(evidence, key=evidence.__getitem__)
    if evidence[best].known_names or evidence[best].is_natural:
        return best
    return _by_statistics(sample, fallback=best)


def _sample(data: bytes) -> bytes:
    """The stretch that starts with the first line that is not ASCII."""
    start = 0
    high_byte = _HIGH_BYTE.search(data)
    if high_byte:
        line_start = data.rfind(b"\n", 0, high_byte.start()) + 1
        start = max(line_start, high_byte.start() - _LEAD_BYTES)
    sample = data[start : start + _SAMPLE_BYTES]
    if len(sample) == _SAMPLE_BYTES and b"\n" in sample:
        return sample[: sample.rfind(b"\n") + 1]  # the cut may have gone through a character
    return sample


def _is_utf8_with_stray_bytes(sample: bytes) -> bool:
    text = sample.decode(errors="replace")
    strays = text.count("\ufffd")
    return strays > 0 and _SOUND_PER_STRAY * strays <= len(_SOUND_CHARACTER.findall(text))


def _evidence_for(encoding: str, sample: bytes) -> _Evidence:
    words = [word for word in _WORD.findall(sample.decode(encoding)) if not word.isascii()]
    known_names = sum(len(word) > 1 and role_of(word) is not None for word in words[:_HEADER_WORDS])
    natural_share = 0.0
    if words and encoding not in _ASIAN:
        natural_share = sum(map(_is_natural, words)) / len(words)
    common_share = round(natural_share, 1) if encoding in _COMMON else 0.0
    return _Evidence(known_names, natural_share >= _NATURAL_SHARE, common_share)


def _is_natural(word: str) -> bool:
    """Whether a word has the letters of one language, in a usual case."""
    word = word.strip(_BESIDE_WORDS).replace("’", "")
    if word.isascii():
        return True
    has_usual_case = word.islower() or word.isupper() or word.istitle()
    if not (word.isalpha() and has_usual_case):
        return False

    letters = word.lower()
    if all(map(_is_greek_or_cyrillic, letters)):
        return _UNLIKELY_CYRILLIC.isdisjoint(letters)
    accented = {letter for letter in letters if not letter.isascii()}
    is_one_language = any(map(accented.issubset, _latin_alphabets()))
    # A longer word of accented letters alone is another script, misread.
    return is_one_language and (len(word) < 2 or any(map(str.isascii, word)))


def _is_greek_or_cyrillic(letter: str) -> bool:
    return "\u0370" <= letter <= "\u045f" or letter == "ґ"


@cache
def _latin_alphabets() -> list[set[str]]:
    """The letters that each language adds to ASCII."""
    return list(map(set, spellings(section("alphabets.latin"))))


def _by_statistics(sample: bytes, fallback: str) -> str:
    from charset_normalizer import from_bytes

    # The library spells an encoding as Python's codecs do, but with underscores.
    our_names = {
        codecs.lookup(name).name.replace("-", "_"): name for name in (*_CANDIDATES, *_BY_STATISTICS_ONLY)
    }
    likeliest = from_bytes(sample, cp_isolation=list(our_names)).best()
    if not likeliest:
        return fallback
    return our_names.get(likeliest.encoding, fallback)
