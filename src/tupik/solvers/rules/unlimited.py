"""Finite counts for items with unlimited copies, within which some optimum lies.

Every limit is read as a ceiling on a total. There an item of positive amount *takes* room, and one of
negative amount *makes* room. An item is *open* until it has been given a count.
"""

from fractions import Fraction
from typing import NamedTuple

from tupik.model.arrays import Flags, Ints, integer_array
from tupik.model.errors import InputError
from tupik.solvers.rules.parts import Links, Part, Sums


class _Ceiling(NamedTuple):
    """Items, their amounts, and the most that their total may be."""

    items: list[int]
    amounts: list[int]
    limit: int


def finite_quantities(
    values: Ints, quantities: Ints, unlimited: Flags, parts: list[Part], spare: int = 0
) -> tuple[Ints, list[tuple[int, ...]]]:
    """A count for each item, and the sets of items whose copies would add value without end.

    They do so only if some feasible choice holds a whole set, which links may forbid.

    `spare` is the number of choices wanted beside the best, which may differ from it by needless copies.
    """
    limiter = _Limiter(values, quantities, unlimited, parts, spare)
    while None in limiter.most:
        counts = limiter.plain_counts() or limiter.traded_counts()
        for item, count in counts.items():
            limiter.most[item] = count
    return integer_array(limiter.most), limiter.endless  # type: ignore[arg-type]


def _ceilings_of(sums: Sums) -> list[_Ceiling]:
    """A ceiling for each limit. A lower limit is a ceiling on the negated amounts."""
    starts = sums.starts.tolist()
    all_items = sums.items.tolist()
    all_amounts = sums.amounts.tolist()
    ceilings = []
    for start, end, low, high in zip(starts, starts[1:], sums.lower, sums.upper, strict=False):
        items = all_items[start:end]
        amounts = all_amounts[start:end]
        if high is not None:
            ceilings.append(_Ceiling(items, amounts, high))
        if low is not None:
            ceilings.append(_Ceiling(items, [-amount for amount in amounts], -low))
    return ceilings


class _Limiter:
    """Two arguments that give open items counts. Each count found may let them find more."""

    def __init__(
        self, values: Ints, quantities: Ints, unlimited: Flags, parts: list[Part], spare: int
    ) -> None:
        self._values: list[int] = values.tolist()
        self._spare = spare
        self._ceilings = [
            ceiling for part in parts if isinstance(part, Sums) for ceiling in _ceilings_of(part)
        ]
        self._linked = {item for part in parts if isinstance(part, Links) for item in part.items.tolist()}
        self.most: list[int | None] = [
            None if is_unlimited else count
            for count, is_unlimited in zip(quantities.tolist(), unlimited.tolist(), strict=True)
        ]
        """Each item's count, or None while it is open."""
        self.endless: list[tuple[int, ...]] = []

    def plain_counts(self) -> dict[int, int]:
        """Counts for the open items that can be settled one by one.

        An item is held by a ceiling under which it takes room, once all that could make room there is held.
        An item of no value needs no more copies than make up for everything else under each ceiling that
        it helps, and `spare` more. An item that takes no room anywhere, and has value, is endless.
        """
        open_items = {item for item, count in enumerate(self.most) if count is None}
        fitting: dict[int, int] = {}  # the most copies that a ceiling allows
        enough = dict.fromkeys(open_items, 0)  # the most that a ceiling can need, where that is known
        takers: set[int] = set()
        for ceiling in self._ceilings:
            open_amounts, made, taken = self._survey(ceiling)
            has_open_taker = any(amount > 0 for amount in open_amounts.values())
            has_open_maker = any(amount < 0 for amount in open_amounts.values())
            for item, amount in open_amounts.items():
                if amount > 0:
                    takers.add(item)
                    if not has_open_maker:
                        copies = max((ceiling.limit + made) // amount, 0)
                        fitting[item] = min(fitting.get(item, copies), copies)
                elif amount < 0 and has_open_taker:
                    enough.pop(item, None)
                elif amount < 0 and item in enough:
                    copies = -((ceiling.limit - taken) // -amount)  # the overflow over its amount, rounded up
                    enough[item] = max(enough[item], copies)

        counts = dict(fitting)
        for item, copies in enough.items():
            if self._values[item] > 0:
                if item in takers:
                    continue
                self.endless.append((item,))  # it still gets a count, to tell whether anything is feasible
            if item in self._linked:  # another item may need a copy of it
                copies = max(copies, 1)
            copies += self._spare
            counts[item] = min(fitting.get(item, copies), copies)
        return counts

    def _survey(self, ceiling: _Ceiling) -> tuple[dict[int, int], int, int]:
        """The amounts of the open items; and the most room that the others can make, and can take."""
        open_amounts = {}
        made = taken = 0
        for item, amount in zip(ceiling.items, ceiling.amounts, strict=True):
            count = self.most[item]
            if count is None:
                open_amounts[item] = amount
            elif amount < 0:
                made -= amount * count
            else:
                taken += amount * count
        return open_amounts, made, taken

    def traded_counts(self) -> dict[int, int]:
        """Counts where open items make room for others, all under one ceiling.

        Taking |b| fewer of an item of amount a > 0, and a fewer of one of amount b < 0, leaves the total as
        it is. Either that can lose value, and the reverse is endless, or some optimum has few copies of all
        the takers or of all the makers. The ceiling, and that no copy is spare, then hold the other side.
        """
        most = self.most
        shared = [ceiling for ceiling in self._ceilings if any(most[item] is None for item in ceiling.items)]
        if len(shared) != 1:
            raise InputError(
                f"the rules set no limit to the copies of item {most.index(None)} that can be worked out,"
                " since unlimited items make room for each other: give it a quantity"
            )
        ceiling = shared[0]
        open_amounts, _, _ = self._survey(ceiling)

        # The best trade is between the taker that pays most for room, and the maker that asks least.
        rates = {item: Fraction(self._values[item], amount) for item, amount in open_amounts.items()}
        taker = max((item for item in rates if open_amounts[item] > 0), key=rates.__getitem__)
        maker = min((item for item in rates if open_amounts[item] < 0), key=rates.__getitem__)
        if rates[taker] > rates[maker]:
            self.endless.append((taker, maker))

        few = max(map(abs, open_amounts.values()))
        if self._linked:  # a trade must then leave a copy behind
            few += 1
        reach = abs(ceiling.limit) + self._spare * few**2
        for item, amount in zip(ceiling.items, ceiling.amounts, strict=True):
            reach += abs(amount) * (most[item] or few)
        return {item: reach // abs(amount) + few + 1 for item, amount in open_amounts.items()}
