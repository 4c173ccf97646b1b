"""Rules that a choice of items must obey beside the capacity. Items are positions, counted from 0."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

from tupik.model.instance import Number

Limit = Number | str | Mapping[Any, Any] | None
"""One number for every group, or a number for each group named."""

_LONGEST_SHOWN = 60  # characters of one field in a `repr`


class _Rule:
    """What all rules share. They are frozen, so their fields are set through `vars`."""

    def __post_init__(self) -> None:
        vars(self).update({name: _snapshot(given) for name, given in vars(self).items()})

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(type(self))  # the fields may be mappings or arrays, which have no hash

    def _identity(self) -> list[object]:
        return [tuple(given.tolist()) if _is_array(given) else given for given in vars(self).values()]

    def __repr__(self) -> str:
        (_, positional), *keywords = vars(self).items()
        shown = [] if positional is None else [_brief(positional)]
        shown += [f"{name}={_brief(given)}" for name, given in keywords if given is not None]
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
        vars(self)["sets"] = _deep_snapshot(self.sets)


@dataclass(frozen=True, eq=False, repr=False)
class Needs(_Rule):
    """For each pair (a, b), item a may be taken only if a copy of item b is."""

    pairs: Iterable[tuple[int, int]]

    def __post_init__(self) -> None:
        vars(self)["pairs"] = _deep_snapshot(self.pairs)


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


def _snapshot(given: Any) -> Any:
    """A copy of what can be gone through only once, or changed later.

    Anything else is kept as it is, and judged when it is used.
    """
    if isinstance(given, Mapping):
        return dict(given)
    if hasattr(given, "__array__"):
        return given.copy() if _is_array(given) else given
    if isinstance(given, Iterable) and not isinstance(given, str | bytes):
        return tuple(given)
    return given


def _deep_snapshot(given: Any) -> Any:
    """A snapshot of some sets or pairs, and of each of them unless all are tuples already."""
    members = _snapshot(given)
    if type(members) is not tuple or set(map(type, members)) <= {tuple}:
        return members
    return tuple(map(_snapshot, members))


def _is_array(given: object) -> bool:
    """True of an array or a series, but not of one of NumPy's single numbers."""
    return bool(getattr(given, "ndim", 0))


def _brief(given: object) -> str:
    text = repr(given)
    if len(text) <= _LONGEST_SHOWN:
        return text
    return text[: _LONGEST_SHOWN - 3] + "..."
