"""How much of each rule an answer uses, or which rules clash."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction

from tupik.model.instance import Number
from tupik.model.results import Cover, Packing
from tupik.model.rules import Conflicts, Count, Needs, Use
from tupik.report.blocks import Block, Cell, Grid, Sentence
from tupik.report.rows import names
from tupik.report.words import counted
from tupik.tables.loaded import Loaded
from tupik.tables.notation import Notation

MOST_GROUPS = 12
"""Of each rule. Those nearest to their limits are shown."""

_MOST_CLASHING = 24


def rule_fields(loaded: Loaded, choice: Packing | Cover) -> dict[str, object]:
    """The fields that rules add to the JSON output."""
    if not loaded.table.rules:
        return {}

    def fields(use: Use) -> dict[str, object]:
        name = None if use.rule is None else loaded.table.rules[use.rule][0]
        return {"name": name, **use._asdict()}

    return {"uses": list(map(fields, choice.uses)), "clash": list(map(fields, choice.clash))}


def uses(loaded: Loaded, choice: Packing | Cover) -> list[Block]:
    """A table of the rules, if there are any."""
    by_rule = defaultdict(list)
    for use in choice.uses:
        by_rule[use.rule].append(use)
    rows = [row for place in range(len(loaded.table.rules)) for row in _rows(loaded, place, by_rule[place])]
    return [Grid(["Rule", "Used", "Limit"], rows, left=(0, 2))] if rows else []


def clash(loaded: Loaded, choice: Packing | Cover, limit_word: str) -> list[Block]:
    """The rules that cannot hold together. `limit_word` is what the job calls its own limit."""
    cause = "these rules cannot all hold" if len(choice.clash) > 1 else "this rule cannot hold"
    items = [_clashing(loaded, use, limit_word) for use in choice.clash[:_MOST_CLASHING]]
    if len(items) < len(choice.clash):
        items.append(f"and {len(choice.clash) - len(items):,} more")
    return [Sentence(f"Infeasible: {cause}."), *(Sentence(item, is_item=True) for item in items)]


def _rows(loaded: Loaded, place: int, groups: list[Use]) -> Iterator[list[Cell]]:
    name, rule = loaded.table.rules[place]
    if isinstance(rule, Needs):
        yield [name, "", f"{counted(len(list(rule.pairs)), 'need')}, none broken"]
    if isinstance(rule, Conflicts):
        yield [name, "", f"{counted(len(list(rule.sets)), 'conflict')}, none broken"]
    show = _show_of(loaded, place)
    shown = groups if len(groups) <= MOST_GROUPS else sorted(groups, key=_slack)[:MOST_GROUPS]
    for use in shown:
        title = name if use.group is None else f"{name}: {use.group}"
        yield [title, show(use.used or 0), _limit(use, show)]
    if len(shown) < len(groups):
        yield [f"{name}: {len(groups) - len(shown):,} more", "", "all kept"]


def _clashing(loaded: Loaded, use: Use, limit_word: str) -> str:
    if use.rule is None:
        return f"the {limit_word}: {_limit(use, loaded.weights.notation.show)}"
    name, rule = loaded.table.rules[use.rule]
    if isinstance(rule, Needs):
        return f"{names(loaded, use.group[:1])} needs {names(loaded, use.group[1:])}"
    if isinstance(rule, Conflicts):
        return f"at most one of {names(loaded, use.group)}"
    subject = name if use.group is None else f"{name}, for {use.group}"
    return f"{subject}: {_limit(use, _show_of(loaded, use.rule))}"


def _show_of(loaded: Loaded, place: int) -> Callable[[Number], str]:
    """How a rule's numbers are written. A total that the file itself states is written as the weights are."""
    if place in loaded.notations:
        return loaded.notations[place].show
    _, rule = loaded.table.rules[place]
    return Notation().show if isinstance(rule, Count) else loaded.weights.notation.show


def _limit(use: Use, show: Callable[[Number], str]) -> str:
    if use.at_least is not None and use.at_least == use.at_most:
        return f"exactly {show(use.at_least)}"
    sides = ("at least", use.at_least), ("at most", use.at_most)
    return " and ".join(f"{words} {show(limit)}" for words, limit in sides if limit is not None)


def _slack(use: Use) -> Fraction:
    used = Fraction(use.used or 0)
    return min(abs(Fraction(limit) - used) for limit in (use.at_least, use.at_most) if limit is not None)
