"""The engine for one capacity and at most one, or exactly one, item of each group.

Price weight at λ. No choice is worth more than λ·capacity plus each group's greatest gain, and an option
that gains less than its group's greatest lowers that bound by the difference: its *loss*. So a choice near
the bound has only options of small loss, and those few are left to the general search.
"""

from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Flags, Ints, cross, running_totals
from tupik.runtime.watch import Watch
from tupik.solvers.rules import general
from tupik.solvers.rules.leaders import Leaders
from tupik.solvers.rules.program import Program, Restriction, Rows, restrict
from tupik.solvers.rules.statement import Sums
from tupik.solvers.rules.tree import Within

FIRST_CORE = 48
FEWEST_GROUPS = 64
"""With fewer, the general search is as quick alone."""

_GROWTH = 3
_NONE = -1


class Options(NamedTuple):
    """Each group's options in a run from `starts`. To take nothing is the item `_NONE`."""

    items: Ints
    values: Ints
    weights: Ints
    groups: Ints
    starts: Ints

    def best(self, rise: int, run: int) -> tuple[Ints, Ints]:
        """At the price rise/run: each group's best option, and each option's loss times `run`."""
        gains = cross(self.values, run, self.weights, rise)
        losses = np.maximum.reduceat(gains, self.starts[:-1])[self.groups] - gains
        ties = np.flatnonzero(losses == 0)
        return ties[ties.searchsorted(self.starts[:-1])], losses

    def totals(self, chosen: Ints) -> tuple[int, int]:
        return int(self.values[chosen].sum()), int(self.weights[chosen].sum())


def suits(sums: Sums) -> bool:
    """Whether the rule allows one item of each of many groups, none of them empty."""
    limits = set(sums.upper) == {1} and set(sums.lower) <= {None, 0, 1} and len(sums.upper) >= FEWEST_GROUPS
    return limits and bool((sums.amounts == 1).all() and np.diff(sums.starts).all())


def solve(leaders: Leaders, weights: Ints, capacity: int, sums: Sums, watch: Watch) -> None:
    """Prove an optimum. Each item has one copy, and weights and the capacity are not negative."""
    options = _options(leaders.scaled.values, weights, sums)
    light, heavy = options.best(1, 0)[0], options.best(0, 1)[0]
    if options.totals(light)[1] <= capacity:
        light, rise, run = (
            (heavy, 0, 1)
            if options.totals(heavy)[1] <= capacity
            else _price(options, light, heavy, capacity, watch)
        )
        leaders.offer(_counts(options, light, len(weights)))
        (value, weight), losses = options.totals(light), options.best(rise, run)[1]
        top, ranked, size = (
            value * run + rise * (capacity - weight),
            np.sort(losses)[len(light) :],
            FIRST_CORE,
        )
        leaders.tighten(top // run)
        while not leaders.proved:
            gap = min(top - leaders.target * run, int(ranked[min(size, len(ranked) - 1)]))
            outside = (
                (top - int(ranked[at])) // run
                if (at := ranked.searchsorted(gap, "right")) < len(ranked)
                else leaders.target - 1
            )
            _search_core(leaders, options, losses <= gap, capacity, outside, watch)
            size = int(at) * _GROWTH + 1
    leaders.close()


def _options(values: Ints, weights: Ints, sums: Sums) -> Options:
    """An item that is in no group is one of its own."""
    loose = np.ones(len(values), np.bool_)
    loose[sums.items] = False
    lone, count = np.flatnonzero(loose), len(sums.upper)
    own = count + np.arange(len(lone))
    optional = np.flatnonzero([low != 1 for low in sums.lower])
    groups = np.concatenate((optional, own, np.repeat(np.arange(count), np.diff(sums.starts)), own))
    order = np.argsort(groups, kind="stable")
    items = np.concatenate((np.full(len(optional) + len(lone), _NONE), sums.items, lone))[order]
    return Options(
        items,
        np.append(values, 0)[items],
        np.append(weights, 0)[items],
        groups[order],
        running_totals(np.bincount(groups)),
    )


def _price(options: Options, light: Ints, heavy: Ints, capacity: int, watch: Watch) -> tuple[Ints, int, int]:
    """The price of least bound, where two best choices straddle the capacity; and the one that fits."""
    while True:
        watch.check()
        (low_value, low_weight), (high_value, high_weight) = options.totals(light), options.totals(heavy)
        rise, run = high_value - low_value, high_weight - low_weight
        chosen, losses = options.best(rise, run)
        if not losses[light].any():
            return light, rise, run
        light, heavy = (chosen, heavy) if options.totals(chosen)[1] <= capacity else (light, chosen)


def _counts(options: Options, chosen: Ints | Flags, count: int) -> Ints:
    counts = np.zeros(count + 1, np.int64)
    counts[options.items[chosen]] = 1
    return counts[:count]


def _search_core(
    leaders: Leaders, options: Options, kept: Flags, capacity: int, outside: int, watch: Watch
) -> None:
    """Search the choices among the options kept. No other is worth more than `outside`."""
    count, real = len(leaders.most), kept & (options.items != _NONE)
    sizes, items = np.bincount(options.groups[real], minlength=len(options.starts) - 1), options.items[real]
    must = np.bincount(options.groups[kept], minlength=len(sizes)) == sizes
    groups = Rows.of(sizes, items, np.ones_like(items), must, np.ones_like(sizes))
    room = Rows.of(np.array([len(items)]), items, options.weights[real], np.zeros(1), np.array([capacity]))
    program = Program(leaders.scaled.values, leaders.most, Rows.joined([room, groups]))
    settled = real & (must & (sizes == 1))[options.groups]
    if (
        core := restrict(program, _counts(options, settled, count), _counts(options, real, count))
    ) is not None:
        general.solve(core.program, _CoreLeader(leaders, core, outside), watch)
    leaders.tighten(outside)


class _CoreLeader(Within):
    """The leaders as the search of a core sees them."""

    def __init__(self, leaders: Leaders, core: Restriction, outside: int) -> None:
        super().__init__(leaders, core)
        self._leaders, self._outside = leaders, outside
        self.best: Ints | None = None

    @property
    def proved(self) -> bool:
        return self._leaders.proved

    def offer(self, counts: Ints) -> None:
        target = self.target
        super().offer(counts)
        self.best = counts.copy() if self.target > target else self.best

    def tighten(self, bound: int) -> None:
        self._leaders.tighten(max(self._restriction.base_value + bound, self._outside))
