"""The caller's rules in exact integers: read and checked once, and held against every answer."""

from collections.abc import Iterable, Iterator, Mapping
from difflib import get_close_matches
from itertools import chain, repeat
from operator import le
from typing import Any, NamedTuple

import numpy as np

from tupik.model.arrays import Flags, Ints, integer_array, running_totals, times
from tupik.model.errors import InputError
from tupik.model.numbers import Scale, column, is_infinite, rational
from tupik.model.rules import Conflicts, Count, Needs, Rule, Total, Use
from tupik.solvers.common.reduction import total

_SHOWN_GROUPS = 10_000


class Sums(NamedTuple):
    """The limits of one rule, a group each. Group g has `items[starts[g]:starts[g + 1]]`; no item is in
    two.
    """

    rule: int | None
    starts: Ints
    items: Ints
    amounts: Ints
    """For each of those items."""
    lower: list[int | None]
    upper: list[int | None]
    labels: list[Any]
    stated: list[tuple[Any, Any]]
    """Each group's limits as the caller gave them."""
    scale: Scale

    def totals(self, counts: Ints) -> list[int]:
        """Each group's sum, exactly."""
        if len(self.labels) == 1:
            return [total(self.amounts, counts[self.items])]
        sums = running_totals(times(self.amounts, counts[self.items]))[self.starts]
        return np.diff(sums).tolist()  # type: ignore[no-any-return]

    def holds(self, counts: Ints) -> bool:
        totals = self.totals(counts)
        return _in_order(self.lower, totals) and _in_order(totals, self.upper)

    def only(self, groups: Flags) -> "Sums":
        lengths = np.diff(self.starts)
        entries, kept = np.repeat(groups, lengths), np.flatnonzero(groups).tolist()
        lists: Any = (
            [own[group] for group in kept] for own in (self.lower, self.upper, self.labels, self.stated)
        )
        lower, upper, labels, stated = lists
        members = running_totals(lengths[groups]), self.items[entries], self.amounts[entries]
        return Sums(self.rule, *members, lower, upper, labels, stated, self.scale)

    def uses(self, counts: Ints | None) -> Iterator[Use]:
        used = [None] * len(self.labels) if counts is None else map(self.scale.restore, self.totals(counts))
        return map(
            Use._make,
            zip(repeat(self.rule), self.labels, used, *zip(*self.stated, strict=True), strict=False),
        )


def _in_order(lower: list[Any], upper: list[Any]) -> bool:
    """Whether each number is at most its fellow, where both are given."""
    if None not in lower and None not in upper:
        return all(map(le, lower, upper))
    return len(lower) in (lower.count(None), upper.count(None)) or all(
        low is None or high is None or low <= high for low, high in zip(lower, upper, strict=True)
    )


class Links(NamedTuple):
    """The sets of one `Conflicts`, or the pairs of one `Needs`. Set s is `items[starts[s]:starts[s + 1]]`."""

    rule: int
    starts: Ints
    items: Ints
    are_needs: bool

    def holds(self, counts: Ints) -> bool:
        taken = counts[self.items] > 0
        if self.are_needs:
            return not (taken[::2] & ~taken[1::2]).any()
        return bool((np.diff(running_totals(taken.astype(np.int64))[self.starts]) <= 1).all())

    def only(self, sets: Flags) -> "Links":
        lengths = np.diff(self.starts)
        return self._replace(starts=running_totals(lengths[sets]), items=self.items[np.repeat(sets, lengths)])

    def uses(self, counts: Ints | None) -> Iterator[Use]:
        """Links have no measure of use. Without an answer, they are listed."""
        for start, end in zip(self.starts[:-1], self.starts[1:], strict=True) if counts is None else ():
            yield Use(self.rule, tuple(self.items[start:end].tolist()), None, None, None)


Part = Sums | Links


def read_rules(rules: Iterable[Rule], count: int) -> list[Part]:
    """Check the rules against so many items."""
    if isinstance(rules, Rule):
        rules = [rules]
    if not isinstance(rules, Iterable) or isinstance(rules, str | Mapping):
        raise InputError(
            f"rules must be a list of Total, Count, Conflicts and Needs, not {type(rules).__name__}"
        )
    parts: list[Part] = []
    for place, rule in enumerate(rules):
        name = f"rules[{place}]"
        if isinstance(rule, Total | Count):
            parts.append(_sums(rule, place, count, name))
        elif isinstance(rule, Conflicts):
            parts.append(read_links(rule.sets, place, count, name, are_needs=False))
        elif isinstance(rule, Needs):
            parts.append(read_links(rule.pairs, place, count, name, are_needs=True))
        else:
            raise InputError(f"{name} must be a Total, Count, Conflicts or Needs, not {rule!r:.40}")
    return parts


