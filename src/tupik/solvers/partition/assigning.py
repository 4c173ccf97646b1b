"""The search for any input: each group in turn tries each part (Korf's complete greedy search, 1995).

A branch ends when a part must pass the window, or what is left cannot bring all parts up to it. Parts that
are alike so far are interchangeable, so only the first is tried.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Flags, Ints, running_totals
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import PAUSED
from tupik.runtime.primitives import at, inlined
from tupik.runtime.state import State
from tupik.runtime.watch import Watch
from tupik.solvers.partition.teams import Rough, Splits

_EXHAUSTED, _FOUND, _SPENT = range(3)
_GAINS, _LOSSES, _MEMBERS = range(3)
_TURN = 1 << 20


class _Path(NamedTuple):
    homes: Ints
    sums: Ints
    sizes: Ints
    used: Flags
    rests: Ints
    """For the groups from each on: their positive weights, their negative ones, and their members."""


class _Limits(State):
    low: int
    high: int
    spread: int
    fewest: int
    most: int
    counts_members: int
    group: int
    work: int


def turns(splits: Splits, watch: Watch) -> Iterator[int]:
    """Prove the optimum. Yields the work of each turn."""
    teams, rough = splits.teams, splits.teams.rough()
    rests = np.array(
        [
            running_totals(own[::-1])[::-1]
            for own in (np.maximum(rough.weights, 0), np.minimum(rough.weights, 0), rough.sizes)
        ]
    )
    used = watch.zeros((len(teams.apart), teams.parts), np.bool_)
    path = _Path(
        np.full(len(rough.weights), -1),
        np.zeros(teams.parts, np.int64),
        np.zeros(teams.parts, np.int64),
        used,
        rests,
    )
    # Rounded weights can be equal where the true ones are not, and then only empty parts are alike.
    limits = _Limits.of(
        fewest=teams.fewest,
        most=teams.most,
        counts_members=2 if teams.apart or teams.shift else int(not teams.is_free),
    )
    while not splits.proved:
        (limits.low, limits.high, limits.spread), limits.work = teams.window(splits.score - 1), 0
        outcome = watch.drive(_explore, rough, path, limits)
        splits.work += limits.work >> 8
        if outcome == _FOUND:
            splits.offer(path.homes)
        elif outcome == _EXHAUSTED:
            splits.tighten(splits.score)
        yield limits.work + 5000


@kernel
def _explore(rough: Rough, path: _Path, limits: _Limits, budget: int) -> int:
    pause, parts = limits.work + budget, len(path.sums)
    while limits.work < pause:
        group = limits.group
        if group < 0 or limits.work > _TURN:
            return _EXHAUSTED if group < 0 else _SPENT
        part, limits.work = path.homes[group], limits.work + 8 + 2 * parts
        if part >= 0:
            _count(rough, path, group, part, -1)
        part += 1
        while part < parts and not _may_take(rough, path, limits, group, part):
            part += 1
        if part == parts:
            path.homes[group], limits.group = -1, group - 1
            continue
        path.homes[group] = part
        _count(rough, path, group, part, 1)
        if _is_hopeful(path, limits, group + 1):
            if group + 1 == len(path.homes):
                return _FOUND
            limits.group += 1
    return PAUSED


@inlined
def _may_take(rough: Rough, path: _Path, limits: _Limits, group: int, part: int) -> bool:
    if (
        path.sums[part] + rough.weights[group] + path.rests[_LOSSES, group + 1] > limits.high
        or path.sizes[part] + rough.sizes[group] > limits.most
    ):
        return False
    for entry in range(rough.starts[group], rough.starts[group + 1]):
        if path.used[rough.sets[entry], part]:
            return False
    if limits.counts_members == 2 and path.sizes[part]:
        return True
    limits.work += part
    for other in range(part):
        if path.sums[other] == path.sums[part] and (
            path.sizes[other] == path.sizes[part] or not limits.counts_members
        ):
            return False
    return True


@inlined
def _count(rough: Rough, path: _Path, group: int, part: int, sign: int) -> None:
    path.sums[at(part)] += sign * rough.weights[at(group)]
    path.sizes[at(part)] += sign * rough.sizes[at(group)]
    for entry in range(rough.starts[group], rough.starts[group + 1]):
        path.used[rough.sets[entry], part] = sign > 0


@inlined
def _is_hopeful(path: _Path, limits: _Limits, following: int) -> bool:
    greatest = path.sums[0]
    for part in range(len(path.sums)):
        greatest = max(greatest, path.sums[part])
    greatest += path.rests[_LOSSES, following]
    low, gains, members = (
        max(limits.low, greatest - limits.spread),
        path.rests[_GAINS, following],
        path.rests[_MEMBERS, following],
    )
    for part in range(len(path.sums)):
        gains = max(gains - max(low - path.sums[part], 0), -1)
        members -= max(limits.fewest - path.sizes[part], 0)
    return bool(gains >= 0 and members >= 0 and greatest <= limits.high)
