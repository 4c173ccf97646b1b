"""The engine for one capacity and at most one, or exactly one, item of each group.

Price weight at λ. No choice is worth more than λ·capacity plus each group's greatest gain, and an option
that gains less than its group's greatest lowers that bound by the difference: its *loss*. So a choice near
the bound has only options of small loss, and those few are left to the general search.

A price is the fraction rise / run. Gains, losses and bounds are multiplied by `run`, and so are whole.
"""

from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Flags, Ints, cross, running_totals
from tupik.runtime.watch import Watch
from tupik.solvers.rules import general
from tupik.solvers.rules.leaders import Leaders
from tupik.solvers.rules.parts import Sums
from tupik.solvers.rules.program import Program, Rows, restrict

FIRST_CORE = 48
"""The options in the first core, beside each group's best. More are likelier to hold the optimum, and slower
to search.
"""

FEWEST_GROUPS = 64
"""With fewer, the general search is as quick alone."""

_CORE_GROWTH = 3
"""Each core is so many times the last. Faster growth repeats less, but overshoots more."""

_NOTHING = -1
"""The item of the option to take nothing. As an index it reaches a spare cell after the items' own."""


class Options(NamedTuple):
    """What can be chosen in each group. Group g has the options from `starts[g]` to `starts[g + 1]`."""

    items: Ints
    values: Ints
    weights: Ints
    groups: Ints
    starts: Ints

    def priced(self, rise: int, run: int) -> tuple[Ints, Ints]:
        """At the price rise/run: each group's first best option, and each option's loss."""
        gains = cross(self.values, run, self.weights, rise)
        group_starts = self.starts[:-1]
        losses = np.maximum.reduceat(gains, group_starts)[self.groups] - gains
        best = np.flatnonzero(losses == 0)
        return best[best.searchsorted(group_starts)], losses

    def selection(self, chosen: Ints) -> "_Selection":
        return _Selection(chosen, int(self.values[chosen].sum()), int(self.weights[chosen].sum()))

    def counts(self, chosen: Ints | Flags, item_count: int) -> Ints:
        """1 for the item of each of these options, and 0 for all others."""
        counts = np.zeros(item_count + 1, np.int64)
        counts[self.items[chosen]] = 1
        return counts[:item_count]


class _Selection(NamedTuple):
    """An option from each group, and their totals. It need not fit."""

    chosen: Ints
    value: int
    weight: int


def suits(sums: Sums) -> bool:
    """Whether the rule allows one item of each of many groups, none of them empty."""
    allows_one = set(sums.upper) == {1} and set(sums.lower) <= {None, 0, 1}
    if not allows_one or len(sums.upper) < FEWEST_GROUPS:
        return False
    return bool((sums.amounts == 1).all() and np.diff(sums.starts).all())


def solve(leaders: Leaders, weights: Ints, capacity: int, sums: Sums, watch: Watch) -> None:
    """Prove an optimum. Each item has one copy, and weights and the capacity are not negative."""
    options = _options_of(leaders.scaled.values, weights, sums)
    lightest, _ = options.priced(rise=1, run=0)
    light = options.selection(lightest)
    if light.weight <= capacity:  # otherwise nothing fits
        light, rise, run = _best_price(options, light, capacity, watch)
        leaders.offer(options.counts(light.chosen, len(weights)))
        _, losses = options.priced(rise, run)
        price_bound = light.value * run + rise * (capacity - light.weight)
        _search_cores(leaders, options, losses, price_bound, run, capacity, watch)
    leaders.close()


