"""A choice of items, for people."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tupik.model.decimals import number_text
from tupik.model.instance import Instance
from tupik.model.results import Packing
from tupik.model.status import Status
from tupik.report.blocks import Block, Cell, Grid, Sentence, verdict_sentence
from tupik.report.choices import taken
from tupik.report.pictures import Picture, one_bar
from tupik.report.rows import figure_of, item_name, names, row_grid
from tupik.report.rules import clash, uses
from tupik.report.words import counted, ending, gap_text
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role


class _Words(NamedTuple):
    """How to speak of the limit, and of an item against it."""

    limit: str
    least: str
    verb: str
    too_much: str


_WORDS = {
    "cost": _Words("budget", "cheapest", "costs", "too dear"),
    "weight": _Words("capacity", "lightest", "weighs", "too heavy"),
}
_ANY_WORDS = _Words("capacity", "smallest", "takes", "too large")


def choice(loaded: Loaded, packing: Packing) -> list[Block]:
    """The chosen items, and below them the totals, what is proved, and what is left out."""
    words = _words_for(loaded)
    if packing.clash:
        return clash(loaded, packing, words.limit)
    if packing.status is Status.INFEASIBLE:
        limit = loaded.weights.notation.show(loaded.instance.capacity)
        return [Sentence(f"Infeasible: no choice of items stays within the {words.limit} {limit}.")]
    blocks: list[Block] = []
    if any(packing.counts):
        figures = figure_of(loaded, Role.VALUE, packing.value), figure_of(loaded, Role.WEIGHT, packing.weight)
        blocks.append(row_grid(loaded, taken(packing), figures))
    blocks += uses(loaded, packing)
    blocks += _summary(loaded, packing)
    blocks += map(Sentence, _left_out(loaded, packing, words))
    return blocks


def ranking(loaded: Loaded, packings: Sequence[Packing]) -> list[Block]:
    """Several packings, best first, a row each."""
    if packings[0].clash:
        return clash(loaded, packings[0], _words_for(loaded).limit)
    show_value = loaded.values.notation.show
    show_weight = loaded.weights.notation.show
    header = ["Rank", loaded.title(Role.VALUE), loaded.title(Role.WEIGHT), "Items"]
    rows: list[list[Cell]] = [
        [rank, show_value(packing.value), show_weight(packing.weight), _items(loaded.instance, packing)]
        for rank, packing in enumerate(packings, start=1)
    ]
    grid = Grid(header, rows, left=(3,))
    for packing in packings:
        if packing.status not in (Status.OPTIMAL, Status.APPROXIMATE):
            return [grid, Sentence(f"{ending(packing.status)}: these are the best found so far.")]
    return [grid]


def picture(loaded: Loaded, packing: Packing) -> Picture:
    """The chosen items against the budget."""
    title = f"Value {loaded.values.notation.show(packing.value)}"
    return one_bar(loaded, taken(packing), packing.weight, loaded.instance.capacity, title)


def _words_for(loaded: Loaded) -> _Words:
    return _WORDS.get(loaded.word(Role.WEIGHT), _ANY_WORDS)


def _summary(loaded: Loaded, packing: Packing) -> Iterator[Sentence]:
    show_value = loaded.values.notation.show
    show_weight = loaded.weights.notation.show
    value = f"{loaded.word(Role.VALUE)} {show_value(packing.value)}"
    weight = f"{loaded.word(Role.WEIGHT)} {show_weight(packing.weight)}"
    limit = show_weight(loaded.instance.capacity)
    items = counted(sum(packing.counts), "item")
    yield verdict_sentence(f"{ending(packing.status)}: {value}, {weight} of {limit}, {items}.")
    if packing.gap:
        gap = gap_text(packing.value, packing.bound, show_value)
        yield Sentence(f"No choice is worth more than {show_value(packing.bound)}: the gap is {gap}.")


def _left_out(loaded: Loaded, packing: Packing, words: _Words) -> Iterator[str]:
    instance = loaded.instance
    beaten = []
    oversize = []
    worthless = []
    for item, count in enumerate(packing.counts):
        if count:
            continue
        if instance.weights[item] > instance.capacity:
            oversize.append(item)
        elif instance.values[item] <= 0:
            worthless.append(item)
        else:
            beaten.append(item)
    if oversize and len(oversize) == len(packing.counts):
        least = min(oversize, key=instance.weights.__getitem__)
        weight = loaded.weights.notation.show(instance.weights[least])
        yield f"Nothing fits: the {words.least} item, {names(loaded, [least])}, {words.verb} {weight}."
        return
    if beaten:
        yield f"Left out: {names(loaded, beaten)}."
    if oversize:
        yield f"Left out as {words.too_much} even alone: {names(loaded, oversize)}."
    if worthless:
        yield f"Left out as worth nothing: {names(loaded, worthless)}."


def _items(instance: Instance, packing: Packing) -> str:
    def named(item: int, count: int) -> str:
        name = item_name(instance, item)
        return name if count == 1 else f"{name} x {number_text(count)}"

    return ", ".join(named(item, count) for item, count in taken(packing).items())
