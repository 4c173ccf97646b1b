"""The sparse Bellman recursion, which DP-III and both graphical methods share.

A list of (key, score) pairs, by rising key, stands for packings. An item shifts a copy of the list, and
the two are merged, keeping the higher score of each key. A key above `top` or a negative score is
infeasible. Each pair remembers its last `_REMEMBERED` choices as bits, and the list is set aside
that often, so the way back is a subtraction and a binary search for each list set aside.
"""

from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import PAUSED
from tupik.runtime.primitives import at
from tupik.runtime.watch import Watch, cell_bytes

_REMEMBERED = 60
_RECENT = (1 << _REMEMBERED) - 1
_STEPS_A_PAIR = 8  # most pairs are written to memory that the system has yet to map


class _Columns(NamedTuple):
    keys: Ints
    scores: Ints
    choices: Ints

    def cut(self, start: int, stop: int) -> "_Columns":
        return _Columns(*(column[start:stop] for column in self))


class Pairs:
    """The list, from the one pair (0, `score`). Item k adds `key_steps[k]` and `score_steps[k]`.

    With `rising`, a pair is dropped unless it scores more than every pair of a lower key.
    """

    def __init__(
        self, key_steps: Ints, score_steps: Ints, top: int, score: int, rising: bool, watch: Watch
    ) -> None:
        self._key_steps, self._score_steps = key_steps, score_steps
        self._top, self._rising, self._watch = top, rising, watch
        self._set_aside: list[tuple[Ints, Ints]] = []
        self._set_aside_bytes = 0
        self._store = self._list = self._allocate(1)
        self._spare = self._allocate(0)
        self._list.keys[0], self._list.scores[0], self._list.choices[0] = 0, score, 0
        self.stages = 0

    @property
    def keys(self) -> Ints:
        return self._list.keys

    @property
    def scores(self) -> Ints:
        return self._list.scores

    def advance(self) -> None:
        """Merge in the next item."""
        self._watch.check()
        steps = int(self._key_steps[self.stages]), int(self._score_steps[self.stages])
        shifted = int(np.searchsorted(self.keys, self._top - steps[0], side="right"))
        most = min(len(self.keys) + shifted, self._top + 1)
        if len(self._spare.keys) < most:
            self._spare = self._allocate(0)  # frees the old one first
            self._spare = self._allocate(most + most // 4)
        cursor = np.zeros(3, np.int64)
        length = self._watch.drive(_merge, self._list, self._spare, shifted, *steps, self._rising, cursor)
        if self.stages % _REMEMBERED == 0:
            self._set_aside.append((self.keys, self._list.choices))
            self._set_aside_bytes += len(self._store.keys) * (cell_bytes(self.keys.dtype) + 8)
            self._store = self._allocate(0)
        self._store, self._spare = self._spare, self._store
        self._list = self._store.cut(0, length)
        self.stages += 1

    def drop_below(self, key: int) -> None:
        """Forget the pairs before the last one whose key is at most `key`."""
        first = max(int(np.searchsorted(self.keys, key, side="right")) - 1, 0)
        self._list = self._list.cut(first, len(self.keys))

    def trace(self) -> Ints:
        """The stages that took their item on the way to the pair with the highest key."""
        key, choices = self.keys[-1], int(self._list.choices[-1])
        taken, stop = [], self.stages
        for keys, earlier in reversed(self._set_aside):
            self._watch.check()
            start = (stop - 1) // _REMEMBERED * _REMEMBERED
            recent = [stage for stage in range(start, stop) if choices >> (stop - 1 - stage) & 1]
            taken += recent
            key -= self._key_steps[recent].sum()
            choices, stop = int(earlier[np.searchsorted(keys, key)]), start
        return np.array(taken, np.int64)

    def _allocate(self, length: int) -> _Columns:
        kind = self._key_steps.dtype
        if length > 1:
            # Lists set aside are added in because they can be many, and each too small for the watch to see.
            size = length * (2 * cell_bytes(kind) + 8) + self._set_aside_bytes
            self._watch.require(size, f"a list of {length:,} pairs")
        return _Columns(*(self._watch.empty(length, column) for column in (kind, kind, np.int64)))


@kernel
def _merge(
    old: _Columns,
    new: _Columns,
    shifted: int,
    key_step: int,
    gain: int,
    rising: bool,
    cursor: Ints,
    budget: int,
) -> int:
    """Merge `old` with a shifted copy of its first `shifted` pairs. Returns the length of `new`."""
    left, taken, length = cursor[0], cursor[1], cursor[2]
    for _ in range(budget // _STEPS_A_PAIR + 1):
        if left < len(old.keys) and (
            taken == shifted or old.keys[at(left)] <= old.keys[at(taken)] + key_step
        ):
            key, score, choices = old.keys[at(left)], old.scores[at(left)], 2 * old.choices[at(left)]
            left += 1
        elif taken < shifted:
            key, score = old.keys[at(taken)] + key_step, old.scores[at(taken)] + gain
            choices = 2 * old.choices[at(taken)] + 1
            taken += 1
        else:
            return int(length)
        repeated = length > 0 and new.keys[at(length - 1)] == key
        contested = repeated or (rising and length > 0)
        if score < 0 or (contested and score <= new.scores[at(length - 1)]):
            continue
        if not repeated:
            length += 1
        last = at(length - 1)
        new.keys[last], new.scores[last], new.choices[last] = key, score, choices & _RECENT
    cursor[0], cursor[1], cursor[2] = left, taken, length
    return PAUSED
