"""From bytes to text whose lines all end in a line feed."""

import codecs
import re

from tupik.formats.checks import refusal_at
from tupik.model.errors import refusal
from tupik.model.notes import Note, give, remark, setting

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_OTHER_FILES = {
    b"%PDF-": "a PDF file",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
}
_CONTROL = re.compile(r"[\x01-\x06\x0e-\x1a\x1c-\x1f]")
_CTRL_Z = "\x1a"  # old Windows programs end a file with it

_SAMPLE = 2**16  # the bytes or characters at the start of a file that speak for all of it
_RARE = 20  # text has control characters, or zero bytes, in no more than one place of so many
_STRAY_CONTROLS = 2  # so many more are forgiven, for the sake of short files
_LOPSIDED = 10  # UTF-16 has over so many times more zeros in one byte of its pairs than in the other


def decode(data: bytes, encoding: str | None, source: str) -> tuple[str, list[Note]]:
    """The text, and a note if its encoding had to be guessed."""
    for start, kind in _OTHER_FILES.items():
        if data.startswith(start):
            raise refusal(source, f"this is {kind}, a binary format; save the table as CSV or XLSX")

    if data.startswith(b"OFXHEADER:"):
        raise refusal(source, "this is an OFX file, which cannot be read; have the bank export CSV or XLSX")

    notes: list[Note] = []
    encoding = encoding or _evident_encoding(data)
    if encoding:
        text = _decode_as(data, encoding, source)
    else:
        text, notes = _decode_unmarked(data)
    if _is_binary(text):
        raise refusal(source, "this is a binary or damaged file, not text")

    text = text.lstrip("\ufeff").removesuffix(_CTRL_Z)
    return text.replace("\r\n", "\n").replace("\r", "\n"), notes


def _evident_encoding(data: bytes) -> str | None:
    """The encoding that a mark declares, or that the zero bytes of UTF-16 give away."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE]
    even_zeros = sample[0::2].count(0)
    odd_zeros = sample[1::2].count(0)
    fewer, more = sorted([even_zeros, odd_zeros])
    if more <= len(sample) // _RARE + _LOPSIDED * fewer + 1:
        return None
    return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"


def _decode_as(data: bytes, encoding: str, source: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        cause = f"not valid {encoding}; the file is damaged, or needs another " + setting("encoding")
        raise refusal_at(source, line, cause) from None
    except (LookupError, ValueError):
        raise refusal(source, setting("encoding") + f" {encoding!r} is not a known text encoding") from None


def _decode_unmarked(data: bytes) -> tuple[str, list[Note]]:
    """As UTF-8, or else as the likeliest legacy encoding."""
    try:
        return data.decode(), []
    except UnicodeDecodeError:
        from tupik.formats.code_pages import guess

        encoding = guess(data)
        note = remark(f"not valid UTF-8, so read as {encoding}; if names look wrong, " + give("encoding"))
        return data.decode(encoding, errors="replace"), [note]


def _is_binary(text: str) -> bool:
    if "\0" in text:
        return True
    controls = len(_CONTROL.findall(text, 0, _SAMPLE))
    return controls > _STRAY_CONTROLS + min(len(text), _SAMPLE) // _RARE
