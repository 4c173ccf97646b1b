"""The one module that knows Numba. It is imported only when a kernel is worth compiling."""

import inspect
import sys
import threading
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.core.typing import templates
from numba.extending import lower_builtin, register_jitable

from tupik.model import kernels

# Kernels allocate nothing, so they do without Numba's runtime and its reference counts.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_Emitter = Callable[..., Any]
_CELLS = types.int64[::1]
_lock = threading.Lock()
_registered: set[Callable[..., Any]] = set()


def compile_kernel(source: Callable[..., Any], arguments: tuple[Any, ...]) -> Callable[..., Any]:
    """`source` in machine code for the types of `arguments`, from the cache if it is there."""
    signature = tuple(numba.typeof(argument) for argument in arguments)
    with _lock, event.install_listener("numba:compile", _Notice()):
        helpers = _helpers_of(source)
        for helper in helpers - _registered:
            register_jitable(**_OPTIONS)(helper)
            _registered.add(helper)
        try:
            return _compile(_stamped(source, helpers), signature, cached=True)
        except numba.core.errors.NumbaError:
            raise
        except Exception:  # no folder can be written
            return _compile(source, signature, cached=False)


def _compile(source: Callable[..., Any], signature: tuple[Any, ...], cached: bool) -> Callable[..., Any]:
    compiled: Any = numba.njit(nogil=True, **_OPTIONS)(source)
    if not numba.config.DISABLE_JIT:
        if cached:
            compiled._cache = _Cache(source)
        compiled.compile(signature)
    return compiled  # type: ignore[no-any-return]


class _Cache(FunctionCache):  # type: ignore[misc]
    """Numba's cache, less its import of everything needed to compile, which a hit has no use for."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        try:
            return self._load_overload(signature, context)
        except Exception:  # a damaged entry, which a fresh one will replace
            self.flush()
            return None


def _helpers_of(function: Callable[..., Any]) -> set[Callable[..., Any]]:
    names = function.__code__.co_names
    named = [function.__globals__.get(name) for name in names]
    named += [vars(module).get(name) for module in named if isinstance(module, ModuleType) for name in names]
    direct = {found for found in named if isinstance(found, FunctionType) and found in kernels.HELPERS}
    return set().union(direct, *map(_helpers_of, direct))


def _stamped(source: Callable[..., Any], helpers: set[Callable[..., Any]]) -> Callable[..., Any]:
    """A copy of `source` named after every file that its machine code depends on.

    Numba's cache watches only the kernel's own file, and would miss a change to a helper elsewhere.
    """
    files = sorted({__file__, kernels.__file__, *map(inspect.getfile, helpers)})
    stamp = zlib.crc32(b"".join(Path(file).read_bytes() for file in files))
    copy = FunctionType(source.__code__, source.__globals__, source.__name__, source.__defaults__)
    copy.__qualname__ = f"{source.__qualname__}_{stamp:08x}{'_checked' if numba.config.BOUNDSCHECK else ''}"
    return copy


class _Notice(event.Listener):  # type: ignore[misc]
    """Tells someone at a terminal why they are waiting."""

    def on_start(self, _: Any) -> None:
        _announce()

    def on_end(self, _: Any) -> None:
        pass


@cache
def _announce() -> None:
    if sys.stderr is not None and sys.stderr.isatty():
        print("tupik: compiling for this machine; later runs use the cache", file=sys.stderr)


def _instructions(primitive: Callable[..., Any], signature: Any) -> Callable[[_Emitter], None]:
    """Give a primitive its compiled form: the decorated function emits LLVM instructions."""

    def define(emit: _Emitter) -> None:
        def resolve(self: Any, arguments: Any, keywords: Any) -> Any:
            return signature

        def lower(context: Any, builder: Any, _: Any, values: Any) -> Any:
            if signature.args[0] == _CELLS:  # an array and an index become the cell's address
                cells = context.make_array(_CELLS)(context, builder, values[0])
                values = builder.gep(cells.data, [values[1]]), *values[2:]
            return emit(builder, *values) or context.get_dummy_value()

        template = type(primitive.__name__, (templates.AbstractTemplate,), {"generic": resolve})
        templates.infer_global(primitive)(template)
        lower_builtin(primitive, *signature.args)(lower)

    return define


@_instructions(kernels.product_at_least, types.boolean(*[types.int64] * 4))
def _product_at_least(builder: Any, *factors: Any) -> Any:
    a, b, c, d = (builder.sext(factor, ir.IntType(128)) for factor in factors)
    return builder.icmp_signed(">=", builder.mul(a, b), builder.mul(c, d))


@_instructions(kernels.choose, types.int64(types.boolean, types.int64, types.int64))
def _choose(builder: Any, condition: Any, if_true: Any, if_false: Any) -> Any:
    chosen = builder.select(condition, if_true, if_false)
    chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
    return chosen


@_instructions(kernels.at, types.uint64(types.int64))
def _at(builder: Any, index: Any) -> Any:
    return index


@_instructions(kernels.shared_read, types.int64(_CELLS, types.int64))
def _shared_read(builder: Any, cell: Any) -> Any:
    return builder.load_atomic(cell, "acquire", 8)


@_instructions(kernels.shared_write, types.none(_CELLS, types.int64, types.int64))
def _shared_write(builder: Any, cell: Any, number: Any) -> None:
    builder.store_atomic(number, cell, "release", 8)


@_instructions(kernels.shared_add, types.int64(_CELLS, types.int64, types.int64))
def _shared_add(builder: Any, cell: Any, amount: Any) -> Any:
    return builder.atomic_rmw("add", cell, amount, "acq_rel")


@_instructions(kernels.lowest_bit, types.int64(types.int64))
def _lowest_bit(builder: Any, word: Any) -> Any:
    return builder.cttz(word, ir.IntType(1)(0))
