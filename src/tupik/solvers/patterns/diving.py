"""Plans from the linear programme: cut what it cuts most, and solve again. This proves nothing."""

from collections.abc import Iterator

import numpy as np

from tupik.model.arrays import Floats
from tupik.runtime.watch import Watch
from tupik.solvers.patterns import greedy, prices
from tupik.solvers.patterns.master import Master
from tupik.solvers.patterns.master_kernel import SLACK
from tupik.solvers.patterns.order import Cuts, Node, Plans

_CHOICES = 3
_MANY = 3  # a level above this is mostly cut at once


def dives(master: Master, root: Node, plans: Plans, watch: Watch) -> Iterator[None]:
    """Dive for ever, pausing at each node. A dive backs up a few times, and the next is more random."""
    random, order, number = np.random.default_rng(0), plans.order, 0
    while True:
        stack, patience = [iter([root])], 2 + 4 * (number % 4)
        while stack and patience > 0:
            if (node := next(stack[-1], None)) is None:
                stack.pop()
                continue
            yield
            plans.offer(node)
            if node.demands.any() and node.counts.any() and is_hopeful(master, node, plans, watch):
                columns, levels = master.used()
                noise = random.random(len(levels)) * (0.01 if number == 0 else random.choice([0.1, 0.6]))
                choices = _choices(master, columns, levels, noise, number % 2 == 0)
                stack.append(iter([node.cutting(cuts, order) for cuts in choices]))
                if len(levels) < 16 or len(stack) == 2:
                    rounded = [
                        (master.cut(column), int(level + 1e-3))
                        for column, level in zip(columns.tolist(), levels.tolist(), strict=True)
                    ]
                    plans.offer(greedy.completed(node.cutting(rounded, order), order, watch))
            else:
                patience -= 1
                if node.demands.any() and patience % 4 == 0:
                    plans.offer(greedy.completed(node, order, watch))
        number += 1


def is_hopeful(master: Master, node: Node, plans: Plans, watch: Watch) -> bool:
    """Solve the node, and say whether it seems able to beat the best plan."""
    target = plans.cost - plans.step
    plans.work += 1
    master.solve(node, target, plans.step)
    if master.value <= master.scaled(target - node.cost) + 10 * SLACK:
        return True
    return master.grain > 1 and prices.proved(master, node, target, watch).bound <= target


def _choices(master: Master, columns: Floats, levels: Floats, noise: Floats, is_bold: bool) -> list[Cuts]:
    """The next cuts, likeliest first. A bold dive makes every whole cut of the solution at once."""
    whole = np.floor(levels + 1e-3).astype(np.int64)
    sure = whole if is_bold else np.where(whole > _MANY, whole - _MANY, 0)
    bulk = [(master.cut(columns[place]), sure.item(place)) for place in sure.nonzero()[0].tolist()]
    singles = [
        [(master.cut(columns[place]), 1)]
        for place in np.argsort(-np.minimum(levels, 1) - noise)[:_CHOICES].tolist()
    ]
    return ([bulk] * bool(bulk) + singles)[:_CHOICES]
