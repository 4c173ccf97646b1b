"""How the unused columns bear on a schedule."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from tupik.jobs import checks
from tupik.jobs.schedule.description import PREDECESSORS
from tupik.jobs.shared_settings import WHERE
from tupik.model.notes import give, setting
from tupik.model.schedules import Schedule
from tupik.report.caveats import Caveat
from tupik.tables import bearings
from tupik.tables.loaded import Loaded
from tupik.tables.lookup import reference_to
from tupik.tables.vocabulary import folded


def doubts_of(loaded: Loaded, schedule: Schedule) -> Iterator[Caveat]:
    table = loaded.table
    yield from checks.of_any_job(loaded, range(len(loaded.rows)))
    for column in bearings.unused(loaded):
        name = checks.called(loaded, column)
        links = checks.links_in(loaded, column)
        if any(
            other == checks.LEFT_OUT or schedule.starts[work] < schedule.ends[other] for work, other in links
        ):
            condition = f"a work may start before those that it names under {name} have ended"
            advice = give(PREDECESSORS.name, reference_to(table, column))
            yield checks.caveat(loaded, column, condition, "If it may not, " + advice + ".")
        elif bearings.is_called(table, column, "bearing.deadline"):
            otherwise = "It was not used, since deadlines cannot be given."
            yield checks.caveat(loaded, column, f"{name} need not be kept", otherwise)
        elif not links and _names_doers(loaded, column) and _has_one_twice_at_once(loaded, column, schedule):
            condition = f"two works with the same {name} may run at once"
            yield checks.caveat(loaded, column, condition, "If they may not, give each a column of demands.")


def left_out_predecessors(loaded: Loaded, column: int) -> Caveat:
    """A filter may drop the works that are done, or may drop some that are still to be waited for."""
    condition = f"the works under {checks.called(loaded, column)} that were left out take no more time"
    otherwise = "If they do, let " + setting(WHERE.name) + " keep them."
    return checks.caveat(loaded, column, condition, otherwise)._replace(settled_by=PREDECESSORS.name)


def _names_doers(loaded: Loaded, column: int) -> bool:
    table = loaded.table
    if bearings.is_called(table, column, "bearing.beside_works"):
        return False
    if table.has_figures(column):  # a machine may have a number
        return bearings.is_called(table, column, "bearing.doer")
    return bearings.is_called(table, column, "bearing.doer") or bearings.is_category(loaded, column)


def _has_one_twice_at_once(loaded: Loaded, column: int, schedule: Schedule) -> bool:
    spans = defaultdict(list)
    for cell, start, end in zip(loaded.table.column(column), schedule.starts, schedule.ends, strict=True):
        if start != end:
            for doer in filter(None, map(folded, cell.replace(";", ",").split(","))):
                spans[doer].append((Fraction(start), Fraction(end)))
    return any(
        later[0] < earlier[1] for works in spans.values() for earlier, later in pairwise(sorted(works))
    )
