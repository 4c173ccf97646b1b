"""How the unused columns bear on a choice of items."""

from collections.abc import Collection, Iterator

from tupik.jobs import checks
from tupik.jobs.rule_settings import CONFLICTS, INCLUDE, NEEDS, RULE
from tupik.model.notes import give, setting
from tupik.report.caveats import Caveat
from tupik.tables import bearings, looks
from tupik.tables.loaded import Loaded
from tupik.tables.lookup import reference_to
from tupik.tables.names import Role, role_of
from tupik.tables.rule_text import as_entry
from tupik.tables.standing import answer_in, is_a_tick
from tupik.tables.table import quoted
from tupik.tables.vocabulary import folded, phrase, phrases


def doubts_of_choice(loaded: Loaded, chosen: Collection[int]) -> Iterator[Caveat]:
    # Other numbers for any item, taken or not, could change the choice.
    yield from checks.rivals(loaded, range(len(loaded.rows)))
    yield from _price_as_value(loaded)
    yield from _required_rows(loaded, chosen)
    yield from checks.rows_that_say_no(loaded, chosen, "bearing.outcomes")
    yield from checks.unknown_states(loaded, chosen)
    for column in bearings.unused(loaded):
        yield from _broken_links(loaded, column, chosen)
    yield from _further_resources(loaded)
    if loaded.dimension in ("mass", "volume"):
        yield from checks.second_limits(loaded, can_be_a_rule=True)


def _price_as_value(loaded: Loaded) -> Iterator[Caveat]:
    """Beside a weight or a size, a price is what a thing is worth. Beside a time, it may be the cost."""
    table = loaded.table
    value, weight = loaded.roles.value, loaded.roles.weight
    column = loaded.chosen.get(Role.VALUE)
    if value is None or value.dimension == "money" or column is None or table.roles:
        return
    is_guessed = Role.VALUE not in table.settled and Role.WEIGHT not in table.settled
    is_a_price = role_of(table.header[column]) is Role.AMOUNT and bearings.is_called(
        table, column, "names.cost"
    )
    has_no_bulk = bearings.is_called(
        table, loaded.chosen[Role.WEIGHT], "names.length", "names.duration", "hints.time"
    )
    if is_guessed and is_a_price and has_no_bulk:
        reference = reference_to(table, column)
        other = reference_to(table, loaded.chosen[Role.WEIGHT])
        condition = f"{checks.called(loaded, column)} is what a row is worth, and not what it costs"
        advice = give(weight.setting, reference) + " " + setting(value.setting, other)
        caveat = checks.caveat(loaded, column, condition, "If it is the cost, " + advice + ".")
        yield caveat._replace(settled_by=value.setting)


def _further_resources(loaded: Loaded) -> Iterator[Caveat]:
    table = loaded.table
    for column in bearings.unused(loaded):
        is_a_number = table.has_figures(column) and not looks.holds_flags(table, column)
        if is_a_number and bearings.is_called(table, column, "bearing.resources"):
            yield checks.unlimited(loaded, column, can_be_a_rule=True)


def _required_rows(loaded: Loaded, chosen: Collection[int]) -> Iterator[Caveat]:
    """A column may say which rows must be taken: by yes under a name such as `Mandatory`, or in that word."""
    table = loaded.table
    for column in bearings.unused(loaded):
        is_named_so = bearings.is_called(table, column, "bearing.required")
        words = {cell for cell in set(table.sample(column)) if phrase(cell) in phrases("bearing.required")}
        if is_named_so and (
            bearings.says_yes_and_no(table, column)
            or looks.holds_flags(table, column)
            or bearings.has_only_ticks(table, column)
        ):
            words = {cell for cell in set(table.sample(column)) if answer_in(cell) or is_a_tick(cell)}
        if not words:
            continue
        left_out = (item for item in range(len(loaded.rows)) if item not in chosen)
        for entry in sorted(set(map(folded, words)) & bearings.entries_of(table, column, left_out)):
            count = sum(folded(cell) == entry for cell in table.column(column))
            rule = f"count where {as_entry(reference_to(table, column))} is {entry} >= {count}"
            condition = f"rows that say {quoted(entry)} under {checks.called(loaded, column)} may be left out"
            # One count would not suit every group.
            advice = give(RULE.name, rule) if loaded.taken_from is None else give(INCLUDE.name) + " for each"
            yield checks.caveat(loaded, column, condition, "If they may not, " + advice + ".")


def _broken_links(loaded: Loaded, column: int, chosen: Collection[int]) -> Iterator[Caveat]:
    """A column that names other rows holds needs or conflicts. Unless its name says which, either counts."""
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
