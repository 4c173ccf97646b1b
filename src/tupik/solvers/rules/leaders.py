"""The best choices so far under the exact rules, and the bound on all others."""

from bisect import insort
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Ints, times
from tupik.solvers.reduction import total
from tupik.solvers.rules.formulation import objective_of
from tupik.solvers.rules.statement import Part


class Entry(NamedTuple):
    value: int
    counts: Ints


class Leaders:
    """Holds up to `places` choices, best first. Engines see values, targets and bounds in the
    programme's units.
    """

    def __init__(self, values: Ints, most: Ints, parts: list[Part], places: int = 1) -> None:
        self.values, self.most, self.parts, self.places = values, most, parts, places
        self.objective = objective_of(values, most)
        self.entries: list[Entry] = []
        self.best: Ints | None = None
        """The best choice as the engine offered it, perhaps with further variables behind the items."""
        self.work = 0
        self.ceiling = int(times(np.maximum(values, 0), most).sum())
        """No choice without a place is worth more."""
        self._below_all = int(times(np.minimum(values, 0), most).sum()) - 1
        self._seen: set[bytes] = set()

    @property
    def floor(self) -> int:
        """What a choice must beat to win a place."""
        return self.entries[-1].value if len(self.entries) == self.places else self._below_all

    @property
    def target(self) -> int:
        return self.floor // self.objective.unit + 1

    @property
    def proved(self) -> bool:
        return self.ceiling <= self.floor

    def offer(self, counts: Ints) -> None:
        """Keep a copy of the choice if it wins a place, and the exact rules allow it."""
        own = counts[: len(self.values)].copy()
        value = total(self.values, own)
        if (
            value <= self.floor
            or own.tobytes() in self._seen
            or not all(part.holds(own) for part in self.parts)
        ):
            return
        if not self.entries or value > self.entries[0].value:
            self.best = counts.copy()
        entries = self.entries.copy()
        insort(entries, Entry(value, own), key=lambda entry: -entry.value)
        self.entries = entries[: self.places]  # one assignment, so that Ctrl-C finds them whole
        if self.places > 1:
            self._seen.add(own.tobytes())

    def tighten(self, bound: int) -> None:
        """Record that no choice still to be offered is worth more than `bound`, unless it misses the
        target.
        """
        self.ceiling = min(self.ceiling, max(bound * self.objective.unit, self.floor))
