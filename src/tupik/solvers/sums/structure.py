"""Exact simplifications, for the inputs that have no perfect answer and too many items to search.

Such inputs have a reason: a divisor, a dominant number, near-equal numbers, repeats. Each rule here
recognises one reason, solves the task through smaller ones and returns True, or else returns False.
"""

import numpy as np

from tupik.model.arrays import Flags, Ints, common_divisor, running_totals, times
from tupik.solvers.common.reduction import bundles
from tupik.solvers.sums.differencing import most_items
from tupik.solvers.sums.task import Search, Task, ascending
from tupik.solvers.sums.totals import Totals

FEWEST_ORDINARY = 8
"""A few items are set apart only from at least this many."""

_MOST_EXCEPTIONS = 18
_GROUP = 6
_MOST_GROUPS = 64


def simplify(task: Task) -> Task | None:
    """An equivalent task with no common divisor and no item decided by its size; None if it is solved."""
    peeled = None if task.done else _peel(task)
    if peeled is None:
        return None
    divisor = common_divisor(peeled.weights)
    if divisor > 1:
        capacity, found = peeled.capacity // divisor, peeled.found // divisor
        peeled = peeled.restate(peeled.weights // divisor, capacity, found, peeled.offer)
    return None if peeled.done or peeled.total <= peeled.found else peeled


def _peel(task: Task) -> Task | None:
    """Decide heavy items: those that do not fit, and those without any one of which everything fits."""
    weights, room = task.weights, task.capacity
    if len(weights) and int(weights[-1]) <= min(room, task.total - room - 1):
        return task
    totals, fixed, end = running_totals(weights), task.nothing(), len(weights)
    while True:
        task.watch.check()
        end = int(weights[:end].searchsorted(min(room, int(totals[end])), "right"))
        surplus = int(totals[end]) - room
        start = int(weights[:end].searchsorted(surplus)) if surplus > 0 else 0
        if start == end > 0:
            return task.choosing(slice(end), fixed)
        # The best subset that lacks one of these items lacks only the lightest. Any better has them all.
        nearly_all = fixed.copy()
        nearly_all[:end] = True
        if surplus > 0:
            nearly_all[start] = False
        task.offer(nearly_all)
        room -= int(totals[end] - totals[start])
        if surplus <= 0 or room < 0:
            return None
        fixed[start:end] = True
        end = start


def by_count(task: Task, search: Search) -> bool:
    """Near-equal weights: only subsets with the greatest count that fits can be better.

    Then an item may be too heavy to be among them or too light to be missed, and what all weights
    share may be taken off, leaving a common divisor or smaller numbers.
    """
    weights, capacity, totals = task.weights, task.capacity, running_totals(task.weights)
    task.offer(most_items(weights, totals, capacity))
    count = int(totals.searchsorted(capacity, "right")) - 1
    lightest, heaviest = int(totals[count]), int(totals[-1] - totals[-1 - count])
    if task.found >= min(heaviest, capacity):
        return True
    if totals[-1] - totals[-count] > task.found:
        return False
    start = int(weights.searchsorted(int(totals[count + 1]) - capacity))
    end = int(weights.searchsorted(capacity - int(totals[count - 1]), "right"))
    if start > 0 or end < len(weights):
        search(task.choosing(slice(start, end), np.arange(len(weights)) < start))
        return True
    shared = count * int(weights[0])
    divisor = common_divisor(weights - weights[0])
    step = (heaviest - lightest) // divisor + 1  # enough that one more item outweighs any choice of items
    new_capacity, new_found = (count * step + (total - shared) // divisor for total in (capacity, task.found))
    if divisor == 1 and 2 * new_capacity > capacity:
        return False
    lowered = ((weights - weights[0]) // divisor).astype(object) + step
    search(task.restate(lowered, new_capacity, new_found, task.offer))
    return True


def by_exceptions(task: Task, search: Search) -> bool:
    """All weights but a few share a remainder, or a scale: try each total of the few, best hope first."""
    limit = min(_MOST_EXCEPTIONS, len(task.weights) - FEWEST_ORDINARY, len(task.weights) // 4)
    choices = [unusual for unusual in _unusual(task.weights) if 0 < np.count_nonzero(unusual) <= limit]
    if not choices:
        return False
    unusual = min(choices, key=np.count_nonzero)
    few, ordinary = Totals(task.weights, task.capacity, task.watch), np.flatnonzero(~unusual)
    for item in np.flatnonzero(unusual).tolist():
        few.add(item)
    divisor, supply = common_divisor(task.weights[ordinary]), int(task.weights[ordinary].sum())
    rooms = task.capacity - few.sums
    hopes = few.sums + np.minimum(rooms - rooms % divisor, supply)
    for choice in np.lexsort((abs(rooms - supply // 2), -hopes)):
        if task.done or hopes[choice] <= task.found:
            break
        fixed = task.nothing()
        fixed[few.subset(int(few.sums[choice]))] = True
        search(task.choosing(ordinary, fixed))
    return True


def _unusual(weights: Ints) -> list[Flags]:
    """Ways to call some items exceptions: by a remainder that small groups share, or as outliers."""
    groups = min(len(weights) // _GROUP, _MOST_GROUPS)
    sample = weights[np.arange(groups * _GROUP) * len(weights) // max(groups * _GROUP, 1)].reshape(
        _GROUP, groups
    )
    moduli = np.gcd.reduce(sample - sample[0]).tolist()
    patterns = {
        (modulus, int(first) % modulus)
        for modulus, first in zip(moduli, sample[0], strict=True)
        if modulus > 1
    }
    ways = [weights % modulus != remainder for modulus, remainder in sorted(patterns)[:_GROUP]]
    return [*ways, np.arange(len(weights)) >= _widest_gap(weights - weights[0])]


def by_scale(task: Task, search: Search) -> bool:
    """Giants, each outweighing all the other items together: take the giants' totals from the top down."""
    split = _widest_gap(task.weights)
    if split == len(task.weights):
        return False
    supply, ceiling = int(task.weights[:split].sum()), task.capacity
    while not task.done:
        subsets: list[Flags] = []
        giants = task.restate(task.weights[split:], ceiling, task.found - supply, subsets.append)
        search(giants)
        if not subsets:
            break
        search(task.choosing(slice(split), np.concatenate((np.zeros(split, np.bool_), subsets[-1]))))
        ceiling = giants.found - 1
    return True


def _widest_gap(numbers: Ints) -> int:
    """The position of the number that exceeds all before it together by most times; the end if none does."""
    before = running_totals(numbers)[:-1]
    gaps = [gap for gap in np.flatnonzero(numbers > before).tolist() if gap >= FEWEST_ORDINARY]
    return max(gaps, key=lambda gap: (int(numbers[gap]) // (int(before[gap]) + 1), gap), default=len(numbers))


def by_repeats(task: Task, search: Search) -> bool:
    """Repeated weights: bundles of 1, 2, 4, … copies make the same totals from fewer items."""
    distinct, firsts, copies = np.unique(task.weights, return_index=True, return_counts=True)
    owners, sizes = bundles(copies)
    if 8 * len(owners) > 7 * len(task.weights):
        return False
    weights = times(distinct[owners], sizes)
    order = ascending(weights)

    def keep(chosen: Flags) -> None:
        ends = firsts.copy()
        np.add.at(ends, owners[order[chosen]], sizes[order[chosen]])
        task.offer(np.arange(len(task.weights)) < np.repeat(ends, copies))

    search(task.restate(weights[order], task.capacity, task.found, keep))
    return True


RULES = by_count, by_exceptions, by_scale, by_repeats
