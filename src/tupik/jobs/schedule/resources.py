"""The resources of a task sheet: columns of demands, and people or machines that cells name."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from tupik.jobs.schedule import columns
from tupik.jobs.schedule.description import RESOURCE
from tupik.jobs.schedule.people import AMOUNT, amount_of, people_in
from tupik.model.decimals import simplest
from tupik.model.errors import InputError
from tupik.model.instance import Number
from tupik.model.notes import setting
from tupik.tables import lookup
from tupik.tables.bearings import says_yes_and_no
from tupik.tables.kinds import are_dates
from tupik.tables.loaded import Loaded
from tupik.tables.table import Table, quoted
from tupik.tables.vocabulary import folded

MOST_NAMED = 1000


class Resource(NamedTuple):
    name: str
    capacity: Number
    demands: Sequence[Number]
    """For each row."""
    column: int
    is_named: bool = False
    """Whether the column's cells name it, and do not count it."""
    is_guessed: bool = False
    """Whether its capacity is merely the most that one row asks for."""
    may_be_a_part: bool = False
    """Whether its name may be only a part of several others."""


def resources_of(loaded: Loaded, asked: Sequence[str]) -> list[Resource]:
    """`asked` has texts such as `crew=4`, which override the file's own, or `none`."""
    table = loaded.table
    name_columns = [column for column in columns.free(table, "people") if _may_hold_names(table, column)]
    if "none" in asked:
        table.accounted.update(columns.called(table, "people"), columns.called(table, "loads"))
        return []

    counted = {}
    capacities: dict[str, Number] = {
        folded(name): simplest(capacity) for name, capacity in table.plan.capacities.items()
    }
    for name, capacity in [*table.resources.items(), *(_name_and_capacity(table, text) for text in asked)]:
        if (
            not lookup.is_column(table, name)
            and (column := _column_naming(loaded.whole_table, name, name_columns)) is not None
        ):
            name_columns.append(column)
            capacities[folded(name)] = _capacity(name, capacity)
        elif capacity:
            counted[lookup.find(table, name, setting(RESOURCE.name))] = capacity
        else:
            name_columns.append(lookup.find(table, name, setting(RESOURCE.name)))
    name_columns = [column for column in dict.fromkeys(name_columns) if column not in counted]
    resources = [_counted(loaded, column, capacity) for column, capacity in counted.items()]
    return resources + _named(table, name_columns, capacities)


def _may_hold_names(table: Table, column: int) -> bool:
    return not (
        table.has_figures(column) or says_yes_and_no(table, column) or are_dates(table.sample(column))
    )


def _name_and_capacity(table: Table, text: str) -> tuple[str, str]:
    """A column's name by itself says that its cells name people or machines."""
    if "=" not in text and lookup.is_column(table, text):
        return text, ""
    name, _, capacity = map(str.strip, text.rpartition("="))
    if not (name and capacity):
        cause = f" {quoted(text)} needs a column and how much there is, as in crew=4"
        raise InputError(setting(RESOURCE.name) + cause)
    return name, capacity


def _capacity(name: str, text: str) -> Number:
    amount = re.fullmatch(AMOUNT, text)
    if amount is None:
        raise InputError(setting(RESOURCE.name) + f": {quoted(name)} needs a number, not {quoted(text)}")
    return amount_of(amount[1], amount[2])


def _column_naming(table: Table, name: str, likeliest: list[int]) -> int | None:
    others = [column for column in table.columns if not table.has_figures(column)]
    for column in dict.fromkeys([*likeliest, *columns.called(table, "people"), *others]):
        if any(
            folded(each.name) == folded(name) for each in people_in(table, column, [folded(name)]).entries
        ):
            return column
    return None


def _named(table: Table, name_columns: list[int], capacities: dict[str, Number]) -> list[Resource]:
    """Each can do one thing at a time, unless `capacities` says otherwise, or one row asks for more."""
    found: dict[str, Resource] = {}
    demands: dict[str, list[Number]] = {}
    for column in name_columns:
        people = people_in(table, column, capacities)
        for row, name, amount in people.entries:
            key = folded(name)
            if key not in found:
                if len(found) == MOST_NAMED:
                    raise table.error(row, column, f"at most {MOST_NAMED:,} people and machines can be named")
                demands[key] = [0] * len(table.rows)
                found[key] = Resource(
                    name, 1, demands[key], column, is_named=True, may_be_a_part=name in people.doubted
                )
            demands[key][row] = max(demands[key][row], amount)
    resources = []
    for key, resource in found.items():
        most = max(1, *demands[key])
        resources.append(
            resource._replace(
                capacity=capacities.get(key, most), is_guessed=key not in capacities and most > 1
            )
        )
    table.accounted.update(name_columns)
    return resources


def _counted(loaded: Loaded, column: int, capacity: str) -> Resource:
    """An empty cell is no demand."""
    demands = loaded.measure(column, blank="0")
    loaded.refuse_negative(column, demands)
    loaded.table.accounted.add(column)
    name = loaded.table.header[column] or loaded.table.title(column)
    return Resource(name, demands.read(capacity, setting(RESOURCE.name)), demands.numbers, column)
