"""The sums that parts can have when the weights share a remainder.

A part's *share* is its count of ordinary groups, its exceptions, and its sum, whose remainder those two fix.
A *profile* has a share for each part, and together they use everything. Every split has a profile, so none
scores less than the best profile. Profiles are few, since they do not say which ordinary groups go where.
"""

from collections.abc import Generator, Iterator
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from tupik.solvers.common.remainders import ResidueClass
from tupik.solvers.partition.teams import Teams, Window

_MOST_SHARES = 3000
_MOST_NODES = 300_000
_NODES_A_TURN = 1000
_NODE_WORK = 300


class Share(NamedTuple):
    members: int
    """Its ordinary groups; 0 where their count has no bearing."""
    weight: int
    """What those weigh."""
    exceptions: int
    """As bits, by their places among the exceptions."""
    total: int


Profile = tuple[Share, ...]


class Profiles:
    def __init__(self, teams: Teams, shared: ResidueClass) -> None:
        is_exception = shared.exceptions(teams.weights)
        self.teams = teams
        self.shared = shared
        self.ordinary: list[int] = np.flatnonzero(~is_exception).tolist()
        self.exceptions: list[int] = np.flatnonzero(is_exception).tolist()
        self.is_counted = shared.remainder != 0 or not teams.is_free
        """Whether it matters how many ordinary groups a part has."""
        weights = teams.weights[self.ordinary].tolist()
        self._total = int(teams.weights.sum())
        self._heaviest = [0, *accumulate(weights)]
        self._lightest = [0, *accumulate(reversed(weights))]

    def within(self, score: int, window: Window) -> Generator[int, None, list[Profile] | None]:
        """Every profile of this score or less; None if they are too many. Yields the work of each turn."""
        shares = []
        for share in self._shares(window):
            shares.append(share)
            if len(shares) > _MOST_SHARES:
                return None
        shares.sort(reverse=True)
        found = []
        for nodes, profile in enumerate(self._completed((), shares, score, window), start=1):
            if profile is not None:
                found.append(profile)
            if nodes > _MOST_NODES:
                return None
            if nodes % _NODES_A_TURN == 0:
                yield _NODE_WORK * _NODES_A_TURN
        return found

    def score(self, profile: Profile) -> int:
        totals = [share.total for share in profile]
        return self.teams.score(min(totals), max(totals))

    def slack(self, profile: Profile) -> int:
        """By how much its fullest parts outweigh the lightest groups. The more, the likelier a split."""
        members = accumulate(share.members for share in profile[:-1])
        weights = accumulate(share.weight for share in profile[:-1])
        return min(
            (weight - self._lightest[count] for count, weight in zip(members, weights, strict=True)),
            default=0,
        )

    def _shares(self, window: Window) -> Iterator[Share]:
        teams = self.teams
        modulus, remainder = self.shared
        for exceptions in range(1 << len(self.exceptions)):
            held = [group for place, group in enumerate(self.exceptions) if exceptions >> place & 1]
            fixed = int(teams.weights[held].sum())
            counts = range(1)
            if self.is_counted:
                most_members = min(teams.most - len(held), len(self.ordinary))
                counts = range(max(teams.fewest - len(held), 0), most_members + 1)
            for count in counts:
                least = max(window.low - fixed, self._lightest[count])
                most = min(window.high - fixed, self._heaviest[count if self.is_counted else -1])
                least += (count * remainder - least) % modulus
                for weight in range(least, most + 1, modulus):
                    yield Share(count, weight, exceptions, weight + fixed)

    def _completed(
        self, begun: Profile, shares: list[Share], score: int, window: Window
    ) -> Iterator[Profile | None]:
        """The profiles that begin so and go on with these shares, in their order. None marks each try."""
        parts_left = self.teams.parts - len(begun) - 1  # after the next
        members = sum(share.members for share in begun)
        weight = sum(share.weight for share in begun)
        used = sum(share.exceptions for share in begun)
        total_left = self._total - sum(share.total for share in begun)
        all_members = len(self.ordinary) if self.is_counted else 0
        for place, share in enumerate(shares):
            members_left = all_members - members - share.members
            if members_left > parts_left * share.members:
                return  # the later shares have no more members than this one
            yield None
            if members_left < 0 or share.exceptions & used:
                continue
            # Some parts together weigh no less than so many of the lightest groups.
            if weight + share.weight < self._lightest[members + share.members]:
                continue
            profile = (*begun, share)
            totals = [each.total for each in profile]
            low = max(window.low, max(totals) - window.spread)
            high = min(window.high, min(totals) + window.spread)
            is_in_window = low <= share.total <= high
            leaves_enough = parts_left * low <= total_left - share.total <= parts_left * high
            if not (is_in_window and leaves_enough):
                continue
            if parts_left:
                yield from self._completed(profile, shares[place:], score, window)
            elif (used | share.exceptions) + 1 == 1 << len(self.exceptions) and self.score(profile) <= score:
                yield profile
