"""Named fields for what a kernel keeps between calls.

A subclass of `State` only declares the fields. `State.of` then makes one of three things, to go with the
kernel's arrays: a `Record` for words, a `PairedRecord` for pairs, or a plain object for Python integers.
"""

import ctypes
from typing import Annotated, Any, ClassVar, Self

import numpy as np

from tupik.model.arrays import BIG
from tupik.runtime.pairs import HIGH, LOW, WORD_MASK

Big = Annotated[int, BIG]
"""A field that holds a value or a weight, and not a position or a count."""

APART_BYTES = 128
"""What two threads write must lie so far apart, or their cores fight over a line of the cache."""

_WORD_BYTES = 8


class Record(ctypes.Structure):
    """A `State` that compiled code can share. From Python it is ten times faster than a NumPy record."""

    @property
    def data(self) -> "Record":
        """The memory, where Numba looks for a record's."""
        return self

    def __copy__(self) -> Self:
        twin = type(self).from_buffer_copy(self)
        ctypes.resize(twin, ctypes.sizeof(type(self)) + APART_BYTES)
        return twin


class PairedRecord(Record):
    """A `Record` whose `Big` fields have 128 bits. `layout` has each field's name, type and offset."""

    layout: ClassVar[tuple[tuple[str, Any, int], ...]]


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

    _narrow: ClassVar[Any]  # the type of record for words
    _paired: ClassVar[Any]  # and that for pairs, which is the same if no field is `Big`

    def __init_subclass__(cls) -> None:
        cls._narrow = _narrow_record_type(cls)
        cls._paired = _paired_record_type(cls) if Big in cls.__annotations__.values() else cls._narrow
        for name in cls.__annotations__:
            setattr(cls, name, 0)

    @classmethod
    def of(cls, kind: np.dtype[Any] | None = None, /, **fields: float) -> Self:
        """A record that goes with arrays of this kind, int64 by default."""
        state: Self
        if kind is not None and kind.hasobject:
            state = cls()
            vars(state).update(fields)
        elif kind is not None and kind.names:
            state = cls._paired(**fields)
        else:
            state = cls._narrow(**fields)
        return state


def _narrow_record_type(state: type) -> type:
    """The `Record` with a word for each of the state's fields."""
    words = [(name, _word_type(kind)) for name, kind in state.__annotations__.items()]
    return type(state.__name__, (Record,), {"_fields_": words})


def _paired_record_type(state: type) -> type:
    """The `PairedRecord` with two words for each `Big` field, and a property that joins them."""
    words: list[tuple[str, type]] = []
    layout = []
    properties = {}
    for name, kind in state.__annotations__.items():
        layout.append((name, kind, _WORD_BYTES * len(words)))
        if kind is Big:
            high, low = f"{name}_high", f"{name}_low"
            halves = [(low, ctypes.c_uint64), (high, ctypes.c_int64)]
            words += halves if LOW < HIGH else reversed(halves)
            properties[name] = _joined(high, low)
        else:
            words.append((name, _word_type(kind)))
    return type(state.__name__, (PairedRecord,), {"_fields_": words, "layout": tuple(layout), **properties})


def _word_type(kind: object) -> type:
    return ctypes.c_double if kind is float else ctypes.c_int64


def _joined(high: str, low: str) -> property:
    """A property that reads and writes the two words of these names as one integer."""

    def read(record: Record) -> Any:
        return getattr(record, high) << 64 | getattr(record, low)

    def write(record: Record, number: int) -> None:
        setattr(record, high, int(number) >> 64)
        setattr(record, low, int(number) & WORD_MASK)

    return property(read, write)
