"""The one registry of methods, and the one way to run them."""

from collections.abc import Callable
from functools import cache, partial
from importlib import import_module

from tupik.engines.fallback import settle
from tupik.model.errors import InputError, LimitError
from tupik.model.problem import Best, Method
from tupik.model.status import Status
from tupik.model.watch import Watch

# Each module has a function `solve`. It is imported on first use, to keep start-up short.
KNAPSACK_METHODS = {
    "auto": "api.auto",
    "core": "engines.core",
    "refine": "engines.refine",
    "dead-end": "deadend.search",
    "dead-end-dp": "deadend.windows",
    "exhaustive": "classic.exhaustive",
    "bellman": "classic.bellman",
    "dp3": "classic.dp3",
    "graphical": "classic.graphical",
    "branch-and-bound": "classic.branch_and_bound",
    "greedy": "classic.greedy",
    "fptas": "classic.fptas",
}
SUM_METHODS = KNAPSACK_METHODS | {"graphical": "classic.graphical_partition", "balsub": "classic.balsub"}


def find(name: str, methods: dict[str, str], epsilon: float | None = None) -> Method:
    """The method called `name`, or an error that lists the ones there are."""
    if not isinstance(name, str) or name not in methods:
        hint = " for a knapsack" if name in tuple(SUM_METHODS) else ""
        raise InputError(f"there is no method {name!r}{hint}: choose from {', '.join(methods)}")
    if epsilon is None:
        return _load(methods[name])
    if name != "fptas":
        raise InputError(f"epsilon belongs to the method 'fptas', not {name!r}")
    if not (isinstance(epsilon, int | float) and 0 < epsilon < 1):
        raise InputError(f"epsilon must be a number between 0 and 1, not {epsilon!r}")
    return partial(_load(methods[name]), epsilon=epsilon)


def run(method: Method, best: Best, watch: Watch) -> Status:
    """Run a method until it ends or is stopped. Either way `best` holds a packing and a true bound."""
    try:
        method(best.problem, best, watch)
    except LimitError as limit:
        stopped = limit.status
    except MemoryError:
        stopped = Status.MEMORY_LIMIT
    except KeyboardInterrupt:
        settle(best)
        return Status.INTERRUPTED
    else:
        return Status.OPTIMAL if best.proved else Status.APPROXIMATE
    settle(best)
    return Status.OPTIMAL if best.proved else stopped


@cache
def _load(module: str) -> Callable[..., None]:
    solve: Callable[..., None] = import_module(f"tupik.{module}").solve
    return solve
