"""The best explanation, a grade of evidence at a time, and the matches that every best one has.

Each payment starts as a group that chooses as if it were alone. Groups are joined only where their choices
collide, and a stand-in is looked behind only once it is chosen. Both are relaxations, so choices that
are real and do not collide are the optimum. Any other optimum is then a best choice for each group too, and
so a match is in every one if its group has no best choice without it.

Such a match is *settled*: it is taken out, and weaker evidence never sees its rows. The other matches stay
open, since a weaker grade may yet break their ties.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from heapq import heappop, heappush
from itertools import count
from time import perf_counter

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.watch import Watch
from tupik.solvers.reconciling.books import Books, Candidate, Choice, Grade, Kinds, usage
from tupik.solvers.reconciling.candidates import Candidates
from tupik.solvers.reconciling.chance import is_chancy
from tupik.solvers.reconciling.effort import Effort, OutOfEffort, Timesheet
from tupik.solvers.reconciling.finding import Finder
from tupik.solvers.reconciling.packing import best_choice


class _Group:
    def __init__(self, payments: Iterable[int]) -> None:
        self.payments = set(payments)
        self.choice = Choice()
        """Real matches, which collide with no other group's."""
        self.is_joined = False
        """Whether it has become a part of another."""
        self.timesheet = Timesheet()


