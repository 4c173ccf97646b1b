"""How the unused columns bear on a choice of items."""

from collections.abc import Collection, Iterator

from tupik.jobs import checks
from tupik.jobs.rule_settings import CONFLICTS, NEEDS
from tupik.model.notes import give
from tupik.report.caveats import Caveat
from tupik.tables import bearings
from tupik.tables.loaded import Loaded
from tupik.tables.sieve import reference_to


def doubts_of_choice(loaded: Loaded, chosen: Collection[int]) -> Iterator[Caveat]:
    # Other numbers for any item, taken or not, could change the choice.
    yield from checks.rivals(loaded, range(len(loaded.rows)))
    yield from checks.rows_that_say_no(loaded, chosen)
    for column in bearings.unused(loaded):
        yield from _broken_links(loaded, column, chosen)
    if loaded.dimension in ("mass", "volume"):
        yield from checks.second_limits(loaded, can_be_a_rule=True)


def _broken_links(loaded: Loaded, column: int, chosen: Collection[int]) -> Iterator[Caveat]:
    """A column that names other rows may hold needs or conflicts. Unless its name says which, either counts."""
    table = loaded.table
    are_needs = bearings.is_called(table, column, "names.predecessors")
    are_conflicts = bearings.is_called(table, column, "bearing.conflicts")
    if table.has_figures(column) and not (are_needs or are_conflicts):
        return
    links = [other for row, other in checks.links_in(loaded, column) if row in chosen]
    name = checks.called(loaded, column)
    reference = reference_to(table, column)
    if not are_conflicts and any(other not in chosen for other in links):
        condition = f"a row may be taken without those that it names under {name}"
        yield checks.caveat(loaded, column, condition, "If it may not, " + give(NEEDS.name, reference) + ".")
    if not are_needs and any(other in chosen for other in links):
        condition = f"a row may be taken with those that it names under {name}"
        yield checks.caveat(
            loaded, column, condition, "If it may not, " + give(CONFLICTS.name, reference) + "."
        )
