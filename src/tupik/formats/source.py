"""The bytes of a file, of standard input or of an upload, unpacked if they are gzip."""

import gzip
import io
import os
import sys
import zlib
from collections.abc import Callable, Iterator
from typing import IO, NamedTuple

from tupik.model.errors import InputError
from tupik.tables import limits

STANDARD_INPUT = "-"
_CHUNK = 2**20


class File(NamedTuple):
    """A file that has been read. Nothing opens its path again."""

    path: str
    data: bytes

    @property
    def name(self) -> str:
        """What messages call it."""
        return _name_of(self.path)


Opener = Callable[[str], File]
"""How a front finds a file by its name. The page has one that opens no path."""


def read_file(path: str | os.PathLike[str]) -> File:
    """All of a file, or of standard input."""
    path = os.fspath(path)
    return File(path, _unpacked(_stored_bytes(path, _name_of(path)), _name_of(path)))


def uploaded(name: str, data: bytes) -> File:
    """Bytes that came some other way, under the same limits."""
    return File(name, _unpacked(b"".join(_chunks(io.BytesIO(data), name)), name))


def _name_of(path: str) -> str:
    return "standard input" if path == STANDARD_INPUT else path


def _unpacked(data: bytes, file: str) -> bytes:
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        # The first pass keeps nothing, so that a file past the limits is refused in little memory.
        for _ in _chunks(gzip.GzipFile(fileobj=io.BytesIO(data)), file):
            pass
        return gzip.GzipFile(fileobj=io.BytesIO(data)).read()
    except (OSError, EOFError, zlib.error) as cause:
        raise InputError(f"{file}: the gzip file is damaged or cut short ({cause})") from None


def _stored_bytes(path: str, file: str) -> bytes:
    if os.path.isdir(path):
        raise InputError(f"{file}: this is a folder, not a file")
    if "\0" in path or (path == STANDARD_INPUT and sys.stdin is None):
        raise InputError(f"{file}: there is no such file")
    try:
        if path == STANDARD_INPUT:
            return b"".join(_chunks(sys.stdin.buffer, file))
        with open(path, "rb") as stream:
            limits.check(os.fstat(stream.fileno()).st_size, limits.MAX_BYTES, "bytes", file)
            return b"".join(_chunks(stream, file))
    except OSError as cause:
        raise InputError(f"{file}: cannot be read: {cause.strerror or cause}") from None


def _chunks(stream: IO[bytes] | gzip.GzipFile, file: str) -> Iterator[bytes]:
    size = feeds = returns = 0
    while chunk := stream.read(_CHUNK):
        size += len(chunk)
        feeds += chunk.count(b"\n")
        returns += chunk.count(b"\r")
        limits.check(size, limits.MAX_BYTES, "bytes", file)
        limits.check(max(feeds, returns), limits.MAX_ITEMS, "lines", file)
        yield chunk
        if len(chunk) < _CHUNK and stream.isatty():  # a terminal would wait for a second Ctrl-D
            return
