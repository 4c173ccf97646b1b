"""From a kernel's source to machine code. This is imported only when a kernel is worth compiling.

Two private parts of Numba make kernels quicker to call and to load. If a release of Numba changes
them, its public interface serves instead.
"""

import inspect
import sys
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

import numba
from numba.core import event
from numba.extending import overload

from tupik.runtime import instructions, int128, primitives

Function = Callable[..., Any]

_PUBLIC_OPTIONS: dict[str, Any] = {"error_model": "numpy"}
# Kernels allocate nothing, so they do without Numba's runtime and its reference counts.
_PRIVATE_OPTIONS = _PUBLIC_OPTIONS | {"_nrt": False, "no_cfunc_wrapper": True}

_registered: set[tuple[Function, bool]] = set()
_private_trouble: list[str] = []


def compile_kernel(source: Function, arguments: tuple[Any, ...]) -> tuple[Function, str | None]:
    """`source` in machine code for the types of `arguments`, and why that is second best, if it is."""
    if numba.config.DISABLE_JIT:
        raise RuntimeError("NUMBA_DISABLE_JIT is set")
    signature = tuple(numba.typeof(argument) for argument in arguments)
    with event.install_listener("numba:compile", _Notice()):
        if not _private_trouble:
            try:
                return _compile(source, signature, private=True), None
            except Exception as error:
                _private_trouble.append(f"{type(error).__name__}: {' '.join(str(error).split()):.200}")
        code, cause = _compile(source, signature, private=False), _private_trouble[0]
    return code, f"Numba {numba.__version__} is used by its public interface alone, which is slower ({cause})"


def _compile(source: Function, signature: tuple[Any, ...], private: bool) -> Function:
    options = _PRIVATE_OPTIONS if private else _PUBLIC_OPTIONS
    helpers = _helpers_of(source)
    for helper in helpers:
        if (helper, private) not in _registered:
            _register(helper, options, private)
    try:
        stamped = _stamped(source, helpers, private, signature)
        compiled = numba.njit(nogil=True, cache=not private, **options)(stamped)
        if private:
            compiled._cache = _quick_cache()(stamped)
        compiled.compile(signature)
    except (OSError, RuntimeError):  # no folder can be written, or the source is not in files
        compiled = numba.njit(nogil=True, **options)(source)
        compiled.compile(signature)
    return compiled  # type: ignore[no-any-return]


def _register(helper: Function, options: dict[str, Any], private: bool) -> None:
    """Let kernels call a helper, for as long as these options are the ones in use."""

    def implement(*_: Any, **__: Any) -> Function | None:
        return helper if private != bool(_private_trouble) else None

    options = options | {"forceinline": helper in primitives.INLINED}
    overload(helper, jit_options=options, strict=False)(implement)
    _registered.add((helper, private))


@cache
def _quick_cache() -> Any:
    """Numba's cache, less its import of everything needed to compile, which a hit has no use for."""
    from numba.core.caching import FunctionCache
    from numba.core.runtime import rtsys

    read = FunctionCache._load_overload

    class QuickCache(FunctionCache):  # type: ignore[misc]
        def load_overload(self, signature: Any, context: Any) -> Any:
            rtsys.initialize(context)
            try:
                return read(self, signature, context)
            except Exception:  # a damaged entry, which a fresh one will replace
                self.flush()
                return None

    return QuickCache


def _named_by(function: Function) -> dict[str, object]:
    """The globals that a function names, and what it names in the modules among them."""
    names = function.__code__.co_names
    named = {name: function.__globals__[name] for name in names if name in function.__globals__}
    modules = {prefix: vars(found) for prefix, found in named.items() if isinstance(found, ModuleType)}
    return named | {
        f"{prefix}.{name}": held[name] for prefix, held in modules.items() for name in names if name in held
    }


def _helpers_of(function: Function) -> set[Function]:
    functions = (found for found in _named_by(function).values() if isinstance(found, FunctionType))
    direct: set[Function] = {found for found in functions if found in primitives.HELPERS}
    return direct.union(*map(_helpers_of, direct))


def _stamped(source: Function, helpers: set[Function], private: bool, signature: tuple[Any, ...]) -> Function:
    """A copy of `source` named after everything that its machine code depends on.

    Numba's cache watches only the kernel's own file. It would miss a change to a helper elsewhere,
    or to a constant or a named tuple that is imported: those are frozen into the code.
    """
    files = sorted(
        {
            __file__,
            instructions.__file__,
            int128.__file__,
            primitives.__file__,
            *map(inspect.getfile, helpers),
        }
    )
    constants = sorted(
        f"{function.__name__} {name} {getattr(found, '_fields', found)!r}"
        for function in (source, *helpers)
        for name, found in _named_by(function).items()
        if isinstance(found, int | float | str | tuple) or hasattr(found, "_fields")
    )
    facts = repr([constants, private, "int128" in str(signature), bool(numba.config.BOUNDSCHECK)]).encode()
    stamp = zlib.crc32(b"".join(Path(file).read_bytes() for file in files) + facts)
    copy = FunctionType(source.__code__, source.__globals__, source.__name__, source.__defaults__)
    copy.__qualname__ = f"{source.__qualname__}_{stamp:08x}"
    return copy


class _Notice(event.Listener):  # type: ignore[misc]
    """Tells someone at a terminal why they are waiting."""

    def on_start(self, _: Any) -> None:
        _announce()

    def on_end(self, _: Any) -> None:
        pass


@cache
def _announce() -> None:
    if sys.stderr is not None and not sys.stderr.closed and sys.stderr.isatty():
        print("tupik: compiling for this machine; later runs use the cache", file=sys.stderr)
