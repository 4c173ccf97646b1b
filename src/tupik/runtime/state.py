"""Named fields for what a kernel keeps between calls."""

import ctypes
from typing import Annotated, Any, ClassVar, Self

import numpy as np

from tupik.runtime.pairs import HIGH, LOW, WORD_MASK

Big = Annotated[int, "as wide as the numbers"]
"""A field that holds a value or a weight, and not a position or a count."""


class Record(ctypes.Structure):
    """A `State` that compiled code can share. From Python it is ten times faster than a NumPy record."""

    @property
    def data(self) -> "Record":
        """The memory, where Numba looks for a record's."""
        return self


class PairedRecord(Record):
    """A `Record` whose `Big` fields have 128 bits. `layout` has each field's name, type and offset."""

    layout: ClassVar[tuple[tuple[str, Any, int], ...]]


def _paired_field(name: str) -> property:
    high, low = f"{name}_high", f"{name}_low"

    def write(record: Record, number: int) -> None:
        setattr(record, high, int(number) >> 64)
        setattr(record, low, int(number) & WORD_MASK)

    return property(lambda record: getattr(record, high) << 64 | getattr(record, low), write)


def _record_type(state: type, paired: bool) -> Any:
    kinds, fields, layout = state.__annotations__, list[tuple[str, Any]](), []
    for name, kind in kinds.items():
        layout.append((name, kind, 8 * len(fields)))
        if paired and kind is Big:
            halves = {HIGH: (f"{name}_high", ctypes.c_int64), LOW: (f"{name}_low", ctypes.c_uint64)}
            fields += halves[0], halves[8]
        else:
            fields.append((name, ctypes.c_double if kind is float else ctypes.c_int64))
    if not paired:
        return type(state.__name__, (Record,), {"_fields_": fields})
    bigs = {name: _paired_field(name) for name, kind in kinds.items() if kind is Big}
    return type(state.__name__, (PairedRecord,), {"_fields_": fields, "layout": tuple(layout), **bigs})


class State:
    """A record whose fields are a subclass's annotations. They start at zero.

    A field marked `float` is a double. One marked `Big` is as wide as the cells of the arrays.

    >>> class Walk(State):
    ...     depth: int
    ...     room: Big
    >>> walk = Walk.of(np.dtype(object), room=10**30)
    >>> walk.depth += 1
    >>> walk.depth, walk.room
    (1, 1000000000000000000000000000000)
    """

    _narrow: ClassVar[Any]
    _paired: ClassVar[Any]

    def __init_subclass__(cls) -> None:
        cls._narrow = _record_type(cls, paired=False)
        cls._paired = _record_type(cls, paired=True) if Big in cls.__annotations__.values() else cls._narrow
        for name in cls.__annotations__:
            setattr(cls, name, 0)

    @classmethod
    def of(cls, kind: np.dtype[Any] | None = None, /, **fields: float) -> Self:
        """A record that goes with arrays of this kind, int64 by default."""
        if kind is None or not kind.hasobject:
            return (cls._paired if kind is not None and kind.names else cls._narrow)(**fields)  # type: ignore[no-any-return]
        wide = cls()
        vars(wide).update(fields)
        return wide