def _options_of(values: Ints, weights: Ints, sums: Sums) -> Options:
    """The options, with that of taking nothing first in each group that allows it.

    An item that is in no group makes one of its own.
    """
    group_count = len(sums.upper)
    is_lone = np.ones(len(values), np.bool_)
    is_lone[sums.items] = False
    lone_items = np.flatnonzero(is_lone)
    lone_groups = group_count + np.arange(len(lone_items))
    optional_groups = np.flatnonzero([low != 1 for low in sums.lower])
    member_groups = np.repeat(np.arange(group_count), np.diff(sums.starts))

    nothings = np.full(len(optional_groups) + len(lone_groups), _NOTHING)
    groups = np.concatenate((optional_groups, lone_groups, member_groups, lone_groups))
    by_group = np.argsort(groups, kind="stable")
    items = np.concatenate((nothings, sums.items, lone_items))[by_group]
    return Options(
        items=items,
        values=np.append(values, 0)[items],
        weights=np.append(weights, 0)[items],
        groups=groups[by_group],
        starts=running_totals(np.bincount(groups)),
    )


def _best_price(
    options: Options, light: _Selection, capacity: int, watch: Watch
) -> tuple[_Selection, int, int]:
    """A selection that fits and is best at the price of least bound, and that price's rise and run.

    At that price two best selections straddle the capacity. `light` is one that fits, to start from.
    """
    most_valuable, _ = options.priced(rise=0, run=1)
    heavy = options.selection(most_valuable)
    if heavy.weight <= capacity:
        return heavy, 0, 1
    while True:
        watch.check()
        # At this price the two gain alike. If a third gains more, it replaces the one on its side.
        rise = heavy.value - light.value
        run = heavy.weight - light.weight
        chosen, losses = options.priced(rise, run)
        if not losses[light.chosen].any():
            return light, rise, run
        better = options.selection(chosen)
        if better.weight <= capacity:
            light = better
        else:
            heavy = better


def _search_cores(
    leaders: Leaders, options: Options, losses: Ints, price_bound: int, run: int, capacity: int, watch: Watch
) -> None:
    """Search among ever more of the options, by rising loss, until the rest cannot reach the target."""
    group_count = len(options.starts) - 1
    rising_losses = np.sort(losses)[group_count:]  # without each group's best
    leaders.tighten(price_bound // run)
    size = FIRST_CORE
    while not leaders.proved:
        affordable_loss = price_bound - leaders.target * run
        most_loss = min(affordable_loss, int(rising_losses[min(size, len(rising_losses) - 1)]))
        kept_count = int(rising_losses.searchsorted(most_loss, "right"))
        if kept_count < len(rising_losses):
            outside_bound = (price_bound - int(rising_losses[kept_count])) // run
        else:
            outside_bound = leaders.target - 1
        _search_core(leaders, options, losses <= most_loss, capacity, outside_bound, watch)
        size = kept_count * _CORE_GROWTH + 1


def _search_core(
    leaders: Leaders, options: Options, kept: Flags, capacity: int, outside_bound: int, watch: Watch
) -> None:
    """Search the choices among the options kept. No other is worth more than `outside_bound`."""
    item_count = len(leaders.most)
    group_count = len(options.starts) - 1
    is_kept_item = kept & (options.items != _NOTHING)
    items = options.items[is_kept_item]
    sizes = np.bincount(options.groups[is_kept_item], minlength=group_count)
    # A group must have an item taken if the option of taking nothing is not among those kept.
    must_take = np.bincount(options.groups[kept], minlength=group_count) == sizes

    capacity_row = Rows.of(
        lengths=np.array([len(items)]),
        columns=items,
        coefficients=options.weights[is_kept_item],
        lower=np.zeros(1),
        upper=np.array([capacity]),
    )
    group_rows = Rows.of(
        lengths=sizes,
        columns=items,
        coefficients=np.ones_like(items),
        lower=must_take,
        upper=np.ones_like(sizes),
    )
    program = Program(leaders.scaled.values, leaders.most, Rows.joined([capacity_row, group_rows]))

    is_only_option = is_kept_item & (must_take & (sizes == 1))[options.groups]
    lower = options.counts(is_only_option, item_count)
    upper = options.counts(is_kept_item, item_count)
    core = restrict(program, lower, upper)
    if core is not None:
        general.solve_part(core, outside_bound, leaders, watch)
    leaders.tighten(outside_bound)
