"""A cutting plan for the workshop: what to buy, each pattern once, and the waste."""

from collections import Counter
from fractions import Fraction

from tupik.jobs.cuts.supply import Supply
from tupik.model.containers import Pattern, Plan
from tupik.model.decimals import number_text, simplest
from tupik.model.instance import Number
from tupik.model.status import Status
from tupik.report.blocks import Block, Cell, Grid, Sentence
from tupik.report.output import Output
from tupik.report.pictures import Bar, Picture, drawn, pieces_of
from tupik.report.rows import label_of, names
from tupik.report.words import counted, ending, gap_text
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role
from tupik.tables.vocabulary import mentions


class PlanReport:
    def __init__(self, loaded: Loaded, supply: Supply, kerf: Number, plan: Plan) -> None:
        self._loaded = loaded
        self._supply = supply
        self._kerf = kerf
        self._plan = plan
        self._show = loaded.weights.notation.show

    def blocks(self) -> list[Block]:
        """The patterns, the stock that they take, the waste, and what is proved."""
        if self._plan.status is Status.INFEASIBLE:
            return [Sentence(self._shortage())]
        rows = list(map(self._row, self._plan.patterns))
        blocks: list[Block] = []
        if rows:
            blocks.append(Grid(["Repeats", "Stock", "Leftover", "Pieces in each"], rows, left=(3,)))
        blocks += map(Sentence, self._stock_and_waste())
        blocks.append(Sentence(self._verdict()))
        return blocks

    def picture(self) -> Picture:
        """A bar for each pattern."""
        title = f"Cutting plan: {self._bins()}"
        if self._kerf:
            title += f", kerf {self._show(self._kerf)}"
        return Picture.of(title, map(self._bar, self._plan.patterns), len(self._plan.patterns))

    def output(self) -> Output:
        """A row for each part in each pattern."""
        rows = (
            (item, [number, pattern.times, self._length(pattern), copies, pattern.leftover])
            for number, pattern in enumerate(self._plan.patterns, start=1)
            for item, copies in pattern.pieces
        )
        return Output(["pattern", "repeats", "stock", "in each", "leftover"], rows)

    def _length(self, pattern: Pattern) -> Number:
        return self._supply.lengths[pattern.stock]

    def _row(self, pattern: Pattern) -> list[Cell]:
        pieces = ", ".join(self._piece(item, copies) for item, copies in pattern.pieces)
        return [pattern.times, self._show(self._length(pattern)), self._show(pattern.leftover), pieces]

    def _piece(self, item: int, copies: int) -> str:
        piece = f"{self._show(self._loaded.weights.numbers[item])} {label_of(self._loaded, item)}".strip()
        return f"{copies} x {piece}" if copies > 1 else piece

    def _bar(self, pattern: Pattern) -> Bar:
        length = self._length(pattern)
        return Bar(
            label=f"{pattern.times} × {self._show(length)}",
            length=drawn(length),
            pieces=pieces_of(self._loaded, pattern.pieces, self._kerf),
            remark=f"{self._show(pattern.leftover)} left" if pattern.leftover else "",
        )

    def _stock_and_waste(self) -> list[str]:
        bought = Counter[int]()
        total = used = Fraction(0)
        for pattern in self._plan.patterns:
            bought[pattern.stock] += pattern.times
            total += Fraction(self._length(pattern)) * pattern.times
            for item, copies in pattern.pieces:
                used += Fraction(self._loaded.weights.numbers[item]) * copies * pattern.times
        if not total:
            return []
        lengths = self._supply.lengths
        stock = ", ".join(f"{times} of {self._show(lengths[stock])}" for stock, times in bought.items())
        waste = total - used
        share = f"{float(100 * waste / total):.1f}%"
        if self._kerf:
            share += ", with the kerf"
        longest = self._show(max(pattern.leftover for pattern in self._plan.patterns))
        return [
            f"Stock to use: {stock}.",
            f"Waste: {self._show(simplest(waste))} ({share}). The longest leftover is {longest}.",
        ]

    def _verdict(self) -> str:
        plan = self._plan
        money = self._supply.money
        if money is None and all(stock.cost == 1 for stock in self._supply.stock):
            total = self._bins()
            bound = f"takes fewer than {number_text(plan.bound)}"
            gap = gap_text(plan.cost, plan.bound)
        else:
            # Stock with no prices costs its length.
            show = self._show if money is None else money.show
            total = f"{self._bins()}, {'stock' if money is None else 'cost'} {show(plan.cost)} in all"
            bound = f"comes to less than {show(plan.bound)}"
            gap = gap_text(plan.cost, plan.bound, show)
        verdict = f"{ending(plan.status)}: {total}."
        return f"{verdict} No plan {bound}: the gap is {gap}." if plan.gap else verdict

    def _bins(self) -> str:
        header = self._loaded.table.header[self._loaded.chosen[Role.WEIGHT]]
        is_cut = self._kerf or mentions(header, "names.length")
        return counted(self._plan.bins, "bar" if is_cut else "bin")

    def _shortage(self) -> str:
        every = zip(self._supply.lengths, self._supply.stock, strict=True)
        lengths = [Fraction(length) for length, stock in every if stock.count != 0]
        if self._plan.oversize and lengths:
            longest = self._show(simplest(max(lengths)))
            pieces = names(self._loaded, self._plan.oversize)
            return f"Infeasible: the longest stock is {longest}, which is too short for {pieces}."
        return "Infeasible: there is too little stock, however the pieces are arranged."
