"""The caller's rules, read and checked once, and turned into `parts` in exact integers.

Wherever there is a `name`, it is how an error refers to what is being read.
"""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from itertools import chain
from typing import Any

import numpy as np

from tupik.model.arrays import Ints, integer_array, running_totals
from tupik.model.errors import InputError
from tupik.model.numbers import Scale, column, is_infinite, rational
from tupik.model.rules import Conflicts, Count, Needs, Rule, Total
from tupik.solvers.rules.parts import Links, Part, Sums

_MOST_SUGGESTED = 10_000
"""The labels that are searched for one near to an unknown label. More would delay the error."""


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
            parts.append(_read_sums(rule, place, count, name))
        elif isinstance(rule, Conflicts):
            parts.append(read_links(rule.sets, place, count, name, are_needs=False))
        elif isinstance(rule, Needs):
            parts.append(read_links(rule.pairs, place, count, name, are_needs=True))
        else:
            raise InputError(f"{name} must be a Total, Count, Conflicts or Needs, not {rule!r:.40}")
    return parts


def read_links(sets: Any, place: int, count: int, name: str, are_needs: bool) -> Links:
    """Checked sets of positions, or pairs of them. A repeat within a set counts once."""
    try:
        lengths, members = _flattened(sets)
    except TypeError:
        shape = "pairs" if are_needs else "pairs or sets"
        raise InputError(f"{name} needs a list of {shape} of positions") from None
    are_pairs = lengths == 2
    if are_needs and not are_pairs.all():
        raise InputError(f"{name} needs pairs, but entry {int(are_pairs.argmin())} is none")
    items = _read_positions(members, count, name)

    if not are_needs:
        are_distinct_pairs = are_pairs.all() and (items[::2] != items[1::2]).all()
        if not are_distinct_pairs:
            lengths, items = _without_repeats(lengths, items, count)
    return Links(place, running_totals(lengths), items, are_needs)


def _flattened(sets: Any) -> tuple[Ints, Any]:
    """The length of each set, and all their members in a row. TypeError if this is no list of sets."""
    if getattr(sets, "ndim", 0) == 2:
        return np.full(len(sets), sets.shape[1]), np.asarray(sets).ravel()
    if isinstance(sets, Mapping):
        raise TypeError
    sets = list(sets)
    return np.fromiter(map(len, sets), np.int64, len(sets)), list(chain.from_iterable(sets))


def _without_repeats(lengths: Ints, items: Ints, count: int) -> tuple[Ints, Ints]:
    """The same sets, each sorted and with no item twice."""
    owners = np.repeat(np.arange(len(lengths)), lengths)
    codes = np.unique(owners * count + items)
    owners, items = np.divmod(codes, max(count, 1))
    return np.bincount(owners, minlength=len(lengths)), items


def _read_positions(given: Any, count: int, name: str) -> Ints:
    """Checked positions of items."""
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"{name} needs a list of positions, not {given!r:.40}")
    listed = np.asarray(given) if hasattr(given, "__array__") else list(given)

    # The types are checked, of which there are few, and the positions only to name a wrong one.
    if isinstance(listed, list) or listed.dtype.hasobject:
        kinds = set(map(type, listed))
    else:
        kinds = {listed.dtype.type}
    is_flat = getattr(listed, "ndim", 1) == 1
    if len(listed) and not (is_flat and all(map(_is_integer_type, kinds))):
        wrong = next(position for position in listed if not _is_integer_type(type(position)))
        raise InputError(f"{name} has {wrong!r:.40}, but items are named by their positions, from 0")

    positions = integer_array(listed)
    outside = positions[(positions < 0) | (positions >= count)]
    if len(outside):
        wrong = outside.item(0)
        nearest = f"the nearest is {min(max(wrong, 0), count - 1)}" if count else "there are none"
        raise InputError(f"{name} names item {wrong}, but there are {count} items, counted from 0; {nearest}")
    return positions.astype(np.int64)


def _is_integer_type(kind: type) -> bool:
    return issubclass(kind, int | np.integer) and kind is not bool


