"""Named fields for what a kernel keeps between calls."""

import ctypes
from typing import Any, ClassVar, Self

import numpy as np


class Record(ctypes.Structure):
    """A `State` that compiled code can share. From Python it is ten times faster than a NumPy record."""

    @property
    def data(self) -> "Record":
        """The memory, where Numba looks for a record's."""
        return self


class State:
    """A record whose fields are a subclass's annotations. They start at zero.

    A field marked `float` is a double. The others are integers as wide as those of the arrays.

    >>> class Walk(State):
    ...     depth: int
    ...     room: int
    >>> walk = Walk.of(np.dtype(object), room=10**30)
    >>> walk.depth += 1
    >>> walk.depth, walk.room
    (1, 1000000000000000000000000000000)
    """

    _narrow: ClassVar[Any]

    def __init_subclass__(cls) -> None:
        kinds = cls.__annotations__.items()
        fields = [(name, ctypes.c_double if kind is float else ctypes.c_int64) for name, kind in kinds]
        cls._narrow = type(cls.__name__, (Record,), {"_fields_": fields})
        for name, _ in fields:
            setattr(cls, name, 0)

    @classmethod
    def of(cls, kind: np.dtype[Any] | None = None, /, **fields: float) -> Self:
        """A record that goes with arrays of this kind, int64 by default."""
        if kind is None or not kind.hasobject:
            return cls._narrow(**fields)  # type: ignore[no-any-return]
        wide = cls()
        vars(wide).update(fields)
        return wide
