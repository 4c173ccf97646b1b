"""Exact simplifications, for the inputs that have no perfect answer and too many items to search.

Such inputs have a reason: a divisor, a dominant number, near-equal numbers, repeats. Each rule here
recognises one reason, solves the task through smaller ones and returns True, or else returns False.
"""

import numpy as np

from tupik.model.arrays import Flags, Ints, common_divisor, running_totals, times
from tupik.solvers.common.reduction import bundles
from tupik.solvers.common.remainders import suggested_classes
from tupik.solvers.sums.differencing import most_items
from tupik.solvers.sums.task import Solver, Task, ascending
from tupik.solvers.sums.totals import Totals

FEWEST_ORDINARY = 8
"""A few items are set apart only from at least this many."""

# Exceptions are at most so many, and one item in so many. Each may double the totals to be tried.
_MOST_EXCEPTIONS = 18
_ITEMS_PER_EXCEPTION = 4

_MOST_REMAINDERS = 6
"""The suggested remainders that are tried, each with a pass over all the weights."""

_MOST_BUNDLES_PER_ITEM = 7 / 8
"""Bundling is worth a new search only if it leaves no more than this share of the items."""

_LEAST_SHRINKING = 2
"""Without a divisor, lowering the weights is worth a new search only if it divides the capacity by this."""


def simplify(task: Task) -> Task | None:
    """An equivalent task with no common divisor and no item decided by its size; None if it is solved."""
    if task.done:
        return None
    simpler = _peel(task)
    if simpler is None:
        return None
    divisor = common_divisor(simpler.weights)
    if divisor > 1:
        weights = simpler.weights // divisor
        simpler = simpler.restate(
            weights, simpler.capacity // divisor, simpler.to_beat // divisor, simpler.offer
        )
    if simpler.done or simpler.total <= simpler.to_beat:
        return None
    return simpler


def _peel(task: Task) -> Task | None:
    """Decide heavy items: those that do not fit, and those without any one of which everything fits.

    Returns the task of the other items, or None if that solves it.
    """
    weights = task.weights
    room = task.capacity
    if len(weights) > 0 and int(weights[-1]) <= min(room, task.total - room - 1):
        return task

    totals = running_totals(weights)
    fixed = task.nothing()
    end = len(weights)  # the items before it are undecided
    while room >= 0:
        task.watch.check()
        # Drop the items that do not fit. The room is capped so that it fits the array's type.
        end = int(weights[:end].searchsorted(min(room, int(totals[end])), "right"))
        surplus = int(totals[end]) - room
        if surplus <= 0:
            fixed[:end] = True
            task.offer(fixed)
            return None

        # To leave out any one item from `start` on is enough to make the others fit.
        start = int(weights[:end].searchsorted(surplus))
        if start == end:
            return task.choosing(slice(end), fixed)

        # The best subset that lacks one of these items lacks only the lightest. Any better has them all.
        all_but_one = fixed.copy()
        all_but_one[:end] = True
        all_but_one[start] = False
        task.offer(all_but_one)
        room -= int(totals[end] - totals[start])
        fixed[start:end] = True
        end = start
    return None


