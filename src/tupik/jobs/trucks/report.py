"""The load of several trucks, for people. Here a load's `parts` hold items of the sheet."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from tupik.model.containers import Load
from tupik.model.decimals import simplest
from tupik.model.instance import Number
from tupik.model.status import Status
from tupik.report.blocks import Block, Grid, Heading, Sentence, verdict_sentence
from tupik.report.pictures import Bar, Picture, drawn, pieces_of
from tupik.report.rows import figure_of, names, row_grid
from tupik.report.words import counted, ending, gap_text
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role
from tupik.tables.table import listed


class _Truck(NamedTuple):
    name: str
    copies: Counter[int]
    weight: Number
    capacity: Number

    def fullness(self, loaded: Loaded) -> str:
        show = loaded.weights.notation.show
        return f"{show(self.weight)} of {show(self.capacity)}"


def trucks(loaded: Loaded, capacities: Sequence[Number], load: Load) -> list[Block]:
    """Each truck's items, and below them the value, what is proved and what is left."""
    if load.status is Status.INFEASIBLE:
        return [Sentence("Infeasible: a capacity is below zero.")]
    blocks: list[Block] = []
    taken = Counter[int]()
    for truck in _trucks(capacities, load):
        blocks.append(Heading(f"{truck.name}: {truck.fullness(loaded)}"))
        if truck.copies:
            blocks.append(_contents(loaded, truck))
        taken.update(truck.copies)
    show = loaded.values.notation.show
    total = f"{_objective(loaded)} {show(load.value)}"
    blocks.append(verdict_sentence(f"{ending(load.status)}: {total}, {counted(taken.total(), 'item')}."))
    if load.gap:
        gap = gap_text(load.value, load.bound, show)
        blocks.append(Sentence(f"No load comes to more than {show(load.bound)}: the gap is {gap}."))
    quantities = loaded.instance.quantities or [1] * len(loaded.rows)
    wholly = [item for item, quantity in enumerate(quantities) if quantity and not taken[item]]
    partly = [item for item, quantity in enumerate(quantities) if 0 < taken[item] < quantity]
    if wholly:
        blocks.append(Sentence(f"Left out: {names(loaded, wholly)}."))
    if partly:
        shares = [
            f"{quantities[item] - taken[item]} of {quantities[item]} {names(loaded, [item])}"
            for item in partly
        ]
        blocks.append(Sentence(f"Left out in part: {listed(shares, 8)}."))
    return blocks


def picture(loaded: Loaded, capacities: Sequence[Number], load: Load) -> Picture:
    """A bar for each truck."""
    bars = (
        Bar(
            truck.name, drawn(truck.capacity), pieces_of(loaded, truck.copies.items()), truck.fullness(loaded)
        )
        for truck in _trucks(capacities, load)
    )
    title = f"{_objective(loaded).capitalize()} {loaded.values.notation.show(load.value)}"
    return Picture.of(title, bars, len(capacities))


def _trucks(capacities: Sequence[Number], load: Load) -> Iterator[_Truck]:
    for place, items in enumerate(load.parts):
        yield _Truck(f"Truck {place + 1}", Counter(items), load.weights[place], capacities[place])


def _has_values(loaded: Loaded) -> bool:
    """Without values of its own, an item is worth its weight."""
    return loaded.values is not loaded.weights


def _objective(loaded: Loaded) -> str:
    return loaded.word(Role.VALUE if _has_values(loaded) else Role.WEIGHT)


def _contents(loaded: Loaded, truck: _Truck) -> Grid:
    figures = [figure_of(loaded, Role.WEIGHT, truck.weight)]
    if _has_values(loaded):
        worths = (Fraction(loaded.values.numbers[item]) * count for item, count in truck.copies.items())
        figures.insert(0, figure_of(loaded, Role.VALUE, simplest(sum(worths, Fraction(0)))))
    return row_grid(loaded, truck.copies, figures)
