"""A kernel's stamp: a digest of everything that its machine code depends on, found without Numba."""

import os
import time
from collections.abc import Callable
from hashlib import blake2b
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from tupik.runtime import primitives

Function = Callable[..., Any]

_RUNTIME = os.path.dirname(primitives.__file__)
# These have a part in the machine code of every kernel.
_SHARED_FILES = [
    primitives.__file__,
    *(
        os.path.join(_RUNTIME, "compiler", f"{name}.py")
        for name in ("translation", "instructions", "int128", "entry", "backend")
    ),
    os.path.join(_RUNTIME, "stored", "linker.py"),
]
_STAMP_BYTES = 12
_COARSEST_CLOCK_SECONDS = 2  # of any file system


def stamp_of(source: Function) -> str | None:
    """None if the kernel's files cannot be read, or may no longer say what was imported from them.

    The stamp is the same in every release of Python and of Numba, whose internals stored code does not use.
    """
    functions = [source, *helpers_of(source)]
    try:
        own_files = {function.__code__.co_filename for function in functions}
        if not all(_is_as_imported(file, functions) for file in own_files):
            return None
        if any(map(_is_rewritten, _SHARED_FILES)):
            return None
        files = own_files.union(_SHARED_FILES)
        contents = [blake2b(Path(file).read_bytes()).hexdigest() for file in files]
    except (OSError, SyntaxError):
        return None
    constants = [text for function in functions for text in _constants_of(function)]
    facts = [source.__qualname__, *sorted(contents), *sorted(constants)]
    return blake2b("\n".join(facts).encode(), digest_size=_STAMP_BYTES).hexdigest()


def checks_bounds() -> bool:
    """Whether Numba is told to check every index, which makes other code of the same source."""
    return os.environ.get("NUMBA_BOUNDSCHECK", "0") != "0"


def helpers_of(source: Function) -> set[Function]:
    """The helpers that a function calls, and those that they call in turn."""
    helpers: set[Function] = set()
    waiting = [source]
    while waiting:
        for callee in _named_by(waiting.pop()).values():
            if isinstance(callee, FunctionType) and callee in primitives.HELPERS and callee not in helpers:
                helpers.add(callee)
                waiting.append(callee)
    return helpers


def _is_as_imported(path: str, functions: list[Function]) -> bool:
    """A file that was touched since the import may say something else. Then it is parsed, to be sure."""
    facts = os.stat(path)
    if max(facts.st_mtime, facts.st_ctime) < primitives.IMPORT_TIME - _COARSEST_CLOCK_SECONDS:
        return True
    written = _functions_in(compile(Path(path).read_bytes(), path, "exec", dont_inherit=True))
    codes = (function.__code__ for function in functions)
    return all(code in written for code in codes if code.co_filename == path)


def _functions_in(code: CodeType) -> list[CodeType]:
    inner = [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    return [*inner, *(nested for function in inner for nested in _functions_in(function))]


def _is_rewritten(path: str) -> bool:
    return primitives.IMPORT_TIME < os.stat(path).st_mtime <= time.time()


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


def _constants_of(function: Function) -> list[str]:
    """A text for each constant that a function names, since those are frozen into its code."""
    texts = []
    for name, value in _named_by(function).items():
        if isinstance(value, np.ndarray | np.generic):
            texts.append(f"{function.__name__} {name} {value.dtype.str} {value.tolist()!r}")
        elif isinstance(value, int | float | str | tuple):
            texts.append(f"{function.__name__} {name} {value!r}")
        elif hasattr(value, "_fields"):
            texts.append(f"{function.__name__} {name} {value._fields!r}")
    return texts
