"""From bytes to text whose lines all end in a line feed."""

import codecs
import re

from tupik.model.errors import InputError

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
_SAMPLE = 2**16
_CONTROL = re.compile(r"[\x01-\x06\x0e-\x1a\x1c-\x1f]")


def decode(data: bytes, encoding: str | None, file: str) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be guessed."""
    for start, kind in _OTHER_FILES.items():
        if data.startswith(start):
            raise InputError(f"{file}: this is {kind}, a binary format; save the table as CSV or XLSX")
    notes = []
    if encoding := encoding or _evident_encoding(data):
        text = _decode_as(data, encoding, file)
    else:
        try:
            text = data.decode()
        except UnicodeDecodeError:
            from tupik.formats.code_pages import guess

            encoding = guess(data)
            text = data.decode(encoding, errors="replace")
            notes.append(f"not valid UTF-8, so read as {encoding}; if names look wrong, give --encoding")
    if "\0" in text or len(_CONTROL.findall(text, 0, _SAMPLE)) > 2 + min(len(text), _SAMPLE) // 20:
        raise InputError(f"{file}: this is a binary or damaged file, not text")
    text = text.lstrip("\ufeff").removesuffix("\x1a")  # old Windows programs end a file with Ctrl-Z
    return text.replace("\r\n", "\n").replace("\r", "\n"), notes


def _evident_encoding(data: bytes) -> str | None:
    """The encoding that a mark declares, or that the zero bytes of UTF-16 give away."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) // 20 + 10 * min(even, odd) + 1:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_as(data: bytes, encoding: str, file: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as cause:
        line = data.count(b"\n", 0, cause.start) + 1
        raise InputError(
            f"{file}, line {line}: not valid {encoding}; the file is damaged, or needs another --encoding"
        ) from None
    except (LookupError, ValueError):
        raise InputError(f"{file}: --encoding {encoding!r} is not a known text encoding") from None