class Explainer:
    def __init__(self, books: Books, kinds: Kinds, watch: Watch) -> None:
        self._books = books
        self._kinds = kinds
        self._watch = watch
        self._stock = kinds.stock()
        self._free = self._stock.copy()
        """What the groups' choices leave of the stock."""
        self._holders: dict[int, dict[_Group, None]] = defaultdict(dict)
        self._group_of = {kind: _Group([kind]) for kind in kinds.rows if kind < books.payments}
        self.candidates = Candidates(self._stock, watch)
        self._effort = Effort(watch)

        self.settled: list[Candidate] = []
        self.rivals: dict[Candidate, Candidate | None] = {}
        """The matches that some best explanation lacks, each with one that it has instead."""
        self.is_chancy: dict[Candidate, bool] = {}
        self.given_up: set[int] = set()
        """The payments whose matches were too many to list or to weigh."""

    def explain(self, grades: Sequence[Grade]) -> None:
        for rank, grade in enumerate(grades):
            finder = Finder(self._books, self._kinds, grade, rank, self._stock, self._watch)
            self.candidates.open(finder)
            self._effort.open(finder)
            self._choose(self._groups(finder.payments))
            self._examine(finder.payments)
        self._find_alternatives()

    def chosen(self) -> Choice:
        """The matches that are not settled."""
        choice = Choice()
        for group in self._groups(self._group_of):
            choice.update(group.choice)
        return choice

    def _groups(self, payments: Iterable[int]) -> list[_Group]:
        return list(dict.fromkeys(self._group_of[payment] for payment in payments if self._stock[payment]))

    # The optimum

    def _choose(self, groups: list[_Group]) -> None:
        """The small groups come first, so that a limit finds most payments explained."""
        serials = count()
        queue = sorted((len(group.payments), next(serials), group) for group in groups)
        while queue:
            _, _, group = heappop(queue)
            if group.is_joined:
                continue
            try:
                choice = self._real_best(group)
            except OutOfEffort:
                self._make_do(group)
                continue
            if others := self._collisions(group, choice):
                joined = self._join([group, *others])
                heappush(queue, (len(joined.payments), next(serials), joined))
            else:
                self._hold(group, choice)

    def _real_best(self, group: _Group) -> Choice:
        """A best choice with no stand-in."""
        while True:
            choice = self._best(group)
            stand_ins = self._stand_ins(choice)
            if not stand_ins:
                return choice
            for stand_in in self._look_behind(stand_ins, group, choice):
                self.candidates.give_up(stand_in, self._free_beside(group, choice))
                self.given_up.update(stand_in.payments)

    def _make_do(self, group: _Group) -> None:
        """Keep the group's matches, and give each of its other payments any that is left on free rows."""
        waiting = sorted(group.payments, reverse=True)
        while waiting:
            payment = waiting[-1]
            match = self.candidates.any_among(payment, self._free) if self._free[payment] else None
            if match is None:
                waiting.pop()
                continue
            if others := self._groups(set(match.payments) - group.payments):
                waiting[:0] = sorted(each for other in others for each in other.payments)
                group = self._join([group, *others])
            self._hold(group, group.choice + Choice([match]))
        self.given_up |= group.payments

    def _best(self, group: _Group, avoided: Collection[Candidate] = ()) -> Choice:
        """Of the best choices, one with the fewest of `avoided`, and then with the fewest loose ends."""
        self._watch.check()
        self._effort.check(group.timesheet)
        start = perf_counter()
        own = usage(group.choice)
        outweighing = sum(int(self._stock[payment]) for payment in group.payments) + 1
        costs = {}
        for candidate in self.candidates.of(sorted(group.payments)):
            collides = not all(self._free[kind] or kind in own for kind in candidate.invoices)
            is_loose = collides or not candidate.invoices or not group.payments.issuperset(candidate.payments)
            costs[candidate] = outweighing if candidate in avoided else int(is_loose)
        with self._effort.weighing(len(costs), group.timesheet, since=start) as watch:
            return best_choice(costs, group.payments, self._stock, watch)

    def _stand_ins(self, choice: Choice) -> list[Candidate]:
        return [candidate for candidate in choice if not candidate.invoices]

    def _look_behind(self, stand_ins: list[Candidate], group: _Group, choice: Choice) -> list[Candidate]:
        """The stand-ins again, if there is no more to be learnt of any of them."""
        free = self._free_beside(group, choice)
        have_yielded = [self.candidates.look_behind(stand_in, free) for stand_in in stand_ins]
        return [] if any(have_yielded) else stand_ins

    def _free_beside(self, group: _Group, choice: Choice) -> Ints:
        """The rows that would be free if the group took the real matches of this choice."""
        free = self._free.copy()
        for kind, rows in usage(group.choice).items():
            free[kind] += rows
        for kind, rows in usage(
            Choice({each: times for each, times in choice.items() if each.invoices})
        ).items():
            free[kind] -= rows
        return free

    def _collisions(self, group: _Group, choice: Choice) -> list[_Group]:
        own = usage(group.choice)
        others: dict[_Group, None] = {}
        for kind, rows in usage(choice).items():
            if kind < self._books.payments:
                others[self._group_of[kind]] = None
            elif rows > self._free[kind] + own[kind]:
                others |= self._holders[kind]
        return [other for other in others if other is not group]

    def _join(self, groups: list[_Group]) -> _Group:
        joined = _Group(payment for group in groups for payment in group.payments)
        joined.timesheet = Timesheet(sum(group.timesheet.seconds for group in groups))
        choice = sum((group.choice for group in groups), Choice())
        for group in groups:
            self._hold(group, Choice())
            group.is_joined = True
        self._hold(joined, choice)
        self._group_of.update(dict.fromkeys(joined.payments, joined))
        return joined

    def _hold(self, group: _Group, choice: Choice) -> None:
        for kind, rows in usage(group.choice).items():
            self._free[kind] += rows
            del self._holders[kind][group]
        for kind, rows in usage(choice).items():
            self._free[kind] -= rows
            self._holders[kind][group] = None
        group.choice = choice

    # What is certain

    def _examine(self, payments: list[int]) -> None:
        """Settle the matches of these payments' groups that every best explanation has, chance aside."""
        unsure = self._unsure_payments()
        seen: set[int] = set()
        for payment in payments:
            if payment in seen or not self._stock[payment]:
                continue
            group = self._group_of[payment]
            kept = self._worth_examining(group, unsure)
            with suppress(OutOfEffort):  # what is still kept is then unproved
                while kept:
                    group, kept = self._refute(group, kept, unsure)
            seen |= group.payments

    def _worth_examining(self, group: _Group, unsure: set[int]) -> dict[Candidate, None]:
        kept: dict[Candidate, None] = {}
        for candidate in group.choice:
            self.rivals.pop(candidate, None)
            if candidate not in self.is_chancy:
                self._watch.check()
                finder = self.candidates.finders[candidate.grade]
                self.is_chancy[candidate] = is_chancy(candidate, finder, self._free)
            if any(rows < self._stock[kind] for kind, rows in Counter(candidate.kinds).items()):
                self.rivals[candidate] = candidate  # with another row of the same kind
            elif twin := self._free_equal_of(candidate):
                self.rivals[candidate] = twin
            elif not self.is_chancy[candidate] and unsure.isdisjoint(group.payments):
                kept[candidate] = None
        return kept

    def _free_equal_of(self, match: Candidate) -> Candidate | None:
        """A match that could take this one's place, and is as good. That plain tie needs no search."""
        own = Counter(match.invoices)
        for other in self.candidates.of(match.payments[:1]):
            is_equal = other != match and other._replace(invoices=match.invoices) == match
            needs = Counter(other.invoices).items() if is_equal else ()
            if needs and all(rows <= self._free[kind] + own[kind] for kind, rows in needs):
                return other
        return None

    def _refute(
        self, group: _Group, kept: dict[Candidate, None], unsure: set[int]
    ) -> tuple[_Group, dict[Candidate, None]]:
        """One step towards a best explanation without some of `kept`. Returns what is yet to examine."""
        choice = self._best(group, avoided=kept)
        dropped = [candidate for candidate in kept if candidate not in choice]
        if not dropped:
            self._settle(group, kept)
            return group, {}
        if stand_ins := self._stand_ins(choice):
            if not self._look_behind(stand_ins, group, choice):
                return group, kept
        elif others := self._collisions(group, choice):
            for other in others:
                kept |= self._worth_examining(other, unsure)
            return self._join([group, *others]), kept
        else:
            for candidate in dropped:
                self.rivals[candidate] = _sharing_a_row(candidate, choice)
        return group, {candidate: None for candidate in kept if candidate in choice}

    def _settle(self, group: _Group, matches: Collection[Candidate]) -> None:
        self.settled += matches
        self._hold(group, group.choice - Choice(list(matches)))
        for match in matches:
            self._stock[list(match.kinds)] = 0
            self._free[list(match.kinds)] = 0
            group.payments.difference_update(match.payments)

    def _unsure_payments(self) -> set[int]:
        """Those that an unlisted match could displace, by any chain of shared invoices."""
        if not self.given_up:
            return set()
        unsure = set(self.given_up)
        is_open = self._stock[self._kinds.of_row[self._books.payments :]] > 0
        is_wanted = np.zeros(self._books.invoices, np.bool_)
        others = [payment for payment in self._group_of if self._stock[payment]]
        joining = list(unsure)
        while joining:
            self._watch.check()
            for invoices in self._invoices_of(joining):
                is_wanted[invoices] = is_open[invoices]
            others = [payment for payment in others if payment not in unsure]
            joining = [
                each for each in others if any(is_wanted[some].any() for some in self._invoices_of([each]))
            ]
            unsure.update(joining)
        return unsure

    def _invoices_of(self, payments: list[int]) -> Iterator[Ints]:
        return (finder.grade.invoices(payment) for finder in self.candidates.finders for payment in payments)

    def _find_alternatives(self) -> None:
        """For each match that is in doubt and has no rival, list the next best of its payment's."""
        for match in self.chosen():
            if self.rivals.get(match) is None:
                others = [each for each in self.candidates.of(match.payments[:1]) if each != match]
                if others and not any(each.invoices for each in others):
                    self.candidates.look_behind(min(others), None)


def _sharing_a_row(candidate: Candidate, choice: Choice) -> Candidate | None:
    """A match of the choice for one of the candidate's payments, or else for one of its invoices."""
    for kinds in candidate.payments, candidate.invoices:
        for other in choice:
            if not set(kinds).isdisjoint(other.kinds):
                return other
    return None
