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

_BRANCHES_BETWEEN_CHECKS = CHUNK // 4
"""Less than a chunk, since a branch's bounds take many NumPy calls."""

# Memory: the bytes of a cell, and the cells for a branch of an earlier layer and for one in hand.
_CELL_BYTES = 8
_WIDE_CELL_BYTES = 48
_CELLS_PER_KEPT_BRANCH = 4
_CELLS_PER_NEW_BRANCH = 16


class Goal(NamedTuple):
    """Wanted: dead ends for so many `places`, worth more than `floor`, leaving less room than `slack`."""

    places: int
    floor: int
    slack: int


class _Branches(NamedTuple):
    """Branches at one item."""

    parents: Ints
    """The node that each leaves."""
    copies: Ints
    """The copies of the item that it takes."""
    rooms: Ints
    """The room that it leaves."""
    values: Ints
    """The value of the best beginning that ends with it."""
    bounds: Ints
    """No dead end through it is worth more."""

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
        self.missed = goal.floor
        self.work = 0  # the branches kept
        self._stock = stock
        self._values = values
        self._goal = goal
        self._width = width
        self._watch = watch
        self._linear = LinearBound(stock, values)
        self._bonus = bonus_bound(stock, values, self._linear)
        self._cell_bytes = _WIDE_CELL_BYTES if values.dtype.hasobject else _CELL_BYTES

    def run(self) -> tuple[Ints, Ints]:
        """The values and controls of the best dead ends within the beam."""
        items = len(self._values)
        kind = self._values.dtype
        node_rooms = self._stock.rooms(1)
        node_values = np.zeros(1, kind)
        layers = []
        for item in range(items):
            branches = self._narrowed(item, self._branches(item, node_rooms, node_values))
            if len(branches.rooms) == 0:
                return np.zeros(0, kind), np.zeros((0, items), kind)
            self._watch.check()

            # Each run of branches that leave the same room makes one node.
            branches = branches.only(np.argsort(branches.rooms, kind="stable"))
            starts = np.flatnonzero(np.append(True, branches.rooms[1:] != branches.rooms[:-1]))
            node_rooms = branches.rooms[starts]
            node_values = np.maximum.reduceat(branches.values, starts)

            starts = np.append(starts, len(branches.rooms))
            layers.append(_Layer(branches.parents, branches.copies, branches.values, starts))
            self.work += len(branches.rooms)
        return self._best_paths(layers, node_values)

    def _branches(self, item: int, node_rooms: Ints, node_values: Ints) -> _Branches:
        """The branches from these nodes that may beat the floor. From here on, the item counts as decided.

        The linear bound is concave in the copies taken. So of many counts only those round its peak are
        tried, and the two at the edges bound the others.
        """
        stock = self._stock
        weight = stock.weights[item]
        slack = min(int(weight), self._goal.slack)

        # Too few copies leave the goal's slack unused even if every later item is taken.
        fewest, most = stock.choices(item, node_rooms)
        fewest = np.maximum(fewest, (node_rooms - stock.rest[item + 1] - self._goal.slack) // weight + 1)

        radius = self._width // len(node_rooms) + 1
        tries_only_peak = stock.quantities[item] > radius
        first, last = fewest, most
        if tries_only_peak:
            linear_copies = self._linear.share(item, node_rooms, slack) // weight
            peak = np.minimum(np.maximum(linear_copies, fewest), most)
            first = np.maximum(peak - radius, fewest)
            last = np.minimum(peak + radius, most)

        self._linear.remove(item)
        if self._bonus is not None:
            self._bonus.remove(item)

        all_parents, extra_copies = self._members(np.maximum(last - first + 1, 0))
        pieces = []
        # Without any branch there is still one piece, which gives the empty arrays their types.
        for part in chunks(0, max(len(all_parents), 1), self._watch, _BRANCHES_BETWEEN_CHECKS):
            parents = all_parents[part]
            copies = first[parents] + extra_copies[part]
            rooms = node_rooms[parents] - copies * weight
            values = node_values[parents] + copies * self._values[item]
            bounds = values + self._linear.most_gained(rooms, slack)
            if tries_only_peak:
                hides_fewer = (copies == first[parents]) & (copies > fewest[parents])
                hides_more = (copies == last[parents]) & (copies < most[parents])
                self._miss(bounds[hides_fewer | hides_more])
            if self._bonus is not None:  # only now: the edges must answer for the others by the linear bound
                bounds = np.minimum(bounds, values + self._bonus.most_gained(rooms, slack))
            piece = _Branches(parents=parents, copies=copies, rooms=rooms, values=values, bounds=bounds)
            pieces.append(piece.only(bounds > self._goal.floor))
        return _Branches(*map(np.concatenate, zip(*pieces, strict=True)))

    def _narrowed(self, item: int, branches: _Branches) -> _Branches:
        """The branches with the highest bounds, as many as the beam holds."""
        excess = len(branches.bounds) - self._width
        if excess <= 0:
            return branches
        least_kept_bound = np.partition(branches.bounds, excess)[excess]
        kept = branches.bounds > least_kept_bound

        # Among equals, a middling room has the most ways to fill.
        tied = np.flatnonzero(branches.bounds == least_kept_bound)
        off_centre = abs(branches.rooms[tied] - self._stock.rest[item + 1] // 2)
        tied = tied[np.argsort(off_centre, kind="stable")]
        kept[tied[: self._width - np.count_nonzero(kept)]] = True

        self._miss(branches.bounds[~kept])
        return branches.only(kept)

    def _miss(self, bounds: Ints) -> None:
        """Record that branches with these bounds are not followed."""
        self.missed = int(bounds.max(initial=self.missed))

    def _best_paths(self, layers: list[_Layer], last_values: Ints) -> tuple[Ints, Ints]:
        """The values and controls of the best paths from the root to the last nodes."""
        # An ending is a path from a node to the end. Going back, each grows by every branch into its node.
        nodes = np.arange(len(last_values))
        ending_values = np.zeros_like(last_values)
        trail = []
        for item in reversed(range(len(layers))):
            self._watch.check()
            layer = layers[item]
            endings, places = self._members(layer.starts[nodes + 1] - layer.starts[nodes])
            branches = layer.starts[nodes[endings]] + places
            path_values = layer.values[branches] + ending_values[endings]

            best = np.argsort(-path_values, kind="stable")[: self._goal.places]
            endings = endings[best]
            branches = branches[best]
            copies = layer.copies[branches]
            nodes = layer.parents[branches]
            ending_values = ending_values[endings] + copies * self._values[item]
            trail.append((copies, endings))

        # The endings now start at the root. Each step of the trail names the ending that goes on from it.
        controls = self._watch.empty((len(nodes), len(layers)), last_values.dtype)
        followed = np.arange(len(nodes))
        for item, (copies, endings) in enumerate(reversed(trail)):
            controls[:, item] = copies[followed]
            followed = endings[followed]
        return ending_values, controls

    def _members(self, sizes: Ints) -> tuple[Ints, Ints]:
        """For groups of these sizes, each member's group and its place within it."""
        members = int(sizes.sum())
        cells = _CELLS_PER_KEPT_BRANCH * self.work + _CELLS_PER_NEW_BRANCH * members
        if not self._watch.affords(cells * self._cell_bytes):
            raise LimitError("the search for the best dead ends would pass the memory limit")
        sizes = sizes.astype(np.int64)
        groups = np.repeat(np.arange(len(sizes)), sizes)
        group_starts = np.cumsum(sizes) - sizes
        return groups, np.arange(members) - group_starts[groups]
