"""Named fields for what a kernel keeps between calls."""

from functools import cache
from operator import itemgetter
from typing import TYPE_CHECKING, Any, Self

import numpy as np

_INT64 = np.dtype(np.int64)


# To a type checker a state has its fields alone, some of which hide attributes of NumPy's, such as `size`.
if TYPE_CHECKING:
    _Record = object
else:
    _Record = np.void


class State(_Record):
    """A NumPy record whose fields are a subclass's annotations, in Python and in compiled code alike.

    A field marked `float` is a double. The others are integers of the width asked for.

    >>> class Walk(State):
    ...     depth: int
    ...     room: int
    >>> walk = Walk.of(np.dtype(object), room=10**30)
    >>> walk.depth += 1
    >>> walk.depth, walk.room
    (1, 1000000000000000000000000000000)
    """

    def __init_subclass__(cls) -> None:
        for name in cls.__annotations__:
            setattr(cls, name, _field(name))

    @classmethod
    def zeros(cls, kind: np.dtype[Any] = _INT64) -> Self:
        """A record of zeros, whose integers are those of an array of this kind."""
        record: Self = np.zeros(1, _layout(cls, kind))[0]  # type: ignore[arg-type]
        return record

    @classmethod
    def of(cls, kind: np.dtype[Any] = _INT64, /, **fields: float) -> Self:
        """Like `zeros`, with some fields set."""
        record = cls.zeros(kind)
        for name, number in fields.items():
            setattr(record, name, number)
        return record

    def numbers(self) -> tuple[Any, ...]:
        """Every field, in order, as Python's own numbers."""
        return np.void.item(self)  # type: ignore[call-overload,no-any-return]


def _field(name: str) -> property:
    def assign(record: np.void, number: float) -> None:
        record[name] = number

    return property(itemgetter(name), assign)


@cache
def _layout(state: type[State], kind: np.dtype[Any]) -> np.dtype[Any]:
    fields = [(name, np.float64 if note is float else kind) for name, note in state.__annotations__.items()]
    return np.dtype((state, np.dtype(fields, align=True)))
