"""The table of partial schedules that have been searched to the end (Demeulemeester and Herroelen, 1992).

One of them *dominates* a new one with the same works started, if its time is no later and each of its running
works ends no later than the new one's time, or than that work does there. Whatever completes the new one
then completes it too.

A partial schedule is a time and the `ends` of the works, which are negative for those that have not started.
"""

from typing import Any, NamedTuple

from tupik.model.arrays import Bigs, Ints
from tupik.runtime.primitives import at, inlined

WORKS_A_WORD = 60
"""The bits that are used of each word of a key."""

FIRST_ENTRY = 1
"""Cell 0 holds no entry, so that a table of zeros has only empty buckets."""

_NO_ENTRY = 0
_END_OF_ENTRY = -1
_HASH_MODULUS = 2147483629
_HASH_MULTIPLIER = 48271
_WORK_AN_ENTRY = 12  # the charge for looking at one


class Cutsets(NamedTuple):
    """A hash table whose entries are runs of cells, at the same places in `links` and `times`.

    | Cells of an entry         | `links`                      | `times`         |
    |---------------------------|------------------------------|-----------------|
    | The first                 | The next entry in its bucket | Its time        |
    | One for each word of key  | That word                    |                 |
    | One for each running work | That work                    | That work's end |
    | The last                  | `_END_OF_ENTRY`              |                 |
    """

    buckets: Ints
    """The newest entry in each bucket. Their number is a power of two."""
    links: Ints
    times: Bigs
    key: Ints
    """Scratch: a bit for each work of the schedule in hand, which is set if it has started."""


@inlined
def is_dominated(cutsets: Cutsets, state: Any, ends: Ints, time: int) -> bool:
    """Whether an entry dominates this partial schedule. The look is charged to `state.work`."""
    entry = cutsets.buckets[_bucket(cutsets, ends)]
    words = len(cutsets.key)
    while entry != _NO_ENTRY:
        state.work += _WORK_AN_ENTRY
        dominates = cutsets.times[at(entry)] <= time
        for word in range(words):
            dominates &= cutsets.links[at(entry + 1 + word)] == cutsets.key[word]
        cell = entry + 1 + words
        while dominates and cutsets.links[at(cell)] != _END_OF_ENTRY:
            running = cutsets.links[at(cell)]
            dominates = cutsets.times[at(cell)] <= max(time, ends[at(running)])
            cell += 1
        if dominates:
            return True
        entry = cutsets.links[at(entry)]
    return False


@inlined
def remember(cutsets: Cutsets, state: Any, ends: Ints, time: int) -> None:
    """Add a partial schedule at `state.next_entry`, if there is room."""
    entry = state.next_entry
    words = len(cutsets.key)
    longest_entry = words + len(ends) + 2
    if entry + longest_entry >= len(cutsets.links):
        return
    bucket = _bucket(cutsets, ends)
    cutsets.links[entry] = cutsets.buckets[bucket]
    cutsets.times[entry] = time
    cutsets.buckets[bucket] = entry
    for word in range(words):
        cutsets.links[entry + 1 + word] = cutsets.key[word]
    cell = entry + 1 + words
    for work in range(len(ends)):
        # Branch-free on purpose: every work is written, and the next overwrites one that is not running.
        cutsets.links[at(cell)] = work
        cutsets.times[at(cell)] = ends[work]
        cell += ends[work] > time
    cutsets.links[cell] = _END_OF_ENTRY
    state.next_entry = cell + 1


@inlined
def _bucket(cutsets: Cutsets, ends: Ints) -> int:
    """Set the key to the works that have started, and return its bucket."""
    mixed = 0
    for word in range(len(cutsets.key)):
        first = WORKS_A_WORD * word
        bits = 0
        for work in range(first, min(first + WORKS_A_WORD, len(ends))):
            bits = 2 * bits + (ends[at(work)] >= 0)
        cutsets.key[word] = bits
        mixed = (mixed + bits) % _HASH_MODULUS * _HASH_MULTIPLIER
    mixed ^= mixed >> 21  # so that the high bits count too
    return at(mixed & (len(cutsets.buckets) - 1))
