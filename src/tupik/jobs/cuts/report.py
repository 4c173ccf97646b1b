"""A cutting plan for the workshop: what to buy, how to cut each bar, and the waste."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from tupik.jobs.cuts.materials import is_cut
from tupik.jobs.cuts.supply import Supply
from tupik.jobs.problem import Placings, gravest
from tupik.jobs.totals import added
from tupik.model.containers import Pattern, Plan
from tupik.model.decimals import number_text, simplest
from tupik.model.instance import Number
from tupik.model.status import Status
from tupik.report.blocks import Block, Cell, Grid, Heading, Sentence, verdict_sentence
from tupik.report.output import Output
from tupik.report.pictures import MOST_BARS, Bar, Check, Picture, drawn, pieces_of
from tupik.report.rows import label_of, names
from tupik.report.words import counted, ending, gap_text
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role
from tupik.tables.spellings import is_number

_OUTPUT_TITLES = "pattern", "repeats", "stock", "in each", "leftover", "first bar", "last bar"


class CutOrder(NamedTuple):
    """One material's parts, and what they are cut from. It has a `title` if there are others."""

    loaded: Loaded
    supply: Supply
    kerf: Number
    trim: Number
    title: str


class _Run(NamedTuple):
    """Bars that are cut alike. They are numbered through all the materials."""

    material: int
    order: CutOrder
    pattern: Pattern
    first: int

    @property
    def last(self) -> int:
        return self.first + self.pattern.times - 1

    @property
    def numbers(self) -> str:
        return str(self.first) if self.first == self.last else f"{self.first}-{self.last}"

    @property
    def length(self) -> Number:
        return self.order.supply.lengths[self.pattern.stock]


