"""The types of a kernel's arguments, as they are in a call and as its annotations declare them."""

from collections.abc import Iterator, Mapping
from typing import Any, get_args

import numpy as np

from tupik.model.arrays import BIG
from tupik.runtime.pairs import PAIR, viewed
from tupik.runtime.state import Record, State

Arguments = tuple[Any, ...]

WORD = np.dtype(np.int64)

# NumPy's scalars are compiled as Python's are.
_SCALARS: dict[type, type] = {np.int64: int, np.float64: float, np.bool_: bool}


def signature_of(argument: Any) -> str:
    """All that machine code assumes of an argument.

    >>> signature_of((np.zeros((2, 2))[:, 0], 7))
    '(<f8[1] strided, int)'
    """
    if isinstance(argument, np.ndarray):
        flags = argument.flags
        layout = "C" if flags.c_contiguous else "F" if flags.f_contiguous else "strided"
        oddities = ("" if flags.writeable else " read-only") + ("" if flags.aligned else " unaligned")
        return f"{argument.dtype.str}[{argument.ndim}] {layout}{oddities}"
    if isinstance(argument, tuple):
        members = list(map(signature_of, argument))
        if hasattr(argument, "_fields"):
            members = list(map("{}: {}".format, argument._fields, members))
        return f"({', '.join(members)})"
    if isinstance(argument, Record):
        words: Any = argument._fields_
        return "{" + ", ".join(f"{name}: {kind.__name__}" for name, kind in words) + "}"
    return _SCALARS.get(type(argument), type(argument)).__name__


def classes_in(arguments: Arguments) -> Iterator[type]:
    """The class of each tuple and record, depth first. Machine code knows them by identity."""
    for argument in arguments:
        if isinstance(argument, tuple | Record):
            yield type(argument)
        if isinstance(argument, tuple):
            yield from classes_in(argument)


def examples_of(annotations: Mapping[str, Any]) -> list[Arguments]:
    """Arguments of the declared types: in words, and also in pairs if some array may hold those."""
    declared = [annotation for name, annotation in annotations.items() if name != "return"]
    kinds = [WORD, PAIR] if any(map(_may_hold_pairs, declared)) else [WORD]
    return [tuple(_example(annotation, kind) for annotation in declared) for kind in kinds]


def _may_hold_pairs(annotation: Any) -> bool:
    if hasattr(annotation, "_fields"):
        return any(map(_may_hold_pairs, annotation.__annotations__.values()))
    return BIG in get_args(annotation)


def _example(annotation: Any, kind: np.dtype[Any]) -> Any:
    if annotation in (int, float, bool):
        return annotation()
    if hasattr(annotation, "_fields"):
        return annotation(*(_example(field, kind) for field in annotation.__annotations__.values()))
    if isinstance(annotation, type) and issubclass(annotation, State):
        return annotation.of(kind)
    _, cells, dimensions = get_args(annotation)
    return viewed(np.zeros((0,) * dimensions, kind if cells == BIG else cells))
