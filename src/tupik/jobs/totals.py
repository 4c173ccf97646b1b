"""The JSON fields of several groups as those of one sheet."""

from collections.abc import Callable, Mapping, Sequence
from decimal import localcontext
from fractions import Fraction
from itertools import chain
from typing import Any

from tupik.jobs.groups import Group
from tupik.model.decimals import EXACT, simplest
from tupik.model.status import Status
from tupik.tables.table import Table

Fields = dict[str, Any]
"""One object of the JSON output."""

Total = Callable[[list[Any]], Any]
"""How the groups' values of one field become the sheet's."""


def added(numbers: list[Any]) -> Any:
    """Exactly, and with their decimal places if they are all of one kind."""
    if len(set(map(type, numbers))) > 1:
        return simplest(sum(map(Fraction, numbers), Fraction(0)))
    with localcontext(EXACT):
        return sum(numbers)


def _joined(lists: list[Any]) -> list[Any]:
    return list(chain.from_iterable(lists))


def _merged(lists: list[Any]) -> list[Any] | None:
    return None if None in lists else sorted(chain.from_iterable(lists))


def _first(values: list[Any]) -> Any:
    return values[0]


_TOTALS: dict[str, Total] = {
    **dict.fromkeys(("value", "weight", "cost", "total", "bins", "bound", "gap", "work"), added),
    **dict.fromkeys(("rows", "parts", "sums", "weights", "patterns", "uses", "clash"), _joined),
    **dict.fromkeys(("selected", "oversize"), _merged),
    **dict.fromkeys(("difference", "makespan", "critical_path"), max),
    **dict.fromkeys(("method", "objective", "status"), _first),
    "optimal": all,
}
_FOR_EACH_ITEM = "counts", "starts", "ends", "slack", "critical", "waits_for", "start_dates", "end_dates"


def in_whole_sheet(fields: Fields, group: Group, size: int) -> Fields:
    """A group's fields with positions in the whole sheet of `size` items."""
    items = group.items
    moved = dict(fields)
    for name in "selected", "oversize":
        if fields.get(name) is not None:
            moved[name] = [items[position] for position in fields[name]]
    if "parts" in fields:
        moved["parts"] = [[items[position] for position in part] for part in fields["parts"]]
    if "pieces" in fields:
        moved["pieces"] = [(items[position], copies) for position, copies in fields["pieces"]]
    if "counts" in fields:
        moved["counts"] = _scattered([fields["counts"]], [group], size)
    if "patterns" in fields:
        moved["patterns"] = [in_whole_sheet(pattern, group, size) for pattern in fields["patterns"]]
    return moved


def among_all_items(fields: Fields, table: Table) -> Fields:
    """The fields with positions that count the rows which were left out unasked, as `tupik.read` does."""
    if not table.benched:
        return fields
    lines = sorted([*table.lines, *table.benched])
    kept = Group((), [place for place, line in enumerate(lines) if line not in table.benched])
    moved = in_whole_sheet(fields, kept, len(lines))
    if "groups" in fields:
        moved["groups"] = [in_whole_sheet(group, kept, len(lines)) for group in fields["groups"]]
    return moved


def total_of(every: list[Fields], groups: Sequence[Group], size: int, special: Mapping[str, Total]) -> Fields:
    """The sheet's fields, from each group's own. `special` has the job's exceptions to the usual totals."""
    moved = [in_whole_sheet(fields, group, size) for fields, group in zip(every, groups, strict=True)]
    # Where one group has no answer, the sheet has none, and the other groups' answers are no part of that.
    failed = [place for place, fields in enumerate(every) if fields.get("status") is Status.INFEASIBLE]
    counted = failed or range(len(every))
    total = {}
    for name in dict.fromkeys(chain.from_iterable(every)):
        if name in _FOR_EACH_ITEM:
            total[name] = _scattered(
                [every[place][name] for place in counted], [groups[place] for place in counted], size
            )
        else:
            how = special.get(name) or _TOTALS[name]
            values = [moved[place][name] for place in counted if name in moved[place]]
            if values:
                total[name] = how(values)
    if total.get("selected") and "rows" in total:  # they stand in the same order
        total["rows"] = sorted(total["rows"])
    total["groups"] = [{"group": group.name} | fields for group, fields in zip(groups, moved, strict=True)]
    return total


def _scattered(lists: list[Sequence[Any]], groups: Sequence[Group], size: int) -> list[Any]:
    """A list with an entry for every item. A group with no answer has no entries, and leaves zeros."""
    whole = [0] * size
    for entries, group in zip(lists, groups, strict=True):
        for item, entry in zip(group.items, entries, strict=False):
            whole[item] = entry
    return whole