class PlanReport:
    """A plan for each order. All have the same notation, kerf, trim and kind of stock."""

    def __init__(self, orders: Sequence[CutOrder], plans: Sequence[Plan]) -> None:
        self._orders = orders
        self._plans = plans
        self._any = orders[0]
        self._show = self._any.loaded.weights.notation.show
        loaded = self._any.loaded
        is_sawn = self._any.kerf or self._any.trim or self._any.title or loaded.dimension == "length"
        self._noun = "bar" if is_sawn and is_cut(loaded) else "bin"
        self._runs = list(self._numbered())

    def blocks(self) -> list[Block]:
        """The buying list, the patterns of each material, the waste, and what is proved."""
        every = zip(self._orders, self._plans, strict=True)
        shortages = [self._shortage(order, plan) for order, plan in every if plan.status is Status.INFEASIBLE]
        if shortages:
            return list(map(Sentence, shortages))
        blocks: list[Block] = []
        if self._runs:
            blocks.append(self._buying_list())
        for material, order in enumerate(self._orders):
            rows = [self._row(run) for run in self._runs if run.material == material]
            if rows:
                blocks.append(Heading(order.title or ("To cut" if self._noun == "bar" else "To pack")))
                header = [f"{self._noun.capitalize()}s", "Stock", "Leftover", "Pieces in each"]
                blocks.append(Grid(header, rows, left=(0, 3), is_drawn=len(self._runs) <= MOST_BARS))
        return [*blocks, *self._waste(), *self._verdict()]

    def picture(self) -> Picture:
        """A bar for each pattern."""
        title = f"Cutting plan: {self._bins()}"
        if self._any.kerf:
            title += f", kerf {self._show(self._any.kerf)}"
        if self._any.trim:
            title += f", trim {self._show(self._any.trim)}"
        checklist = tuple(Check(run.first, run.last, self._pieces(run)) for run in self._runs[:MOST_BARS])
        return Picture.of(title, map(self._bar, self._runs), len(self._runs))._replace(checklist=checklist)

    def cost(self) -> list[tuple[str, Number]]:
        """With its words, if the stock has prices."""
        return [("Total cost", added([plan.cost for plan in self._plans]))] if self._any.supply.money else []

    def placings(self) -> Placings:
        """How many of each stock to buy."""
        return [
            (
                f"{self._orders[material].title} {self._stock(self._orders[material], place)}".strip(),
                str(times),
            )
            for (material, place), times in self._bought().items()
        ]

    def output(self, items: Sequence[Sequence[int]]) -> Output:
        """A row for each part in each pattern. `items` has each order's positions in the whole sheet."""
        rows = []
        for number, run in enumerate(self._runs, start=1):
            pattern = run.pattern
            for item, copies in pattern.pieces:
                figures = [number, pattern.times, run.length, copies, pattern.leftover, run.first, run.last]
                rows.append((items[run.material][item], figures))
        return Output(_OUTPUT_TITLES, rows)

    def _numbered(self) -> Iterator[_Run]:
        first = 1
        for material, (order, plan) in enumerate(zip(self._orders, self._plans, strict=True)):
            for pattern in plan.patterns:
                yield _Run(material, order, pattern, first)
                first += pattern.times

    def _bought(self) -> Counter[tuple[int, int]]:
        """By material and kind of stock."""
        bought = Counter[tuple[int, int]]()
        for run in self._runs:
            bought[run.material, run.pattern.stock] += run.pattern.times
        return bought

    def _buying_list(self) -> Grid:
        money = self._any.supply.money
        rows = []
        for (material, place), times in self._bought().items():
            order = self._orders[material]
            row: list[Cell] = [self._stock(order, place), times]
            if money is not None:
                row.append(money.show(simplest(Fraction(order.supply.stock[place].cost or 0) * times)))
            rows.append([order.title, *row] if order.title else row)
        header = ["Stock", f"{self._noun.capitalize()}s to buy"]
        if money is not None:
            header.append("Cost")
        if self._any.title:
            return Grid(["Material", *header], rows, is_summary=True)
        return Grid(header, rows, left=(), is_summary=True)

    def _stock(self, order: CutOrder, place: int) -> str:
        """A kind of stock, with its name unless that is just the material's."""
        length = self._show(order.supply.lengths[place])
        name = order.supply.names[place] if order.supply.names else ""
        return length if name.casefold() in order.title.casefold() else f"{length} ({name})"

    def _row(self, run: _Run) -> list[Cell]:
        return [run.numbers, self._show(run.length), self._show(run.pattern.leftover), self._pieces(run)]

    def _pieces(self, run: _Run) -> str:
        return ", ".join(self._piece(run.order.loaded, item, copies) for item, copies in run.pattern.pieces)

    def _piece(self, loaded: Loaded, item: int, copies: int) -> str:
        """The mark stands in brackets, and one of digits after its column's name, so that it is no length."""
        piece = self._show(loaded.weights.numbers[item])
        mark = label_of(loaded, item)
        if is_number(mark):
            mark = f"{loaded.table.header[loaded.chosen[Role.NAME]].strip() or 'mark'} {mark}"
        if mark:
            piece += f" ({mark})"
        return f"{copies} x {piece}" if copies > 1 else piece

    def _bar(self, run: _Run) -> Bar:
        order = run.order
        pieces = pieces_of(order.loaded, run.pattern.pieces, order.kerf)
        label = f"{run.numbers}: {self._show(run.length)}"
        return Bar(
            label=f"{label} {order.title}".strip(),
            length=drawn(run.length),
            pieces=[piece._replace(start=piece.start + drawn(order.trim)) for piece in pieces],
            remark=f"{self._show(run.pattern.leftover)} left" if run.pattern.leftover else "",
        )

    def _waste(self) -> list[Sentence]:
        total = used = Fraction(0)
        for run in self._runs:
            total += Fraction(run.length) * run.pattern.times
            for item, copies in run.pattern.pieces:
                used += Fraction(run.order.loaded.weights.numbers[item]) * copies * run.pattern.times
        if not total:
            return []
        share = f"{float(100 * (total - used) / total):.1f}%"
        losses = [name for name, loss in (("kerf", self._any.kerf), ("trim", self._any.trim)) if loss]
        if losses:
            share += f", with the {' and '.join(losses)}"
        longest = self._show(simplest(max(Fraction(run.pattern.leftover) for run in self._runs)))
        return [
            Sentence(
                f"Waste: {self._show(simplest(total - used))} ({share}). The longest leftover is {longest}."
            )
        ]

    def _verdict(self) -> list[Sentence]:
        cost = added([plan.cost for plan in self._plans])
        bound = added([plan.bound for plan in self._plans])
        money = self._any.supply.money
        if money is None and all(stock.cost == 1 for stock in self._any.supply.stock):
            total = self._bins()
            least = f"takes fewer than {number_text(bound)}"
            gap = gap_text(cost, bound)
        else:
            # Stock with no prices costs its length.
            show = self._show if money is None else money.show
            total = f"{self._bins()}, {'stock' if money is None else 'cost'} {show(cost)} in all"
            least = f"comes to less than {show(bound)}"
            gap = gap_text(cost, bound, show)
        verdict = verdict_sentence(f"{ending(gravest(plan.status for plan in self._plans))}: {total}.")
        return [verdict] if cost == bound else [verdict, Sentence(f"No plan {least}: the gap is {gap}.")]

    def _bins(self) -> str:
        return counted(sum(plan.bins for plan in self._plans), self._noun)

    def _shortage(self, order: CutOrder, plan: Plan) -> str:
        opening = f"Infeasible for {order.title}" if order.title else "Infeasible"
        every = zip(order.supply.lengths, order.supply.stock, strict=True)
        lengths = [Fraction(length) for length, stock in every if stock.count != 0]
        if not lengths:
            return f"{opening}: there is no such stock."
        if not plan.oversize:
            return f"{opening}: there is too little stock, however the pieces are arranged."
        longest = self._show(simplest(max(lengths)))
        short = "once trimmed is too short" if order.trim else "is too short"
        oversize = names(order.loaded, plan.oversize)
        return f"{opening}: the longest stock is {longest}, which {short} for {oversize}."
