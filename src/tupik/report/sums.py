"""Matches and splits, for people. In them `selected` and `parts` hold rows of the instance."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

from tupik.model.decimals import EXACT
from tupik.model.instance import Instance, Number
from tupik.model.status import Status
from tupik.report.tables import Cell, item_name, table
from tupik.report.text import counted, number_text, safe, verdict

if TYPE_CHECKING:
    from tupik.model.results import Match, Split


class Goal(NamedTuple):
    """A target, and how far from it a total still counts as a match."""

    target: int | Decimal
    tolerance: int | Decimal

    def offset(self, total: Number) -> Decimal:
        """How far a total lies above the target."""
        return EXACT.subtract(Decimal(number_text(total)), self.target)

    def placed(self, total: Number) -> str:
        """A total and where it lies.

        >>> Goal(10, 0).placed(Decimal("9.50"))
        '9.50 (0.50 under)'
        """
        offset = self.offset(total)
        return f"{number_text(total)} ({number_text(offset.copy_abs())} {'over' if offset > 0 else 'under'})"

    def __str__(self) -> str:
        within = f" within {number_text(self.tolerance)}" if self.tolerance else ""
        return f"for {number_text(self.target)}{within}"


def match_lines(
    instance: Instance, goal: Goal, match: "Match", sides: "Sequence[Match]", alternatives: list[int] | None
) -> list[str]:
    """The chosen rows and what is proved.

    `sides` are the answers below and above the target, once it is proved that no match is exact.
    `alternatives` holds the size of another match, is empty if there is none, and is None if that is unknown.
    """
    lines = [*_row_table(instance, match.selected, match.total, "Item"), ""] if match.selected else []
    items = counted(len(match.selected), "item")
    if match.exact:
        return [
            *lines,
            f"Exact match: {items}, total {number_text(match.total)}.",
            *_doubts(instance, match, alternatives),
        ]
    if sides:
        lines += [f"No exact match exists for {number_text(goal.target)}.", *side_lines(goal, sides)]
    else:
        lines.append(
            f"{verdict(match.status)}: an exact match for {number_text(goal.target)} is not found yet."
        )
    if match.status is Status.INFEASIBLE:
        return [*lines, "Infeasible: no total lies on the side asked for."]
    lines.append(f"{'Chosen' if sides else 'Best so far'}: {items}, total {goal.placed(match.total)}.")
    if goal.tolerance:
        where = "within" if goal.offset(match.total).copy_abs() <= goal.tolerance else "outside"
        lines.append(f"That is {where} the tolerance of {number_text(goal.tolerance)}.")
    return lines


def side_lines(goal: Goal, sides: "Sequence[Match]") -> list[str]:
    """The nearest total below the target, and the nearest above."""
    lines = []
    for where, side in zip(("below", "above"), sides, strict=False):
        if side.status is Status.INFEASIBLE:
            lines.append(f"No total lies {where} it.")
        else:
            lines.append(f"Nearest {where}{'' if side.optimal else ', so far'}: {goal.placed(side.total)}.")
    return lines


def _doubts(instance: Instance, match: "Match", alternatives: list[int] | None) -> list[str]:
    """Whether other rows could be meant."""
    lines = []
    if alternatives:
        lines.append(
            f"The match is not unique: another has {counted(alternatives[0], 'item')}. --all lists them."
        )
    chosen = set(match.selected)
    amounts = {instance.weights[row] for row in chosen}
    stock = instance.quantities or [1] * len(instance.weights)
    if any(
        stock[row] and row not in chosen and amount in amounts for row, amount in enumerate(instance.weights)
    ):
        lines.append("The choice of rows is not unique: a row left out has the same amount as a chosen one.")
    return lines or ([] if alternatives is None else ["It is the only match."])


def listed_match(instance: Instance, rows: Sequence[int], total: Number) -> str:
    """One match on one line."""
    terms = []
    for row, copies in Counter(rows).items():
        term = f"{item_name(instance, row)} ({number_text(instance.weights[row])})"
        terms.append(term if copies == 1 else f"{copies} x {term}")
    return safe(f"{number_text(total)} = {' + '.join(terms) or 'no items'}")


def listing_verdict(goal: Goal, count: int, status: Status) -> str:
    """What a listing that ended so has shown."""
    found = f"{count} match{'' if count == 1 else 'es'}"
    if status is Status.OPTIMAL:
        return f"{found} in all." if count else f"No {'' if goal.tolerance else 'exact '}match exists {goal}."
    if count:
        return f"{verdict(status)}: {found} so far, and there may be more."
    return f"{verdict(status)}: a match {goal} is not found yet."


def split_lines(instance: Instance, split: "Split") -> list[str]:
    """The two parts, and below them the difference and what is proved."""
    lines = []
    for number, (part, total) in enumerate(zip(split.parts, split.sums, strict=True), start=1):
        lines += [*_row_table(instance, part, total, f"Part {number}"), ""]
    sums, sizes = (" and ".join(map(number_text, pair)) for pair in (split.sums, map(len, split.parts)))
    lines.append(
        f"{verdict(split.status)}: difference {number_text(split.difference)}, sums {sums}, sizes {sizes}."
    )
    if not split.optimal:
        lines.append(f"A fairer split is not found yet; no difference is below {number_text(split.bound)}.")
    return lines


def _row_table(instance: Instance, rows: Sequence[int], total: Number, title: str) -> list[str]:
    copies = Counter(rows)
    cells: list[list[Cell]] = [[item_name(instance, row), instance.weights[row]] for row in copies]
    if instance.quantities is None:
        return table([title, "Amount"], cells, ["Total", total])
    cells = [[*cell, count] for cell, count in zip(cells, copies.values(), strict=True)]
    return table([title, "Amount each", "Copies"], cells, ["Total", total, len(rows)])
