"""Matches, for people. Here a match's `selected` holds items of the sheet."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from tupik.jobs.payment.description import ALL, COUNT, TARGET, TOLERANCE
from tupik.jobs.shared_settings import BY
from tupik.model.decimals import number_text, simplest
from tupik.model.instance import Number
from tupik.model.notes import Text, give, setting
from tupik.model.results import Match
from tupik.model.status import Status
from tupik.report.blocks import Block, Sentence, verdict_sentence
from tupik.report.pictures import Picture, one_bar
from tupik.report.rows import figure_of, row_grid, row_name
from tupik.report.verdicts import Verdict, verdict_of
from tupik.report.words import counted, ending
from tupik.solvers.sums.explanation import MANY
from tupik.solvers.sums.payment import Finding, Goal
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role

_PLENTY = 2  # the decimal logarithm of the matches by chance from which one of them is doubted
_MOST_ZEROS = 9  # that are written out


class Scope(NamedTuple):
    """The items that a match was chosen from, and the words that say so, if those are not all."""

    items: Sequence[int]
    words: str
    grouping: str | None
    """The setting of groups with which a listing has the same matches."""


def best_match(loaded: Loaded, goal: Goal, match: Match, finding: Finding, scope: Scope) -> list[Block]:
    """The chosen rows and what is proved."""
    if match.exact and not match.selected:
        return [Sentence("No rows cancel out: only the empty choice adds up to 0.")]
    blocks: list[Block] = []
    if match.selected:
        blocks.append(
            row_grid(loaded, Counter(match.selected), [figure_of(loaded, Role.WEIGHT, match.total)])
        )
    items = counted(len(match.selected), "item")
    if match.exact:
        blocks.append(
            verdict_sentence(f"Exact match: {items}, total {loaded.weights.notation.show(match.total)}.")
        )
    elif finding.meets(goal) and not finding.sides:
        total = _placed(loaded, goal, match.total)
        blocks.append(verdict_sentence(f"The shortest match within the tolerance: {items}, total {total}."))
    else:
        blocks += _miss(loaded, goal, match, finding, scope)
    if finding.meets(goal):
        blocks += map(Sentence, _uniqueness(loaded, goal, match, finding, scope))
    return blocks


def verdict(goal: Goal, finding: Finding, has_a_twin: bool) -> Verdict:
    """A match is green only if no other is known, and chance is unlikely to have made it."""
    match = finding.match
    if match is None or match.status is Status.INFEASIBLE:
        return verdict_of(match)
    if match.exact and _may_be_chance(finding):
        return Verdict("near", "An exact match, which may be chance")
    if match.exact and (finding.others or has_a_twin):
        return Verdict("near", "An exact match, but not the only one")
    if match.exact:
        return Verdict("proved", "Exact match")
    if match.selected and goal.is_met_by(match.total):
        return Verdict("near", "A match within the tolerance")
    if match.optimal:
        return Verdict("near", "No exact match: this is proved to be the nearest")
    return Verdict("near", "No exact match so far: this is the nearest found")


def picture(loaded: Loaded, goal: Goal, match: Match) -> Picture:
    return one_bar(
        loaded, Counter(match.selected), match.total, goal.target, "The amounts against the target"
    )


def nearest_totals(loaded: Loaded, goal: Goal, sides: Sequence[Match]) -> list[Block]:
    """The nearest total below the target, and the nearest above."""
    blocks: list[Block] = []
    for where, side in zip(("below", "above"), sides, strict=False):
        if side.status is Status.INFEASIBLE:
            blocks.append(Sentence(f"No total lies {where} it."))
        else:
            nearest = f"Nearest {where}" if side.optimal else f"Nearest {where}, so far"
            blocks.append(Sentence(f"{nearest}: {_placed(loaded, goal, side.total)}."))
    return blocks


def listed_match(loaded: Loaded, items: Sequence[int], total: Number) -> Sentence:
    """One match on one line."""
    show = loaded.weights.notation.show
    terms = []
    for item, copies in Counter(items).items():
        details = show(loaded.instance.weights[item])
        if loaded.shown:  # otherwise the row's number is its name
            details = f"row {loaded.table.lines[item]}, {details}"
        term = f"{row_name(loaded, item)} ({details})"
        terms.append(term if copies == 1 else f"{copies} x {term}")
    return Sentence(f"{show(total)} = {' + '.join(terms) or 'no items'}", is_one_line=True)


def cut_short(count: int) -> Sentence:
    """The verdict of a listing that has reached the number asked for."""
    return Sentence(
        f"The first {matches(count)}; there may be more, and " + setting(COUNT.name) + " tells how many."
    )


def listing_verdict(loaded: Loaded, goal: Goal, count: int, status: Status, scope: str = "") -> Sentence:
    """What a listing that ended so has shown."""
    wanted = _wanted(loaded, goal)
    if status is Status.OPTIMAL and count:
        return verdict_sentence(f"{matches(count)} in all.")
    if status is Status.OPTIMAL:
        return Sentence(f"No {'match' if goal.tolerance else 'exact match'} exists {wanted}{scope}.")
    if count:
        return Sentence(f"{ending(status)}: {matches(count)} so far, and there may be more.")
    return Sentence(f"{ending(status)}: a match {wanted} is not found yet.")


def match_count(loaded: Loaded, goal: Goal, count: int) -> Sentence:
    text = f"{matches(count)} {_wanted(loaded, goal)}"
    if goal.is_met_by(0):
        text += ", the empty one among them"
    return Sentence(f"{text}.", is_one_line=True, is_verdict=True)


def matches(count: int) -> str:
    return f"{number_text(count)} {'match' if count == 1 else 'matches'}"


def _miss(loaded: Loaded, goal: Goal, match: Match, finding: Finding, scope: Scope) -> Iterator[Block]:
    """What is known where no exact match was found."""
    show = loaded.weights.notation.show
    if finding.sides:
        yield Sentence(f"No exact match exists for {show(goal.target)}{scope.words}.")
        yield from nearest_totals(loaded, goal, finding.sides)
    else:
        yield Sentence(f"{ending(match.status)}: an exact match for {show(goal.target)} is not found yet.")
    if finding.is_mirrored:
        advice = give(TARGET.name, number_text(simplest(-Fraction(goal.target))))
        yield Sentence("With debits and credits the other way round there is one: " + advice + ".")
    if match.status is Status.INFEASIBLE:
        yield Sentence("Infeasible: no total lies on the side asked for.")
        return
    choice = f"{counted(len(match.selected), 'item')}, total {_placed(loaded, goal, match.total)}"
    yield verdict_sentence(f"{'Chosen' if finding.sides else 'Best so far'}: {choice}.")
    if goal.tolerance:
        where = "within" if goal.is_met_by(match.total) else "outside"
        yield Sentence(f"That is {where} the tolerance of {show(goal.tolerance)}.")


def _uniqueness(loaded: Loaded, goal: Goal, match: Match, finding: Finding, scope: Scope) -> list[Text]:
    """Whether other rows could be meant."""
    others = finding.others
    doubts: list[Text] = []
    if not match.exact and not match.bound and goal.most_items is None:
        doubts.append("A longer match is exact; for that, " + give(TOLERANCE.name, "0") + ".")
    if others:
        rival = f"The match is not unique: another has {counted(others[0], 'item')}, and "
        listing = (
            setting(ALL.name)
            if scope.grouping is None
            else setting(ALL.name) + " " + setting(BY.name, scope.grouping)
        )
        doubts.append(rival + listing + " lists them.")
    if finding.plenty is not None and finding.plenty >= _PLENTY:
        plenty = _power_of_ten(finding.plenty)
        doubts.append(f"Chance alone would give some {plenty} matches here, so this one may be chance too.")
    elif _may_be_chance(finding):
        many = f"There are {MANY} matches or more, so this one may be chance; "
        doubts.append(many + setting(COUNT.name) + " tells how many.")
    if has_a_twin_left_out(loaded, match, scope.items):
        doubts.append("The choice of rows is not unique: a row left out has the same amount as a chosen one.")
    if doubts or others is None:
        return doubts
    of_few_items = "" if goal.most_items is None else " of so few items"
    return [f"It is the only match{of_few_items}{scope.words}."]


def _may_be_chance(finding: Finding) -> bool:
    is_likely = finding.plenty is not None and finding.plenty >= _PLENTY
    return is_likely or len(finding.others or ()) + 1 >= MANY


def has_a_twin_left_out(loaded: Loaded, match: Match, searched: Sequence[int]) -> bool:
    instance = loaded.instance
    chosen = set(match.selected)
    amounts = {instance.weights[item] for item in chosen}
    return any(instance.weights[item] in amounts for item in searched if item not in chosen)


def _power_of_ten(logarithm: float) -> str:
    return f"{10 ** round(logarithm):,}" if logarithm < _MOST_ZEROS else f"10^{logarithm:.0f}"


def _wanted(loaded: Loaded, goal: Goal) -> str:
    show = loaded.weights.notation.show
    wanted = f"for {show(goal.target)}"
    if goal.tolerance:
        wanted += f" within {show(goal.tolerance)}"
    if goal.most_items is not None:
        wanted += f" with at most {counted(goal.most_items, 'item')}"
    return wanted


def _placed(loaded: Loaded, goal: Goal, total: Number) -> str:
    show = loaded.weights.notation.show
    offset = Fraction(goal.offset(total))
    return f"{show(total)} ({show(simplest(abs(offset)))} {'over' if offset > 0 else 'under'})"
