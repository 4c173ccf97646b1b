"""The incumbent of a search: its best answer so far, and the bound on all others.

A search may be stopped anywhere, so both must be true at every moment. Each problem derives one class
from these, whose `offer` judges an answer by the exact rules and then calls `_keep`.
"""

from typing import Generic, Protocol, Self, TypeVar

Answer = TypeVar("Answer")


class Incumbent(Generic[Answer]):
    """What minimising and maximising have in common. `work` counts the search's states or nodes."""

    def __init__(self, objective: int, answer: Answer, bound: int) -> None:
        self.bound = bound
        self.work = 0
        self._held = objective, answer

    @property
    def objective(self) -> int:
        """What a new answer must beat."""
        return self._held[0]

    @property
    def answer(self) -> Answer:
        return self._held[1]

    def follow(self, shared: Self) -> None:
        """Become a copy of another incumbent, with no work done. See `runtime.rounds`."""
        vars(self).update(vars(shared))
        self.work = 0

    def _keep(self, objective: int, answer: Answer) -> None:
        self._held = objective, answer  # one assignment, so that Ctrl-C cannot part the two


class Minimum(Incumbent[Answer]):
    """Less is better, and `bound` is a lower bound."""

    @property
    def proved(self) -> bool:
        return self.bound >= self._held[0]

    def tighten(self, bound: int) -> None:
        """Record that no answer better than the one held lies below `bound`."""
        self.bound = max(self.bound, min(bound, self._held[0]))

    def absorb(self, own: Self) -> None:
        """Take in what a copy has found."""
        if own.objective < self.objective:
            self._held = own._held
        self.bound = max(self.bound, own.bound)
        self.work += own.work


class Maximum(Incumbent[Answer]):
    """More is better, and `bound` is an upper bound."""

    @property
    def proved(self) -> bool:
        return self.bound <= self._held[0]

    def tighten(self, bound: int) -> None:
        """Record that no answer better than the one held lies above `bound`."""
        self.bound = min(self.bound, max(int(bound), self._held[0]))

    def close(self) -> None:
        """Record that the search has left no better answer."""
        self.tighten(self._held[0])


class Valued(Protocol):
    @property
    def value(self) -> int: ...


Entry = TypeVar("Entry", bound=Valued)


class Ranking(Maximum[list[Entry]]):
    """Up to `places` answers, best first. `bound` is on those that have no place.

    While a place is empty any answer wins it, so the objective to beat lies below `least_value`.
    """

    def __init__(self, places: int, least_value: int, bound: int) -> None:
        super().__init__(least_value - 1, [], bound)
        self.places = places

    def _rank(self, entries: list[Entry]) -> None:
        """Keep the first of these, which are in order and include the best of those held."""
        placed = entries[: self.places]
        is_full = len(placed) == self.places
        self._keep(placed[-1].value if is_full else self.objective, placed)

    def proofs(self) -> list[bool]:
        """Whether each entry's place is proved. The last answers for the places that are still empty, too."""
        return [entry.value >= self.bound for entry in self.answer[:-1]] + [self.proved]
