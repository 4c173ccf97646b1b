"""One pass of the search for the most valuable dead ends: a beam through their tree, with a certificate.

Going forward, branches that leave the same room share a node, which keeps its best value so far. A branch
is cut if its bound cannot beat the floor, or if the beam is full. The highest bound among the
latter is the certificate: no dead end that the pass missed is worth more. Going backward, each node's
value is exactly that of its best beginning, so keeping the k best endings at each item loses nothing.
"""

from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Ints
from tupik.model.errors import LimitError
from tupik.runtime.watch import Watch
from tupik.solvers.dead_ends.bounds import LinearBound, bonus_bound
from tupik.solvers.dead_ends.stock import CHUNK, Stock, chunks

_WIDE_BYTES = 48


class Goal(NamedTuple):
    """Wanted: dead ends for so many `places`, worth more than `floor`, leaving less room than `slack`."""

    places: int
    floor: int
    slack: int


class _Branches(NamedTuple):
    """Branches at one item: the node each leaves, the copies it takes, and where it arrives."""

    parents: Ints
    copies: Ints
    rooms: Ints
    values: Ints
    bounds: Ints

    def only(self, chosen: Ints) -> "_Branches":
        return _Branches(*(field[chosen] for field in self))


class _Layer(NamedTuple):
    """What the way back needs. The branches into node i are those from `starts[i]` to `starts[i + 1]`."""

    parents: Ints
    copies: Ints
    values: Ints
    starts: Ints


class Beam:
    """A pass that keeps `width` branches an item. Dead ends that it misses are worth at most `missed`."""

    def __init__(self, stock: Stock, values: Ints, goal: Goal, width: int, watch: Watch) -> None:
        self._stock, self._values, self._goal, self._width, self._watch = stock, values, goal, width, watch
        self._linear = LinearBound(stock, values)
        self._bonus = bonus_bound(stock, values, self._linear)
        self._cell_bytes = _WIDE_BYTES if values.dtype.hasobject else 8
        self.missed, self.work = goal.floor, 0

    def run(self) -> tuple[Ints, Ints]:
        """The values and controls of the best dead ends within the beam."""
        rooms, values, layers = self._stock.rooms(1), np.zeros(1, self._values.dtype), []
        for item in range(len(self._values)):
            branches = self._narrowed(item, self._branches(item, rooms, values))
            if len(branches.rooms) == 0:
                return values[:0], np.zeros((0, len(self._values)), values.dtype)
            self._watch.check()
            branches = branches.only(np.argsort(branches.rooms, kind="stable"))
            starts = np.flatnonzero(np.append(True, branches.rooms[1:] != branches.rooms[:-1]))
            rooms, values = branches.rooms[starts], np.maximum.reduceat(branches.values, starts)
            starts = np.append(starts, len(branches.rooms))
            layers.append(_Layer(branches.parents, branches.copies, branches.values, starts))
            self.work += len(branches.rooms)
        return self._best_paths(layers, values)

    def _branches(self, item: int, rooms: Ints, values: Ints) -> _Branches:
        """The branches from these nodes that may beat the floor.

        The linear bound is concave in the copies taken. So of many counts only those round its peak are
        tried, and the two at the edges bound the others.
        """
        stock, reach = self._stock, self._width // len(rooms) + 1
        weight, slack = stock.weights[item], min(int(stock.weights[item]), self._goal.slack)
        fewest, most = stock.choices(item, rooms)
        fewest = np.maximum(fewest, (rooms - stock.rest[item + 1] - self._goal.slack) // weight + 1)
        first, last = fewest, most
        if many := stock.quantities[item] > reach:
            peak = np.minimum(np.maximum(self._linear.share(item, rooms, slack) // weight, fewest), most)
            first, last = np.maximum(peak - reach, fewest), np.minimum(peak + reach, most)
        self._linear.remove(item)
        if self._bonus:
            self._bonus.remove(item)
        every_parent, extras = self._spread(np.maximum(last - first + 1, 0))
        pieces = []
        for part in chunks(0, max(len(extras), 1), self._watch, CHUNK // 4):
            parents = every_parent[part]
            copies = first[parents] + extras[part]
            left, gained = rooms[parents] - copies * weight, values[parents] + copies * self._values[item]
            bounds = gained + self._linear.at(left, slack)
            if many:
                low = (copies == first[parents]) & (copies > fewest[parents])
                self._miss(bounds[low | (copies == last[parents]) & (copies < most[parents])])
            if self._bonus:
                bounds = np.minimum(bounds, gained + self._bonus.at(left, slack))
            pieces.append(_Branches(parents, copies, left, gained, bounds).only(bounds > self._goal.floor))
        return _Branches(*map(np.concatenate, zip(*pieces, strict=True)))

    def _narrowed(self, item: int, branches: _Branches) -> _Branches:
        """The branches with the highest bounds. Among equals, a middling room has the most ways to fill."""
        excess = len(branches.bounds) - self._width
        if excess <= 0:
            return branches
        cut = np.partition(branches.bounds, excess)[excess]
        kept, tied = branches.bounds > cut, np.flatnonzero(branches.bounds == cut)
        tied = tied[np.argsort(abs(branches.rooms[tied] - self._stock.rest[item + 1] // 2), kind="stable")]
        kept[tied[: self._width - np.count_nonzero(kept)]] = True
        self._miss(branches.bounds[~kept])
        return branches.only(kept)

    def _miss(self, bounds: Ints) -> None:
        self.missed = int(bounds.max(initial=self.missed))

    def _best_paths(self, layers: list[_Layer], values: Ints) -> tuple[Ints, Ints]:
        nodes, endings, trail = np.arange(len(values)), np.zeros_like(values), []
        for item, layer in reversed(list(enumerate(layers))):
            self._watch.check()
            paths, extras = self._spread(layer.starts[nodes + 1] - layer.starts[nodes])
            into = layer.starts[nodes[paths]] + extras
            best = np.argsort(-(layer.values[into] + endings[paths]), kind="stable")[: self._goal.places]
            paths, nodes, copies = paths[best], layer.parents[into[best]], layer.copies[into[best]]
            endings = endings[paths] + copies * self._values[item]
            trail.append((paths, copies))
        controls, followed = self._watch.empty((len(nodes), len(layers)), values.dtype), np.arange(len(nodes))
        for item, (paths, copies) in enumerate(reversed(trail)):
            controls[:, item], followed = copies[followed], paths[followed]
        return endings, controls

    def _spread(self, sizes: Ints) -> tuple[Ints, Ints]:
        """For groups of these sizes, each member's group and its place within it."""
        members = int(sizes.sum())
        if not self._watch.affords((4 * self.work + 16 * members) * self._cell_bytes):
            raise LimitError("the search for the best dead ends would pass the memory limit")
        sizes = sizes.astype(np.int64)
        groups = np.repeat(np.arange(len(sizes)), sizes)
        return groups, np.arange(members) - (np.cumsum(sizes) - sizes)[groups]
