"""Rules in exact integers, a *part* for each, against which every answer is held."""

from collections.abc import Iterator
from itertools import pairwise, repeat
from operator import le
from typing import Any, NamedTuple

import numpy as np

from tupik.model.arrays import Flags, Ints, running_totals, times
from tupik.model.numbers import Scale
from tupik.model.rules import Use
from tupik.solvers.common.reduction import total


class Sums(NamedTuple):
    """The limits of one `Total` or `Count`, or of the capacity, a group each.

    Group g has `items[starts[g]:starts[g + 1]]`, and no item is in two.
    """

    rule: int | None
    """The rule's position among the caller's; None for the capacity."""
    starts: Ints
    items: Ints
    amounts: Ints
    """For each of those items."""
    lower: list[int | None]
    upper: list[int | None]
    """Each group's limits, in the units of the amounts; None where it has none."""
    labels: list[Any]
    stated: list[tuple[Any, Any]]
    """Each group's limits as the caller gave them."""
    scale: Scale
    """From those units back to the caller's numbers."""

    @classmethod
    def at_most(cls, amounts: Ints, limit: int) -> "Sums":
        """One limit on the total of an amount for each item, which is no rule of the caller's."""
        items = np.flatnonzero(amounts)
        return cls(
            rule=None,
            starts=np.array([0, len(items)]),
            items=items,
            amounts=amounts[items],
            lower=[None],
            upper=[limit],
            labels=[None],
            stated=[(None, limit)],
            scale=Scale(),
        )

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
        """The limits of some of the groups."""
        lengths = np.diff(self.starts)
        members = np.repeat(groups, lengths)
        kept = np.flatnonzero(groups).tolist()
        return self._replace(
            starts=running_totals(lengths[groups]),
            items=self.items[members],
            amounts=self.amounts[members],
            lower=[self.lower[group] for group in kept],
            upper=[self.upper[group] for group in kept],
            labels=[self.labels[group] for group in kept],
            stated=[self.stated[group] for group in kept],
        )

    def uses(self, counts: Ints | None) -> Iterator[Use]:
        """Each limit, with how much of it is used if there is an answer."""
        used = repeat(None) if counts is None else map(self.scale.restore, self.totals(counts))
        # By whole columns, since the groups may be very many.
        stated_columns = zip(*self.stated, strict=True)
        return map(Use._make, zip(repeat(self.rule), self.labels, used, *stated_columns, strict=False))


class Links(NamedTuple):
    """The sets of one `Conflicts`, or the pairs of one `Needs`. Set s is `items[starts[s]:starts[s + 1]]`."""

    rule: int
    """The rule's position among the caller's."""
    starts: Ints
    items: Ints
    are_needs: bool
    """If so, the first item of each pair needs the second."""

    def holds(self, counts: Ints) -> bool:
        taken = counts[self.items] > 0
        if self.are_needs:
            is_unmet = taken[::2] & ~taken[1::2]
            return not is_unmet.any()
        taken_per_set = np.diff(running_totals(taken.astype(np.int64))[self.starts])
        return bool((taken_per_set <= 1).all())

    def only(self, sets: Flags) -> "Links":
        """Some of the sets or pairs."""
        lengths = np.diff(self.starts)
        return self._replace(starts=running_totals(lengths[sets]), items=self.items[np.repeat(sets, lengths)])

    def uses(self, counts: Ints | None) -> Iterator[Use]:
        """Links have no measure of use. Without an answer, they are listed."""
        if counts is not None:
            return
        for start, end in pairwise(self.starts):
            members = tuple(self.items[start:end].tolist())
            yield Use(rule=self.rule, group=members, used=None, at_least=None, at_most=None)


Part = Sums | Links


def _in_order(lower: list[Any], upper: list[Any]) -> bool:
    """Whether each number is at most its fellow, where both are given."""
    # The two usual cases need no loop in Python: all are given, or one side has none.
    if None not in lower and None not in upper:
        return all(map(le, lower, upper))
    if lower.count(None) == len(lower) or upper.count(None) == len(upper):
        return True
    return all(low is None or high is None or low <= high for low, high in zip(lower, upper, strict=True))
