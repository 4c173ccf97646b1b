"""The caller's lists of labels, checked and gathered by label."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Set
from typing import Any

import numpy as np

from tupik.model.arrays import Ints
from tupik.model.errors import InputError

_NOT_LISTS = (str, bytes, Mapping, Set)
"""These can be iterated over, but not to get a label for each position."""


def read_labels(mix: Any, count: int) -> list[Ints]:
    """For each label of each list, the members that have it. A label of one member is even in any split."""
    if mix is None:
        return []
    if not _is_list(mix):
        raise InputError(f"mix must be a list of lists of labels, not {type(mix).__name__}")
    labels = []
    for place, given in enumerate(mix):
        labels += _bearers(given, count, f"mix[{place}]")
    return [np.array(members, np.int64) for members in labels if len(members) > 1]


def _bearers(given: Any, count: int, name: str) -> list[list[int]]:
    """The members that have each label of one list."""
    if not _is_list(given):
        raise InputError(
            f"{name} must be a list of labels, not {type(given).__name__}: for one list, give mix=[labels]"
        )
    labels = list(given)
    if len(labels) != count:
        raise InputError(f"{name} must have a label for each of the {count:,} numbers, not {len(labels):,}")

    bearers = defaultdict(list)
    for member, label in enumerate(labels):
        try:
            bearers[label].append(member)
        except TypeError:
            raise InputError(f"{name}[{member}] must be hashable, not {type(label).__name__}") from None
        # Whether two NaNs are one key depends on how they were made.
        if isinstance(label, float | np.floating) and np.isnan(label):
            raise InputError(f"{name}[{member}] is NaN: give None for no label")
    bearers.pop(None, None)
    return list(bearers.values())


def _is_list(given: Any) -> bool:
    return isinstance(given, Iterable) and not isinstance(given, _NOT_LISTS)
