"""The table of partial schedules that have been searched to the end (Demeulemeester and Herroelen, 1992).

One of them *dominates* a new one with the same works started, if its time is no later and each of its running
works ends no later than the new one's time, or than that work does there. Whatever completes the new one
then completes it too.
"""

from typing import Any, NamedTuple

from tupik.model.arrays import Ints
from tupik.runtime.primitives import at, inlined

_END = -1


class Table(NamedTuple):
    """An entry is a run of `links`: the next in its bucket, the bits of its works, its running works, and
    `_END`.

    `times` has its time beside the first cell, and each running work's end beside that work.
    """

    buckets: Ints
    links: Ints
    times: Ints
    key: Ints


@inlined
def _bucket(table: Table, ends: Ints) -> int:
    """Set the key to the works that have started."""
    mixed = 0
    for word in range(len(table.key)):
        bits = 0
        for work in range(60 * word, min(60 * word + 60, len(ends))):
            bits = 2 * bits + (ends[at(work)] >= 0)
        table.key[word], mixed = bits, (mixed + bits) % 2147483629 * 48271
    return at((mixed ^ mixed >> 21) & len(table.buckets) - 1)


@inlined
def is_dominated(table: Table, state: Any, ends: Ints, time: int) -> bool:
    entry, words = table.buckets[_bucket(table, ends)], len(table.key)
    while entry:
        holds, state.work = table.times[at(entry)] <= time, state.work + 12
        for word in range(words):
            holds &= table.links[at(entry + 1 + word)] == table.key[word]
        cell = entry + 1 + words
        while holds and table.links[at(cell)] != _END:
            holds, cell = table.times[at(cell)] <= max(time, ends[at(table.links[at(cell)])]), cell + 1
        if holds:
            return True
        entry = table.links[at(entry)]
    return False


@inlined
def remember(table: Table, state: Any, ends: Ints, time: int) -> None:
    """Add a partial schedule, if there is room."""
    entry, words = state.used, len(table.key)
    if entry + words + len(ends) + 2 < len(table.links):
        bucket, cell = _bucket(table, ends), entry + 1 + words
        table.links[entry], table.times[entry], table.buckets[bucket] = table.buckets[bucket], time, entry
        for word in range(words):
            table.links[entry + 1 + word] = table.key[word]
        for work in range(len(ends)):
            table.links[at(cell)], table.times[at(cell)] = work, ends[work]
            cell += ends[work] > time
        table.links[cell], state.used = _END, cell + 1
