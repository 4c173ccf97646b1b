"""Amounts that share a remainder: prices that end in .99, or round numbers with a few exceptions.

A total of k such amounts is k times that remainder, modulo the modulus. No linear bound sees it.
"""

from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Flags, Ints, common_divisor

_GROUP_SIZE = 6
"""The amounts that must share a remainder to suggest it. Fewer do so by chance; more hold an exception."""

_MOST_CHANCE_FACTOR = 4
"""A group may share a modulus that is so many times the true one, by chance."""

_MOST_GROUPS = 64
"""The groups that are sampled. One that holds no exception is enough."""

_LARGEST_USUAL_MODULUS = 1000
_USUAL_UNITS = 1000, 500, 100, 50, 25, 10

# Smaller orders gain too little from a larger unit, and larger ones would take long to try.
_LEAST_ROUNDED_CAPACITY = 2000
_MOST_ROUNDED_CAPACITY = 1 << 40
_MOST_ROUNDED_PIECES = 5000


class ResidueClass(NamedTuple):
    modulus: int
    remainder: int

    def exceptions(self, amounts: Ints) -> Flags:
        flags: Flags = amounts % self.modulus != self.remainder
        return flags


def suggested_classes(amounts: Ints) -> list[ResidueClass]:
    """The classes that small groups of these sorted amounts lie in, by rising modulus."""
    # Each column of the sample is a group, whose members are spread over the whole range of amounts.
    groups = min(len(amounts) // _GROUP_SIZE, _MOST_GROUPS)
    sample_size = groups * _GROUP_SIZE
    sampled = np.arange(sample_size) * len(amounts) // max(sample_size, 1)
    sample = amounts[sampled].reshape(_GROUP_SIZE, groups)

    # A group shares its remainder modulo whatever divides all of its differences.
    moduli = np.gcd.reduce(sample - sample[0]).tolist()
    members = zip(moduli, sample[0].tolist(), strict=True)
    return sorted({ResidueClass(modulus, member % modulus) for modulus, member in members if modulus > 1})


def widest_class(amounts: Ints, most_exceptions: int) -> ResidueClass | None:
    """That of the greatest modulus which holds all but so many of a few dozen amounts, if any does."""
    # With more groups than exceptions, some group has none, and the modulus divides its differences.
    groups = [amounts[first :: most_exceptions + 1] for first in range(most_exceptions + 1)]
    found = []
    for group in groups:
        spacing = common_divisor(group - group[0]) if len(group) else 0
        for factor in range(1, _MOST_CHANCE_FACTOR + 1):
            modulus, rest = divmod(spacing, factor)
            if rest == 0 and modulus > 1:
                found.append(ResidueClass(modulus, int(group[0]) % modulus))
    return max((each for each in found if each.exceptions(amounts).sum() <= most_exceptions), default=None)


def modulus_of_few_classes(amounts: Ints, most_classes: int) -> int | None:
    """The greatest modulus that leaves these few dozen amounts so few remainders, if a usual one does."""
    moduli = np.arange(2 * most_classes + 1, _LARGEST_USUAL_MODULUS + 1)
    remainders = np.sort(amounts % moduli[:, None])
    class_counts = 1 + (remainders[:, 1:] != remainders[:, :-1]).sum(axis=1)
    suitable = moduli[class_counts <= most_classes]
    return int(suitable[-1]) if len(suitable) else None


def rounded_up(sizes: Ints, demands: Ints, capacities: list[int]) -> tuple[Ints, list[int]]:
    """Falling sizes and capacities in a larger unit, if the same sets then fit. Prices in .99 become whole.

    Sizes are rounded up and capacities down, so what fits afterwards fitted before. A set that fitted before
    gains at most `gain` by the rounding. If that leaves it short of the next whole unit, it still fits.
    """
    longest = max(capacities, default=0)
    if sizes.dtype.hasobject or not _LEAST_ROUNDED_CAPACITY <= longest <= _MOST_ROUNDED_CAPACITY:
        return sizes, capacities
    copies = np.minimum(demands, longest // sizes)
    if copies.sum() > _MOST_ROUNDED_PIECES:
        return sizes, capacities
    pieces = np.repeat(sizes, copies)[::-1]
    most_pieces = np.cumsum(pieces).searchsorted(longest, "right")
    for unit in _USUAL_UNITS:
        gain = np.sort(-pieces % unit)[::-1][:most_pieces].sum()
        if all(capacity % unit + gain < unit for capacity in capacities):
            return -(-sizes // unit), [capacity // unit for capacity in capacities]
    return sizes, capacities
