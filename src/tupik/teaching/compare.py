"""The paper's Table 7 for any instance: each method's value, work and time.

Times compare like with like: every kernel is compiled, however small its task, and a run during which
one had to be compiled or read from the cache is done again.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import wait
from contextlib import contextmanager
from functools import partial
from time import perf_counter

import numpy as np

from tupik.model.errors import InputError, Interrupted, LimitError
from tupik.model.instance import Instance
from tupik.model.status import Status
from tupik.runtime.kernels import Kernel
from tupik.runtime.loader import loads
from tupik.runtime.watch import Progress, Watch
from tupik.solvers.common.items import Items
from tupik.solvers.common.problem import Best, Method, Problem
from tupik.solvers.common.reduction import reduce
from tupik.solvers.knapsack.search import KnapsackSearch
from tupik.solvers.methods import registry
from tupik.teaching.workings import Trial

_FIRST = ["exhaustive", "dp3", "dead-end-dp", "dead-end"]  # the rows of the paper's table
_LAST = ["core", "refine", "auto"]
_FINISHED = Status.OPTIMAL, Status.APPROXIMATE, Status.INFEASIBLE

# A short rehearsal meets most kernels, so a long run seldom has to be done again.
_REHEARSAL_SECONDS = 0.05


def compare(
    instance: Instance,
    names: Sequence[str] = (),
    *,
    time_limit: float,
    memory_limit: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> list[Trial]:
    """Run the methods named, or all that apply, each under its own limits.

    Where values equal weights, the methods are those for subset sum. Ctrl-C raises `Interrupted`
    with the trials so far.
    """
    items = Items.of(instance.values, instance.weights, instance.capacity, instance.quantities)
    items = items.as_many_as_fit()
    is_sum = np.array_equal(items.values.units, items.weights.units)
    methods = registry.SUM_METHODS if is_sum else registry.KNAPSACK_METHODS
    names = names or _in_table_order(methods)
    solvers = {name: registry.find(name, methods) for name in names}
    subsets = _subsets(items)

    def run(name: str, seconds: float) -> Trial:
        watch = Watch(seconds, memory_limit, threads)
        return _trial(items, solvers[name], name, subsets, watch, progress)

    trials = []
    with _always_compiling():
        for name in solvers:
            try:
                _warm(partial(run, name, min(time_limit, _REHEARSAL_SECONDS)))
                trials.append(_warm(partial(run, name, time_limit)))
            except KeyboardInterrupt as stop:
                if isinstance(stop, Interrupted):
                    trials.append(Trial(name, Status.INTERRUPTED, stop.solution))
                raise Interrupted(trials) from None
    return trials


def _in_table_order(names: Iterable[str]) -> list[str]:
    others = [name for name in names if name not in _FIRST + _LAST]
    return _FIRST + others + _LAST


def _trial(
    items: Items, solve: Method, name: str, subsets: int, watch: Watch, progress: Progress | None
) -> Trial:
    """One run of one method."""
    stopped: Status | None = None

    def solve_and_note_a_stop(problem: Problem, best: Best, watch: Watch) -> None:
        """The packing's own status would hide the stop if that packing proves optimal."""
        nonlocal stopped
        try:
            solve(problem, best, watch)
        except LimitError as limit:
            stopped = stopped or limit.status
            raise

    try:
        packing = KnapsackSearch(items, solve_and_note_a_stop, name).answer(watch, progress)
    except InputError as refusal:
        return Trial(name, Status.MEMORY_LIMIT, packing=None, reason=str(refusal))
    seconds = perf_counter() - watch.start
    status = stopped or packing.status
    share = packing.work / subsets if status in _FINISHED else None
    return Trial(method=name, status=status, packing=packing, seconds=seconds, share=share)


def _subsets(items: Items) -> int:
    """The work of exhaustive search, which like every method starts from the reduced problem."""
    reduction = reduce(items.values.units, items.weights.units, items.capacity, items.quantities)
    if reduction is None or reduction.problem is None:
        return 1
    return 1 << len(reduction.problem.weights)


@contextmanager
def _always_compiling() -> Iterator[None]:
    mode = Kernel.mode
    if mode != "never":
        Kernel.mode = "always"
    try:
        yield
    finally:
        Kernel.mode = mode


def _warm(run: Callable[[], Trial]) -> Trial:
    """The first run that needs no new kernel."""
    while True:
        started = list(loads.values())
        wait(started)  # a run that met its time limit may have left a load under way
        trial = run()
        if len(loads) == len(started):
            return trial
