"""The engine for weights that share a remainder: the best profile is a bound, and is then filled with groups.

To fill a part is to find a subset of one count and one weight, which a table of bits lists without a miss.
A profile that cannot be filled is dropped, and the bound rises to the next.
"""

from collections import deque
from collections.abc import Generator, Iterator
from itertools import groupby
from random import Random

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.watch import Watch
from tupik.solvers.common.remainders import ResidueClass, widest_class
from tupik.solvers.partition.profiles import Profile, Profiles, Share
from tupik.solvers.partition.teams import Splits, Teams

MOST_EXCEPTIONS = 4
_MOST_GROUPS = 200
_MOST_PARTS = 40
_MOST_BYTES = 1 << 27
"""Of the tables, of which each part keeps one while the later parts are filled."""

_FIRST_TRIES = 30
"""The subsets that one attempt at a profile may try. That doubles in each round, until one ends."""

_LINE_WORK = 300  # the charge for a line of the table, besides one for each word


def shared_by(teams: Teams) -> ResidueClass | None:
    """The class of nearly all the weights, if there is one and the teams suit this engine."""
    is_small = len(teams.weights) <= _MOST_GROUPS and teams.parts <= _MOST_PARTS and teams.shift == 0
    if not is_small or teams.weights.min() < 0 or teams.sizes.max() > 1:
        return None
    return widest_class(teams.weights, min(MOST_EXCEPTIONS, len(teams.weights) // 4))


def turns(splits: Splits, shared: ResidueClass, watch: Watch) -> Iterator[int]:
    """Prove the optimum, unless the profiles are too many. Yields the work of each turn."""
    profiles = Profiles(splits.teams, shared)
    filler = _Filler(profiles)
    step = 0
    while not splits.proved:
        score = min(splits.bound + step, splits.score - 1)
        found = yield from profiles.within(score, splits.window(score))
        if found is None:
            if step == 0:
                return
            step //= 4
            continue
        yield _LINE_WORK * _MOST_GROUPS
        found.sort(key=lambda profile: (profiles.score(profile), -profiles.slack(profile)))
        for its_score, alike in groupby(found, key=profiles.score):
            if its_score < splits.bound:
                continue
            splits.tighten(its_score)
            if splits.proved or not filler.suits(score, watch):
                return
            homes = yield from filler.any_of(list(alike))
            if homes is not None:
                splits.offer(homes)  # rules that keep groups apart may refuse it, but the bound holds
                return
        splits.tighten(score + 1)
        step = 2 * step + 1 if not found else step


class _OutOfTriesError(Exception):
    pass


class _Filler:
    """A group is a shift in the table: its weight in steps of the modulus, and a line for its count."""

    def __init__(self, profiles: Profiles) -> None:
        self._profiles = profiles
        self._modulus, self._remainder = profiles.shared
        self._steps: list[int] = (profiles.teams.weights // self._modulus).tolist()
        self._random = Random(0)
        self._tries_left = 0

    def suits(self, score: int, watch: Watch) -> bool:
        teams = self._profiles.teams
        counts = min(teams.most, len(self._steps)) + 1 if self._profiles.is_counted else 1
        bits = counts * (teams.window(score).high // self._modulus + max(self._steps) + 1)
        size = bits * len(self._steps) * teams.parts // 8
        return size <= _MOST_BYTES and watch.affords(size)

    def any_of(self, profiles: list[Profile]) -> Generator[int, None, Ints | None]:
        """A split with one of these profiles, or None once it is proved that there is none."""
        waiting = deque((profile, _FIRST_TRIES) for profile in profiles)
        while waiting:
            profile, tries = waiting.popleft()
            self._tries_left = tries
            shares = self._hardest_first(profile)
            try:
                parts = yield from self._filled(shares, self._shuffled())
            except _OutOfTriesError:
                waiting.append((profile, 2 * tries))
                continue
            if parts is not None:
                return self._homes(shares, parts)
        return None

    def _filled(self, shares: list[Share], groups: list[int]) -> Generator[int, None, list[list[int]] | None]:
        """The groups of each share. The last has what the others leave, which is just what it needs."""
        if len(shares) == 1:
            return [groups]
        share = shares[0]
        steps = (share.weight - share.members * self._remainder) // self._modulus
        line = steps + max(self._steps) + 1 if self._profiles.is_counted else 0
        shifts = [self._steps[group] + line for group in groups]
        goal = steps + share.members * line
        yield len(groups) * (_LINE_WORK + goal // 64)
        for places in _subsets(shifts, goal):
            taken = [groups[place] for place in places]
            self._tries_left -= 1
            if self._tries_left < 0:
                raise _OutOfTriesError
            # Weights that run over into the next line can make up for a missing member.
            if line and len(taken) != share.members:
                yield _LINE_WORK * len(groups)
                continue
            others = yield from self._filled(shares[1:], [group for group in groups if group not in taken])
            if others is not None:
                return [taken, *others]
        return None

    def _shuffled(self) -> list[int]:
        """The ordinary groups, with equal ones together. Heavy ones tend to lead: light ones fill gaps."""
        ranks = {steps: -steps * self._random.random() for steps in sorted(set(self._steps))}
        return sorted(self._profiles.ordinary, key=lambda group: ranks[self._steps[group]])

    def _hardest_first(self, profile: Profile) -> list[Share]:
        """Those whose count is furthest from the usual have the fewest subsets."""
        usual = len(self._profiles.ordinary) / len(profile)
        return sorted(profile, key=lambda share: -max(share.members / usual, usual / max(share.members, 1)))

    def _homes(self, shares: list[Share], parts: list[list[int]]) -> Ints:
        homes = np.zeros(len(self._steps), np.int64)
        for part, (share, groups) in enumerate(zip(shares, parts, strict=True)):
            homes[groups] = part
            for place, group in enumerate(self._profiles.exceptions):
                if share.exceptions >> place & 1:
                    homes[group] = part
        return homes


def _subsets(shifts: list[int], goal: int) -> Iterator[list[int]]:
    """The places of each subset with this sum. Of equal neighbours, a subset has the first ones."""
    mask = (2 << goal) - 1
    reachable = [1]  # by the last so many, as bits
    for shift in reversed(shifts):
        reachable.append((reachable[-1] | reachable[-1] << shift) & mask)
    reachable.reverse()

    def extended(taken: list[int], first: int, left: int) -> Iterator[list[int]]:
        if left == 0:
            yield taken
            return
        for place in range(first, len(shifts)):
            rest = left - shifts[place]
            is_a_repeat = place > first and shifts[place] == shifts[place - 1]
            if rest >= 0 and not is_a_repeat and reachable[place + 1] >> rest & 1:
                yield from extended([*taken, place], place + 1, rest)

    return extended([], 0, goal)
