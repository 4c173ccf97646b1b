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

# These have a part in the machine code of every kernel.
_SHARED_FILES = {__file__, instructions.__file__, int128.__file__, primitives.__file__}

# The helpers that Numba has been told of, each with whether that was for the private options.
_registered: set[tuple[Function, bool]] = set()
# How the private interface failed. Once it has, it is not tried again.
_private_trouble: str | None = None


def compile_kernel(source: Function, arguments: tuple[Any, ...]) -> tuple[Function, str | None]:
    """`source` in machine code for the types of `arguments`, and why that is second best, if it is."""
    global _private_trouble
    if numba.config.DISABLE_JIT:
        raise RuntimeError("NUMBA_DISABLE_JIT is set")
    signature = tuple(numba.typeof(argument) for argument in arguments)
    with event.install_listener("numba:compile", _Notice()):
        if _private_trouble is None:
            try:
                return _compile(source, signature, private=True), None
            except Exception as error:
                one_line = " ".join(str(error).split())
                _private_trouble = f"{type(error).__name__}: {one_line:.200}"
        code = _compile(source, signature, private=False)
    trouble = f"Numba {numba.__version__} is used by its public interface alone, which is slower"
    return code, f"{trouble} ({_private_trouble})"


def _compile(source: Function, signature: tuple[Any, ...], private: bool) -> Function:
    """Compile, or read the cache, through Numba's private interface or its public one."""
    options = _PRIVATE_OPTIONS if private else _PUBLIC_OPTIONS
    helpers = _helpers_of(source)
    for helper in helpers:
        if (helper, private) not in _registered:
            _register(helper, options, private)
    try:
        stamped = _stamped(source, helpers, private, signature)
        compiled = numba.njit(nogil=True, cache=not private, **options)(stamped)
        if private:
            compiled._cache = _quick_cache_type()(stamped)
        compiled.compile(signature)
    except (OSError, RuntimeError):  # no folder can be written, or the source is not in files
        compiled = numba.njit(nogil=True, **options)(source)
        compiled.compile(signature)
    return compiled  # type: ignore[no-any-return]


def _register(helper: Function, options: dict[str, Any], private: bool) -> None:
    """Let kernels call a helper, for as long as these options are the ones in use."""

    def implement(*_: Any, **__: Any) -> Function | None:
        private_is_in_use = _private_trouble is None
        return helper if private == private_is_in_use else None

    options = options | {"forceinline": helper in primitives.INLINED}
    overload(helper, jit_options=options, strict=False)(implement)
    _registered.add((helper, private))


@cache
def _quick_cache_type() -> Any:
    """Numba's cache, less its import of everything needed to compile, which a hit has no use for."""
    from numba.core.caching import FunctionCache
    from numba.core.runtime import rtsys

    read = FunctionCache._load_overload  # looked up here, where its absence cannot pass for a damaged entry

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
    names = function.__code__.co_names  # of globals and of attributes alike
    named = {name: function.__globals__[name] for name in names if name in function.__globals__}
    in_modules: dict[str, object] = {}
    for prefix, module in named.items():
        if isinstance(module, ModuleType):
            members = vars(module)
            in_modules |= {f"{prefix}.{name}": members[name] for name in names if name in members}
    return named | in_modules


def _helpers_of(function: Function) -> set[Function]:
    """The helpers that a function calls, and those that they call in turn."""
    helpers: set[Function] = set()
    for callee in _named_by(function).values():
        if isinstance(callee, FunctionType) and callee in primitives.HELPERS:
            helpers.add(callee)
            helpers |= _helpers_of(callee)
    return helpers


def _constants_of(function: Function) -> list[str]:
    """A text for each constant that a function names, and for the fields of each named tuple."""
    texts = []
    for name, value in _named_by(function).items():
        if hasattr(value, "_fields"):
            texts.append(f"{function.__name__} {name} {value._fields!r}")
        elif isinstance(value, int | float | str | tuple):
            texts.append(f"{function.__name__} {name} {value!r}")
    return texts


def _stamped(source: Function, helpers: set[Function], private: bool, signature: tuple[Any, ...]) -> Function:
    """A copy of `source` named after everything that its machine code depends on.

    Numba's cache watches only the kernel's own file. It would miss a change to a helper elsewhere,
    or to a constant or a named tuple that is imported: those are frozen into the code.
    """
    files = sorted(_SHARED_FILES | {inspect.getfile(helper) for helper in helpers})
    contents = b"".join(Path(file).read_bytes() for file in files)
    constants = sorted(text for function in (source, *helpers) for text in _constants_of(function))
    is_paired = "int128" in str(signature)
    facts = [constants, private, is_paired, bool(numba.config.BOUNDSCHECK)]
    stamp = zlib.crc32(contents + repr(facts).encode())
    copy = FunctionType(source.__code__, source.__globals__, source.__name__, source.__defaults__)
    copy.__qualname__ = f"{source.__qualname__}_{stamp:08x}"
    return copy


class _Notice(event.Listener):  # type: ignore[misc]
    """Tells someone at a terminal why they are waiting."""

    def on_start(self, _: Any) -> None:
        _announce_once()

    def on_end(self, _: Any) -> None:
        pass


@cache
def _announce_once() -> None:
    if sys.stderr is not None and not sys.stderr.closed and sys.stderr.isatty():
        print("tupik: compiling for this machine; later runs use the cache", file=sys.stderr)
