"""Rules that a choice of items must obey beside the capacity. Items are positions, counted from 0."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

from tupik.model.instance import Number

Limit = Number | str | Mapping[Any, Any] | None
"""One number for every group, or a number for each group named."""


def _held(given: Any) -> Any:
    """A copy of what can be gone through only once, or changed later. Anything else is judged when it
    is used.
    """
    if isinstance(given, Mapping):
        return dict(given)
    if hasattr(given, "__array__"):
        return given.copy() if getattr(given, "ndim", 0) else given
    return tuple(given) if isinstance(given, Iterable) and not isinstance(given, str | bytes) else given


class _Rule:
    def __post_init__(self) -> None:
        vars(self).update({name: _held(given) for name, given in vars(self).items()})

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(type(self))

    def _identity(self) -> list[object]:
        return [tuple(one.tolist()) if getattr(one, "ndim", 0) else one for one in vars(self).values()]

    def __repr__(self) -> str:
        def brief(given: object) -> str:
            return text if len(text := repr(given)) <= 60 else f"{text[:57]}..."

        (_, first), *others = vars(self).items()
        shown = [brief(first)] * (first is not None) + [
            f"{name}={brief(one)}" for name, one in others if one is not None
        ]
        return f"{type(self).__name__}({', '.join(shown)})"


@dataclass(frozen=True, eq=False, repr=False)
class Total(_Rule):
    """Limits the sum of `amounts`, which has a number for each item, over the copies taken.

    With `by`, which has a label for each item, the limit holds in each group. A limit may then be a
    mapping from labels, and a group that it does not name is free.

    >>> Total([4, 1, 3], by=["parks", "roads", "parks"], at_most={"parks": 5})
    Total((4, 1, 3), by=('parks', 'roads', 'parks'), at_most={'parks': 5})
    """

    amounts: Iterable[Any]
    _: KW_ONLY
    by: Iterable[Hashable] | None = None
    at_least: Limit = None
    at_most: Limit = None
    exactly: Limit = None


@dataclass(frozen=True, eq=False, repr=False)
class Count(_Rule):
    """Limits the copies taken of some `items`, or of all. `by` is as for `Total`.

    >>> Count([3], at_least=1)
    Count((3,), at_least=1)
    """

    items: Iterable[int] | None = None
    _: KW_ONLY
    by: Iterable[Hashable] | None = None
    at_least: Limit = None
    at_most: Limit = None
    exactly: Limit = None


@dataclass(frozen=True, eq=False, repr=False)
class Conflicts(_Rule):
    """At most one item of each pair or set may be taken, in any number of copies."""

    sets: Iterable[Iterable[int]]

    def __post_init__(self) -> None:
        vars(self)["sets"] = _held_deeply(self.sets)


@dataclass(frozen=True, eq=False, repr=False)
class Needs(_Rule):
    """For each pair (a, b), item a may be taken only if a copy of item b is."""

    pairs: Iterable[tuple[int, int]]

    def __post_init__(self) -> None:
        vars(self)["pairs"] = _held_deeply(self.pairs)


def _held_deeply(given: Any) -> Any:
    held = _held(given)
    return tuple(map(_held, held)) if type(held) is tuple and set(map(type, held)) - {tuple} else held


Rule = Total | Count | Conflicts | Needs


class Use(NamedTuple):
    """One limit, and how much of it an answer uses.

    `rule` is a position among the rules, or None for the capacity. `group` is a label of the rule's `by`,
    or the items of one conflict or need.
    """

    rule: int | None
    group: Any
    used: Number | None
    at_least: Number | None
    at_most: Number | None
