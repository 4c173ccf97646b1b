"""Which legacy encoding some bytes are in. Only names depend on it: digits are the same in all of them."""

import re
from contextlib import suppress
from functools import cache

from tupik.tables.names import role_of
from tupik.tables.vocabulary import section, spellings

# Among equals the first wins.
_CANDIDATES = (
    *("Windows-1252", "Windows-1251", "Windows-1250", "cp932", "GB18030", "Big5", "cp949", "EUC-JP"),
    *("Windows-1254", "Windows-1253", "KOI8-R", "cp866", "Macintosh", "cp850"),
)
_SAMPLE = 2**14
_WORD = re.compile(r"[^\s!-@\[-`{-~]+")
_BESIDE_WORDS = "€£¥¢°№²³×–—‘’‚“”„«»…•·§©®™¿¡ºª¼½¾"
_ASIAN = "cp932", "GB18030", "Big5", "cp949", "EUC-JP"


def guess(data: bytes) -> str:
    """The encoding in which the header has known names, or else the words are those of a language."""
    first = re.search(rb"[\x80-\xff]", data)
    start = max(data.rfind(b"\n", 0, first.start()) + 1, first.start() - 200) if first else 0
    sample = data[start : start + _SAMPLE]
    sample = sample[: sample.rfind(b"\n") + 1 or None] if len(sample) == _SAMPLE else sample
    loose = sample.decode(errors="replace")
    if 0 < 3 * loose.count("\ufffd") <= len(re.findall("[^\0-\x7f\ufffd]", loose)):
        return "UTF-8"  # with a stray byte
    scores = {}
    for encoding in _CANDIDATES:
        with suppress(UnicodeDecodeError):
            words = [word for word in _WORD.findall(sample.decode(encoding)) if not word.isascii()]
            known = sum(role_of(word) is not None and len(word) > 1 for word in words[:20])
            natural = sum(map(_is_natural, words)) / max(len(words), 1) * (encoding not in _ASIAN)
            scores[encoding] = known, natural >= 0.9, round(natural, 1) * (encoding in _CANDIDATES[:3])
    best = max(scores, key=scores.__getitem__, default=_CANDIDATES[0])
    return best if any(scores.get(best, ())[:2]) else _by_statistics(sample, best)


def _is_natural(word: str) -> bool:
    """Whether a word has the letters of one language, in a usual case."""
    word = word.strip(_BESIDE_WORDS).replace("’", "")
    if word.isascii():
        return True
    if not (word.isalpha() and (word.islower() or word.isupper() or word.istitle())):
        return False
    high = {letter for letter in word.lower() if not letter.isascii()}
    if all("\u0370" <= letter <= "\u045f" or letter == "ґ" for letter in word.lower()):
        return not high & set("ђѓљњћќџѕј")
    return any(map(high.issubset, _alphabets())) and (len(word) < 2 or any(map(str.isascii, word)))


@cache
def _alphabets() -> list[set[str]]:
    return list(map(set, spellings(section("alphabets.latin"))))


def _by_statistics(sample: bytes, fallback: str) -> str:
    import codecs

    from charset_normalizer import from_bytes

    names = {
        codecs.lookup(name).name.replace("-", "_"): name
        for name in (*_CANDIDATES, "cp1255", "cp1256", "cp874")
    }
    found = from_bytes(sample, cp_isolation=list(names)).best()
    return names.get(found.encoding, fallback) if found else fallback
