"""The one registry of methods."""

from collections.abc import Callable
from functools import cache, partial
from importlib import import_module
from typing import Any

from tupik.model.errors import InputError, offering
from tupik.runtime.watch import check_epsilon
from tupik.solvers.common.problem import Method

# Each module has a function `solve`. It is imported on first use, to keep start-up short.
KNAPSACK_METHODS = {
    "auto": "solvers.methods.auto",
    "core": "solvers.knapsack.core",
    "refine": "solvers.knapsack.refine",
    "dead-end": "solvers.dead_ends.search",
    "dead-end-dp": "solvers.dead_ends.windows",
    "exhaustive": "solvers.classic.exhaustive",
    "bellman": "solvers.classic.bellman",
    "dp3": "solvers.classic.dp3",
    "graphical": "solvers.classic.graphical",
    "branch-and-bound": "solvers.classic.branch_and_bound",
    "greedy": "solvers.classic.greedy",
    "fptas": "solvers.classic.fptas",
}
SUM_METHODS = KNAPSACK_METHODS | {
    "graphical": "solvers.classic.graphical_partition",
    "balsub": "solvers.classic.balsub",
}
"""For subset sum and partition, which have methods of their own as well."""

PLAIN_SUM_METHODS = SUM_METHODS | {"auto": "solvers.sums.portfolio"}
"""For callers that know the values to be the weights."""


def find(name: str, methods: dict[str, str], epsilon: float | None = None) -> Method:
    """The method called `name`, or an error that lists the ones there are."""
    if not isinstance(name, str) or name not in methods:
        is_for_sums = isinstance(name, str) and name in SUM_METHODS
        hint = " for a knapsack" if is_for_sums else ""
        unknown = InputError(f"there is no method {name!r}{hint}: choose from {', '.join(methods)}")
        raise offering(unknown, "method", methods)
    if epsilon is None:
        return _load(methods[name])
    if name not in ("auto", "fptas"):
        clash = InputError(f"epsilon belongs to the methods 'auto' and 'fptas', not {name!r}")
        raise offering(clash, "method", ["auto"])
    check_epsilon(epsilon)
    solve = _load(methods[name])
    if name == "fptas":
        return partial(solve, epsilon=epsilon)
    return solve  # the watch stops "auto": see `stopping_share`


def stopping_share(name: str, epsilon: float | None) -> float | None:
    """The `epsilon` for the watch. It stops "auto" early, whereas "fptas" rounds by it and runs on."""
    return epsilon if name == "auto" else None


@cache
def _load(module: str) -> Callable[..., None]:
    """A method is imported only when it runs: rules, and most small problems, never need it."""
    return partial(_solve_with, f"tupik.{module}")


def _solve_with(module: str, *arguments: Any, **options: Any) -> None:
    import_module(module).solve(*arguments, **options)
