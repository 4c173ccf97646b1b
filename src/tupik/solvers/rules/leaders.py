"""The best choices so far under the exact rules, and the bound on all others."""

from bisect import insort
from typing import NamedTuple, Self

import numpy as np

from tupik.model.arrays import Ints, times
from tupik.solvers.common.incumbent import Ranking
from tupik.solvers.common.reduction import total
from tupik.solvers.rules.formulation import objective_of
from tupik.solvers.rules.parts import Part


class Choice(NamedTuple):
    """The copies taken of each item, and their exact value."""

    value: int
    counts: Ints


class Leaders(Ranking[Choice]):
    """The best choices. Engines see values, targets and bounds in the programme's units."""

    def __init__(self, values: Ints, most: Ints, parts: list[Part], places: int = 1) -> None:
        least_value = int(times(np.minimum(values, 0), most).sum())
        greatest_value = int(times(np.maximum(values, 0), most).sum())
        super().__init__(places, least_value, greatest_value)
        self.values = values
        self.most = most
        self.parts = parts
        self.scaled = objective_of(values, most)
        self.best: Ints | None = None
        """The best choice as the engine offered it, perhaps with further variables behind the items."""
        self._seen: set[bytes] = set()
        """The choices that have won a place. Engines may offer one twice, and it must not take two."""
        self._fresh: list[Ints] | None = None
        """In a lane's copy: the choices that have won a place since it last followed, as offered."""

    @property
    def entries(self) -> list[Choice]:
        return self.answer

    @property
    def target(self) -> int:
        """The least value, in the programme's units, that wins a place."""
        return self.objective // self.scaled.unit + 1

    def demand_more_than(self, value: int) -> None:
        """Before the search: let no choice of this value or less win a place."""
        self._keep(value, [])

    def allows(self, counts: Ints) -> bool:
        return all(part.holds(counts[: len(self.values)]) for part in self.parts)

    def offer(self, counts: Ints) -> None:
        """Keep a copy of the choice if it wins a place, and the exact rules allow it."""
        item_counts = counts[: len(self.values)].copy()
        value = total(self.values, item_counts)
        if value <= self.objective or item_counts.tobytes() in self._seen:
            return
        if not self.allows(item_counts):
            return

        if not self.entries or value > self.entries[0].value:
            self.best = counts.copy()
        entries = self.entries.copy()
        insort(entries, Choice(value, item_counts), key=lambda choice: -choice.value)
        self._rank(entries)
        if self._fresh is not None:
            self._fresh.append(counts.copy())
        if self.places > 1:  # with one place, a repeat fails by its value
            self._seen.add(item_counts.tobytes())

    def follow(self, shared: Self) -> None:
        super().follow(shared)
        self._seen = shared._seen.copy()
        self._fresh = []

    def absorb(self, own: Self) -> None:
        """Take in what a copy has found. Best first, since most of the others then fail by their value."""
        for counts in reversed(own._fresh or ()):
            self.offer(counts)
        self.tighten_exactly(own.bound)
        self.work += own.work

    def tighten(self, bound: int) -> None:
        """Record that a choice still to be offered misses the target, or is worth `bound` at most."""
        super().tighten(bound * self.scaled.unit)

    def tighten_exactly(self, bound: int) -> None:
        """The same, with the bound in the items' own values."""
        super().tighten(bound)

    def close(self) -> None:
        """Record that no choice still to be offered reaches the target."""
        self.tighten(self.target - 1)
