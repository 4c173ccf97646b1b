"""The one way from a knapsack, with or without rules, to the search that answers it."""

from collections.abc import Iterable

from tupik.model.errors import InputError, Interrupted
from tupik.model.results import Packing
from tupik.model.rules import Rule
from tupik.runtime.watch import Progress, Watch
from tupik.solvers.common.items import Items
from tupik.solvers.common.problem import Method
from tupik.solvers.knapsack.search import KnapsackSearch


def best_packing(
    items: Items,
    rules: Iterable[Rule] | None,
    solve: Method,
    method: str,
    watch: Watch,
    progress: Progress | None,
) -> Packing:
    """The best packing. `solve`, which the result calls `method`, is for a knapsack without rules."""
    if is_plain(rules) and items.unlimited is None:
        return KnapsackSearch(items, solve, method).answer(watch, progress)
    from tupik.solvers.rules.search import RuledSearch, with_finite_quantities
    from tupik.solvers.rules.statement import read_rules

    parts = read_rules(() if rules is None else rules, len(items.values.units))
    if not parts:
        finite = with_finite_quantities(items, [], watch)
        return KnapsackSearch(finite, solve, method).answer(watch, progress)
    if method != "auto":
        raise InputError(f"the method {method!r} knows no rules: with them, use 'auto'")
    try:
        return RuledSearch(items, parts, 1, watch).answer(watch, progress)[0]
    except Interrupted as stop:
        # That search ranks packings, and this caller expects a single one.
        raise Interrupted(stop.solution and stop.solution[0]) from None


def ranked(
    items: Items, rules: Iterable[Rule], places: int, watch: Watch, progress: Progress | None
) -> list[Packing]:
    """The best choices, or one infeasible packing that names the rules that clash."""
    from tupik.solvers.rules.search import RuledSearch
    from tupik.solvers.rules.statement import read_rules

    parts = read_rules(rules, len(items.values.units))
    if not places:
        return []
    return RuledSearch(items, parts, places, watch).answer(watch, progress)


def is_plain(rules: object) -> bool:
    """Whether there are evidently no rules."""
    return rules is None or (isinstance(rules, tuple | list) and not rules)
