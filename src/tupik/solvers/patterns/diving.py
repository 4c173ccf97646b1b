"""Plans from the linear programme: cut what it cuts most, and solve again. This proves nothing."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from tupik.model.arrays import Floats, Ints
from tupik.runtime.watch import Watch
from tupik.solvers.patterns import greedy, prices
from tupik.solvers.patterns.master import Master
from tupik.solvers.patterns.master_kernel import CLEAR_MARGIN
from tupik.solvers.patterns.order import Cuts, Node, Plans

_CHOICES = 3
"""The most children of a node. With more, a dive spends its patience nearer to where it first failed."""

_HELD_BACK = 3
"""A careful dive makes all but so many of a pattern's whole cuts at once. More is slower, but freer."""

_PATIENCE = 2, 6, 10, 14
"""How many failed nodes end a dive, for each dive in turn. Short dives vary more; long ones mend more."""

_FAILURES_PER_FIRST_FIT = 4
"""One failed node in so many is completed by first fit, which takes time and may yet give a better plan."""

_FEW_PATTERNS = 16
"""A solution with fewer patterns is rounded down and completed by first fit, which is then quick."""

# The most that chance adds to a level when patterns are ranked: little at first, and then one of the others.
_FIRST_NOISE = 0.01
_LATER_NOISES = 0.1, 0.6

_NODE_WORK = 1000

_NEARLY_WHOLE = 1e-3
"""A level that falls short of a whole number by less counts as that number."""


def dives(
    master: Master, root: Node, plans: Plans, watch: Watch, first: int = 0, stride: int = 1
) -> Iterator[int]:
    """Dive for ever, and yield the work of each node apart from the master's.

    Dive 0 follows the levels, and the others are more random. `first` and `stride` say which are made.
    """
    random = np.random.default_rng(first)
    for number in count(first, stride):
        yield from _dive(number, random, master, root, plans, watch)


def _dive(
    number: int, random: np.random.Generator, master: Master, root: Node, plans: Plans, watch: Watch
) -> Iterator[int]:
    """Go depth first, and back up from the nodes that fail until patience runs out."""
    order = plans.order
    is_bold = number % 2 == 0
    patience = _PATIENCE[number % len(_PATIENCE)]
    stack = [iter([root])]
    while stack and patience > 0:
        node = next(stack[-1], None)
        if node is None:
            stack.pop()
            continue
        yield _NODE_WORK
        plans.offer(node)

        is_open = node.demands.any() and node.counts.any()
        if not (is_open and _is_hopeful(master, node, plans, watch)):
            patience -= 1
            if node.demands.any() and patience % _FAILURES_PER_FIRST_FIT == 0:
                plans.offer(greedy.completed(node, order, watch))
            continue

        columns, levels = master.used()
        noise = random.random(len(levels))
        noise *= _FIRST_NOISE if number == 0 else random.choice(_LATER_NOISES)
        choices = _choices(master, columns, levels, noise, is_bold)
        stack.append(iter([node.cutting(cuts, order) for cuts in choices]))

        if node is root or len(levels) < _FEW_PATTERNS:
            rounded_down = [
                (master.cut(column), int(level + _NEARLY_WHOLE))
                for column, level in zip(columns.tolist(), levels.tolist(), strict=True)
            ]
            plans.offer(greedy.completed(node.cutting(rounded_down, order), order, watch))


def _is_hopeful(master: Master, node: Node, plans: Plans, watch: Watch) -> bool:
    """Solve the node, and say whether it seems able to beat the best plan."""
    target = plans.target
    plans.work += 1
    master.solve(node, target, plans.step)
    if master.value <= master.scaled(target - node.cost) + CLEAR_MARGIN:
        return True
    # A coarse grid misses patterns, so its value may be too high.
    return master.grain > 1 and prices.proved(master, node, target, watch).bound <= target


def _choices(master: Master, columns: Ints, levels: Floats, noise: Floats, is_bold: bool) -> list[Cuts]:
    """The next cuts, likeliest first: many at once, and then single ones of the patterns most used.

    A bold dive makes every whole cut of the solution at once.
    """
    times = np.floor(levels + _NEARLY_WHOLE).astype(np.int64)
    if not is_bold:
        times = np.maximum(times - _HELD_BACK, 0)
    bulk = [(master.cut(columns[place]), times.item(place)) for place in times.nonzero()[0].tolist()]

    choices = [bulk] if bulk else []
    ranked = np.argsort(-np.minimum(levels, 1) - noise)
    for place in ranked[: _CHOICES - len(choices)].tolist():
        choices.append([(master.cut(columns[place]), 1)])
    return choices
