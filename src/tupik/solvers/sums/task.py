"""A subset sum inside a subset sum: what the engines work on.

Every step of the search restates its problem as a smaller one. A `Task` knows how its subsets read
in the problem it came from, so each improvement reaches the caller's `Best` at once, and is weighed
again at every level on the way.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tupik.model.arrays import Flags, Ints, integer_array
from tupik.runtime.watch import Watch
from tupik.solvers.sums.interleaving import Interleaver

_FEWEST_KEYED = 512
"""A shorter list is sorted by position, which spares the passes that make keys and read them back."""


@dataclass(slots=True)
class Task:
    """Find the greatest total above `to_beat` and at most `capacity`. Weights are positive and ascending."""

    weights: Ints
    capacity: int
    to_beat: int
    """The total to beat. It may come from an outer task, and then no subset of this one need make it."""
    keep: Callable[[Flags], object]
    """Called with each subset that raises `to_beat`."""
    interleaver: Interleaver
    """Counts the whole search's work, and gives the knapsack engines their turns."""
    watch: Watch

    @property
    def done(self) -> bool:
        """Whether the capacity is filled, or the knapsack engines have ended the whole search."""
        return self.to_beat >= self.capacity or self.interleaver.has_proved

    @property
    def total(self) -> int:
        """The weight of all the items."""
        return int(np.add.reduce(self.weights))

    @property
    def reach(self) -> int:
        """The greatest total that matters: of the items taken or, if that is less, of those left out."""
        return min(self.capacity, self.total - self.to_beat - 1)

    def nothing(self) -> Flags:
        """The empty subset."""
        return np.zeros(len(self.weights), np.bool_)

    def offer(self, taken: Flags) -> None:
        """Keep this subset if it fits and is the best yet."""
        total = int(self.weights.dot(taken))
        if self.to_beat < total <= self.capacity:
            self.to_beat = total
            self.keep(taken)

    def restate(self, weights: Ints, capacity: int, to_beat: int, keep: Callable[[Flags], object]) -> "Task":
        """Another task of the same search. Where `to_beat` is negative, the empty subset is offered to it."""
        if weights.dtype.hasobject:  # the new weights may be small enough for words
            weights = integer_array(weights)
        task = Task(
            weights=weights,
            capacity=capacity,
            to_beat=min(to_beat, capacity),
            keep=keep,
            interleaver=self.interleaver,
            watch=self.watch,
        )
        if to_beat < 0:
            task.offer(task.nothing())
        return task

    def choosing(self, free: Ints | slice, fixed: Flags) -> "Task":
        """The task of choosing among the `free` items, once the `fixed` ones are taken."""
        fixed_total = int(self.weights.dot(fixed))

        def keep(chosen: Flags) -> None:
            taken = fixed.copy()
            taken[free] = chosen
            self.offer(taken)

        return self.restate(self.weights[free], self.capacity - fixed_total, self.to_beat - fixed_total, keep)


Solver = Callable[[Task], None]
"""Something that solves a task exactly."""


def ascending(numbers: Ints) -> Ints:
    """The positions of numbers that are not negative, by rising size; ties stay in order."""
    if len(numbers) < _FEWEST_KEYED or numbers.dtype.hasobject:
        return numbers.argsort(kind="stable")
    position_bits = len(numbers).bit_length()
    if int(numbers.max()).bit_length() + position_bits > 63:
        return numbers.argsort(kind="stable")

    # Sorting keys that carry their positions is several times faster than sorting positions.
    keys = (numbers << position_bits) | np.arange(len(numbers))
    keys.sort()
    return keys & ((1 << position_bits) - 1)