def _read_sums(rule: Total | Count, place: int, count: int, name: str) -> Sums:
    """The groups that the rule sets a limit to, each with its items whose amounts are not zero."""
    amounts, scale = _read_amounts(rule, count, name)
    if rule.at_least is None and rule.at_most is None and rule.exactly is None:
        raise InputError(f"{name} sets no limit: give at_least, at_most or exactly")
    labels, groups = _read_groups(rule.by, count, name)
    stated = _stated_limits(rule, labels, name)
    # Groups mostly share their limits, so each distinct pair is converted once.
    in_units = {(low, high): _in_units(low, high, scale, name) for low, high in set(stated)}

    items = np.flatnonzero(amounts)
    items = items[np.argsort(groups[items], kind="stable")]
    sums = Sums(
        rule=place,
        starts=running_totals(np.bincount(groups[items], minlength=len(labels))),
        items=items,
        amounts=amounts[items],
        lower=[in_units[limits][0] for limits in stated],
        upper=[in_units[limits][1] for limits in stated],
        labels=labels,
        stated=stated,
        scale=scale,
    )
    no_limits = None, None
    if no_limits in in_units:
        return sums.only(np.array([limits != no_limits for limits in stated], np.bool_))
    return sums


def _read_amounts(rule: Total | Count, count: int, name: str) -> tuple[Ints, Scale]:
    """What a copy of each item adds to the rule's total."""
    if isinstance(rule, Total):
        amounts, scale = column(rule.amounts, f"{name}.amounts")
        if len(amounts) != count:
            raise InputError(f"{name} has {len(amounts)} amounts, but there are {count} items")
        return amounts, scale
    if rule.items is None:
        return np.ones(count, np.int64), Scale()
    amounts = np.zeros(count, np.int64)
    amounts[_read_positions(rule.items, count, name)] = 1
    return amounts, Scale()


def _read_groups(by: Any, count: int, name: str) -> tuple[list[Any], Ints]:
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
        nans = [label for label in places if label != label]
    except TypeError as cause:
        raise InputError(f"{name}.by has a label that cannot name a group: {cause}") from None
    if nans:
        raise InputError(f"{name}.by[{labels.index(nans[0])}] is NaN, and names no group")
    return list(places), np.fromiter(map(places.__getitem__, labels), np.int64, count)


def _stated_limits(rule: Total | Count, labels: list[Any], name: str) -> list[tuple[Any, Any]]:
    """Each group's lower and upper limit in the caller's numbers, or None. `exactly` sets both."""
    has_groups = rule.by is not None
    lows = _read_limits(rule.at_least, labels, has_groups, f"{name}.at_least")
    highs = _read_limits(rule.at_most, labels, has_groups, f"{name}.at_most")
    exacts = _read_limits(rule.exactly, labels, has_groups, f"{name}.exactly")
    stated = []
    for low, high, exact in zip(lows, highs, exacts, strict=True):
        if exact is None:
            stated.append((low, high))
        elif low is None and high is None:
            stated.append((exact, exact))
        else:
            raise InputError(f"{name} has exactly beside at_least or at_most: give one or the other")
    return stated


def _read_limits(given: Any, labels: list[Any], has_groups: bool, name: str) -> list[Any]:
    """A limit or None for each group, from one number for all or from a mapping by label."""
    if hasattr(given, "to_dict"):  # a pandas Series
        given = given.to_dict()
    if not isinstance(given, Mapping):
        if given is not None and not is_infinite(given):
            rational(given, name)  # raises unless it is a number
        return [given] * len(labels)

    if not has_groups:
        raise InputError(f"{name} names groups, but the rule has no `by`")
    unknown = given.keys() - set(labels)
    if unknown:
        label = next(iter(unknown))
        raise InputError(f"{name} names the group {label!r}, which no item is in{_suggestion(label, labels)}")
    limits = [given.get(label) for label in labels]
    for label, limit in zip(labels, limits, strict=True):
        if limit is not None:  # it is checked as the limit of a rule with no groups
            _read_limits(limit, [label], False, f"{name}[{label!r}]")
    return limits


def _suggestion(unknown: Any, labels: list[Any]) -> str:
    """The end of a message, which names the label that is spelled most like an unknown one."""
    by_text = {str(label): label for label in labels[:_MOST_SUGGESTED]}
    nearest = get_close_matches(str(unknown), by_text, n=1, cutoff=0)
    return f"; the nearest is {by_text[nearest[0]]!r}" if nearest else ""


def _in_units(low: Any, high: Any, scale: Scale, name: str) -> tuple[int | None, int | None]:
    """Limits in whole units, rounded inward, which loses no total. Infinity on its own side is no limit."""
    lower = upper = None
    if low is not None and not (is_infinite(low) and low < 0):
        lower = scale.ceil(rational(low, f"the limit of {name}"))
    if high is not None and not (is_infinite(high) and high > 0):
        upper = scale.floor(rational(high, f"the limit of {name}"))
    return lower, upper
