"""From a kernel's source to LLVM instructions, by Numba.

That takes some of Numba's private parts. If a release changes them, its public interface serves instead.
"""

from collections.abc import Callable
from types import FunctionType
from typing import Any

import numba
from numba.extending import overload

from tupik.runtime import primitives
from tupik.runtime.compiler import instructions as instructions  # which tells Numba of the primitives
from tupik.runtime.stored import stamps
from tupik.runtime.stored.signatures import Arguments

Function = Callable[..., Any]

_PUBLIC_OPTIONS: dict[str, Any] = {"error_model": "numpy"}
# Kernels allocate nothing, so they do without Numba's runtime and its reference counts.
_PRIVATE_OPTIONS = _PUBLIC_OPTIONS | {"_nrt": False, "no_cfunc_wrapper": True, "no_cpython_wrapper": True}

# The helpers that Numba has been told of, each with whether that was for the private options.
_registered: set[tuple[Function, bool]] = set()
_is_private = True  # the options of the compilation that is under way


def translated(source: Function, arguments: Arguments) -> list[str]:
    """The modules of a kernel and of its entry, for the types of `arguments`."""
    from tupik.runtime.compiler.entry import entry_module

    signature = _prepared(source, arguments, private=True)
    dispatcher = numba.njit(**_PRIVATE_OPTIONS)(source)
    dispatcher.compile(signature)
    compiled = dispatcher.overloads[signature]
    return [str(entry_module(compiled)), compiled.library.get_llvm_str()]


def dispatched(source: Function, arguments: Arguments, name: str | None) -> Function:
    """The kernel as Numba's public interface gives it, and caches it under a `name` that has its stamp."""
    signature = _prepared(source, arguments, private=False)
    # Numba's cache watches only the kernel's own file, and would miss a change to a helper or a constant.
    copy = FunctionType(source.__code__, source.__globals__, source.__name__, source.__defaults__)
    copy.__qualname__ = (name or source.__qualname__).replace(".", "_")
    dispatcher: Any
    try:
        dispatcher = numba.njit(nogil=True, cache=name is not None, **_PUBLIC_OPTIONS)(copy)
        dispatcher.compile(signature)
    except (OSError, RuntimeError):  # no folder can be written
        dispatcher = numba.njit(nogil=True, **_PUBLIC_OPTIONS)(source)
        dispatcher.compile(signature)
    return dispatcher  # type: ignore[no-any-return]


def _prepared(source: Function, arguments: Arguments, private: bool) -> tuple[Any, ...]:
    """Tell Numba of the kernel's helpers, and give its types for the arguments."""
    global _is_private
    if numba.config.DISABLE_JIT:
        raise RuntimeError("NUMBA_DISABLE_JIT is set")
    _is_private = private
    for helper in stamps.helpers_of(source):
        if (helper, private) not in _registered:
            _register(helper, private)
    return tuple(map(numba.typeof, arguments))


def _register(helper: Function, private: bool) -> None:
    """Let kernels call a helper, for as long as these options are the ones in use."""

    def implement(*_: Any, **__: Any) -> Function | None:
        return helper if private == _is_private else None

    options = (_PRIVATE_OPTIONS if private else _PUBLIC_OPTIONS) | {
        "forceinline": helper in primitives.INLINED
    }
    overload(helper, jit_options=options, strict=False)(implement)
    _registered.add((helper, private))
