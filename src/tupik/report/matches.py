"""Matches, for people. In them `selected` holds items of the instance."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from tupik.model.decimals import number_text, simplest
from tupik.model.instance import Number
from tupik.model.results import Match
from tupik.model.status import Status
from tupik.report.rows import row_name, row_table
from tupik.report.text import counted, safe, verdict
from tupik.solvers.sums.explanation import MANY
from tupik.tables.loaded import Loaded


class Goal(NamedTuple):
    """A target, and how far from it a total still counts as a match."""

    target: Number
    tolerance: Number

    def offset(self, total: Number) -> Number:
        """How far a total lies above the target."""
        return simplest(Fraction(total) - Fraction(self.target))


class Finding(NamedTuple):
    """An answer and what is known around it. `match` is None if none has at most `most_items`."""

    match: Match | None
    sides: Sequence[Match] = ()
    """The answers below and above the target, once it is proved that no match is exact."""
    others: list[int] | None = None
    """The sizes of other matches: empty if there is none, and None if that is unknown."""
    plenty: float | None = None
    """The decimal logarithm of how many matches chance alone would give."""
    mirrored: bool = False
    """Whether the target's opposite has a match."""
    most_items: int | None = None


def match_lines(loaded: Loaded, goal: Goal, finding: Finding) -> list[str]:
    """The chosen rows and what is proved."""
    match, sides, show = finding.match, finding.sides, loaded.weights.notation.show
    if match is None:
        return [listing_verdict(loaded, goal, 0, Status.OPTIMAL, False, finding.most_items)]
    figures = [("Amount", loaded.weights, match.total)]
    lines = [*row_table(loaded, Counter(match.selected), figures), ""] if match.selected else []
    items = counted(len(match.selected), "item")
    if match.exact and not match.selected:
        return ["No rows cancel out: only the empty choice adds up to 0."]
    if match.exact:
        return [*lines, f"Exact match: {items}, total {show(match.total)}.", *_doubts(loaded, match, finding)]
    if finding.most_items is not None:
        return [
            *lines,
            f"The shortest match within the tolerance: {items}, total {_placed(loaded, goal, match.total)}.",
        ]
    if sides:
        lines += [f"No exact match exists for {show(goal.target)}.", *side_lines(loaded, goal, sides)]
    else:
        lines.append(f"{verdict(match.status)}: an exact match for {show(goal.target)} is not found yet.")
    if finding.mirrored:
        opposite = number_text(simplest(-Fraction(goal.target)))
        lines.append(f"With debits and credits the other way round there is one: give --target {opposite}.")
    if match.status is Status.INFEASIBLE:
        return [*lines, "Infeasible: no total lies on the side asked for."]
    lines.append(
        f"{'Chosen' if sides else 'Best so far'}: {items}, total {_placed(loaded, goal, match.total)}."
    )
    if goal.tolerance:
        where = "within" if abs(Fraction(goal.offset(match.total))) <= Fraction(goal.tolerance) else "outside"
        lines.append(f"That is {where} the tolerance of {show(goal.tolerance)}.")
    return lines


def side_lines(loaded: Loaded, goal: Goal, sides: Sequence[Match]) -> list[str]:
    """The nearest total below the target, and the nearest above."""
    return [
        f"No total lies {where} it."
        if side.status is Status.INFEASIBLE
        else f"Nearest {where}{'' if side.optimal else ', so far'}: {_placed(loaded, goal, side.total)}."
        for where, side in zip(("below", "above"), sides, strict=False)
    ]


def listed_match(loaded: Loaded, rows: Sequence[int], total: Number) -> str:
    """One match on one line."""
    terms, show = [], loaded.weights.notation.show
    for row, copies in Counter(rows).items():
        place = f"row {loaded.table.lines[row]}, " * bool(loaded.shown)
        term = f"{row_name(loaded, row)} ({place}{show(loaded.instance.weights[row])})"
        terms.append(term if copies == 1 else f"{copies} x {term}")
    return safe(f"{show(total)} = {' + '.join(terms) or 'no items'}")


def listing_verdict(
    loaded: Loaded, goal: Goal, count: int, status: Status, cut: bool, most_items: int | None
) -> str:
    """What a listing that ended so has shown. `cut` says that it reached the number asked for."""
    wanted = _wanted(loaded, goal, most_items)
    if cut:
        return f"The first {_matches(count)}; there may be more, and --count tells how many."
    if status is Status.OPTIMAL:
        return (
            f"{_matches(count)} in all."
            if count
            else f"No {'' if goal.tolerance else 'exact '}match exists {wanted}."
        )
    if count:
        return f"{verdict(status)}: {_matches(count)} so far, and there may be more."
    return f"{verdict(status)}: a match {wanted} is not found yet."


def count_line(loaded: Loaded, goal: Goal, count: int, most_items: int | None, has_empty: bool) -> str:
    """The number of matches."""
    return f"{_matches(count)} {_wanted(loaded, goal, most_items)}{', the empty one among them' * has_empty}."


def _roughly(logarithm: float) -> str:
    return f"some {10 ** round(logarithm):,}" if logarithm < 9 else f"some 10^{logarithm:.0f}"


def _matches(count: int) -> str:
    return f"{number_text(count)} match{'' if count == 1 else 'es'}"


def _wanted(loaded: Loaded, goal: Goal, most_items: int | None) -> str:
    show = loaded.weights.notation.show
    within = f" within {show(goal.tolerance)}" if goal.tolerance else ""
    return f"for {show(goal.target)}{within}" + (
        "" if most_items is None else f" with at most {counted(most_items, 'item')}"
    )


def _placed(loaded: Loaded, goal: Goal, total: Number) -> str:
    offset, show = Fraction(goal.offset(total)), loaded.weights.notation.show
    return f"{show(total)} ({show(simplest(abs(offset)))} {'over' if offset > 0 else 'under'})"


def _doubts(loaded: Loaded, match: Match, finding: Finding) -> list[str]:
    """Whether other rows could be meant."""
    lines, others, instance = [], finding.others, loaded.instance
    if others:
        lines.append(f"The match is not unique: another has {counted(others[0], 'item')}. --all lists them.")
    if finding.plenty is not None and finding.plenty >= 2:
        lines.append(
            f"Chance alone would give {_roughly(finding.plenty)} matches here, so this one may be chance too."
        )
    elif others and len(others) + 1 >= MANY:
        lines.append(f"There are {MANY} matches or more, so this one may be chance. --count tells how many.")
    chosen = set(match.selected)
    amounts = {instance.weights[row] for row in chosen}
    stock = instance.quantities or [1] * len(instance.weights)
    if any(
        stock[row] and row not in chosen and amount in amounts for row, amount in enumerate(instance.weights)
    ):
        lines.append("The choice of rows is not unique: a row left out has the same amount as a chosen one.")
    if lines or others is None:
        return lines
    return [f"It is the only match{'' if finding.most_items is None else ' of so few items'}."]
