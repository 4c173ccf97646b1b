"""The method "auto" for subset sum: the greatest total within the capacity.

Few items, or small ones, go straight to an exact engine. Many items nearly always have a subset
that fills the capacity, which is its own proof, and differencing finds it. If that fails, the rules
of `structure` look for the reason. What remains gets ever larger differenced cores, each about four
times the work of the last, until an exact engine on the whole task is no dearer.
"""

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
CHEAP_WORDS = 1 << 18
"""A bitset sweep that is sooner done than differencing."""

_SEARCH_OVERHEAD = 1 << 19
_LONGEST_SHORTLIST = 1 << 17
_SHORTLIST_PER_BIT = 6
_ENOUGH_DISTINCT = 72  # more than the largest core that can be solved
_WORDS_PER_STATE = 16  # the next core takes four times the states so far, and a state is worth four words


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

    search(Task(problem.weights[order], best.bound, best.value, keep, Interleaver(best, watch), watch))
    best.close()


def search(whole: Task) -> None:
    """Solve a task exactly."""
    whole.watch.check()
    whole.interleaver.count(0, _SEARCH_OVERHEAD)
    task = simplify(whole)
    if task is None:
        return
    if len(task.weights) > FIRST_CORE + 8 and bitset.cost(task) > CHEAP_WORDS:
        _try_shortlists(task)
        if task.done or any(rule(task, search) for rule in RULES):
            return
        _try_larger_cores(task)
    if not task.done and not _solve_directly(task):
        _solve_as_knapsack(task)


def _solve_directly(task: Task) -> bool:
    """Run the cheaper exact engine; False if the task is too large for both."""
    words = bitset.cost(task)
    if words > meet.cost(task) and meet.solve(task):
        return True
    if words < float("inf"):
        bitset.solve(task)
    return words < float("inf")


def _try_shortlists(task: Task) -> None:
    """Small cores from ever longer shortlists, then from short ones, which suit near-equal weights."""
    first = _SHORTLIST_PER_BIT * int(task.weights[-1]).bit_length()
    longest = min(len(task.weights), _LONGEST_SHORTLIST)
    growing = [first << shift for shift in range(0, longest.bit_length(), 2) if first << shift < longest]
    for length in (*growing, longest, *_shrinking(min(first, longest))):
        small = simplify(core(shortlist(task, length), FIRST_CORE))
        if small is not None:
            _solve_directly(small)
        if task.done:
            return


def _try_larger_cores(task: Task) -> None:
    """Solve growing cores until one fills the capacity, or the whole task is as cheap."""
    distinct = len(distinct_items(task.weights))
    longest = min(distinct if distinct >= _ENOUGH_DISTINCT else len(task.weights), _LONGEST_SHORTLIST)
    size, start = FIRST_CORE + 8, task.interleaver.work
    while (
        not task.done
        and size + 4 < longest
        and _WORDS_PER_STATE * (task.interleaver.work - start) < bitset.cost(task)
    ):
        # A lopsided core, which `simplify` settles outright, is tried again from a shorter list.
        lengths = (length for length in (longest, *_shrinking(longest)) if length >= size)
        cores = (simplify(core(shortlist(task, length), size)) for length in lengths)
        balanced = next(filter(None, cores), None)
        if balanced is not None and not _solve_directly(balanced):
            return
        size += max(4, size // 16)


def _shrinking(length: int) -> Iterator[int]:
    """Even lengths from three quarters of `length` down, each half of the last."""
    length = length * 3 // 8 * 2
    while length >= FIRST_CORE:
        yield length
        length = length // 4 * 2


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
