"""Few different parts: list those that a better split can have, and choose among them by the general search.

Equal weights are one *kind*, and a *pattern* says how many of each kind a part has. So repeats do not
multiply the search, and the linear relaxation refutes most windows of sums at once.
"""

from collections.abc import Generator, Iterator

import numpy as np

from tupik.model.arrays import Ints, Ints2D, running_totals
from tupik.runtime.watch import Watch
from tupik.solvers.partition.teams import SPREAD, Splits, Teams
from tupik.solvers.rules.program import Program, Rows, restrict
from tupik.solvers.rules.tree import Tree, Within

MOST_PATTERNS = 30_000
_MOST_PARTIAL_PATTERNS = 200_000
_MOST_KINDS = 62

_TURN = 1 << 21
_TREE_WORK_DIVISOR = 2
"""So much of the tree's work is charged as one, beside that of the other engines."""

_WINDOW_WORK = 1 << 17
_ENTRY_WORK = 30
"""The charges for setting up a window's search, and each entry of its rows."""


class _AnyChoice:
    """A goal for the tree, which ends at the first solution."""

    work = 0
    counts: Ints | None = None

    @property
    def target(self) -> int:
        return 0 if self.counts is None else 1

    def offer(self, counts: Ints) -> None:
        self.counts = counts.copy()


def suits(teams: Teams) -> bool:
    return teams.is_plain and teams.shift == 0 and len(np.unique(teams.weights)) <= _MOST_KINDS


def turns(splits: Splits, watch: Watch) -> Iterator[int]:
    """Prove the optimum, unless the patterns are too many. Yields the work of each turn."""
    teams = splits.teams
    # The weights fall, so the groups of each kind are a run. Negated, the kinds come out falling too.
    negated, demands = np.unique(-teams.weights.astype(np.int64), return_counts=True)
    kinds = -negated
    patterns = yield from _patterns(kinds, demands, splits)
    if patterns is None:
        return
    sums = patterns @ kinds

    # Each stretch has the values that the smallest sum may still have. Only for the spread is it ever split.
    mean = int(teams.weights.sum()) // teams.parts
    stretches = [np.unique(sums[sums <= mean])]
    while stretches and not splits.proved:
        smallest = stretches.pop()
        window = splits.window(splits.score - 1)
        smallest = smallest[smallest >= window.low]
        if len(smallest) == 0:
            continue
        high = min(window.high, int(smallest[-1]) + window.spread)
        usable = patterns[(sums >= smallest[0]) & (sums <= high)]
        times = yield from _chosen(usable, demands, splits, watch)
        if times is None:
            continue
        score = splits.score
        splits.offer(_homes(usable, times, demands))
        chosen_sums = usable[times > 0] @ kinds
        # Another engine may have found a better split meanwhile, so the window is asked again.
        is_too_wide = teams.objective == SPREAD and np.ptp(chosen_sums) >= score and len(smallest) > 1
        stretches += np.array_split(smallest, 2) if is_too_wide else [smallest]
    splits.tighten(splits.score)


def _patterns(weights: Ints, demands: Ints, splits: Splits) -> Generator[int, None, Ints2D | None]:
    """All with a sum in the window and an allowed size, a kind at a time; None if they are too many."""
    teams = splits.teams
    window = splits.window(splits.score - 1)
    members = np.repeat(weights, demands)
    patterns = np.zeros((1, len(weights)), np.min_scalar_type(-int(demands.max()) - 1))
    sums = sizes = np.zeros(1, np.int64)
    for kind, (weight, demand) in enumerate(zip(weights.tolist(), demands.tolist(), strict=True)):
        if len(sums) * (demand + 1) > _MOST_PARTIAL_PATTERNS:
            return None
        sources, copies = np.divmod(np.arange(len(sums) * (demand + 1)), demand + 1)
        sums = sums[sources] + copies * weight
        sizes = sizes[sources] + copies

        # The later members can add at most the heaviest of them, and must add at least the lightest.
        members = members[demand:]
        heaviest = running_totals(members)
        lightest = running_totals(members[::-1])
        most_added = heaviest[np.clip(teams.most - sizes, 0, len(members))]
        least_added = lightest[np.clip(teams.fewest - sizes, 0, len(members))]
        kept = (sums + least_added <= window.high) & (sums + most_added >= window.low)
        kept &= (sizes <= teams.most) & (sizes + len(members) >= teams.fewest)

        patterns = patterns[sources[kept]]
        patterns[:, kind] = copies[kept]
        sums = sums[kept]
        sizes = sizes[kept]
        yield _ENTRY_WORK * len(sources)
    return patterns.astype(np.int64) if len(patterns) <= MOST_PATTERNS else None


def _chosen(
    patterns: Ints2D, demands: Ints, splits: Splits, watch: Watch
) -> Generator[int, None, Ints | None]:
    """How often to use each pattern, so that the parts hold every member; None if that cannot be."""
    parts = splits.teams.parts
    matrix = np.vstack((patterns.T, np.ones(len(patterns), np.int64)))
    totals = np.append(demands, parts)
    rows, columns = matrix.nonzero()
    lengths = np.bincount(rows, minlength=len(totals))
    most = np.where(matrix > 0, totals[:, None] // np.maximum(matrix, 1), parts).min(axis=0)
    program = Program(
        np.zeros_like(most), most, Rows.of(lengths, columns, matrix[rows, columns], totals, totals)
    )
    whole = restrict(program, np.zeros_like(most), most)
    yield _WINDOW_WORK + _ENTRY_WORK * len(rows)
    if whole is None:
        return None

    goal = _AnyChoice()
    tree = Tree(whole.program, Within(goal, whole), watch)
    while not tree.run(_TURN):
        yield _TURN // _TREE_WORK_DIVISOR
    splits.work += goal.work
    yield tree.work % _TURN // _TREE_WORK_DIVISOR
    return goal.counts


def _homes(patterns: Ints2D, times: Ints, demands: Ints) -> Ints:
    """Each kind's groups go to the parts in their order."""
    parts = np.repeat(patterns, times, axis=0)
    numbers = np.tile(np.arange(len(parts)), len(demands))
    return np.repeat(numbers, parts.T.ravel())
