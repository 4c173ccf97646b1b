"""The method "auto" for subset sum: the greatest total within the capacity.

Few items, or small ones, go straight to an exact engine. Many items nearly always have a subset
that fills the capacity, which is its own proof, and differencing finds it. If that fails, the rules
of `structure` look for the reason. What remains gets ever larger differenced cores, each about four
times the work of the last, until an exact engine on the whole task is no dearer.
"""

import math
from collections.abc import Iterator

from tupik.model.arrays import Flags, common_divisor
from tupik.runtime.watch import Watch
from tupik.solvers.common.problem import Best, Problem
from tupik.solvers.sums import bitset, meet
from tupik.solvers.sums.differencing import core, distinct_items, shortlist
from tupik.solvers.sums.interleaving import Interleaver
from tupik.solvers.sums.structure import RULES, simplify
from tupik.solvers.sums.task import Task, ascending

FIRST_CORE = 16
"""The items in the first cores. A larger core is likelier to fill the capacity, and dearer to solve."""

CHEAP_WORDS = 1 << 18
"""A bitset sweep that is sooner done than differencing."""

_SECOND_CORE_EXTRA = 8
"""How many more items the second size of core has. A task no larger than that is not differenced."""

# Each later core has four more items, which is four times the work, or a sixteenth more if that is greater.
_CORE_STEP = 4
_CORE_STEP_DIVISOR = 16

_SEARCH_OVERHEAD = 1 << 19
"""The effort charged for starting on a task, so that a deep recursion earns the knapsack engines turns."""

_SHORTLIST_PER_BIT = 6
"""The items of the first shortlist, for each bit of the heaviest. More take longer, but shrink further."""

_SHORTLIST_GROWTH = 4
"""How many times longer each shortlist is than the last."""

_LONGEST_SHORTLIST = 1 << 17
"""The most items that are differenced, which Python does one at a time."""

_ENOUGH_DISTINCT = 72
"""With so many distinct weights, repeats are left out: it is more than any core that can be solved."""

_WORDS_PER_STATE = 16
"""The next core's cost for each state so far: it takes four times as many, each worth four words."""


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Prove an optimum of a problem whose values are its weights, starting from the packing in `best`."""
    best.tighten(problem.capacity - problem.capacity % common_divisor(problem.weights))
    if best.proved:
        return
    watch.check()
    order = ascending(problem.weights)

    def keep(chosen: Flags) -> None:
        taken = chosen.copy()
        taken[order] = chosen
        best.offer(taken)

    task = Task(
        weights=problem.weights[order],
        capacity=best.bound,
        to_beat=best.value,
        keep=keep,
        interleaver=Interleaver(best, watch),
        watch=watch,
    )
    search(task)
    best.close()


def search(original: Task) -> None:
    """Solve a task exactly."""
    original.watch.check()
    original.interleaver.count(0, _SEARCH_OVERHEAD)
    task = simplify(original)
    if task is None:
        return

    if len(task.weights) > FIRST_CORE + _SECOND_CORE_EXTRA and bitset.cost(task) > CHEAP_WORDS:
        _try_shortlists(task)
        if task.done:
            return
        for rule in RULES:
            if rule(task, search):
                return
        _try_larger_cores(task)

    if not task.done and not _solve_directly(task):
        _solve_as_knapsack(task)


def _solve_directly(task: Task) -> bool:
    """Run the cheaper exact engine; False if the task is too large for both."""
    bitset_cost = bitset.cost(task)
    if meet.cost(task) < bitset_cost and meet.solve(task):
        return True
    if bitset_cost == math.inf:
        return False
    bitset.solve(task)
    return True


def _try_shortlists(task: Task) -> None:
    """Small cores from ever longer shortlists, then from short ones, which suit near-equal weights."""
    first = _SHORTLIST_PER_BIT * int(task.weights[-1]).bit_length()
    longest = min(len(task.weights), _LONGEST_SHORTLIST)
    growing = []
    length = first
    while length < longest:
        growing.append(length)
        length *= _SHORTLIST_GROWTH

    for length in (*growing, longest, *_shrinking(min(first, longest))):
        small_core = simplify(core(shortlist(task, length), FIRST_CORE))
        if small_core is not None:
            _solve_directly(small_core)
        if task.done:
            return


def _try_larger_cores(task: Task) -> None:
    """Solve growing cores until one fills the capacity, or the whole task is as cheap."""
    distinct = len(distinct_items(task.weights))
    candidates = distinct if distinct >= _ENOUGH_DISTINCT else len(task.weights)
    longest = min(candidates, _LONGEST_SHORTLIST)
    work_before = task.interleaver.work

    size = FIRST_CORE + _SECOND_CORE_EXTRA
    while not task.done and size + _CORE_STEP < longest:
        next_core_cost = _WORDS_PER_STATE * (task.interleaver.work - work_before)
        if next_core_cost >= bitset.cost(task):
            return
        balanced = _balanced_core(task, size, longest)
        if balanced is not None and not _solve_directly(balanced):
            return
        size += max(_CORE_STEP, size // _CORE_STEP_DIVISOR)


def _balanced_core(task: Task, size: int, longest: int) -> Task | None:
    """A core of `size` items that needs a search; None if no shortlist up to `longest` gives one.

    A lopsided core, which `simplify` settles outright, is tried again from a shorter list.
    """
    for length in (longest, *_shrinking(longest)):
        if length < size:
            break
        balanced = simplify(core(shortlist(task, length), size))
        if balanced is not None:
            return balanced
    return None


def _shrinking(length: int) -> Iterator[int]:
    """Even lengths from three quarters of `length` down, each half of the last."""
    pairs = length * 3 // 8
    while 2 * pairs >= FIRST_CORE:
        yield 2 * pairs
        pairs //= 2


def _solve_as_knapsack(task: Task) -> None:
    """The last resort: the general engine, whose bounds may see what the rules did not."""
    from tupik.solvers.knapsack import portfolio

    problem = Problem(task.weights, task.weights, task.capacity)
    best = Best(problem)
    try:
        portfolio.solve(problem, best, task.watch)
    finally:
        task.interleaver.count(best.work)
        task.offer(best.taken)
