"""A task sheet: each row's predecessors, and its demands on the resources."""

from collections.abc import Sequence
from typing import NamedTuple

from tupik.jobs.schedule.description import PREDECESSORS, RESOURCE
from tupik.jobs.schedule.predecessors import Predecessors
from tupik.model.errors import InputError, refusal
from tupik.model.instance import Number
from tupik.model.notes import give, setting
from tupik.tables import lookup
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role
from tupik.tables.ruling import links
from tupik.tables.table import Table, quoted
from tupik.tables.vocabulary import mentions


class Resource(NamedTuple):
    name: str
    capacity: Number
    demands: Sequence[Number]


class TaskSheet(NamedTuple):
    durations: Sequence[Number]
    needs: list[tuple[int, int]]
    """Each work, paired with each that must end before it starts."""
    resources: list[Resource]
    dropped_links: int | None = None
    """The column of predecessors, if it names rows that a condition left out."""


def task_sheet(loaded: Loaded, resources: Sequence[str], predecessors: str | None) -> TaskSheet:
    """`resources` are written `crew=4`, and override the file's own."""
    table = loaded.table
    capacities = {}
    for name, capacity in [*table.resources.items(), *map(_name_and_capacity, resources)]:
        capacities[lookup.find(table, name, setting(RESOURCE.name))] = capacity
    limited = [_resource(loaded, column, capacity) for column, capacity in capacities.items()]
    loaded.refuse_negative(loaded.chosen[Role.WEIGHT], loaded.weights)
    column = predecessors_column(table, predecessors)
    table.accounted.update(capacities, [] if column is None else [column])
    if column is None:
        return TaskSheet(loaded.weights.numbers, [], limited)
    directory = Predecessors(loaded, column)
    needs = list(links(table, directory, column))
    if all(other < len(table.rows) for _, other in needs):
        return TaskSheet(loaded.weights.numbers, needs, limited)
    return TaskSheet(loaded.weights.numbers, directory.bridged(needs), limited, dropped_links=column)


def predecessors_column(table: Table, wanted: str | None) -> int | None:
    """The column that was asked for, or that is so named."""
    if wanted == "none":
        return None
    if wanted is not None:
        return lookup.find(table, wanted, setting(PREDECESSORS.name))
    named = [column for column, name in enumerate(table.header) if mentions(name, "names.predecessors")]
    # A sheet that lists successors must not pass for one with no links.
    others = [column for column, name in enumerate(table.header) if mentions(name, "names.other_links")]
    if len(named) > 1 or (others and not named):
        titles = " and ".join(map(table.title, named or others))
        advice = give(PREDECESSORS.name) + ", or " + give(PREDECESSORS.name, "none")
        raise refusal(table.source, f"cannot tell the predecessors from {titles}; " + advice)
    return named[0] if named else None


def _resource(loaded: Loaded, column: int, capacity: str) -> Resource:
    """An empty cell is no demand."""
    demands = loaded.measure(column, blank="0")
    loaded.refuse_negative(column, demands)
    name = loaded.table.header[column] or loaded.table.title(column)
    return Resource(name, demands.read(capacity, setting(RESOURCE.name)), demands.numbers)


def _name_and_capacity(text: str) -> tuple[str, str]:
    name, _, capacity = map(str.strip, text.rpartition("="))
    if not (name and capacity):
        cause = f" {quoted(text)} needs a column and how much there is, as in crew=4"
        raise InputError(setting(RESOURCE.name) + cause)
    return name, capacity
