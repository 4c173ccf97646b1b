"""Exact knapsacks, subset sum, partition, cutting plans and schedules; and dead-end packings.

The names in `__all__` are the whole public interface; the subpackages are private.
Each name is imported on first use, so that `import tupik` costs next to nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "1.2.0"

_HOMES = {
    "Conflicts": "model.rules",
    "Count": "model.rules",
    "Cover": "model.results",
    "DeadEnds": "api.dead_ends",
    "InputError": "model.errors",
    "Instance": "model.instance",
    "Interrupted": "model.errors",
    "LimitError": "model.errors",
    "Link": "model.schedules",
    "Load": "model.containers",
    "Match": "model.results",
    "Needs": "model.rules",
    "Packing": "model.results",
    "Pattern": "model.containers",
    "Plan": "model.containers",
    "Reconciliation": "model.reconciliations",
    "Schedule": "model.schedules",
    "Settlement": "model.reconciliations",
    "Split": "model.results",
    "Status": "model.status",
    "Stock": "model.containers",
    "Total": "model.rules",
    "best_dead_ends": "api.best_dead_ends",
    "best_packings": "api.best_packings",
    "count_curve": "api.count_curve",
    "count_matches": "api.count_matches",
    "cover": "api.cover",
    "dead_ends": "api.dead_ends",
    "knapsack": "api.knapsack",
    "matches": "api.matches",
    "multiple_knapsack": "api.multiple_knapsack",
    "pack": "api.pack",
    "partition": "api.partition",
    "read": "api.read",
    "reconcile": "api.reconcile",
    "schedule": "api.schedule",
    "solve_many": "api.solve_many",
    "subset_sum": "api.subset_sum",
}
__all__ = list(_HOMES)

if TYPE_CHECKING:
    from tupik.api.best_dead_ends import best_dead_ends as best_dead_ends
    from tupik.api.best_packings import best_packings as best_packings
    from tupik.api.count_curve import count_curve as count_curve
    from tupik.api.count_matches import count_matches as count_matches
    from tupik.api.cover import cover as cover
    from tupik.api.dead_ends import DeadEnds as DeadEnds
    from tupik.api.dead_ends import dead_ends as dead_ends
    from tupik.api.knapsack import knapsack as knapsack
    from tupik.api.matches import matches as matches
    from tupik.api.multiple_knapsack import multiple_knapsack as multiple_knapsack
    from tupik.api.pack import pack as pack
    from tupik.api.partition import partition as partition
    from tupik.api.read import read as read
    from tupik.api.reconcile import reconcile as reconcile
    from tupik.api.schedule import schedule as schedule
    from tupik.api.solve_many import solve_many as solve_many
    from tupik.api.subset_sum import subset_sum as subset_sum
    from tupik.model.containers import Load as Load
    from tupik.model.containers import Pattern as Pattern
    from tupik.model.containers import Plan as Plan
    from tupik.model.containers import Stock as Stock
    from tupik.model.errors import InputError as InputError
    from tupik.model.errors import Interrupted as Interrupted
    from tupik.model.errors import LimitError as LimitError
    from tupik.model.instance import Instance as Instance
    from tupik.model.reconciliations import Reconciliation as Reconciliation
    from tupik.model.reconciliations import Settlement as Settlement
    from tupik.model.results import Cover as Cover
    from tupik.model.results import Match as Match
    from tupik.model.results import Packing as Packing
    from tupik.model.results import Split as Split
    from tupik.model.rules import Conflicts as Conflicts
    from tupik.model.rules import Count as Count
    from tupik.model.rules import Needs as Needs
    from tupik.model.rules import Total as Total
    from tupik.model.schedules import Link as Link
    from tupik.model.schedules import Schedule as Schedule
    from tupik.model.status import Status as Status
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'tupik' has no attribute {name!r}")
        found = globals()[name] = getattr(import_module(f"tupik.{_HOMES[name]}"), name)
        return found

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
