"""The load of several knapsacks, for people. In it `parts` holds items of the instance."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from tupik.model.containers import Load
from tupik.model.decimals import simplest
from tupik.model.instance import Number
from tupik.model.status import Status
from tupik.report.pictures import Bar, Picture, drawn, pieces_of
from tupik.report.progress import gap_text
from tupik.report.prose import paragraph
from tupik.report.rows import names, row_table
from tupik.report.text import counted, verdict
from tupik.tables.loaded import Loaded


def load_lines(loaded: Loaded, capacities: Sequence[Number], load: Load) -> list[str]:
    """Each container's items, and below them the value, what is proved and what is left."""
    if load.status is Status.INFEASIBLE:
        return ["Infeasible: a capacity is below zero."]
    lines, value, weight = [], loaded.values.notation.show, loaded.weights.notation.show
    for number, (part, total, capacity) in enumerate(
        zip(load.parts, load.weights, capacities, strict=True), 1
    ):
        worth = simplest(sum((Fraction(loaded.values.numbers[item]) for item in part), Fraction(0)))
        figures = [("Value", loaded.values, worth), ("Weight", loaded.weights, total)][
            loaded.values is loaded.weights :
        ]
        lines += [
            f"Container {number}: {weight(total)} of {weight(capacity)}",
            *(row_table(loaded, Counter(part), figures) if part else ()),
            "",
        ]
    taken = Counter(item for part in load.parts for item in part)
    lines += paragraph(
        f"{verdict(load.status)}: value {value(load.value)}, {counted(taken.total(), 'item')}."
    )
    if load.gap:
        lines += paragraph(
            f"No load is worth more than {value(load.bound)}: the gap is {gap_text(load.value, load.bound)}."
        )
    left = [
        item
        for item, copies in enumerate(loaded.instance.quantities or [1] * len(loaded.rows))
        if copies > taken[item]
    ]
    return lines + (paragraph(f"Left out: {names(loaded, left)}.") if left else [])


def load_picture(loaded: Loaded, capacities: Sequence[Number], load: Load) -> Picture:
    show, each = (
        loaded.weights.notation.show,
        enumerate(zip(load.parts, load.weights, capacities, strict=True), 1),
    )
    bars = (
        Bar(
            f"Container {number}",
            drawn(room),
            pieces_of(loaded, Counter(part).items()),
            f"{show(total)} of {show(room)}",
        )
        for number, (part, total, room) in each
    )
    return Picture.of(f"Value {loaded.values.notation.show(load.value)}", bars, len(capacities))
