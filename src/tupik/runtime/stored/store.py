"""The files of object code. They are executed, so each is sealed, and is read only from a trusted folder."""

import os
import stat
import sys
from collections.abc import Callable
from contextlib import suppress
from hashlib import blake2b
from pathlib import Path
from typing import Any, NamedTuple

from tupik.model.errors import InputError
from tupik.runtime.files import atomic
from tupik.runtime.stored import processors, stamps
from tupik.runtime.stored.signatures import Arguments, signature_of

SHIPPED = Path(__file__).with_name("shipped")
"""Where a wheel has its code."""

_BESIDE_THE_PACKAGE = Path(__file__).with_name("__pycache__") / "kernels"
_SEAL_BYTES = 32
_KEY_BYTES = 12
_LARGEST_BYTES = 1 << 24
_ROOT = 0


class Folder(NamedTuple):
    path: Path
    is_in_package: bool
    """If so, whoever can write to it could as well change the package's source."""


def name_of(source: Callable[..., Any], arguments: Arguments) -> str | None:
    """What the code of a kernel for these arguments is kept under; None if it cannot be kept."""
    stamp = stamps.stamp_of(source)
    if stamp is None:
        return None
    facts = [stamp, signature_of(arguments), processors.platform(), stamps.checks_bounds()]
    key = blake2b(repr(facts).encode(), digest_size=_KEY_BYTES).hexdigest()
    return f"{source.__module__.rpartition('.')[2]}.{source.__name__}.{key}"


def may_have(name: str) -> bool:
    """Whether some folder has a file of this name for any processor. It is not looked into."""
    files = [_file_name(name, level) for level in processors.levels()]
    return any(os.path.exists(folder.path / file) for folder in _readable() for file in files)


def read(name: str, level: str) -> bytes | None:
    """The object code, from the first folder that has it whole."""
    file = _file_name(name, level)
    for folder in _readable():
        with suppress(OSError):
            sealed = _contents(folder, file)
            seal, code = sealed[:_SEAL_BYTES], sealed[_SEAL_BYTES:]
            if seal == _seal(file, code):
                return code
    return None


def keep(name: str, level: str, code: bytes) -> None:
    """Store code in a cache, if any takes it."""
    folder = writable_cache()
    if folder is not None:
        with suppress(InputError):
            write(folder, name, level, code)


def writable_cache() -> Path | None:
    """The first cache that can be written, and that would be trusted when it is read."""
    for folder in caches():
        with suppress(OSError):
            if not folder.path.exists():
                folder.path.mkdir(0o755, parents=True, exist_ok=True)
                folder.path.chmod(0o755)  # whatever the umask, since an image may be built by another user
            if os.access(folder.path, os.W_OK) and (folder.is_in_package or _is_trusted(folder.path.stat())):
                return folder.path
    return None


def write(folder: Path, name: str, level: str, code: bytes) -> None:
    file = _file_name(name, level)
    with atomic(folder / file) as temporary:
        temporary.write_bytes(_seal(file, code) + code)
        temporary.chmod(0o644)


def caches() -> list[Folder]:
    """Where code that is compiled here may go, the preferred first."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    first = Folder(Path(chosen, "tupik"), False) if chosen else Folder(_BESIDE_THE_PACKAGE, True)
    users = _users_cache()
    # Without a home, the path would depend on the working folder, which may be anyone's.
    return [first, Folder(users / "tupik", False)] if users.is_absolute() else [first]


def _readable() -> list[Folder]:
    return [Folder(SHIPPED, True), *caches()]


def _users_cache() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA", ""))
    usual = "~/Library/Caches" if sys.platform == "darwin" else "~/.cache"
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser(usual))


def _file_name(name: str, level: str) -> str:
    return f"{name}.{level}.code"


def _seal(file: str, code: bytes) -> bytes:
    """It covers the name, so that one kernel's or processor's code cannot pass for another's."""
    return blake2b(file.encode() + code, digest_size=_SEAL_BYTES).digest()


def _contents(folder: Folder, name: str) -> bytes:
    """Nothing, if someone else could have written it. It is judged once open, so it cannot be swapped."""

    def opener(path: str, flags: int) -> int:
        return os.open(path, flags | getattr(os, "O_NONBLOCK", 0))  # a pipe must not hold the search up

    with open(folder.path / name, "rb", opener=opener) as file:
        facts = os.fstat(file.fileno())
        is_trusted = folder.is_in_package or (_is_trusted(facts) and _is_trusted(folder.path.stat()))
        return file.read(_LARGEST_BYTES) if is_trusted and stat.S_ISREG(facts.st_mode) else b""


def _is_trusted(facts: os.stat_result) -> bool:
    """Whether only this user, or root, can write to a file or folder. Windows guards a profile itself."""
    if not hasattr(os, "geteuid"):
        return True
    return facts.st_uid in (os.geteuid(), _ROOT) and not facts.st_mode & (stat.S_IWGRP | stat.S_IWOTH)
