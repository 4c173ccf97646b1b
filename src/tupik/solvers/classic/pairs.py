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
from tupik.runtime.outcomes import DONE, PAUSED
from tupik.runtime.primitives import at
from tupik.runtime.watch import Watch, cell_bytes

_REMEMBERED = 60
"""The choices that fit in a word, with room to shift in another. Fewer would set more lists aside."""

_RECENT = (1 << _REMEMBERED) - 1
_CHOICE_BYTES = 8
_STEPS_A_PAIR = 8  # most pairs are written to memory that the system has yet to map

_HEADROOM_DIVISOR = 4
"""A new store is a quarter longer than is needed. That takes memory, and may serve for later stages too."""

# The cells of the kernel's cursor.
_LEAVING = 0  # the next pair of the old list to copy as it is, leaving the item
_TAKING = 1  # the next to copy shifted, taking the item
_LENGTH = 2  # how many pairs the new list has
_CURSOR_CELLS = 3


class _Columns(NamedTuple):
    keys: Ints
    scores: Ints
    choices: Ints
    """A bit for each recent stage, set if it took its item. The last stage has the lowest."""

    def cut(self, start: int, stop: int) -> "_Columns":
        return _Columns(self.keys[start:stop], self.scores[start:stop], self.choices[start:stop])


class PairList:
    """The list, from the one pair (0, `first_score`). Item k adds `key_steps[k]` and `score_steps[k]`.

    With `rising`, a pair is dropped unless it scores more than every pair of a lower key.
    """

    def __init__(
        self, key_steps: Ints, score_steps: Ints, top: int, first_score: int, rising: bool, watch: Watch
    ) -> None:
        self.stages = 0
        self._key_steps = key_steps
        self._score_steps = score_steps
        self._top = top
        self._rising = rising
        self._watch = watch
        self._set_aside: list[tuple[Ints, Ints]] = []  # the keys and the choices of each list
        self._set_aside_bytes = 0

        # The list is a stretch of the store. A merge writes to the spare, and then the two change places.
        self._store = self._allocate(1)
        self._spare = self._allocate(0)
        self._list = self._store
        self._list.keys[0] = 0
        self._list.scores[0] = first_score
        self._list.choices[0] = 0

    @property
    def keys(self) -> Ints:
        return self._list.keys

    @property
    def scores(self) -> Ints:
        return self._list.scores

    def advance(self) -> None:
        """Merge in the next item."""
        self._watch.check()
        key_step = int(self._key_steps[self.stages])
        score_step = int(self._score_steps[self.stages])
        shifted = int(np.searchsorted(self.keys, self._top - key_step, side="right"))
        longest = min(len(self.keys) + shifted, self._top + 1)
        if len(self._spare.keys) < longest:
            self._spare = self._allocate(0)  # frees the old one first
            self._spare = self._allocate(longest + longest // _HEADROOM_DIVISOR)

        cursor = np.zeros(_CURSOR_CELLS, np.int64)
        self._watch.drive(
            _merge, self._list, self._spare, shifted, key_step, score_step, self._rising, cursor
        )

        if self.stages % _REMEMBERED == 0:
            # The old list is kept for the way back, so its store must not be written again.
            self._set_aside.append((self.keys, self._list.choices))
            self._set_aside_bytes += len(self._store.keys) * (cell_bytes(self.keys.dtype) + _CHOICE_BYTES)
            self._store = self._allocate(0)
        self._store, self._spare = self._spare, self._store
        self._list = self._store.cut(0, cursor[_LENGTH])
        self.stages += 1

    def drop_below(self, key: int) -> None:
        """Forget the pairs before the last one whose key is at most `key`."""
        first = max(int(np.searchsorted(self.keys, key, side="right")) - 1, 0)
        self._list = self._list.cut(first, len(self.keys))

    def trace(self) -> Ints:
        """The stages that took their item on the way to the pair with the highest key."""
        key = self.keys[-1]
        choices = int(self._list.choices[-1])
        taken = []
        stop = self.stages
        for earlier_keys, earlier_choices in reversed(self._set_aside):
            self._watch.check()
            start = (stop - 1) // _REMEMBERED * _REMEMBERED
            recent = [stage for stage in range(start, stop) if (choices >> (stop - 1 - stage)) & 1]
            taken += recent

            # Without those items, the key is that of a pair in the list set aside at `start`.
            key -= self._key_steps[recent].sum()
            choices = int(earlier_choices[np.searchsorted(earlier_keys, key)])
            stop = start
        return np.array(taken, np.int64)

    def _allocate(self, length: int) -> _Columns:
        kind = self._key_steps.dtype
        watch = self._watch
        if length > 1:
            # Lists set aside are added in because they can be many, and each too small for the watch to see.
            size = length * (2 * cell_bytes(kind) + _CHOICE_BYTES) + self._set_aside_bytes
            watch.require(size, f"a list of {length:,} pairs")
        return _Columns(watch.empty(length, kind), watch.empty(length, kind), watch.empty(length))


@kernel
def _merge(
    old: _Columns,
    new: _Columns,
    shifted: int,
    key_step: int,
    score_step: int,
    rising: bool,
    cursor: Ints,
    budget: int,
) -> int:
    """Merge `old` with a shifted copy of its first `shifted` pairs, into `new`. Returns DONE or PAUSED."""
    leaving = cursor[_LEAVING]
    taking = cursor[_TAKING]
    length = cursor[_LENGTH]
    for _ in range(budget // _STEPS_A_PAIR + 1):
        # The lower key is next. Of equal keys, the pair that leaves the item comes first, and so wins a tie.
        if leaving < len(old.keys) and (
            taking == shifted or old.keys[at(leaving)] <= old.keys[at(taking)] + key_step
        ):
            key = old.keys[at(leaving)]
            score = old.scores[at(leaving)]
            choices = 2 * old.choices[at(leaving)]
            leaving += 1
        elif taking < shifted:
            key = old.keys[at(taking)] + key_step
            score = old.scores[at(taking)] + score_step
            choices = 2 * old.choices[at(taking)] + 1
            taking += 1
        else:
            cursor[_LENGTH] = length
            return DONE

        # Only the last pair written can beat this one: it has the same key, or the highest of rising scores.
        is_repeat = length > 0 and new.keys[at(length - 1)] == key
        must_beat_last = is_repeat or (rising and length > 0)
        if score < 0 or (must_beat_last and score <= new.scores[at(length - 1)]):
            continue
        if not is_repeat:
            length += 1
        last = at(length - 1)
        new.keys[last] = key
        new.scores[last] = score
        new.choices[last] = choices & _RECENT

    cursor[_LEAVING] = leaving
    cursor[_TAKING] = taking
    cursor[_LENGTH] = length
    return PAUSED
