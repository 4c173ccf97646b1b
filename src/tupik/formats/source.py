"""The bytes of a file, of standard input or of an upload, unpacked if they are gzip."""

import gzip
import io
import os
import sys
import zlib
from collections.abc import Callable, Iterator
from typing import IO, NamedTuple

from tupik.model.errors import refusal
from tupik.tables import limits
from tupik.tables.edits import Edits

STANDARD_INPUT = "-"

# The bytes with which each kind of file starts.
GZIP = b"\x1f\x8b"
ZIP = b"PK\x03\x04"
OLD_EXCEL = b"\xd0\xcf\x11\xe0"

_CHUNK_BYTES = 2**20  # read between two checks of the limits


class File(NamedTuple):
    """A file that has been read. Nothing opens its path again."""

    path: str
    data: bytes
    edits: Edits | None = None
    """What the page's user has changed in its table."""

    @property
    def name(self) -> str:
        """What messages call it."""
        return _name_of(self.path)


Opener = Callable[[str], File]
"""How a front finds a file by its name. The page has one that opens no path."""


def read_file(path: str | os.PathLike[str]) -> File:
    """All of a file, or of standard input."""
    path = os.fspath(path)
    source = _name_of(path)
    data = _stored_bytes(path, source)
    return File(path, _unpacked(data, source))


def uploaded(name: str, data: bytes, edits: Edits | None = None) -> File:
    """Bytes that came some other way, under the same limits."""
    _check_limits(io.BytesIO(data), name)
    return File(name, _unpacked(data, name), edits)


def _name_of(path: str) -> str:
    return "standard input" if path == STANDARD_INPUT else path


def _stored_bytes(path: str, source: str) -> bytes:
    if os.path.isdir(path):
        raise refusal(source, "this is a folder, not a file")
    if "\0" in path or (path == STANDARD_INPUT and sys.stdin is None):
        raise refusal(source, "there is no such file")
    try:
        if path == STANDARD_INPUT:
            return b"".join(_chunks(sys.stdin.buffer, source))
        with open(path, "rb") as stream:
            limits.check(os.fstat(stream.fileno()).st_size, limits.MAX_BYTES, "bytes", source)
            return b"".join(_chunks(stream, source))
    except OSError as error:
        raise refusal(source, f"cannot be read: {error.strerror or error}") from None


def _unpacked(data: bytes, source: str) -> bytes:
    if not data.startswith(GZIP):
        return data
    try:
        _check_limits(gzip.GzipFile(fileobj=io.BytesIO(data)), source)
        return gzip.GzipFile(fileobj=io.BytesIO(data)).read()
    except (OSError, EOFError, zlib.error) as error:
        raise refusal(source, f"the gzip file is damaged or cut short ({error})") from None


def _check_limits(stream: IO[bytes] | gzip.GzipFile, source: str) -> None:
    """Read a stream and keep nothing, so that one past the limits is refused in little memory."""
    for _ in _chunks(stream, source):
        pass


def _chunks(stream: IO[bytes] | gzip.GzipFile, source: str) -> Iterator[bytes]:
    """A stream's bytes, for as long as they are within the limits on size and lines."""
    size = 0
    line_feeds = 0
    carriage_returns = 0
    while chunk := stream.read(_CHUNK_BYTES):
        size += len(chunk)
        line_feeds += chunk.count(b"\n")
        carriage_returns += chunk.count(b"\r")
        limits.check(size, limits.MAX_BYTES, "bytes", source)
        limits.check(max(line_feeds, carriage_returns), limits.MAX_ITEMS, "lines", source)
        yield chunk
        if len(chunk) < _CHUNK_BYTES and stream.isatty():  # a terminal would wait for a second Ctrl-D
            return
