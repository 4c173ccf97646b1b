"""A cutting plan for the workshop: what to buy, each pattern once, and the waste."""

from collections import Counter
from fractions import Fraction
from typing import NamedTuple

from tupik.model.containers import Pattern, Plan, Stock
from tupik.model.decimals import number_text, simplest
from tupik.model.instance import Number
from tupik.model.status import Status
from tupik.report.pictures import Bar, Picture, drawn, pieces_of
from tupik.report.progress import gap_text
from tupik.report.prose import paragraph
from tupik.report.rows import label_of, names
from tupik.report.tables import Cell, table
from tupik.report.text import counted, verdict
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role
from tupik.tables.notation import Notation
from tupik.tables.vocabulary import mentions


class Supply(NamedTuple):
    """The stock and the kerf. `money` is how costs are written, if the stock has any of its own."""

    stock: list[Stock]
    kerf: Number
    money: Notation | None = None

    def size(self, stock: int) -> Number:
        size = self.stock[stock].size
        assert not isinstance(size, str)
        return size


def plan_lines(loaded: Loaded, supply: Supply, plan: Plan) -> list[str]:
    show = loaded.weights.notation.show
    if plan.status is Status.INFEASIBLE:
        return paragraph(_shortage(loaded, supply, plan))
    rows: list[list[Cell]] = [
        [one.times, show(supply.size(one.stock)), show(one.leftover), _pieces(loaded, one)]
        for one in plan.patterns
    ]
    lines = [*table(["Repeats", "Stock", "Leftover", "Pieces in each"], rows, left=(3,)), ""] if rows else []
    bought = Counter[int]()
    for pattern in plan.patterns:
        bought[pattern.stock] += pattern.times
    whole = sum(Fraction(supply.size(stock)) * times for stock, times in bought.items())
    waste = whole - sum(
        Fraction(loaded.weights.numbers[item]) * copies * one.times
        for one in plan.patterns
        for item, copies in one.pieces
    )
    if whole:
        lines += paragraph(
            "Stock to use:"
            f" {', '.join(f'{times} of {show(supply.size(stock))}' for stock, times in bought.items())}."
        )
        longest = show(max(one.leftover for one in plan.patterns))
        share = f"{float(100 * waste / whole):.1f}%" + ", with the kerf" * bool(supply.kerf)
        lines += paragraph(
            f"Waste: {show(simplest(Fraction(waste)))} ({share}). The longest leftover is {longest}."
        )
    return lines + paragraph(_verdict(loaded, supply, plan))


def _verdict(loaded: Loaded, supply: Supply, plan: Plan) -> str:
    is_plain = supply.money is None and all(one.cost == 1 for one in supply.stock)
    show, what = (supply.money.show, "cost") if supply.money else (loaded.weights.notation.show, "stock")
    sentence = (
        f"{verdict(plan.status)}:"
        f" {_bins(loaded, supply, plan)}{'' if is_plain else f', {what} {show(plan.cost)} in all'}."
    )
    bound = (
        f"takes fewer than {number_text(plan.bound)}"
        if is_plain
        else f"comes to less than {show(plan.bound)}"
    )
    return sentence + f" No plan {bound}: the gap is {gap_text(plan.cost, plan.bound)}." * bool(plan.gap)


def _bins(loaded: Loaded, supply: Supply, plan: Plan) -> str:
    is_cut = supply.kerf or mentions(loaded.table.header[loaded.chosen[Role.WEIGHT]], "names.length")
    return counted(plan.bins, "bar" if is_cut else "bin")


def _pieces(loaded: Loaded, pattern: Pattern) -> str:
    def piece(item: int, copies: int) -> str:
        size = loaded.weights.notation.show(loaded.weights.numbers[item])
        return f"{copies} x " * (copies > 1) + f"{size} {label_of(loaded, item)}".strip()

    return ", ".join(piece(*one) for one in pattern.pieces)


def _shortage(loaded: Loaded, supply: Supply, plan: Plan) -> str:
    sizes = [Fraction(supply.size(stock)) for stock, one in enumerate(supply.stock) if one.count != 0]
    if plan.oversize and sizes:
        longest = loaded.weights.notation.show(simplest(max(sizes)))
        return (
            f"Infeasible: the longest stock is {longest},"
            f" which is too short for {names(loaded, plan.oversize)}."
        )
    return "Infeasible: there is too little stock, however the pieces are arranged."


def plan_picture(loaded: Loaded, supply: Supply, plan: Plan) -> Picture:
    show = loaded.weights.notation.show

    def bar(one: Pattern) -> Bar:
        size = supply.size(one.stock)
        return Bar(
            f"{one.times} × {show(size)}",
            drawn(size),
            pieces_of(loaded, one.pieces, supply.kerf),
            f"{show(one.leftover)} left" * bool(one.leftover),
        )

    kerf = f", kerf {show(supply.kerf)}" * bool(supply.kerf)
    return Picture.of(
        f"Cutting plan: {_bins(loaded, supply, plan)}{kerf}", map(bar, plan.patterns), len(plan.patterns)
    )
