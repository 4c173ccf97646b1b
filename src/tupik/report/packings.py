"""A knapsack's answer, for people and for programs."""

from collections.abc import Sequence
from itertools import compress

from tupik.model.instance import Instance
from tupik.model.results import Packing
from tupik.model.status import Status
from tupik.report.progress import gap_text
from tupik.report.tables import Cell, item_name, table
from tupik.report.text import counted, number_text, verdict

MOST_SELECTED = 1_000_000
"""In JSON, `selected` is null when quantities make it longer than this, and than `counts`."""

_FIELDS = "value", "weight", "selected", "counts", "bound", "gap", "optimal", "status", "method", "work"


def packing_fields(packing: Packing) -> dict[str, object]:
    """The fields of `--json`."""
    too_long = sum(packing.counts) > max(MOST_SELECTED, len(packing.counts))
    return {name: None if too_long and name == "selected" else getattr(packing, name) for name in _FIELDS}


def packing_lines(instance: Instance, packing: Packing) -> list[str]:
    """The chosen items, and below them the totals and what is proved."""
    capacity = number_text(instance.capacity)
    if packing.status is Status.INFEASIBLE:
        return [f"Infeasible: no choice of items stays within the capacity {capacity}."]
    value, weight, copies = number_text(packing.value), number_text(packing.weight), sum(packing.counts)
    lines = [*_item_table(instance, packing), ""] if copies else []
    lines.append(
        f"{verdict(packing.status)}: value {value}, weight {weight} of {capacity}, {counted(copies, 'item')}."
    )
    if packing.gap:
        gap = gap_text(packing.value, packing.bound)
        lines.append(f"No packing is worth more than {number_text(packing.bound)}: the gap is {gap}.")
    return lines


def ranking_lines(instance: Instance, packings: Sequence[Packing]) -> list[str]:
    """Several packings, best first, a row each."""
    rows: list[list[Cell]] = [
        [rank, packing.value, packing.weight, _names(instance, packing)]
        for rank, packing in enumerate(packings, start=1)
    ]
    lines = table(["Rank", "Value", "Weight", "Items"], rows, left=(3,))
    if stopped := next(
        (one.status for one in packings if one.status not in (Status.OPTIMAL, Status.APPROXIMATE)), None
    ):
        lines += ["", f"{verdict(stopped)}: these are the best found so far."]
    return lines


def _names(instance: Instance, packing: Packing) -> str:
    return ", ".join(
        item_name(instance, item) + ("" if count == 1 else f" x {number_text(count)}")
        for item, count in enumerate(packing.counts)
        if count
    )


def _item_table(instance: Instance, packing: Packing) -> list[str]:
    counts, values, weights = packing.counts, instance.values, instance.weights
    chosen = list(compress(range(len(counts)), counts))
    rows: list[list[Cell]] = [[item_name(instance, item), values[item], weights[item]] for item in chosen]
    if instance.quantities is None:
        return table(["Item", "Value", "Weight"], rows, ["Total", packing.value, packing.weight])
    rows = [[*row, counts[item]] for row, item in zip(rows, chosen, strict=True)]
    footer: list[Cell] = ["Total", packing.value, packing.weight, sum(counts)]
    return table(["Item", "Value each", "Weight each", "Copies"], rows, footer)
