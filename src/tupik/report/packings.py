"""A knapsack's answer, for people and for programs."""

from collections.abc import Iterator, Sequence
from itertools import compress

from tupik.model.instance import Instance
from tupik.model.results import Packing
from tupik.model.status import Status
from tupik.report.progress import gap_text
from tupik.report.prose import paragraph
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
    lines = [*_item_table(instance, packing), ""] if any(packing.counts) else []
    return lines + [line for sentence in _summary(instance, packing) for line in paragraph(sentence)]


def _summary(instance: Instance, packing: Packing) -> Iterator[str]:
    capacity = number_text(instance.capacity)
    if packing.status is Status.INFEASIBLE:
        yield f"Infeasible: no choice of items stays within the capacity {capacity}."
        return
    totals = f"value {number_text(packing.value)}, weight {number_text(packing.weight)} of {capacity}"
    yield f"{verdict(packing.status)}: {totals}, {counted(sum(packing.counts), 'item')}."
    if packing.gap:
        gap = gap_text(packing.value, packing.bound)
        yield f"No packing is worth more than {number_text(packing.bound)}: the gap is {gap}."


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