def by_count(task: Task, search: Solver) -> bool:
    """Near-equal weights: only subsets with the greatest count that fits can be better.

    Then an item may be too heavy to be among them or too light to be missed, and what all weights
    share may be taken off, leaving a common divisor or smaller numbers.
    """
    weights = task.weights
    capacity = task.capacity
    totals = running_totals(weights)
    task.offer(most_items(weights, totals, capacity))

    count = int(totals.searchsorted(capacity, "right")) - 1
    least_total = int(totals[count])
    greatest_total = int(totals[-1] - totals[-1 - count])
    if task.to_beat >= min(greatest_total, capacity):
        return True
    greatest_of_fewer = totals[-1] - totals[-count]
    if greatest_of_fewer > task.to_beat:
        return False

    # Without an item before `start`, no `count` others fit. With one from `end` on, no `count` − 1 others do.
    start = int(weights.searchsorted(int(totals[count + 1]) - capacity))
    end = int(weights.searchsorted(capacity - int(totals[count - 1]), "right"))
    if start > 0 or end < len(weights):
        too_light_to_miss = np.arange(len(weights)) < start
        search(task.choosing(slice(start, end), too_light_to_miss))
        return True

    # Each weight becomes its excess over the lightest, divided, plus a step that keeps the count first.
    excesses = weights - weights[0]
    divisor = common_divisor(excesses)
    step = (greatest_total - least_total) // divisor + 1  # one more item outweighs any choice of items
    shared = count * int(weights[0])
    lowered_capacity = count * step + (capacity - shared) // divisor
    lowered_to_beat = count * step + (task.to_beat - shared) // divisor
    if divisor == 1 and _LEAST_SHRINKING * lowered_capacity > capacity:
        return False
    lowered = (excesses // divisor).astype(object) + step
    search(task.restate(lowered, lowered_capacity, lowered_to_beat, task.offer))
    return True


def by_exceptions(task: Task, search: Solver) -> bool:
    """All weights but a few share a remainder, or a scale: try each total of the few, best hope first."""
    count = len(task.weights)
    most_exceptions = min(_MOST_EXCEPTIONS, count - FEWEST_ORDINARY, count // _ITEMS_PER_EXCEPTION)
    ways = [way for way in _ways_to_except(task.weights) if 0 < np.count_nonzero(way) <= most_exceptions]
    if not ways:
        return False
    is_exception = min(ways, key=np.count_nonzero)
    exceptions = Totals(task.weights, task.capacity, task.watch)
    for item in np.flatnonzero(is_exception).tolist():
        exceptions.add(item)

    # The ordinary items add a multiple of their divisor, and no more than they weigh together.
    ordinary = np.flatnonzero(~is_exception)
    divisor = common_divisor(task.weights[ordinary])
    supply = int(task.weights[ordinary].sum())
    rooms = task.capacity - exceptions.sums
    bounds = exceptions.sums + np.minimum(rooms - rooms % divisor, supply)

    # Among equal bounds, a room near half of the supply has the most ways to be filled.
    off_centre = abs(rooms - supply // 2)
    for choice in np.lexsort((off_centre, -bounds)):
        if task.done or bounds[choice] <= task.to_beat:
            break
        fixed = task.nothing()
        fixed[exceptions.subset(int(exceptions.sums[choice]))] = True
        search(task.choosing(ordinary, fixed))
    return True


def _ways_to_except(weights: Ints) -> list[Flags]:
    """Ways to call some items exceptions: by a remainder that small groups share, or as outliers."""
    ways = [shared.exceptions(weights) for shared in suggested_classes(weights)[:_MOST_REMAINDERS]]
    outliers = np.arange(len(weights)) >= _widest_gap(weights - weights[0])
    return [*ways, outliers]


def by_scale(task: Task, search: Solver) -> bool:
    """Giants, each outweighing all the other items together: take the giants' totals from the top down."""
    first_giant = _widest_gap(task.weights)
    if first_giant == len(task.weights):
        return False
    supply = int(task.weights[:first_giant].sum())
    ceiling = task.capacity
    while not task.done:
        # The giants' next total, if with all of the other items it could beat the best.
        improvements: list[Flags] = []
        giants = task.restate(task.weights[first_giant:], ceiling, task.to_beat - supply, improvements.append)
        search(giants)
        if not improvements:
            break
        fixed = task.nothing()
        fixed[first_giant:] = improvements[-1]
        search(task.choosing(slice(first_giant), fixed))
        ceiling = giants.to_beat - 1
    return True


def _widest_gap(numbers: Ints) -> int:
    """The position of the number that exceeds all before it together by most times; the end if none does."""
    before = running_totals(numbers)[:-1]
    gaps = [gap for gap in np.flatnonzero(numbers > before).tolist() if gap >= FEWEST_ORDINARY]

    def width(gap: int) -> int:
        return int(numbers[gap]) // (int(before[gap]) + 1)

    return max(reversed(gaps), key=width, default=len(numbers))  # of equally wide gaps, the last


def by_repeats(task: Task, search: Solver) -> bool:
    """Repeated weights: bundles of 1, 2, 4, … copies make the same totals from fewer items."""
    distinct, run_starts, copies = np.unique(task.weights, return_index=True, return_counts=True)
    owners, sizes = bundles(copies)
    if len(owners) > _MOST_BUNDLES_PER_ITEM * len(task.weights):
        return False
    weights = times(distinct[owners], sizes)
    order = ascending(weights)

    def keep(chosen: Flags) -> None:
        # From each run of equal weights, take the first copies: as many as its chosen bundles hold.
        chosen_bundles = order[chosen]
        taken_ends = run_starts.copy()
        np.add.at(taken_ends, owners[chosen_bundles], sizes[chosen_bundles])
        task.offer(np.arange(len(task.weights)) < np.repeat(taken_ends, copies))

    search(task.restate(weights[order], task.capacity, task.to_beat, keep))
    return True


RULES = by_count, by_exceptions, by_scale, by_repeats
"""In the order in which they are tried."""
