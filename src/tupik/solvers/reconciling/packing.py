"""The best choice of candidates for a group of payments, with no row used twice.

The objective is a sum over the payments, in tiers. For each grade of evidence, the strongest first, it wants
the most payments explained, then the fewest inexact, then the shortest matches, then the least distance.
A payment outside the group scores nothing, though it is used up. So the groups' optima bound the whole.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

from tupik.model.arrays import Ints
from tupik.model.errors import LimitError
from tupik.model.rules import Conflicts, Rule, Total
from tupik.runtime.watch import Watch
from tupik.solvers.reconciling.books import Candidate, Choice

MOST_BRANCHED = 60
"""Payments in a group that is tried by plain branching, which spares the set-up of a linear programme."""

MOST_LOOKS = 20_000
"""At a candidate, in that branching. Then the engine for rules takes over."""


def best_choice(costs: Mapping[Candidate, int], group: Collection[int], stock: Ints, watch: Watch) -> Choice:
    """`costs` has each candidate with a cost, which only decides between choices that are equally good."""
    payments = sum(int(stock[payment]) for payment in group)
    if not costs:
        return Choice()
    if payments == 1:
        return Choice([min(costs, key=lambda candidate: (candidate[:4], costs[candidate], candidate))])

    candidates = sorted(costs, key=lambda candidate: (candidate[:4], costs[candidate], candidate))
    worths = _worths(candidates, costs, group, stock)
    if payments <= MOST_BRANCHED:
        taken = _Branching(candidates, worths, group, stock).best()
        if taken is not None:
            return Choice(map(candidates.__getitem__, taken))
    return _by_rules(candidates, worths, stock, watch)


def _worths(
    candidates: Sequence[Candidate], costs: Mapping[Candidate, int], group: Collection[int], stock: Ints
) -> list[int]:
    """The tiers as one integer. A unit of each outweighs all that those below it can come to."""
    members = [[payment for payment in candidate.payments if payment in group] for candidate in candidates]

    def most(amounts: Mapping[int, int]) -> int:
        """Of a sum over the payments, each of which gets the amount of its candidate, by place."""
        greatest = Counter[int]()
        for place, amount in amounts.items():
            for payment in members[place]:
                greatest[payment] = max(greatest[payment], amount)
        return sum(amount * int(stock[payment]) for payment, amount in greatest.items())

    worths = [-costs[candidate] for candidate in candidates]
    span = most(dict(enumerate(map(costs.__getitem__, candidates))))
    for grade in sorted({candidate.grade for candidate in candidates}, reverse=True):
        places = [place for place, candidate in enumerate(candidates) if candidate.grade == grade]
        for tier in "distance", "length", "is_inexact":
            faults = [getattr(candidates[place], tier) for place in places]
            least = min(faults)  # which all choices that explain equally many payments pay alike
            excesses = {
                place: fault - least for place, fault in zip(places, faults, strict=True) if fault > least
            }
            unit = span + 1
            for place, excess in excesses.items():
                worths[place] -= unit * excess * len(members[place])
            span += unit * most(excesses)
        unit = span + 1
        for place in places:
            worths[place] += unit * len(members[place])
        span += unit * most(dict.fromkeys(places, 1))
    return worths


class _Branching:
    """Depth first, on the payments in turn. A bound gives each the best share that it can still have."""

    def __init__(
        self, candidates: Sequence[Candidate], worths: list[int], group: Collection[int], stock: Ints
    ) -> None:
        self._worths = worths
        self._needs = [Counter(candidate.kinds).items() for candidate in candidates]
        self._left = {kind: int(stock[kind]) for candidate in candidates for kind in candidate.kinds}
        self._shares = []
        self._options: dict[int, list[int]] = defaultdict(list)
        for place, candidate in enumerate(candidates):
            members = [payment for payment in candidate.payments if payment in group]
            self._shares.append(-(-worths[place] // len(members)))
            for payment in set(members):
                self._options[payment].append(place)
        for places in self._options.values():
            places.sort(key=self._shares.__getitem__, reverse=True)
        self._payments = sorted(self._options, key=lambda payment: (len(self._options[payment]), payment))
        self._looks = 0
        self._taken: list[int] = []
        self._best: list[int] = []
        self._best_worth = 0

    def best(self) -> list[int] | None:
        """The places of the candidates taken, or None if that was too much work."""
        self._branch(0, 0, 0)
        return self._best if self._looks <= MOST_LOOKS else None

    def _branch(self, turn: int, first_option: int, worth: int) -> None:
        """The copies of one payment take their options in order, from `first_option` on."""
        if worth > self._best_worth:
            self._best_worth = worth
            self._best = self._taken.copy()
        if turn == len(self._payments):
            return
        payment = self._payments[turn]
        copies = self._left[payment]
        bound = worth + sum(map(self._most_for, self._payments[turn:]))
        for option in self._fitting(payment, first_option):
            if bound <= self._best_worth or self._looks > MOST_LOOKS:
                return
            place = self._options[payment][option]
            self._move(place, -1)
            self._taken.append(place)
            if self._left[payment]:
                self._branch(turn, option, worth + self._worths[place])
            else:
                self._branch(turn + 1, 0, worth + self._worths[place])
            self._taken.pop()
            self._move(place, 1)
        if bound > self._best_worth and self._looks <= MOST_LOOKS:
            self._left[payment] = 0  # its remaining copies stay unexplained
            self._branch(turn + 1, 0, worth)
            self._left[payment] = copies

    def _most_for(self, payment: int) -> int:
        option = next(self._fitting(payment, 0), None)
        return 0 if option is None else self._left[payment] * self._shares[self._options[payment][option]]

    def _fitting(self, payment: int, first_option: int) -> Iterator[int]:
        left = self._left
        places = self._options[payment]
        for option in range(first_option, len(places) if left[payment] else 0):
            self._looks += 1
            if all(left[kind] >= rows for kind, rows in self._needs[places[option]]):
                yield option

    def _move(self, place: int, sign: int) -> None:
        for kind, rows in self._needs[place]:
            self._left[kind] += sign * rows


def _by_rules(candidates: Sequence[Candidate], worths: list[int], stock: Ints, watch: Watch) -> Choice:
    """As a knapsack with conflicts, and a limit on each kind that has several rows."""
    from tupik.solvers.common.items import Items  # only when they are needed: imports take time
    from tupik.solvers.methods import registry
    from tupik.solvers.methods.choice import best_packing

    users: dict[int, Counter[int]] = defaultdict(Counter)
    for place, candidate in enumerate(candidates):
        for kind in candidate.kinds:
            users[kind][place] += 1
    quantities = [
        min(int(stock[kind]) // users[kind][place] for kind in each.kinds)
        for place, each in enumerate(candidates)
    ]
    conflicts = {tuple(rows) for kind, rows in users.items() if stock[kind] == 1 and len(rows) > 1}
    rules: list[Rule] = [Conflicts(sorted(conflicts))] if conflicts else []
    for kind, rows in users.items():
        if stock[kind] > 1:
            rules.append(Total([rows[place] for place in range(len(candidates))], at_most=int(stock[kind])))

    items = Items.of(worths, [0] * len(candidates), 0, quantities)
    solve = registry.find("auto", registry.KNAPSACK_METHODS, None)
    part = watch.within(math.inf)
    part.withhold_advice()  # the lowest tiers are a negligible share of the objective, and yet matter
    packing = best_packing(items, rules, solve, "auto", part, None)
    if not packing.optimal:
        raise LimitError("a limit was reached before the best explanation was proved", packing.status)
    return Choice(map(candidates.__getitem__, packing.selected))