def _sums(rule: Total | Count, place: int, count: int, name: str) -> Sums:
    if isinstance(rule, Total):
        amounts, scale = column(rule.amounts, f"{name}.amounts")
        if len(amounts) != count:
            raise InputError(f"{name} has {len(amounts)} amounts, but there are {count} items")
    else:
        amounts, scale = np.zeros(count, np.int64), Scale()
        amounts[slice(None) if rule.items is None else positions(rule.items, count, name)] = 1
    if rule.at_least is None and rule.at_most is None and rule.exactly is None:
        raise InputError(f"{name} sets no limit: give at_least, at_most or exactly")
    labels, groups = _groups(rule.by, count, name)
    least, most, exact = (
        _limits(getattr(rule, key), labels, rule.by is not None, f"{name}.{key}")
        for key in ("at_least", "at_most", "exactly")
    )
    if any(
        one is not None and (low is not None or high is not None)
        for one, low, high in zip(exact, least, most, strict=True)
    ):
        raise InputError(f"{name} has exactly beside at_least or at_most: give one or the other")
    stated = [
        (low, high) if one is None else (one, one) for one, low, high in zip(exact, least, most, strict=True)
    ]
    rounded = {pair: _in_units(*pair, scale, name) for pair in set(stated)}
    lower, upper = ([rounded[pair][side] for pair in stated] for side in (0, 1))
    items = np.flatnonzero(amounts)
    items = items[np.argsort(groups[items], kind="stable")]
    starts = running_totals(np.bincount(groups[items], minlength=len(labels)))
    sums = Sums(place, starts, items, amounts[items], lower, upper, labels, stated, scale)
    return (
        sums.only(np.array([pair != (None, None) for pair in stated], np.bool_))
        if (None, None) in rounded
        else sums
    )


def _in_units(low: Any, high: Any, scale: Scale, name: str) -> tuple[int | None, int | None]:
    """An infinite limit on its own side is none."""
    lower = (
        None
        if low is None or (is_infinite(low) and low < 0)
        else scale.ceil(rational(low, f"the limit of {name}"))
    )
    return lower, None if high is None or (is_infinite(high) and high > 0) else scale.floor(
        rational(high, f"the limit of {name}")
    )


def _groups(by: Any, count: int, name: str) -> tuple[list[Any], Ints]:
    """The distinct labels, in order, and each item's place among them."""
    if by is None:
        return [None], np.zeros(count, np.int64)
    if isinstance(by, str | bytes | Mapping) or not isinstance(by, Iterable):
        raise InputError(f"{name}.by must have a label for each item, not be {type(by).__name__}")
    labels = by.tolist() if hasattr(by, "tolist") else list(by)
    if len(labels) != count:
        raise InputError(f"{name}.by has {len(labels)} labels, but there are {count} items")
    try:
        places = {label: place for place, label in enumerate(dict.fromkeys(labels))}
        missing = [label for label in places if label != label]
    except TypeError as cause:
        raise InputError(f"{name}.by has a label that cannot name a group: {cause}") from None
    if missing:
        raise InputError(f"{name}.by[{labels.index(missing[0])}] is NaN, and names no group")
    return list(places), np.fromiter(map(places.__getitem__, labels), np.int64, count)


def _limits(given: Any, labels: list[Any], has_groups: bool, name: str) -> list[Any]:
    if hasattr(given, "to_dict"):
        given = given.to_dict()
    if not isinstance(given, Mapping):
        if given is not None and not is_infinite(given):
            rational(given, name)
        return [given] * len(labels)
    if not has_groups:
        raise InputError(f"{name} names groups, but the rule has no `by`")
    for label in given.keys() - set(labels):
        texts = {str(one): one for one in labels[:_SHOWN_GROUPS]}
        close = "".join(
            f"; the nearest is {texts[one]!r}" for one in get_close_matches(str(label), texts, 1, 0)
        )
        raise InputError(f"{name} names the group {label!r}, which no item is in{close}")
    return [
        None if (one := given.get(label)) is None else _limits(one, [0], False, f"{name}[{label!r}]")[0]
        for label in labels
    ]


def positions(given: Any, count: int, name: str) -> Ints:
    """Checked positions of items."""
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"{name} needs a list of positions, not {given!r:.40}")
    found = np.asarray(given) if hasattr(given, "__array__") else list(given)
    kinds = set(map(type, found)) if isinstance(found, list) or found.dtype.hasobject else {found.dtype.type}
    if len(found) and (
        any(not issubclass(kind, int | np.integer) or kind is bool for kind in kinds)
        or getattr(found, "ndim", 1) != 1
    ):
        wrong = next(one for one in found if not isinstance(one, int | np.integer) or isinstance(one, bool))
        raise InputError(f"{name} has {wrong!r:.40}, but items are named by their positions, from 0")
    array = integer_array(found)
    for wrong in array[(array < 0) | (array >= count)][:1].tolist():
        nearest = f"the nearest is {min(max(wrong, 0), count - 1)}" if count else "there are none"
        raise InputError(f"{name} names item {wrong}, but there are {count} items, counted from 0; {nearest}")
    return array.astype(np.int64)


def read_links(sets: Any, place: int, count: int, name: str, are_needs: bool) -> Links:
    """Checked sets of positions, or pairs of them. A repeat within a set counts once."""
    flat: Any
    shape = "pairs" if are_needs else "pairs or sets"
    try:
        if getattr(sets, "ndim", 0) == 2:
            lengths, flat = np.full(len(sets), sets.shape[1]), np.asarray(sets).ravel()
        else:
            sets = None if isinstance(sets, Mapping) else list(sets)
            lengths, flat = np.fromiter(map(len, sets), np.int64, len(sets)), list(chain.from_iterable(sets))
    except TypeError:
        raise InputError(f"{name} needs a list of {shape} of positions") from None
    if are_needs and (lengths != 2).any():
        raise InputError(f"{name} needs pairs, but entry {int((lengths != 2).argmax())} is none")
    items = positions(flat, count, name)
    if not are_needs and not ((lengths == 2).all() and (items[::2] != items[1::2]).all()):
        owners, items = np.divmod(
            np.unique(np.repeat(np.arange(len(lengths)), lengths) * count + items), max(count, 1)
        )
        lengths = np.bincount(owners, minlength=len(lengths))
    return Links(place, running_totals(lengths), items, are_needs)
