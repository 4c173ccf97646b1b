"""A knapsack's answer, for people and for programs."""

from collections.abc import Iterator, Sequence

from tupik.model.decimals import number_text
from tupik.model.instance import Instance
from tupik.model.results import Cover, Packing
from tupik.model.status import Status
from tupik.report.progress import gap_text
from tupik.report.prose import paragraph
from tupik.report.rows import names, row_table
from tupik.report.rules import clash_lines, use_lines
from tupik.report.tables import Cell, item_name, table
from tupik.report.text import counted, taken, verdict
from tupik.tables.loaded import Loaded

MOST_SELECTED = 1_000_000
"""In JSON, `selected` is null when quantities make it longer than this, and than `counts`."""

_FIELDS = "selected", "counts", "bound", "gap", "optimal", "status", "method", "work"


def packing_fields(packing: Packing) -> dict[str, object]:
    """The fields of `--json`."""
    return choice_fields(packing, "value", "weight")


def choice_fields(choice: Packing | Cover, *totals: str) -> dict[str, object]:
    """The totals so named, and the fields that every choice of items has."""
    too_long = sum(choice.counts) > max(MOST_SELECTED, len(choice.counts))
    return {
        name: None if too_long and name == "selected" else getattr(choice, name)
        for name in (*totals, *_FIELDS)
    }


def packing_lines(loaded: Loaded, packing: Packing) -> list[str]:
    """The chosen items, and below them the totals, what is proved, and what is left out."""
    if packing.clash:
        return clash_lines(loaded, packing, "capacity")
    figures = [("Value", loaded.values, packing.value), ("Weight", loaded.weights, packing.weight)]
    lines = [*row_table(loaded, taken(packing), figures), ""] if any(packing.counts) else []
    return (
        lines
        + use_lines(loaded, packing)
        + [line for sentence in _summary(loaded, packing) for line in paragraph(sentence)]
    )


def _summary(loaded: Loaded, packing: Packing) -> Iterator[str]:
    value, weight = loaded.values.notation.show, loaded.weights.notation.show
    capacity = weight(loaded.instance.capacity)
    if packing.status is Status.INFEASIBLE:
        yield f"Infeasible: no choice of items stays within the capacity {capacity}."
        return
    totals = f"value {value(packing.value)}, weight {weight(packing.weight)} of {capacity}"
    yield f"{verdict(packing.status)}: {totals}, {counted(sum(packing.counts), 'item')}."
    if packing.gap:
        gap = gap_text(packing.value, packing.bound)
        yield f"No packing is worth more than {value(packing.bound)}: the gap is {gap}."
    yield from _left_out(loaded, packing)


def _left_out(loaded: Loaded, packing: Packing) -> Iterator[str]:
    instance, show = loaded.instance, loaded.weights.notation.show
    left = [item for item, count in enumerate(packing.counts) if not count]
    heavy = [item for item in left if instance.weights[item] > instance.capacity]
    if heavy and len(heavy) == len(packing.counts):
        lightest = min(heavy, key=instance.weights.__getitem__)
        yield (
            f"Nothing fits: the lightest item, {names(loaded, [lightest])},"
            f" weighs {show(instance.weights[lightest])}."
        )
        return
    worthless = [item for item in left if instance.values[item] <= 0]
    explained = {*heavy, *worthless}
    rest = [item for item in left if item not in explained]
    worthless = [item for item in worthless if instance.weights[item] <= instance.capacity]
    for items, why in (rest, ""), (heavy, " as too heavy even alone"), (worthless, " as worth nothing"):
        if items:
            yield f"Left out{why}: {names(loaded, items)}."


def ranking_lines(loaded: Loaded, packings: Sequence[Packing]) -> list[str]:
    """Several packings, best first, a row each."""
    if packings[0].clash:
        return clash_lines(loaded, packings[0], "capacity")
    value, weight = loaded.values.notation.show, loaded.weights.notation.show
    rows: list[list[Cell]] = [
        [rank, value(packing.value), weight(packing.weight), _names(loaded.instance, packing)]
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
