"""The candidates that have been listed so far, and the stand-ins for those that have not."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from tupik.model.arrays import Ints
from tupik.runtime.watch import Watch
from tupik.solvers.reconciling.books import Candidate
from tupik.solvers.reconciling.finding import Finder

FEW = 64
"""So many matches of one length are listed outright. Of more, only some that use free rows are at first."""

MOST = 4096
"""Matches of one length, for one payment. With more, the search does without a proof."""

_AMONG_FREE = 4
_GROWTH = 8
_LONGEST_MAKESHIFT = 12


class Candidates:
    """`finders` has one for each grade so far. `stock` is shared, and falls as matches are settled."""

    def __init__(self, stock: Ints, watch: Watch) -> None:
        self.finders: list[Finder] = []
        self._stock = stock
        self._watch = watch
        self._listed: dict[int, dict[Candidate, None]] = defaultdict(dict)
        self._stand_ins: dict[int, dict[int, Candidate]] = defaultdict(dict)
        """By payment and grade."""
        self._room: dict[Candidate, int] = {}
        """For the next listing of what a stand-in stands for."""

    def open(self, finder: Finder) -> None:
        """Admit the next grade of evidence."""
        for payment in finder.payments:
            self._stand_ins[payment][len(self.finders)] = Candidate.stand_in(payment, len(self.finders), 1)
        self.finders.append(finder)

    def of(self, payments: Iterable[int]) -> Iterator[Candidate]:
        """Those whose rows are all still there. A match of several payments may come more than once."""
        has_stock = self._stock.__getitem__
        for payment in payments:
            yield from (each for each in self._listed[payment] if all(map(has_stock, each.kinds)))
            yield from self._stand_ins[payment].values()

    def look_behind(self, stand_in: Candidate, free: Ints | None) -> bool:
        """List more of what it stands for, or learn that there is no more. False if neither could be done.

        `free` has the rows of each kind that the payment could have without a collision.
        """
        (payment,) = stand_in.payments
        finder = self.finders[stand_in.grade]
        is_longer = False
        while True:
            self._watch.check()
            room = self._room.get(stand_in, FEW)
            if room <= MOST:
                matches, is_whole = finder.matches(payment, stand_in.length, room)
                if is_whole:
                    is_last = stand_in.length >= finder.longest(payment)
                    stand_in = self._lengthen(stand_in, is_last)
                    if self._add(matches) or is_last:
                        return True
                    is_longer = True
                    continue
            if self._add(finder.matches(payment, stand_in.length, _AMONG_FREE, free)[0]) or is_longer:
                return True
            if room > MOST:
                return False
            self._room[stand_in] = room * _GROWTH

    def give_up(self, stand_in: Candidate, free: Ints) -> None:
        """Do without a stand-in, and so without a proof. A longer match among free rows may do instead."""
        (payment,) = stand_in.payments
        finder = self.finders[stand_in.grade]
        del self._stand_ins[payment][stand_in.grade]
        for length in range(stand_in.length + 1, min(finder.longest(payment), 2 * stand_in.length) + 1):
            self._watch.check()
            if self._add(finder.matches(payment, length, _AMONG_FREE, free)[0]):
                return

    def any_among(self, payment: int, free: Ints) -> Candidate | None:
        """A short match of this payment, on free rows, under the last grade."""
        finder = self.finders[-1]
        if payment in finder.payments:
            for length in range(1, min(finder.longest(payment), _LONGEST_MAKESHIFT) + 1):
                self._watch.check()
                if match := min(finder.fitting(payment, length, _AMONG_FREE, free), default=None):
                    return match
        return None

    def _lengthen(self, stand_in: Candidate, is_last: bool) -> Candidate:
        longer = stand_in._replace(length=stand_in.length + 1)
        by_grade = self._stand_ins[stand_in.payments[0]]
        by_grade[stand_in.grade] = longer
        if is_last:
            del by_grade[stand_in.grade]
        return longer

    def _add(self, matches: Iterable[Candidate]) -> bool:
        """Whether any is new."""
        is_any_new = False
        for match in matches:
            is_any_new = is_any_new or match not in self._listed[match.payments[0]]
            for payment in match.payments:
                self._listed[payment][match] = None
        return is_any_new
