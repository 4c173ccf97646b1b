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
